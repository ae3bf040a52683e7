#!/usr/bin/env bash
# Packs the programs in target/dist into target/debian/*.deb. REVISION numbers a rebuild of one
# version, and DEBFULLNAME and DEBEMAIL name whoever maintains it.
set -euo pipefail
cd "$(dirname "$(readlink -f "$0")")/.."
umask 022
root=$PWD out=$PWD/target/debian
version=$(target/dist/perigon --version | cut -d ' ' -f 2)-${REVISION:-1}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$out" "$work/debian"
touch "$work/debian/control"

# Lays out what every package has, and makes it the one that `put` and `pack` work on.
begin() {
    name=$1 tree=$work/$1
    install -Ds "target/dist/$name" "$tree/usr/bin/$name"
    "$tree/usr/bin/$name" manual --out "$tree/usr/share"
    gzip -9n "$tree"/usr/share/man/man1/*
    put lib/systemd/system "deploy/systemd/$name.service"
    install -Dt "$tree/DEBIAN" deploy/debian/{postinst,prerm}
    mkdir -p "$tree/usr/share/doc/$name"
    {
        echo "Perigon is under the MIT licence below or, as you prefer, /usr/share/common-licenses/Apache-2.0."
        cat <(echo) LICENSE-MIT <(echo) places/data/README.md
        [ "$name" != perigon ] || cat <(echo) installation/assets/README.md <(echo) installation/assets/fonts/OFL.txt
    } >"$tree/usr/share/doc/$name/copyright"
}

put() { install -Dm644 -t "$tree/$1" "${@:2}"; }

# Takes the summary, the description, what it needs besides its libraries, and what it recommends.
pack() {
    libraries=$(cd "$work" && dpkg-shlibdeps -O "$tree/usr/bin/$name" 2>/dev/null | cut -d = -f 2-)
    cat >"$tree/DEBIAN/control" <<EOF
Package: $name
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEBFULLNAME:-Perigon} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$tree" | cut -f 1)
Section: graphics
Priority: optional
Depends: $libraries, adduser, $3
Recommends: $4
Description: $1
 $2
EOF
    dpkg-deb --root-owner-group -Zxz -z3 --build "$tree" "$out"
}

begin perigon
put lib/systemd/system deploy/systemd/perigon-display.service
install -Dt "$tree/usr/lib/perigon" deploy/display.sh
put usr/share/perigon deploy/alerts.yml
for description in schema openapi; do
    target/dist/perigon $description >"$tree/usr/share/perigon/$description.json"
done
put usr/share/perigon/xorg deploy/xorg/*
put usr/share/doc/perigon README.md
cp -r --no-preserve=mode "$root"/{docs,config/examples} "$tree/usr/share/doc/perigon"
pack "the Earth as a panorama on a ring of projectors" \
    "The show, with its console. Visitors fly from rooftops to continents." \
    "ca-certificates, libvulkan1, libx11-xcb1, libxcursor1, libxi6, libxkbcommon-x11-0, mesa-vulkan-drivers | vulkan-icd, tzdata" \
    "alsa-utils, ffmpeg, libpam-systemd, x11-xserver-utils, xauth, xserver-xorg-core, xserver-xorg-input-libinput"

begin perigon-tiles
install -Dm640 deploy/debian/perigon-tiles.default "$tree/etc/default/perigon-tiles"
echo /etc/default/perigon-tiles >"$tree/DEBIAN/conffiles"
pack "tile cache for Perigon" "Keeps the imagery that was shown, for when the internet is slow or away." ca-certificates gdal-bin

begin perigon-tracker
pack "laser tracker and camera calibration for Perigon" "Finds laser dots in camera pictures, and calibrates the projectors." tzdata perigon
