#!/usr/bin/env python3
"""Makes one sample of each stored format, with the real programs: make.py PROGRAMS NEW-FOLDER

Its server takes port 2, which needs root, so that nothing answers there when the tests run.
"""

import contextlib
import http.server
import json
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from collections.abc import Callable, Iterator
from typing import Any

Json = dict[str, Any]

EARTH = pathlib.Path(__file__).resolve().parents[2] / "installation/assets/earth.jpg"
SERVER = "http://127.0.0.1:2"
SHOW = "perigon run --site site/site.toml --state-dir state --listen 18360 --osc 13333"
SITE_ENDING = "".join("[[projector]]\npixels = [384, 96]\n" for _ in range(4)) + f"""
[[layer]]
tiles = "{SERVER}/earth/{{z}}/{{x}}/{{y}}.jpg"
levels = [0, 1]
credit = "NASA Earth Observatory"
"""


def run(words: str) -> str:
    return subprocess.run(words, shell=True, check=True, stdout=subprocess.PIPE, text=True).stdout


@contextlib.contextmanager
def running(words: str) -> Iterator[None]:
    with subprocess.Popen(words.split()) as process:
        try:
            yield
        finally:
            process.terminate()


def api(method: str, path: str, body: Json | bytes | None = None) -> Any:
    token = pathlib.Path("state/token").read_text().strip()
    data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    request = urllib.request.Request(f"http://127.0.0.1:18360/api/{path}", data, headers, method=method)
    return json.loads(urllib.request.urlopen(request).read() or "null")


def until(is_so: Callable[[Json], bool]) -> None:
    deadline = time.monotonic() + 90
    while time.monotonic() < deadline:
        try:
            if is_so(api("GET", "state")):
                return
        except OSError:
            pass
        time.sleep(0.1)
    sys.exit("gave up waiting for the show")


def edit(method: str, number: int, line: str, change: Json) -> None:
    version = api("GET", "lists")["lists"][number]["version"]
    api(method, f"lists/{number}/hotspots{line}?version={version}", change)


def osc(*messages: str) -> None:
    for message in messages:
        run(f"oscsend 127.0.0.1 13333 {message}")
        time.sleep(0.3)


def make_pictures(work: str) -> None:
    place = "gdal_translate -q -a_srs EPSG:4326 -a_ullr -180 90 180 -90 -r average"
    run(f"{place} -outsize 256 128 {EARTH} {work}/earth.tif")
    side = 20037508.34
    run(f"gdalwarp -q -t_srs EPSG:3857 -te -{side} -{side} {side} {side} -ts 128 128 {work}/earth.tif {work}/square.tif")
    # The fourth tile of level 1 is left out, so that the store notes that there is none.
    for level, x, y in [(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 0, 1)]:
        os.makedirs(f"earth/{level}/{x}", exist_ok=True)
        px = 128 >> level
        run(f"gdal_translate -q -srcwin {x * px} {y * px} {px} {px} -outsize 32 32 {work}/square.tif earth/{level}/{x}/{y}.jpg")
    run(f"gdal_translate -q -outsize 64 32 {EARTH} {work}/photo.jpg")
    run("ffmpeg -v error -f lavfi -i color=c=0xdc28a0:s=64x36 -frames:v 1 -bitexact camera.jpg")


def make_site(work: str) -> None:
    run("perigon init site")
    site = pathlib.Path("site/site.toml")
    text = site.read_text().replace("[8192, 928]", "[1360, 96]").replace('"hotspots.csv"', '"hotspots.csv", "more.toml"')
    site.write_text(f"{text}\n{SITE_ENDING}")
    pathlib.Path("site/more.toml").write_text("version = 1\n")
    run(f"perigon-tracker room --site {site} --seed 11 --camera-size 640x360 photos --out {work}/photos")
    run(f"perigon-tracker calibrate --site {site} --photos {work}/photos")


