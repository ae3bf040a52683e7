#!/usr/bin/env python3
"""Makes places.tsv.gz. README.md names the sources, and src/gazetteer.rs the columns.

    make.py GEONAMES_FOLDER LOCALE_FOLDER countries-50m.json      needs shapely
"""
import gettext
import gzip
import json
import math
import sys
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

from shapely import Polygon, affinity, make_valid
from shapely.ops import polylabel

LANGUAGES = """ar be bg bn ca cs da de el es et fa fi fr he hi hr hu hy id it ja ka ko lt lv mk mr nb nl
    pl pt ro ru sk sl sr sv ta th tr uk ur vi zh""".split()
# Districts, and places that are gone.
LEFT_OUT = {"PPLX", "PPLH", "PPLQ", "PPLW"}


def rows(file: Path) -> Iterator[list[str]]:
    lines = file.read_text(encoding="utf-8-sig").splitlines()
    return (line.split("\t") for line in lines if line and not line.startswith("#"))


def country_middles(topology: dict) -> dict[str, tuple[float, float]]:
    """The point deepest inside each country's largest piece, by its ISO number."""
    (sx, sy), (tx, ty) = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [list(accumulate(arc, lambda a, b: (a[0] + b[0], a[1] + b[1]))) for arc in topology["arcs"]]

    def piece(indices: list[int]) -> tuple[Polygon, float]:
        points = [(x * sx + tx, y * sy + ty) for i in indices for x, y in (arcs[i] if i >= 0 else arcs[~i][::-1])]
        if max(x for x, _ in points) - min(x for x, _ in points) > 300:
            points = [(x % 360, y) for x, y in points]
        valid = make_valid(Polygon(points))
        shape = max(getattr(valid, "geoms", [valid]), key=lambda part: part.area)
        squeeze = math.cos(math.radians(shape.centroid.y))
        return affinity.scale(shape, squeeze, 1, origin=(0, 0)), squeeze

    pieces: dict[str, list[tuple[Polygon, float]]] = {}
    for country in topology["objects"]["countries"]["geometries"]:
        polygons = [country["arcs"]] if country["type"] == "Polygon" else country["arcs"]
        pieces.setdefault(country.get("id", ""), []).extend(piece(rings[0]) for rings in polygons)
    middles = {}
    for number, found in pieces.items():
        shape, squeeze = max(found, key=lambda item: item[0].area)
        point = polylabel(shape, 0.01)
        middles[number] = (point.y, (point.x / squeeze + 180) % 360 - 180)
    return middles | {"010": (-82.0, 60.0)}


def main(geonames: Path, locales: Path, countries: Path) -> None:
    def catalogue(language: str) -> gettext.NullTranslations:
        variants = {"zh": ["zh_CN", "zh"]}.get(language, [language])
        return gettext.translation("geonames", locales, variants, fallback=True)

    english, catalogues = catalogue("en"), {language: catalogue(language) for language in LANGUAGES}

    def names(key: str, usual: str, others: list[str]) -> tuple[str, str, str]:
        name = english.gettext(key) if english.gettext(key) != key else usual
        found = {language: catalogues[language].gettext(key) for language in LANGUAGES}
        found = {language: text for language, text in found.items() if text not in (key, name)}
        aliases = dict.fromkeys(text for text in [usual, *others] if text and text != name and text not in found.values())
        return name, "|".join(f"{language}={text}" for language, text in found.items()), "|".join(aliases)

    lines, middles = [], country_middles(json.loads(countries.read_text()))
    for code, long_code, number, _, usual, _, area_km2, *_ in rows(geonames / "countryInfo.txt"):
        if number in middles:
            name, translations, aliases = names(code, usual, [code, long_code, *{"GB": ["UK"]}.get(code, [])])
            lat, lon = middles[number]
            lines.append(["country", name, f"{lat:.3f}", f"{lon:.3f}", str(int(float(area_km2 or 0))), code, "", "", translations, aliases])
    regions = {row[0]: row[1] for row in rows(geonames / "admin1Codes.txt")}
    for row in rows(geonames / "cities15000.txt"):
        if row[7] not in LEFT_OUT:
            # Lower case marks a machine's transliteration, and capitals an airport's code.
            others = [text for text in row[3].split(",") if text[:1].isupper() and not text.isupper()]
            name, translations, aliases = names(row[0], row[1], others)
            region = regions.get(f"{row[8]}.{row[10]}", "")
            kind = "capital" if row[7] == "PPLC" else "town"
            lines.append([kind, name, row[4], row[5], row[14], row[8], region, row[10], translations, aliases])
    text = "".join("\t".join(line) + "\n" for line in lines)
    Path(__file__).with_name("places.tsv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
