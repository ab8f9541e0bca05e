"""One column of a table as plain numbers, with no times and no unit."""

from pathlib import Path

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError, suggest
from mcrisk.series.reading.cells import look_of
from mcrisk.series.reading.formats.containers import open_table
from mcrisk.series.reading.numbers import numbers_in
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Table
from mcrisk.series.reading.vocabulary import plain


def read_column(file: Path, options: ReadOptions) -> tuple[Floats, list[str]]:
    """The numbers under the heading `options.column`, and what was left out on the way."""
    table = open_table(file, options)
    column = _column_named(table, options.column or "")
    body = table.take(range(len(table.headings)))
    body = body.keep(np.any([body.where(n, lambda c: bool(c.strip())) for n in body.cells], axis=0))
    # A column may be shorter than its neighbours.
    is_filled = body.where(column, lambda cell: bool(cell.strip()))
    is_inside = np.maximum.accumulate(is_filled[::-1])[::-1]
    if not is_inside.all():
        table.facts.append(f"Left out {(~is_inside).sum()} empty cell(s) at the column's end.")
    body, cure = body.keep(is_inside), "Give a number, or remove its row."
    is_missing = body.where(column, lambda cell: look_of(cell) == "missing")
    body.refuse(column, is_missing, f"is missing. {cure}")
    is_text = body.where(column, lambda cell: look_of(cell) != "number")
    body.refuse(column, is_text, f"is not a number. {cure}")
    marks = f'Set {options.key("decimal")} to "." or ",".'
    return numbers_in(table, body, column, options.decimal, marks), table.facts


def _column_named(table: Table, name: str) -> int:
    # A row of units may have been taken for the headings. A title would not fill its row.
    full = [row for row in table.above[-1:] if len(row) == len(table.headings) and all(row)]
    for row in (table.headings, *full):
        if matches := [n for n, heading in enumerate(row) if plain(heading) == plain(name)]:
            break
    if matches[1:]:
        raise InputError(f"has {len(matches)} columns headed '{name}'. Rename all but one.")
    if not matches:
        named = [heading for heading in table.headings if heading]
        advice = suggest(name, named) if named else "Put a row of headings above the values."
        raise InputError(f"has no column '{name}'. {advice}")
    return matches[0]
