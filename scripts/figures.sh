#!/usr/bin/env bash
# Draws the pictures in docs/images. Needs Chromium.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo build --release --locked
images=docs/images
site=$(mktemp -d)
trace=$site/trace.itf.json
trap 'rm -rf "$site"' EXIT

# Each command comes with the exit code that it should give.
spp() {
    local expected=$1 status=0
    shift
    "${CARGO_TARGET_DIR:-target}/release/spp" "$@" --seed 1 || status=$?
    test "$status" = "$expected"
}

spp 1 check leader --variant printed --points '0 3 -5' --trace "$trace"
spp 0 trace svg "$trace" --out $images/wrong-label.svg
spp 0 trace html "$trace" --out "$site/viewer.html"
chromium --headless --no-sandbox --hide-scrollbars --window-size=1020,860 --screenshot=$images/viewer.png "file://$site/viewer.html#end"
spp 1 check self-stabilising --points '0 3 -4' --range 4 --start narrow --property consistent --trace "$trace"
spp 0 trace svg "$trace" --out $images/range.svg
spp 1 run leader --positions examples/hall.csv --range 5 --plot $images/stuck.svg
spp 0 time leader -k 2 -n 1e2,1e3,1e4 --trials 100 --plot $images/leader.svg
spp 0 time greenish -k 2 -n 1e3,1e4,1e5 --trials 100 --plot $images/greenish.svg
spp 0 time vector -n 1e2,1e3,1e4 --fault-at 40 --corrupt 5 --move 5 --plot $images/fault-vector.svg
spp 0 time self-stabilising -n 32,128,512 --start localised --fault-at 100 --move 1 --plot $images/fault.svg
spp 3 time vector -k 1 -n 16,128,1024 --noise 1 --max-time 300 --trials 20 --plot $images/drift.svg
spp 0 run springs --positions examples/hall.csv --noise 0.1 --max-time 600 --plot $images/springs.svg
spp 0 run election -n 1e8 --plot $images/counts.svg
spp 0 verify limit-law --report "$site"
grep -oP '<svg.*?</svg>' "$site/limit-law.html" | sed -n 1p > $images/limit-law.svg
