#!/usr/bin/env bash
# Runs `perigon bench --json` in both qualities on three rigs: calibrated by camera in the simulated room,
# the same exported to MPCDI and loaded as `warp`, and evenly spaced. Each line starts with the rig's name.
# The rigs are kept in the folder that the argument names, if there is one.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
[ -n "${PERIGON:-}" ] || (cd "$root" && cargo build --release --locked --workspace --quiet)
perigon=${PERIGON:-$root/target/release/perigon}
tracker=${TRACKER:-$root/target/release/perigon-tracker}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
folder=${1:-$scratch}

mkdir -p "$folder"/{camera,mpcdi,even}
touch "$folder"/{camera,even}/site.toml
if [ ! -e "$folder/mpcdi/site.toml" ]; then
    site=$folder/camera/site.toml
    "$tracker" room --site "$site" --seed 1 photos --out "$scratch/photos" >&2
    "$tracker" calibrate --site "$site" --photos "$scratch/photos" >&2
    "$perigon" calibration export --site "$site" --mpcdi "$folder/mpcdi/rig.mpcdi" >&2
    printf "[[projector]]\ngpu = %s\npixels = [1536, 928]\nwarp = 'rig.mpcdi'\n" 0 0 1 1 2 2 >"$folder/mpcdi/site.toml"
fi

for rig in camera mpcdi even; do
    for quality in fast fine; do
        figures=$("$perigon" bench --json --site "$folder/$rig/site.toml" --quality "$quality")
        echo "$rig $figures"
    done
done
