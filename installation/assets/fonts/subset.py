#!/usr/bin/env python3
"""Cuts Noto Sans CJK down to the everyday characters of its four languages and those of the embedded names.

    subset.py NotoSansCJK-Regular.ttc      needs fonttools
"""
import gzip
import sys
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

HERE = Path(__file__).parent
SIMPLIFIED_CHINESE = 2
# The first bytes of each national standard's common characters.
STANDARDS = {"gb2312": (0xA1, 0xF7), "big5": (0xA1, 0xC5), "euc_jp": (0xA1, 0xCF), "euc_kr": (0xB0, 0xC8)}

text = gzip.decompress((HERE / "../../../places/data/places.tsv.gz").read_bytes()).decode()
for codec, (first, last) in STANDARDS.items():
    text += "".join(bytes([a, b]).decode(codec, "ignore") for a in range(first, last + 1) for b in range(0x40, 0xFF))
font = TTFont(sys.argv[1], fontNumber=SIMPLIFIED_CHINESE)
cutter = subset.Subsetter(subset.Options(hinting=False, layout_features=["kern"], name_IDs=["*"]))
cutter.populate(unicodes={ord(c) for c in text if ord(c) >= 0x2190})
cutter.subset(font)
font.save(HERE / "NotoSansCJK-Common.otf")
