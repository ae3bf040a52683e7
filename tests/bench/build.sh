#!/usr/bin/env bash
# Times the build of `make run` in a copy of a commit: from nothing, and after an edit to the show.
# The crates are downloaded first, and that is not timed.
#
#   tests/bench/build.sh [COMMIT]
set -euo pipefail
cd "$(dirname "$(readlink -f "$0")")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git archive "${1:-HEAD}" | tar -x -C "$work"
cd "$work"
cargo fetch --locked --quiet

timed() {
    local TIMEFORMAT="$1: %0R s, with %0U + %0S s of CPU"
    time make --silent build 2>/dev/null
}

timed "from nothing"
sed -i 's/\(const ACCELERATION: f64 = \)[0-9.]*/\11.7/' "$(find installation -path '*show*' -name motion.rs)"
timed "after an edit"
