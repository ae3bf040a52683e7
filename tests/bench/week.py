#!/usr/bin/env python3
"""Replays a week of made-up visitors in the example museum, fast and small, and prints the show's
memory, threads and open files for each day. Meanwhile a console is open, and a curator saves a list.

    tests/bench/week.py [DAYS [SPEED]]
"""

import json
import random
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import show

HOUR_MS = 3_600_000
OPEN_HOURS = 8
RIG = "[wall]\npixels = [1024, 116]\n" + "[[projector]]\npixels = [192, 116]\n" * 6
Timed = tuple[int, Any]


def visit(rng: random.Random, now_ms: int, hotspots: list[str]) -> Iterator[Timed]:
    """Somebody points for a minute or so, flies, and chooses things."""
    dot = {"Dot": [1, rng.randrange(1 << 30)]}
    for _ in range(rng.randint(2, 8)):
        at = {"u": rng.random(), "v": rng.uniform(0.05, 0.95)}
        for step in range(rng.randint(20, 80)):
            now_ms += 100
            yield now_ms, {"Point": [dot, at]}
            if step == 5:
                yield now_ms, {"Button": [rng.choice(["Fly"] * 6 + ["Map", "Home"]), "Press", {"Pointer": dot}]}
        yield now_ms, {"Button": ["Fly", "Release", {"Pointer": dot}]}
        if rng.random() < 0.3:
            yield now_ms, {"Hotspot": rng.choice(hotspots)}
        now_ms += rng.randint(1000, 15_000)


def week(days: int, hotspots: list[str]) -> Iterator[Timed]:
    rng = random.Random(7)
    for day in range(days):
        now_ms = 24 * HOUR_MS * day + 1000
        closing_ms = now_ms + OPEN_HOURS * HOUR_MS
        yield now_ms, {"Sleep": False}
        while now_ms < closing_ms:
            for now_ms, event in visit(rng, now_ms, hotspots):
                yield now_ms, event
            now_ms += int(rng.expovariate(1 / 90_000))
        yield now_ms, {"Sleep": True}
    yield 24 * HOUR_MS * days, {"Sleep": False}


def sample(pid: int) -> tuple[float, int, int]:
    status = dict(line.split(":") for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    return int(status["VmRSS"].split()[0]) / 1024, int(status["Threads"]), len(list(Path(f"/proc/{pid}/fd").iterdir()))


def main(days: int = 7, speed: int = 1000) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(show.ROOT / "config/examples/museum", Path(scratch) / "museum"))
        site, hotspots, visits = folder / "site.toml", folder / "hotspots.csv", folder / "week.jsonl"
        site.write_text(site.read_text().replace("[sound]", '[sound]\ndevice = "null"') + RIG)
        # A recording of nobody gives the rules and the content.
        with show.running(folder, "--record", visits):
            names = [hotspot["name"] for hotspot in json.loads(show.get("/api/hotspots"))["hotspots"]]
        with visits.open("a") as file:
            file.writelines(json.dumps(timed) + "\n" for timed in week(days, names))

        print("day  memory MiB  threads  open files   (median, and the most)")
        with show.running(folder, "--replay", visits, "--speed", str(speed)) as process:
            for day in range(days):
                samples = []
                while json.loads(show.get("/api/labels"))["time_s"] < (day + 1) * 24 * 3600:
                    show.get("/api/ring.jpg"), show.get("/api/health"), show.get("/api/visits")
                    hotspots.write_bytes(hotspots.read_bytes())
                    time.sleep(1)
                    samples.append(sample(process.pid))
                print(f"{day + 1:3}", *(f"{statistics.median(column):6.0f} {max(column):4.0f}" for column in zip(*samples)), flush=True)
            print(f"{show.state()['frame']} frames")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
