#!/usr/bin/env python3
"""Makes this example's pictures and sounds. Needs numpy, pillow and ffmpeg."""
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

HERE = Path(__file__).parent
WIDTH, HEIGHT = 6144, 900
TAGS = """<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:GPano="http://ns.google.com/photos/1.0/panorama/" xmlns:exif="http://ns.adobe.com/exif/1.0/"
 GPano:ProjectionType="cylindrical" GPano:PoseHeadingDegrees="0" exif:GPSLatitude="63,59.4N" exif:GPSLongitude="19,3.6W"/>
</rdf:RDF></x:xmpmeta>"""


def dusk() -> Image.Image:
    """Ridge behind ridge, with the sun setting due west."""
    rng = np.random.default_rng(4)
    turn, down = np.meshgrid((np.arange(WIDTH) + 0.5) / WIDTH, (np.arange(HEIGHT) + 0.5) / HEIGHT)
    from_sun = np.hypot(((turn + 0.25) % 1 - 0.5) * WIDTH / HEIGHT, down - 0.42)[..., None]
    glow = np.exp(-from_sun / 1.1)
    haze = (1 - glow) * np.array([0.30, 0.22, 0.36]) + glow * np.array([1.0, 0.46, 0.14])
    height = np.clip(1 - 2 * down, 0, 1)[..., None] ** 0.6
    light = (1 - height) * haze + height * np.array([0.03, 0.06, 0.2])
    light += np.array([1.0, 0.8, 0.5]) * (0.5 * np.exp(-from_sun / 0.1) + np.clip((0.016 - from_sun) * HEIGHT, 0, 1))
    for ridge in range(7):
        waves = np.arange(WIDTH // 2 + 1)
        spectrum = np.exp(2j * np.pi * rng.random(waves.size)) * (waves > 1) / (waves + 22 - 2.5 * ridge) ** 1.65
        crest = np.fft.irfft(spectrum, WIDTH)
        below = down - (0.5 + 0.012 * ridge + 0.008 * ridge**2 - crest / crest.std() * (0.018 + 0.005 * ridge))
        mist = (0.72 * 0.52**ridge * (1 + 0.9 * np.clip(below / 0.16, 0, 1)))[..., None]
        cover = np.clip(below * HEIGHT + 0.5, 0, 1)[..., None]
        light += cover * (mist * haze + (1 - mist) * np.array([0.004, 0.008, 0.02]) - light)
    return Image.fromarray((np.clip(light, 0, 1) ** (1 / 2.2) * 254 + rng.random(light.shape)).astype(np.uint8))


def main() -> None:
    dusk().save(HERE / "photos/Highlands_at_dusk.jpg", quality=90, xmp=TAGS.encode())
    earth = Image.open(HERE / "../../../installation/assets/earth.jpg")
    for name, (west, south, east, north) in {"nile": (22, 18, 42, 33), "alps": (2, 40, 20, 51)}.items():
        box = (15 * (180 + west), 15 * (90 - north), 15 * (180 + east), 15 * (90 - south))
        earth.crop(box).resize((600, 500), Image.Resampling.LANCZOS).save(HERE / f"media/{name}.jpg", quality=88)
    sounds = {
        "surf": "anoisesrc=c=brown:d=16:seed=1,lowpass=1400,volume='0.25+0.75*pow(sin(PI*t/8),4)':eval=frame",
        "wind": "anoisesrc=c=pink:d=16:seed=2,bandpass=420:w=2,volume='0.5+0.3*sin(PI*t/4)+0.2*sin(PI*t*0.625)':eval=frame",
        "bell": "aevalsrc='0.2*exp(-t)*(sin(2*PI*220*t)+0.6*sin(2*PI*523*t)*exp(-t)+0.4*sin(2*PI*880*t)*exp(-2*t))':d=9",
    }
    for name, source in sounds.items():
        subprocess.run(["ffmpeg", "-v", "error", "-y", "-f", "lavfi", "-i", source, "-b:a", "32k", HERE / f"media/{name}.opus"], check=True)


if __name__ == "__main__":
    main()
