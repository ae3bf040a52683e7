#!/usr/bin/env python3
"""Draws the example sites with two builds, and prints the largest difference in each picture.

    tests/bench/same_pictures.py OTHER_PERIGON

Needs ffmpeg, which decodes the pictures. Fails if any differs by more than 1 of 255.
"""

import pathlib
import shlex
import shutil
import subprocess
import sys
import tempfile

from show import PERIGON, ROOT

MUSEUM = "--site config/examples/museum/site.toml"
RING = "--site config/examples/ring.toml"
SOURCE = "--site config/examples/source/site.toml"
# A copy of the sample site, which was calibrated by camera and then by hand.
CALIBRATED = "--site {folder}/site/site.toml --projector p1"
PICTURES = {
    "ring": RING,
    "ring, a projector": f"{RING} --projector p4",
    "ring, opened by half": f"{RING} --opening 180 --size 2000x1200",
    "ring, a test card": f"{RING} --projector p2 --pattern grid",
    "ring, the warp": f"{RING} --projector p2 --pattern stmap",
    "museum": MUSEUM,
    "museum, a card": f"{MUSEUM} --open 'The Nile'",
    "museum, a card in two scripts": f"{MUSEUM} --open 'The Ganges'",
    "museum, a photo": f"{MUSEUM} --open 'Highlands at dusk'",
    "museum, a photo on a projector": f"{MUSEUM} --open 'Highlands at dusk' --projector p3",
    "museum, a webcam that is down": f'{MUSEUM} --open "The demo\'s camera"',
    "source, vectors": SOURCE,
    "source, vectors and a card on a projector": f"{SOURCE} --open config --projector p3",
    "a calibrated projector": CALIBRATED,
    "a calibrated projector, vectors": f"{CALIBRATED} --at 48,8 --near 900km --vector {{folder}}/lines.geojson",
}
LINES = """{"type": "Feature", "properties": {"fill": "#c33", "stroke-width": 4},
"geometry": {"type": "Polygon", "coordinates": [[[0, 35], [12, 36], [9, 44], [2, 40], [0, 35]]]}}"""


def samples(program: str, words: list[str], file: pathlib.Path) -> bytes:
    """The picture's red, green and blue, in 8 bits each."""
    subprocess.run([program, "render", *words, "--out", file], cwd=ROOT, check=True, stderr=subprocess.DEVNULL)
    decode = ["ffmpeg", "-loglevel", "error", "-i", file, "-f", "rawvideo", "-pix_fmt", "rgb24", "-"]
    return subprocess.run(decode, check=True, capture_output=True).stdout


def main(other: str) -> int:
    worst = 0
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        (folder / "lines.geojson").write_text(LINES)
        sample = ROOT / "tests/samples/1"
        site = shutil.copytree(sample / "site", folder / "site") / "site.toml"
        site.write_text(site.read_text().replace("http://127.0.0.1:2", str(sample)))
        for title, flags in PICTURES.items():
            words = shlex.split(flags.format(folder=folder))
            ours, theirs = (samples(program, words, folder / "picture.png") for program in (PERIGON, other))
            largest = 0 if ours == theirs else max(abs(a - b) for a, b in zip(ours, theirs, strict=True))
            worst = max(worst, largest)
            print(f"{largest:3}  {title}")
    return int(worst > 1)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
