#!/usr/bin/env bash
# Fails if a documented public item of a release is gone or has changed, in any of the three crates.
# The argument is the release's commit. Needs cargo-semver-checks.
set -euo pipefail
cd "$(dirname "$0")/.."
# The version number says nothing here, so the release type is given: additions are allowed, and nothing else.
cargo semver-checks --baseline-rev "${1:-b67b524}" --release-type minor --default-features --features proptest \
    --package spatial-pp --package spatial-pp-checks --package spatial-pp-spec