def curate(work: str) -> None:
    photo = api("POST", "lists/0/photos?name=Earth.jpg", pathlib.Path(work, "photo.jpg").read_bytes())
    edit("PATCH", 0, "/2", {"caption": 'Seven hills, "more or less"'})
    edit("POST", 0, "", {"name": "Tromsø", "lat": 69.65, "lon": 18.96, "kind": "panorama", "source": photo["source"], "credit": "NASA"})
    edit("POST", 1, "", {"name": "Harbour", "lat": -33.85, "lon": 151.21, "kind": "webcam", "source": f"{SERVER}/camera.jpg"})
    edit("POST", 2, "", {"name": "長江", "lat": 30.55, "lon": 114.29, "caption": "The Long River"})
    until(lambda state: state["hotspots"] == 6)
    hand: Json = {"corners": [[0.02, 0], [1, 0.03], [1, 1], [0, 1]], "offsets": [[0, 0], [0, 0], [0, 0], [0.01, 0]], "blend_width": 0.8}
    hand |= {"gamma": 2.4, "black_level": 0.002, "gain": [1, 0.9, 0.8], "masks": [[[0.4, 0.7], [0.6, 0.7], [0.5, 1]]]}
    api("PUT", "calibration/projectors/p1", {"hand": hand})
    api("POST", "calibration/save")


def visit() -> None:
    marker = next(marker for marker in api("GET", "hotspots")["markers"] if marker["first"] == 1)
    osc(f"/tuio/2Dcur siff set 7 {marker['u']} {marker['v']}", "/perigon/button/fly", "/tuio/2Dcur s alive")
    osc("/perigon/button/map ii 1 7", "/perigon/button/map ii 0 7", "/perigon/tour s 'Three ports'", "/perigon/hotspot s Harbour")
    time.sleep(3)
    osc("/perigon/button/home")
    api("POST", "goto", {"name": "Nairobi"})
    run("xdotool search --name Perigon windowfocus windowsize 500 200 sleep 1")
    run("xdotool mousemove 300 150 mousedown 1 mousemove 320 160 mouseup 1 key Up Left p period u")
    api("PATCH", "controls", {"schedule": "asleep"})
    time.sleep(5)
    api("PATCH", "controls", {"schedule": "awake", "volume": 0.4, "blackout": True})
    time.sleep(1)
    osc("/perigon/goto fff 45 11 1500000")
    until(lambda state: state["view"]["lat"] == 45)


def export(work: str) -> None:
    tiles = "--dir state/tiles"
    [name] = os.listdir("state/tiles/tiles")
    source = f"'{name}={SERVER}/earth/{{z}}/{{x}}/{{y}}.jpg#levels=0-1&credit=NASA Earth Observatory'"
    run(f"perigon-tiles seed {name} {tiles} --bounds -180,-90,180,90 --levels 1 --pin --yes --source {source}")
    run(f"perigon-tiles import world {work}/square.tif {tiles} --credit NASA")
    os.mkdir("exports")
    for ending in ["mbtiles", "pmtiles"]:
        run(f"perigon-tiles export {name} exports/earth.{ending} {tiles}")
    run(f"perigon calibration export --site site/site.toml --mpcdi exports/rig.mpcdi --bourke {work}/meshes")
    shutil.copy(f"{work}/meshes/p1.data", "exports")
    run("perigon render --site site/site.toml --projector p1 --pattern stmap --out p1-stmap.png")


def main(programs: str, folder: str) -> None:
    os.environ |= {"PATH": f"{os.path.abspath(programs)}:{os.environ['PATH']}", "DISPLAY": ":87", "GDAL_PAM_ENABLED": "NO"}
    os.mkdir(folder)
    os.chdir(folder)
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 2), http.server.SimpleHTTPRequestHandler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    with tempfile.TemporaryDirectory() as work:
        make_pictures(work)
        make_site(work)
        with running("Xvfb :87 -screen 0 640x360x24 -nolisten tcp"):
            while subprocess.run(["xdotool", "getmouselocation"], capture_output=True).returncode:
                time.sleep(0.2)
            with running(f"{SHOW} --preview --record visit.jsonl"):
                until(lambda state: state["sharp"])
                curate(work)
                visit()
        with running(f"{SHOW} --headless --unattended"):
            until(lambda _: os.path.exists("state/last-good-site.toml"))
        export(work)
    run("rm camera.jpg state/token state/token-curator state/tiles/token state/tiles/lock")
    pathlib.Path("state/token-attendant").write_text("a-sample-token-that-is-no-secret\n")
    run("find site/site.calibration -mindepth 1 ! -name '*.jsonl' -delete")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
