#!/usr/bin/env bash
# Fails if a documented public item of a release is gone or has changed, in any of the three crates.
# The argument is the release's commit. Needs cargo-semver-checks.
set -euo pipefail
cd "$(dirname "$0")/.."
release=${1:-b67b524}
# The version number says nothing here, so the release type is given: additions are allowed, and nothing else.
compare() { cargo semver-checks --baseline-rev "$release" --release-type minor --default-features "$@"; }
compare --package spatial-pp-spec --package spatial-pp-checks
compare --package spatial-pp --features proptest
