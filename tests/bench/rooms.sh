#!/usr/bin/env bash
# Calibrates simulated rooms at full size, and prints a line of JSON for each: how long solving took,
# and how far the wall then is from the truth. Arguments are seeds; with none, 1 to 10.
set -euo pipefail
cd "$(dirname "$0")/../.."
[ -n "${TRACKER:-}" ] || cargo build --release --locked --workspace --quiet
tracker=${TRACKER:-target/release/perigon-tracker}
[ $# != 0 ] || set -- {1..10}
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

for seed in "$@"; do
    rm -rf "${folder:?}"/*
    site=$folder/site.toml
    touch "$site"
    "$tracker" room --site "$site" --seed "$seed" photos --out "$folder/photos"
    SECONDS=0
    "$tracker" calibrate --site "$site" --photos "$folder/photos" >/dev/null
    solved="{\"seed\":$seed,\"solve_s\":$SECONDS,"
    "$tracker" room --site "$site" --seed "$seed" assess | sed "s/^{/$solved/"
done
