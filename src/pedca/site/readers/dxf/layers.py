"""What the layers of an architect's drawing are for, by their names and by what they hold."""

import re
import unicodedata
from collections import Counter
from functools import cache

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.readers.dxf.strokes import Stroke

IGNORED, OPENINGS = "ignored", "doors and windows"
# Whole words, without accents. A-DOOR-IDEN is a door's label, and A-WALL-HEAD is drawn across the doors.
WORDS = {
    IGNORED: r"te?xte?s? anno\w* dim\w* iden notes? labels? tags? grid\w* axis axes demo\w* head ovhd clng ceil\w* "
    r"roof\w* title\w* ttlb defpoints furn\w* eqpm equip\w* fixt\w* plants? san sanit\w* mobel\w* mobili\w* "
    r"bemass\w* achsen? мебел\w* размер\w* \w*(家具|寸法|标注)\w*",
    "doors": r"doors? doorways? (innen|aussen|haus|dreh|schiebe)?tue?r(en?)? portes? puertas? portas? deur(en)? "
    r"двер\w* \w*([門门扉]|ドア|建具)\w*",
    "windows": r"win wind windows? glaz\w* glass curtain\w* \w*fenster fenetres? ventanas? finestr[ae] raam ramen "
    r"окн\w* окон\w* \w*[窓窗]\w*",
    "stairs": r"stair\w* strs steps \w*treppen? escaliers? escaleras? scala trap(pen)? лестн\w* \w*(階段|楼梯)\w*",
    "obstacles": r"\w*walls? partitions? cols? columns? pillars? concr\w* masonry brick\w* hral \w*railings? "
    r"\w*wae?nde?n? mauer\w* stue?tzen? murs? cloisons? poteaux? mur[oi]s? pared(es)? tabiques? pilar(es)? muur "
    r"muren стен\w* колонн\w* перегород\w* \w*[壁墙柱]\w*",
}
# ISO 13567: an agent, an element, and how it is presented. The elements are those of CI/SfB, and of Uniclass 1997.
ISO_13567 = re.compile(r"[a-z][a-z_-]?[_-]?(g?\d\d)(\d?)[\d_-]*([a-z]?)(?![a-z]{3})")
ELEMENTS = {
    "obstacles": ("21", "22", "28", "g25", "g26"),
    "doors": ("32", "g322"),
    "windows": ("g321",),
    OPENINGS: ("31", "g32"),
    "stairs": ("24", "g23"),
}
THINNEST_WALL, THICKEST_WALL, SHORTEST_WALL = 0.05, 0.6, 1.0  # metres


@cache
def meaning_of(name: str) -> str | None:
    """Of the name of a layer or a block. An external reference's own name, before a `|`, does not count."""
    name = re.split(r"\||\$\d\$", name)[-1]
    plain = "".join(
        c
        for c in unicodedata.normalize("NFD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
        if not "\u0300" <= c <= "\u036f"
    )
    words = re.sub(r"[\W\d_]+", " ", unicodedata.normalize("NFC", plain).lower().replace("ß", "ss"))
    found = [role for role, own in WORDS.items() if re.search(rf"\b({own.replace(' ', '|')})\b", words)]
    if found:
        is_wall = "obstacles" in found and IGNORED not in found  # whatever else is drawn with the walls
        return "obstacles" if is_wall else OPENINGS if found[:2] == ["doors", "windows"] else found[0]
    if code := ISO_13567.match(name.lower()):
        roles = [role for element in (code[1] + code[2], code[1]) for role, own in ELEMENTS.items() if element in own]
        return next(iter(roles), None) if code[3] not in ("t", "d") else IGNORED
    return None


def segments_of(strokes: list[Stroke]) -> Floats:
    """By segment, end and axis."""
    lines = [line for stroke in strokes for line in stroke.all_lines()]
    return np.concatenate([np.empty((0, 2, 2)), *(np.stack([line[:-1], line[1:]], axis=1) for line in lines)])


def lengths_of(segments: Floats) -> Floats:
    return np.hypot(*(segments[:, 1] - segments[:, 0]).T)


def _paired_length(segments: Floats) -> float:
    """Of the long lines that have another beside them, a wall's thickness away."""
    ways = (segments[:, 1] - segments[:, 0]) / lengths_of(segments)[:, None]
    middles, lines = shapely.points(segments.mean(axis=1)), shapely.linestrings(segments)
    one, other = shapely.STRtree(lines).query(middles, "dwithin", THICKEST_WALL)
    is_beside = (np.abs((ways[one] * ways[other]).sum(axis=1)) > 0.999) & (
        shapely.distance(middles[one], lines[other]) > THINNEST_WALL
    )
    # Treads and tiles have a line on both sides.
    offsets = segments[other, 0] - segments[one, 0]
    is_left = ways[one, 0] * offsets[:, 1] > ways[one, 1] * offsets[:, 0]
    paired = np.setxor1d(one[is_beside & is_left], one[is_beside & ~is_left])
    return float(lengths_of(segments)[paired].sum())


def layers_like_walls(strokes: dict[str, list[Stroke]]) -> list[str]:
    """Those that mostly hold long lines in pairs; or else the one with the most long lines. In metres."""
    paired, long = Counter[str](), Counter[str]()
    for layer, own in strokes.items():
        segments = segments_of(own)
        if len(segments := segments[lengths_of(segments) >= SHORTEST_WALL]):
            # A sheet's frame is long, but has only four lines.
            long[layer] = round(lengths_of(segments).sum() * (1 if len(segments) > 4 else 0.01), 2)
            paired[layer] = round(_paired_length(segments))
    most = max(paired.values(), default=0)
    doubled = [layer for layer, length in paired.items() if length > max(long[layer] / 2, most / 5)]
    return (
        doubled if most > max(long.values(), default=0) / 5 and doubled else [name for name, _ in long.most_common(1)]
    )
