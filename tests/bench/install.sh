#!/usr/bin/env bash
# Tries the ways to install, as root. Each leaves its picture of the Earth in target/install.
#
#   tests/bench/install.sh deb     the packages of `make deb` in a clean Debian root, and an upgrade
#   tests/bench/install.sh cargo   `cargo install` from this repository's last commit
#   tests/bench/install.sh make    that commit in a clean Debian root, by the README's two commands
set -euo pipefail
cd "$(dirname "$(readlink -f "$0")")/../.."
out=$PWD/target/install work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
mkdir -p "$out"

# The picture must be the one that the checkout's own program draws.
compare() {
    make --silent build
    target/release/perigon render --size 2048x232 --out "$work/expected.png"
    cmp "$work/expected.png" "$1"
    echo "$1 is the Earth"
}

inside() {
    # shellcheck disable=SC2016
    unshare --mount --pid --fork sh -c 'mount -t proc proc "$0/proc" && exec chroot "$0" "$@"' "$work/root" env DEBIAN_FRONTEND=noninteractive LC_ALL=C "$@"
}

clean_root() {
    # shellcheck disable=SC2016
    read -r mirror suite < <(apt-get indextargets --format '$(REPO_URI) $(RELEASE)' | grep -v -- '-[a-z]*$' | head -n 1)
    debootstrap --variant=minbase "$suite" "$work/root" "$mirror" >/dev/null
    cp /etc/apt/apt.conf.d/* "$work/root/etc/apt/apt.conf.d/"
}

stored() { inside find /var/lib/perigon /etc/default/perigon-tiles -type f -exec sha256sum {} + | sort; }

case ${1:-} in
    deb)
        clean_root
        for revision in 1 2; do
            REVISION=$revision deploy/deb.sh >/dev/null
            mv target/debian/*-"$revision"_*.deb "$work/root/"
        done
        inside sh -c 'apt-get update -qq && apt-get install -y -qq --no-install-recommends /perigon*-1_*.deb' >/dev/null
        inside runuser -u perigon -- sh -ec 'cd /var/lib/perigon
            perigon render --size 2048x232 --out state/earth.png
            perigon-tracker patterns --site site/site.toml --out state/patterns
            timeout --preserve-status 2 perigon-tiles serve --dir tiles --listen 0
            timeout --preserve-status 5 perigon run --unattended --headless --site site/site.toml --state-dir state --listen 0 --osc 0
            echo "# ours" >>site/site.toml'
        cp "$work/root/var/lib/perigon/state/earth.png" "$out/deb.png"
        compare "$out/deb.png"
        echo '# ours' >>"$work/root/etc/default/perigon-tiles"
        before=$(stored)
        inside sh -c 'apt-get install -y -qq --no-install-recommends /perigon*-2_*.deb' >/dev/null
        diff <(echo "$before") <(stored)
        echo "an upgrade kept all $(wc -l <<<"$before") stored files"
        ;;
    cargo)
        (cd "$work" && cargo install --quiet --locked --git "file://$OLDPWD" --root "$work" perigon)
        (cd / && "$work/bin/perigon" render --size 2048x232 --out "$out/cargo.png")
        compare "$out/cargo.png"
        ;;
    make)
        clean_root
        git clone --quiet . "$work/root/perigon"
        # What this machine needs to reach its registries.
        cp -L /etc/resolv.conf /etc/hosts "$work/root/etc/"
        cp -rL /usr/local/share/ca-certificates "$work/root/usr/local/share/"
        mkdir "$work/root/root/.cargo"
        [ ! -e ~/.cargo/config.toml ] || cp ~/.cargo/config.toml "$work/root/root/.cargo/"
        inside env -u CARGO_HOME -u RUSTUP_HOME PATH=/usr/sbin:/usr/bin sh -ec 'cd /perigon
            apt-get update -qq && apt-get install -y -qq make
            make run ARGS="--listen 0 --osc 0" >/log 2>&1 &
            until grep -q "draws" /log; do kill -0 $! || { cat /log; exit 1; }; sleep 1; done
            target/release/perigon render --size 2048x232 --out /earth.png'
        cp "$work/root/earth.png" "$out/make.png"
        compare "$out/make.png"
        ;;
    *) sed -n '2,6s/^# \?//p' "$0" >&2; exit 2 ;;
esac
