#!/usr/bin/env bash
# Runs each `spp` command of the README and the manual, and compares its exit code with the one that
# its comment gives, or with 0. The argument is the program to try. Takes about ten minutes.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/bin"
cp "$1" "$scratch/bin/spp"
cp -r "$root/examples" "$scratch"
cd "$scratch"
PATH=$scratch/bin:$PATH

failures=0
while IFS= read -r command; do
    expected=0
    if [[ $command =~ \#.*exits\ ([0-9]) ]]; then expected=${BASH_REMATCH[1]}; fi
    # A server runs until it is stopped.
    if [[ $command == "spp explore"* ]]; then command="timeout --preserve-status 3 $command"; fi
    status=0
    bash -c "$command" > output.txt 2>&1 < /dev/null || status=$?
    echo "$status  $command"
    if [ "$status" != "$expected" ]; then
        tail -n 5 output.txt
        failures=$((failures + 1))
    fi
done < <(awk '/^```/ { inside = /^```sh/; next } inside && /^spp |\| spp /' "$root/README.md" "$root"/docs/*.md "$root/spec/README.md")
echo "$failures failed"
[ "$failures" = 0 ]
