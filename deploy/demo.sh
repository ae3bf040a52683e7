#!/usr/bin/env bash
# Starts the tile daemon, the show, and a simulated visitor before a simulated camera. Its arguments
# go to `perigon run`; with --online the visitor flies down to the streets. Ctrl+C ends all three.
set -euo pipefail
cd "$(dirname "$(readlink -f "$0")")/.."
bin=target/release store=target/demo/tiles
trap 'jobs -p | xargs -r kill 2>/dev/null; wait' EXIT

# With no network, the daemon's source is the embedded picture, cut into tiles as a city's would be.
if [ ! -e target/demo/imported ]; then
    rm -rf target/demo
    mkdir -p target/demo
    gdal_translate -q -of VRT -a_srs EPSG:4326 -a_ullr -180 90 180 -90 "$PWD/installation/assets/earth.jpg" target/demo/earth.vrt
    $bin/perigon-tiles import earth target/demo/earth.vrt --dir $store --credit "NASA Earth Observatory"
    touch target/demo/imported
fi
earth=(--tiles http://127.0.0.1:8361/tiles/earth)
# It would lie on top of the public imagery, and hide it.
[[ " $* " != *" --online "* ]] || earth=()

$bin/perigon-tiles serve --dir $store &
$bin/perigon-tracker demo --listen 8362 &
sleep 0.5
$bin/perigon run --state-dir target/demo/state "${earth[@]}" "$@" &
wait -n
