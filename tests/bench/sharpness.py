#!/usr/bin/env python3
"""Measures both qualities on gratings, and in a slow flight over real imagery. Needs NumPy and Pillow.

    tests/bench/sharpness.py [SF_NESTED.mbtiles]

A grating is a cosine along the equator, in linear light. A level holds it exactly if its texels can,
and is grey otherwise; with AVERAGED=1 each texel holds its mean instead, as in most real pyramids.
Its wavelengths span one level, and each row of the wall meets it in every direction.
"""

import os
import pathlib
import subprocess
import sys
import tempfile

import numpy as np
from PIL import Image
from show import PERIGON

QUALITIES = ("fast", "fine")
RADIUS_M = 6_378_137
WIDTH, HEIGHT = 2048, 720
AMPLITUDE = 0.3
# Each row is judged in this many parts, so that the worst direction counts.
PARTS = 8


def linear(srgb: np.ndarray) -> np.ndarray:
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def encoded(light: np.ndarray) -> np.ndarray:
    return 255 * np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)


def render(folder: pathlib.Path, flags: str) -> np.ndarray:
    subprocess.run([PERIGON, "render", "--bare", *flags.split(), "--out", folder / "out.png"], check=True)
    return linear(np.arange(256) / 255).astype(np.float32)[np.asarray(Image.open(folder / "out.png"))]


def write_grating(folder: pathlib.Path, waves: float) -> None:
    """Levels 0 to 12 of a grating with so many waves round the equator, near 0°, 0°."""
    for level in range(13):
        side = 1 << level
        near = range(max(0, side // 2 - 8), min(side, side // 2 + 8))
        per_texel = waves / side / 256
        kept = np.sinc(per_texel) if os.environ.get("AVERAGED") else float(per_texel < 0.5)
        for x in near:
            phase = 2 * np.pi * per_texel * ((x - side / 2) * 256 + np.arange(256) + 0.5)
            row = encoded(0.5 + AMPLITUDE * kept * np.cos(phase)).round().astype(np.uint8)
            first = folder / f"{level}/{x}/{near[0]}.png"
            first.parent.mkdir(parents=True)
            Image.fromarray(np.tile(row, (256, 1))).save(first)
            for y in near[1:]:
                os.link(first, first.with_stem(str(y)))


def gratings(folder: pathlib.Path) -> None:
    found = {quality: [] for quality in QUALITIES}
    for step in range(12):
        waves = 2 ** (14 + step / 12)
        write_grating(folder / str(step), waves)
        # On the bottom edge the period is 4.2 pixels, and on the top edge 0.46.
        near_rad = WIDTH / waves / 4.2
        rise = (HEIGHT - 0.5 - np.arange(HEIGHT)) * 2 * np.pi / WIDTH
        distance = 2 * np.arctan(np.tan(near_rad / 2) * np.exp(rise))[:, None]
        bearing = ((np.arange(WIDTH) + 0.5) / WIDTH - 0.5) * 2 * np.pi
        wave = np.cos(waves * np.arctan(np.tan(distance) * np.sin(bearing))).reshape(HEIGHT, PARTS, -1)
        period = WIDTH / waves / np.sin(distance[:, 0])
        for quality in QUALITIES:
            view = f"--at 0,0 --near {near_rad * RADIUS_M} --size {WIDTH}x{HEIGHT} --tiles {folder / str(step)}"
            seen = (render(folder, f"{view} --quality {quality}")[..., 1] - 0.5).reshape(wave.shape) / AMPLITUDE
            contrast = (seen * wave).sum(2) / (wave * wave).sum(2)
            at_4, at_3 = (contrast[abs(period - wanted).argmin()].min() for wanted in (4, 3))
            false = np.sqrt(2) * seen[period < 1.5].std(2).max()
            found[quality].append((at_4, at_3, false))
    for quality, figures in found.items():
        at_4, at_3, false = np.transpose(figures)
        print(f"{quality}: contrast {at_4.min():.3f} at 4 px and {at_3.min():.3f} at 3 px; false pattern {false.max():.3f}")


def flight(folder: pathlib.Path, tiles: str) -> None:
    """Differences are in steps of sRGB. Flicker is how much the difference changes from frame to frame."""
    width, height = 720, 900
    differences = {(quality, basis): [] for basis in QUALITIES for quality in QUALITIES}
    for frame in range(8):
        view = f"--at 37.74466,-122.44263 --near {150 * 1.002**frame} --heading {0.1 * frame} --tiles {tiles}"
        seen = {quality: render(folder, f"{view} --size {width}x{height} --quality {quality}") for quality in QUALITIES}
        for basis in QUALITIES:
            large = render(folder, f"{view} --size {4 * width}x{4 * height} --quality {basis}")
            truth = encoded(large.reshape(height, 4, width, 4, 3).mean((1, 3)))
            for quality in QUALITIES:
                differences[quality, basis].append(encoded(seen[quality]) - truth)
    for (quality, basis), frames in differences.items():
        error, flicker = (np.sqrt(np.mean(np.square(values))) for values in (frames, np.diff(frames, axis=0)))
        print(f"{quality} against {basis} supersampled 4x4: RMS difference {error:.2f}, flicker {flicker:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        gratings(pathlib.Path(name))
        for path in sys.argv[1:]:
            flight(pathlib.Path(name), path)
