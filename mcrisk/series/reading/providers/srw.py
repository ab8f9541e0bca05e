"""SAM's .srw: two title rows, then names, units and heights. The heights look like data."""

from mcrisk.series.reading.table import Headings, Row
from mcrisk.series.reading.vocabulary import plain, unit_in

_NAMES = {"tem", "pre", "spe", "dir", ""}  # how they start
_SITE_CELLS = 5  # at the least


def fixed_headings(head: list[Row]) -> Headings | None:
    filled = [(number, row) for number, row in enumerate(head[:20]) if any(row)]
    for place in range(len(filled) - 3):
        (at, names), (_, units), (last, heights) = filled[place : place + 3]
        kinds = [plain(name)[:3] for name in names]
        if "spe" not in kinds or set(kinds) - _NAMES or not any(map(unit_in, units)):
            continue
        of_kind = dict(zip(kinds, heights, strict=False))
        has_site = any(sum(map(bool, row)) >= _SITE_CELLS for row in head[:at])
        if has_site or of_kind.get("spe") == of_kind.get("dir"):
            triples = zip(names, heights, units, strict=False)
            headings = [f"{name} {height}m ({unit})" for name, height, unit in triples]
            return Headings(last + 1, headings, head[:at])
    return None
