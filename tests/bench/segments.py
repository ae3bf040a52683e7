#!/usr/bin/env python3
"""Prints GeoJSON of 500,000 segments, for `perigon bench --vector`. They wander round the places that
the benchmark looks at and flies over, at every scale, so that each of its views has its share."""

import json
import math
import random

PLACES = [(-73.963, 40.779), (25.0, 35.2)]
LINES, SEGMENTS = 2000, 250


def line(rng: random.Random) -> list[list[float]]:
    (lon, lat), distance_deg = rng.choice(PLACES), 1e-3 * 40_000 ** rng.random()
    bearing, heading = rng.uniform(0, math.tau), rng.uniform(0, math.tau)
    points = [[lon + distance_deg * math.sin(bearing), lat + distance_deg * math.cos(bearing)]]
    for _ in range(SEGMENTS):
        heading += rng.gauss(0, 0.5)
        points.append([round(part + 0.004 * distance_deg * step(heading), 8) for part, step in zip(points[-1], (math.sin, math.cos))])
    return points


if __name__ == "__main__":
    rng = random.Random(1)
    print(json.dumps({"type": "MultiLineString", "coordinates": [line(rng) for _ in range(LINES)]}))
