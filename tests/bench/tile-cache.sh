#!/usr/bin/env bash
# Measures perigon-tiles on loopback. Needs nginx, wrk, curl, and a release build.
#
#   tests/bench/tile-cache.sh nginx     cached tiles a second, beside nginx's proxy_cache
#   tests/bench/tile-cache.sh million   memory, start-up, look-up and disk at 100,000 and 1,000,000 tiles
#   tests/bench/tile-cache.sh slow      how long the default rig takes to be sharp at 300 ms a tile
set -euo pipefail
bin=$(dirname "$(readlink -f "$0")")/../../target/release
work=$(mktemp -d)
chmod 755 "$work"
trap 'jobs -p | xargs -r kill; wait; rm -rf "$work"' EXIT
upstream=127.0.0.1:18360 proxy=127.0.0.1:18361 daemon=127.0.0.1:18362 show=127.0.0.1:18363

await() { until curl -sf -o /dev/null "http://$1"; do sleep 0.002; done; }
now_ms() { date +%s%3N; }
tile() { "$bin/perigon" render --bare --near 1000km --size "$1" --out "$work/tile.png"; chmod 644 "$work/tile.png"; }

# One server stands for the source. The other is the cache to beat, set up for speed.
start_nginx() {
    cat >"$work/nginx.conf" <<EOF
daemon off; worker_processes auto; pid $work/pid; events { worker_connections 4096; }
http {
    access_log off; sendfile on; tcp_nopush on; keepalive_requests 100000000;
    open_file_cache max=10000; client_body_temp_path $work/body; proxy_temp_path $work/proxy;
    proxy_cache_path $work/nginx levels=1:2 keys_zone=tiles:16m use_temp_path=off;
    server { listen $upstream; root $work; location / { try_files /tile.png =404; } }
    server { listen $proxy; location / { proxy_pass http://$upstream; proxy_cache tiles; proxy_cache_valid 1d; } }
}
EOF
    (ulimit -n "$(ulimit -Hn)"; exec /usr/sbin/nginx -e "$work/errors" -c "$work/nginx.conf") &
    await "$upstream"
}

start_daemon() {
    "$bin/perigon-tiles" serve --dir "$work/store" --listen $daemon --source "a=http://$upstream/{z}/{x}/{y}" "$@" 2>>"$work/log" &
    daemon_pid=$!
    await "$daemon/healthz"
}

# Requests a second for tiles drawn at random from the first $2, for $3 seconds.
load() {
    echo "request = function() local n = math.random(0, $2 - 1)
          return wrk.format(nil, '/tiles/a/16/' .. math.floor(n / 1000) .. '/' .. n % 1000) end" >"$work/random.lua"
    wrk -t1 -c64 "-d$3s" -s "$work/random.lua" "http://$1" | awk '/Non-2xx|Socket errors/ { print "FAILED:", $0 } /Requests\/sec/ { printf "%d", $2 }'
}

fill() { curl -sf --parallel --no-progress-meter "http://$1/tiles/a/16/[$2]/[0-999]" >/dev/null; }

case ${1:-} in
    nginx)
        tile 96x96; start_nginx; start_daemon
        echo "4,000 tiles of $(stat -c %s "$work/tile.png") bytes, 64 connections, requests a second:"
        for server in $proxy $daemon; do fill "$server" 0-3; load "$server" 4000 3 >/dev/null; done
        for _ in $(seq 15); do echo "$(load $proxy 4000 2) $(load $daemon 4000 2)"; done | awk '
            /FAILED/ { print; exit 1 }
            { theirs += $1; ours += $2; wins += $2 > $1 }
            END { printf "  nginx %d, perigon-tiles %d: %.2f times; ahead in %d of %d turns\n", theirs / NR, ours / NR, ours / theirs, wins, NR }' ;;
    million)
        tile 8x8; start_nginx
        for columns in 0-99 100-999; do
            count=$(((${columns#*-} + 1) * 1000))
            start_daemon --quota 4500MB; fill $daemon $columns
            peak=$(awk '/VmHWM/ { print int($2 / 1024) }' /proc/$daemon_pid/status)
            kill $daemon_pid; wait $daemon_pid
            sync; began=$(now_ms); start_daemon; started=$(($(now_ms) - began))
            echo "$(curl -s http://$daemon/metrics | awk '/^perigon_tiles_stored/ { print $2 }') tiles: start $started ms," \
                "$(load $daemon $count 5) look-ups a second, peak $peak MiB resident, $(du -s -BMB "$work/store" | cut -f1) of 4500MB on disk"
            kill $daemon_pid; wait $daemon_pid
        done
        start_daemon --quota 3500MB
        until [ "$(curl -s http://$daemon/metrics | awk '/^perigon_tiles_evicted/ { print $2 }')" != 0 ]; do sleep 1; done
        echo "after the quota was lowered: $(du -s -BMB "$work/store" | cut -f1) of 3500MB on disk," \
            "peak $(awk '/VmHWM/ { print int($2 / 1024) }' /proc/$daemon_pid/status) MiB resident" ;;
    slow)
        tile 256x256
        python3 - "$work/tile.png" "${upstream#*:}" <<'EOF' &
import http.server, sys, time
picture = open(sys.argv[1], "rb").read()
class Slow(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    def do_GET(self):
        time.sleep(0.3)
        self.wfile.write(b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n" % len(picture) + picture)
http.server.ThreadingHTTPServer.request_queue_size = 64
http.server.ThreadingHTTPServer(("127.0.0.1", int(sys.argv[2])), Slow).serve_forever()
EOF
        await "$upstream"
        for cache in cold warm; do
            began=$(now_ms)
            "$bin/perigon" run --headless --near 500 --listen $show --state-dir "$work/state" --tiles "http://$upstream/{z}/{x}/{y}" 2>>"$work/log" &
            show_pid=$!
            until state=$(curl -sf http://$show/api/state) && [[ $state == *'"sharp":true'* ]]; do sleep 0.1; done
            echo "$cache: sharp after $(($(now_ms) - began)) ms and $(grep -o '"frame":[0-9]*' <<<"$state" | head -n 1 | cut -d: -f2) frames"
            kill $show_pid; wait $show_pid
        done
        "$bin/perigon-tiles" stats --dir "$work/state/tiles" | head -n 1 ;;
    *) echo "usage: $0 nginx|million|slow" >&2; exit 2 ;;
esac
