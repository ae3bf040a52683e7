#!/usr/bin/env bash
# A still of 8192x928 from an MBTiles file, beside gdalwarp making the same view as an uncompressed GeoTIFF
# on all cores. Needs gdal-bin and hyperfine.
#
#     still.sh FILE.mbtiles [NEAR_KM]
set -euo pipefail
tiles=$1 near_km=${2:-1200} lat=40.8 lon=-74
perigon=${PERIGON:-$(dirname "$0")/../../target/release/perigon}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The panorama is an oblique Mercator projection whose pole is the centre.
extent=$(awk -v near="$near_km" 'BEGIN {
    r = 6378137; pi = atan2(0, -1); half = near * 500 / r; edge = -r * log(sin(half) / cos(half))
    printf "%f %f %f %f", -pi * r, edge - 2 * pi * r * 928 / 8192, pi * r, edge
}')
sphere="+a=6378137 +b=6378137"
hyperfine --warmup 1 --runs 10 --shell none \
    --command-name perigon "$perigon render --bare --tiles $tiles --at $lat,$lon --near ${near_km}km --out $scratch/still.png" \
    --command-name gdalwarp "gdalwarp -q -overwrite -multi -wo NUM_THREADS=ALL_CPUS -r bilinear -wo XSCALE=1 -wo YSCALE=1 \
        -oo BAND_COUNT=3 -ts 8192 928 -te $extent -s_srs '+proj=merc $sphere' \
        -t_srs '+proj=ob_tran +o_proj=merc +o_lat_p=$lat +o_lon_p=0 +lon_0=$((lon - 180)) $sphere' $tiles $scratch/still.tif"
