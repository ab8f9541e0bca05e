"""Numbers that carry their unit, as in "5.2 m/s"."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from mcrisk.series.reading.cells import look_of
from mcrisk.series.reading.table import Body, Table
from mcrisk.series.reading.vocabulary import is_qualifier, unit_in, unknown_unit_in

_WITH_UNIT = re.compile(r"\s*(.*?\d)\s*°?([^\W\d].*?)\s*")


def with_units_in_headings(table: Table) -> Table:
    """A cell in another unit than the rest of its column keeps it, and is then no number."""
    units = {
        column: unit
        for column, (heading, cells) in enumerate(zip(table.headings, table.samples, strict=True))
        if len(set(cells)) > 1  # all through a column, "1000 kWh" is a unit
        and (unit := _usual_unit(cells))
        and unit_in(heading) in (None, unit_in(unit))
        and not unknown_unit_in(heading)
    }
    if not units:
        return table

    def bare(column: int, cells: list[str]) -> list[str]:
        if column not in units:
            return cells
        return [
            number if unit == units[column] else cell
            for cell, (number, unit) in zip(cells, map(_parted, cells), strict=True)
        ]

    def take(wanted: Sequence[int]) -> Body:
        body = table.take(wanted)
        return replace(body, cells={n: bare(n, cells) for n, cells in body.cells.items()})

    return replace(
        table,
        headings=[
            f"{heading} ({units[n]})" if n in units and not unit_in(heading) else heading
            for n, heading in enumerate(table.headings)
        ],
        samples=[bare(n, cells) for n, cells in enumerate(table.samples)],
        take=take,
    )


def _parted(cell: str) -> tuple[str, str]:
    match = _WITH_UNIT.fullmatch(cell)
    return (match[1], match[2]) if match and look_of(match[1]) == "number" else (cell, "")


def _usual_unit(cells: list[str]) -> str | None:
    units = Counter(_parted(cell)[1] for cell in cells if look_of(cell) == "text")
    if units.total() <= sum(look_of(cell) in ("number", "date") for cell in cells):
        return None
    usual = units.most_common(1)[0][0]
    return usual if is_qualifier(usual) else None
