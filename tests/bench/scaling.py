#!/usr/bin/env python3
"""`perigon bench` on larger rigs and with more content, each as a multiple of the default rig's figures."""

import json
import math
import random
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import show

HOTSPOTS, NAMES = 200, 23_000
FIGURES = ["megapixels", "frame_ms", "floor_ms", "cpu_frame_ms", "cpu_frame_p99_ms", "gpu_mib", "process_mib"]


def places(count: int, seed: int) -> str:
    """They lie round where the benchmark looks and flies, at every scale."""
    rng, rows = random.Random(seed), ["name,lat,lon,population"]
    for number in range(count):
        (lat, lon), distance_deg = rng.choice([(40.779, -73.963), (35.2, 25.0)]), 1e-3 * 40_000 ** rng.random()
        bearing, population = rng.uniform(0, math.tau), int(1e6 ** rng.random())
        rows.append(f"Place {number},{lat + distance_deg * math.cos(bearing):.6f},{lon + distance_deg * math.sin(bearing):.6f},{population}")
    return "\n".join(rows)


def bench(wall: list[int], pixels: list[int], projectors: int, content: int) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "hotspots.csv").write_text(places(HOTSPOTS * content, 1).replace("population", "text", 1))
        Path(scratch, "names.csv").write_text(places(NAMES * content, 2))
        site = f'[content]\nhotspots = ["hotspots.csv"]\n[wall]\npixels = {wall}\n[labels]\nembedded = false\nfiles = ["names.csv"]\n'
        site += "".join(f"[[projector]]\ngpu = {n * 3 // projectors}\npixels = {pixels}\n" for n in range(projectors))
        Path(scratch, "site.toml").write_text(site)
        return json.loads(subprocess.check_output([show.PERIGON, "bench", "--json", "--site", Path(scratch, "site.toml")]))


def main() -> None:
    rigs = {
        "default": ([8192, 928], [1536, 928], 6, 1),
        "six 4K": ([20480, 2160], [3840, 2160], 6, 1),
        "twelve": ([16384, 928], [1536, 928], 12, 1),
        "10 times the content": ([8192, 928], [1536, 928], 6, 10),
    }
    base = None
    for name, rig in rigs.items():
        figures = bench(*rig)
        base = base or figures
        print(name, *(f"  {key} {figures[key]:.2f} ({figures[key] / base[key]:.2f}x)" for key in FIGURES))
        print(f"  {figures['flight_tiles_a_second']:.0f} tiles a second; sprites", *(view["sprites"] for view in figures["views"]), flush=True)


if __name__ == "__main__":
    main()
