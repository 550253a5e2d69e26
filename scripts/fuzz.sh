#!/usr/bin/env bash
# Fuzzes each reader for so many seconds, starting from the test files. Needs `cargo install cargo-fuzz`
# and a C++ compiler. Our code is safe Rust, so no sanitiser is used, and stable Rust will do.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-300}

fuzz() {
    local target=$1 corpus=target/fuzz/$1
    shift
    mkdir -p "$corpus"
    cp "$@" "$corpus"
    cargo fuzz run --fuzz-dir tests/fuzz --sanitizer none --dev --no-trace-compares "$target" "$corpus" -- \
        -max_total_time="$seconds" -timeout=10 -dict=tests/fuzz/words.dict
}

fuzz positions tests/data/positions/* examples/hall.csv
fuzz stored tests/data/*.json
fuzz typed tests/data/positions/{arrays.json,tuples.txt}
fuzz rules examples/rules/* tests/data/rules/*
