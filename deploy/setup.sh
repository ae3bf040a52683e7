#!/usr/bin/env bash
# Installs what Perigon needs on Debian, and does nothing where all of it is there.
#
#   deploy/setup.sh run       to build and run the show and the tile cache
#   deploy/setup.sh tracker   also OpenCV, for the tracker
#   deploy/setup.sh demo      also GDAL, for the demo's imagery
#   deploy/setup.sh test      also the programs that the tests compare with
#   deploy/setup.sh lint      OpenCV and the linters
set -euo pipefail

purpose=${1:-run}
root=$(dirname "$(dirname "$(readlink -f "$0")")")
least_rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$root/Cargo.toml")
export PATH="$HOME/.cargo/bin:$PATH"

packages=(
    build-essential ca-certificates alsa-utils ffmpeg
    libvulkan1 mesa-vulkan-drivers
    libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0
)
opencv=(clang libclang-dev libopencv-dev pkg-config)
case $purpose in
    run) ;;
    tracker) packages+=("${opencv[@]}") ;;
    demo) packages+=("${opencv[@]}" gdal-bin) ;;
    test) packages+=("${opencv[@]}" chromium chromium-driver gdal-bin groff-base libfaketime libimage-exiftool-perl
        liblo-tools libvips-tools nginx-light proj-bin python3-venv systemd tzdata xdotool xvfb zbar-tools) ;;
    lint) packages+=("${opencv[@]}" shellcheck)
        command -v npm >/dev/null || packages+=(npm) ;;
    *) echo "usage: $0 [run|tracker|demo|test|lint]" >&2; exit 2 ;;
esac

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "Packages must be installed, and there is no sudo. As root, run: $0 $purpose" >&2
        exit 1
    fi
}

apt_options=()
is_index_fresh=
refresh_index() {
    [ -n "$is_index_fresh" ] || as_root apt-get "${apt_options[@]}" update -qq
    is_index_fresh=yes
}

install() {
    local missing=()
    for package in "$@"; do
        [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | sort | grep -cx installed)" != 0 ] ||
            missing+=("$package")
    done
    [ ${#missing[@]} != 0 ] || return 0
    echo "Installing ${missing[*]}"
    refresh_index
    as_root env DEBIAN_FRONTEND=noninteractive apt-get "${apt_options[@]}" install -y -qq --no-install-recommends "${missing[@]}"
}

is_new_enough() {
    [ -n "$1" ] && [ "$(printf '%s\n' "$least_rust" "$1" | sort -V | head -n 1)" = "$least_rust" ]
}

has_rust() {
    command -v cargo >/dev/null && is_new_enough "$(rustc --version 2>/dev/null | cut -d ' ' -f 2)"
}

offered_version() {
    LC_ALL=C apt-cache "${apt_options[@]}" policy "$1" | sed -n 's/^ *Candidate: \([0-9].*\)/\1/p'
}

# Debian keeps a recent Rust for its browsers, with -web on the packages' names.
install_packaged_rust() {
    refresh_index
    for suffix in "" -web; do
        if is_new_enough "$(offered_version "rustc$suffix")"; then
            install "rustc$suffix" "cargo$suffix" "rustfmt$suffix" "rust$suffix-clippy"
            return
        fi
    done
    [ -z "$(offered_version rustup)" ] || install rustup
}

# The newest of those is among the security updates, which a bare root does not list. They are listed
# for this run alone.
list_security_updates() {
    local suite
    suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)-security
    echo "No Rust here is recent enough. Looking in Debian's $suite"
    sources=$(mktemp --suffix .list)
    trap 'rm -f "$sources"' EXIT
    [ ! -e /etc/apt/sources.list ] || cat /etc/apt/sources.list >"$sources"
    printf '\ndeb http://deb.debian.org/debian-security %s main\n' "$suite" >>"$sources"
    apt_options=(-o "Dir::Etc::SourceList=$sources")
    is_index_fresh=
}

install_rust() {
    command -v rustup >/dev/null || install_packaged_rust
    if ! has_rust && ! command -v rustup >/dev/null && grep -qx ID=debian /etc/os-release; then
        list_security_updates
        install_packaged_rust
    fi
    if ! has_rust && command -v rustup >/dev/null; then
        rustup toolchain install stable --profile default
        rustup default >/dev/null 2>&1 || rustup default stable
    fi
}

if command -v apt-get >/dev/null; then
    install "${packages[@]}"
    has_rust || install_rust
else
    echo "This is not Debian. Going on, in the hope that you have the likes of: ${packages[*]}" >&2
fi
has_rust || {
    echo "Perigon needs Rust $least_rust or later. With rustup, run: rustup default stable" >&2
    exit 1
}

# The reference PMTiles reader, which Debian does not package.
if [ "$purpose" = test ] && ! "$root/target/python/bin/python" -c 'import pmtiles' 2>/dev/null; then
    /usr/bin/python3 -m venv --clear "$root/target/python"
    "$root/target/python/bin/pip" install --quiet 'pmtiles>=3,<4'
fi

# Only Prometheus's checker is wanted. Installing its package would start a server.
if [ "$purpose" = test ] && ! command -v promtool >/dev/null && [ ! -x "$root/target/prometheus/usr/bin/promtool" ]; then
    refresh_index
    mkdir -p "$root/target/prometheus"
    (cd "$root/target/prometheus" && apt-get download -qq prometheus && dpkg-deb -x ./*.deb . && rm ./*.deb)
fi

console=$root/installation/console
if [ "$purpose" = lint ] && [ ! "$console/node_modules" -nt "$console/package-lock.json" ]; then
    npm ci --prefix "$console" --silent --no-audit --no-fund
fi
