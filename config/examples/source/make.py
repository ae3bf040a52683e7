#!/usr/bin/env python3
"""Draws Perigon's own source tree: a treemap of crates, folders, files and functions by their lines,
and over it the graph of which crate uses which. Run it in a checkout to bring the example up to date."""

import csv
import json
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
WHOLE = (0.0, 0.0, 8000.0, 8000.0)
ITEM = re.compile(r"^\s{0,4}(?:pub(?:\(\w+\))? |export |async )*(?:fn|function|def|struct|enum) (\w+)", re.MULTILINE)
Box = tuple[float, float, float, float]


@dataclass
class Node:
    lines: int = 0
    parts: dict[str, "Node"] = field(default_factory=dict)


def read_tree() -> Node:
    tree = Node()
    for path in subprocess.check_output(["git", "ls-files", "*.rs", "*.wesl", "*.js"], cwd=ROOT, text=True).split():
        text = (ROOT / path).read_text()
        starts = [(match.start(), match[1]) for match in ITEM.finditer(text)] or [(0, "")]
        for (start, name), (end, _) in zip(starts, starts[1:] + [(len(text), "")]):
            node, lines = tree, max(1, text.count("\n", start, end))
            for part in [*path.replace("/src/", "/").split("/"), name]:
                node.lines += lines
                node = node.parts.setdefault(part, Node())
            node.lines += lines
    return tree


def split(parts: list[tuple[str, Node]], box: Box) -> Iterator[tuple[str, Node, Box]]:
    """Halves the parts by weight, and the box along its longer side, until each has its own."""
    if len(parts) == 1:
        yield *parts[0], box
        return
    total = sum(node.lines for _, node in parts)
    cut = min(range(1, len(parts)), key=lambda count: abs(2 * sum(node.lines for _, node in parts[:count]) - total))
    (x, y, width, height), share = box, sum(node.lines for _, node in parts[:cut]) / total
    if width > height:
        boxes = (x, y, width * share, height), (x + width * share, y, width * (1 - share), height)
    else:
        boxes = (x, y, width, height * share), (x, y + height * share, width, height * (1 - share))
    yield from split(parts[:cut], boxes[0])
    yield from split(parts[cut:], boxes[1])


def lay_out(node: Node, box: Box, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Node, Box]]:
    for name, part, (x, y, width, height) in split(sorted(node.parts.items(), key=lambda part: -part[1].lines), box):
        gap = min(width, height) * 0.025
        inner = (x + gap, y + gap, width - 2 * gap, height - 2 * gap)
        yield (*path, name), part, inner
        if part.parts:
            yield from lay_out(part, inner, (*path, name))


def middle(box: Box) -> tuple[int, int]:
    return round(box[0] + box[2] / 2), round(box[1] + box[3] / 2)


def write_features(name: str, kind: str, features: list[tuple[list, dict[str, int]]]) -> None:
    lines = (json.dumps({"type": "Feature", "geometry": {"type": kind, "coordinates": shape}, "properties": about}, separators=(",", ":")) for shape, about in features)
    (HERE / name).write_text('{"type":"FeatureCollection","features":[\n' + ",\n".join(lines) + "\n]}\n")


def write_table(name: str, rows: list[tuple[str | int, ...]]) -> None:
    with open(HERE / name, "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def ring(box: Box) -> list[list[int]]:
    x, y, width, height = box
    return [[round(x + right * width), round(y + down * height)] for right, down in [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]]


def bow(start: tuple[int, int], end: tuple[int, int]) -> list[list[float]]:
    (x, y), (right, down) = start, (end[0] - start[0], end[1] - start[1])
    steps = (step / 100 for step in range(101))
    return [[round(x + right * t - 0.5 * down * t * (1 - t), 1), round(y + down * t + 0.5 * right * t * (1 - t), 1)] for t in steps]


def main() -> None:
    cells = list(lay_out(read_tree(), WHOLE))
    crates = {path[0]: box for path, _, box in cells if len(path) == 1}
    manifests = {crate: (ROOT / crate / "Cargo.toml").read_text() for crate in crates}
    uses = [(crate, used) for crate in crates for used in re.findall(r"^perigon-([\w-]+)\.", manifests[crate], re.MULTILINE)]
    write_features("files.geojson", "MultiPolygon", [([[ring(box)] for _, node, box in cells if node.parts], {})])
    write_features("functions.geojson", "Polygon", [([ring(box)], {"lines": node.lines}) for _, node, box in cells if not node.parts])
    write_features("uses.geojson", "LineString", [(bow(middle(crates[crate]), middle(crates[used])), {}) for crate, used in uses])
    names = ((path[-1], *middle(box), "land" if node.parts else "", round((box[2] * box[3]) ** 0.5)) for path, node, box in cells if path[-1])
    write_table("names.csv", [("name", "x", "y", "kind", "extent_m", "reach"), *((*name[:4], name[4] if name[3] else "", (15 if name[3] else 7) * name[4]) for name in names)])
    captions = {crate: re.search(r'description = "(.*)"', manifest)[1] for crate, manifest in manifests.items()}
    write_table("crates.csv", [("name", "x", "y", "near", "caption", "tour"), *((crate, *middle(box), round(min(box[2:]) / 4), captions[crate], "The crates") for crate, box in crates.items())])


if __name__ == "__main__":
    main()
