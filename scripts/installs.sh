#!/usr/bin/env bash
# Shows that the committed project works outside its checkout: installed from git, installed from
# its packages, and as the dependency of a crate that follows the tutorial. Takes about half an hour on two cores.
set -euo pipefail
root=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Shared, so that the dependencies are compiled once.
export CARGO_TARGET_DIR=$scratch/target
cd "$scratch"

verifies() {
    "$1/bin/spp" verify --seed 1 --report "$1/report" | tail -n 1
    test -s "$1/report/index.html"
}

echo "== from git"
cargo install --quiet --locked --git "file://$root" --root from-git spatial-pp
verifies from-git

echo "== from the packages"
git clone --quiet "$root" clone
cargo package --quiet --workspace --exclude spatial-pp-prover --exclude spatial-pp-fuzz --locked --no-verify --manifest-path clone/Cargo.toml
for crate in target/package/*.crate; do tar -xzf "$crate"; done
rm -rf clone
# No registry has the two inner crates yet, so their unpacked packages stand in.
cargo install --quiet --path spatial-pp-[0-9]* --root from-packages \
    --config "patch.crates-io.spatial-pp-spec.path='$(echo "$PWD"/spatial-pp-spec-*)'" \
    --config "patch.crates-io.spatial-pp-checks.path='$(echo "$PWD"/spatial-pp-checks-*)'"
verifies from-packages

echo "== the tutorial"
# The text of the tutorial's code block with this language and number.
block() { awk -v fence="\`\`\`$1" -v wanted="$2" '/^```/ { inside = $0 == fence && ++seen == wanted; next } inside' "$root/docs/tutorial.md"; }
cargo new --quiet --lib westmost
cd westmost
cargo add --quiet spatial-pp --path "$root" --no-default-features
{ block rust 1; block rust 2; } > src/lib.rs
if cargo test --quiet --release > failure.txt 2>&1 || [[ $(< failure.txt) != *"$(block text 1)"* ]]; then
    echo "The first draft does not fail as the tutorial says:"
    cat failure.txt
    exit 1
fi
block rust 3 > fix.rs
sed -i.old '/let eastwards/r fix.rs' src/lib.rs
cargo test --quiet --release
block rust 4 > src/main.rs
block sh 2 > commands.sh
bash -ex commands.sh
echo "== all passed"
