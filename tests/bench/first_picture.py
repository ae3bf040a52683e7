#!/usr/bin/env python3
"""From starting `perigon run` until the Earth shows on an X screen, and until it is sharp: with the driver's
cache of shaders switched off, so that each start compiles as the very first does, and then with it. Needs xvfb."""

import contextlib
import mmap
import os
import statistics
import struct
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import show

RUNS, OUTPUT = 5, (1536, 928)
RIG = "".join(f"[[projector]]\ngpu = {n // 2}\nposition = [{n % 3 * OUTPUT[0]}, {n // 3 * OUTPUT[1]}]\n" for n in range(6))


@contextlib.contextmanager
def screen(folder: Path, width: int, height: int) -> Iterator[tuple[str, mmap.mmap]]:
    """An X display, and its screen as an XWD file."""
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-fbdir", folder, "-screen", "0", f"{width}x{height}x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            display = ":" + server.stdout.readline().strip()
            with open(folder / "Xvfb_screen0", "rb") as file:
                yield display, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ)
        finally:
            server.terminate()


def lit_part(xwd: mmap.mmap) -> float:
    """Of a thousand pixels all over the screen, those that are not black."""
    header = struct.unpack_from(">25I", xwd)
    start, count = header[0] + 12 * header[19], header[4] * header[5]
    pixels = (start + 4 * (index * 1_000_003 % count) for index in range(1000))
    return sum(max(xwd[at : at + 3]) > 8 for at in pixels) / 1000


def start(size: tuple[int, int], least_lit: float, *flags: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as scratch, screen(Path(scratch), *size) as (display, xwd):
        Path(scratch, "site.toml").write_text(RIG)
        os.environ["DISPLAY"] = display
        began = time.monotonic()
        with show.started(Path(scratch), *flags) as process:
            while lit_part(xwd) < least_lit:
                assert process.poll() is None, Path(scratch, "log").read_text()
                time.sleep(0.01)
            lit_s = time.monotonic() - began
            while not show.state()["sharp"]:
                time.sleep(0.05)
            return lit_s, time.monotonic() - began


def main() -> None:
    cases = {"the preview": ((1920, 1080), 0.2, "--preview"), "six projectors": ((3 * OUTPUT[0], 2 * OUTPUT[1]), 0.85)}
    for shaders, is_cache_off in ("compiling", "true"), ("cached", "false"):
        os.environ["MESA_SHADER_CACHE_DISABLE"] = is_cache_off
        for name, case in cases.items():
            lit, sharp = zip(*(start(*case) for _ in range(RUNS)))
            spread = f"{min(lit):.2f} to {max(lit):.2f}"
            print(f"{name}, {shaders}: a picture after {statistics.median(lit):.2f} s ({spread}), sharp after {statistics.median(sharp):.1f} s")


if __name__ == "__main__":
    main()
