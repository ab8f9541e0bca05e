"""A column of text as numbers, whatever its decimal and thousands marks."""

import re
from itertools import permutations

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError
from mcrisk.series.reading.cells import NUMBER
from mcrisk.series.reading.table import Body, Table
from mcrisk.series.reading.vocabulary import MISSING_MARKS, NORWEGIAN, plain, says

_MARKS = ".,"
_COULD_BE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")


def numbers_in(table: Table, body: Body, column: int, decimal: str | None, cure: str) -> Floats:
    """NaN for a missing value.

    Args:
        decimal: the decimal mark, if the user has said. "either" where values never reach 1,000.
        cure: how to say it, for when the file leaves it open.
    """
    cells = body.cells[column]
    texts = {cell: _tidy(cell) for cell in set(cells)}
    numbers = {text for text in texts.values() if text not in MISSING_MARKS}
    unreadable = {text for text in numbers if not NUMBER.fullmatch(text)}
    if unreadable:
        bad = body.where(column, lambda cell: texts[cell] in unreadable)
        body.refuse(column, bad, "is not a number. Mend it, or leave it empty if it is unknown.")

    thousands = _thousands_mark(numbers, table, decimal, cure)
    values = {cell: _value(text, thousands) for cell, text in texts.items()}
    if misfits := {cell for cell, value in values.items() if value is None}:
        bad = body.where(column, misfits.__contains__)
        body.refuse(column, bad, "has other decimal or thousands marks than the rest. Mend it.")
    return np.fromiter(map(values.__getitem__, cells), np.float64, len(cells))


def _tidy(cell: str) -> str:
    is_plain = cell.isascii() and cell.replace(".", "").isdigit()
    return cell if is_plain else plain(cell).replace("−", "-").lstrip("'")


def _value(text: str, thousands: str | None) -> float | None:
    if text in MISSING_MARKS:
        return np.nan
    if thousands and thousands in text:
        if not re.fullmatch(
            rf"[-+]?\d{{1,3}}(?:[{thousands}]\d{{3}})+(?:[^{thousands}]\d+)?", text
        ):
            return None
        text = text.replace(thousands, "")
    try:
        return float(text)
    except ValueError:
        digits = re.sub(r"[ '’]", "", text).replace(",", ".")
        return float(digits) if digits.count(".") <= 1 else None


def _thousands_mark(numbers: set[str], table: Table, decimal: str | None, cure: str) -> str | None:
    """Which of point and comma is no decimal mark here, if either. The whole column decides."""
    if decimal is not None:
        return {".": ",", ",": "."}.get(decimal)
    with_mark = {mark: [text for text in numbers if mark in text] for mark in _MARKS}
    for mark, other in permutations(_MARKS):
        if any(
            text.count(mark) > 1 or other in text.partition(mark)[2] for text in with_mark[mark]
        ):
            return mark
    open_marks = [
        mark
        for mark, texts in with_mark.items()
        if texts and all(map(_COULD_BE_THOUSANDS.fullmatch, texts))
    ]
    if table.separator in (None, ","):
        open_marks = [mark for mark in open_marks if mark != "."]
    if not open_marks:
        return None
    mark, other = open_marks[0], _MARKS.replace(open_marks[0], "")
    if with_mark[other] and other not in open_marks:
        return mark
    # Whole numbers up to 999 and then 1,000 and up are one run; 48,488 beside 48 is not.
    whole = max((abs(float(text)) for text in numbers if text.lstrip("-").isdecimal()), default=0)
    grouped = [abs(float(text.replace(mark, ""))) for text in with_mark[mark]]
    if min(grouped) < 3 * whole or max(grouped) < 100 * whole:
        return mark
    # Norwegian meters give three decimals. Elsewhere a comma might go either way.
    is_norwegian = any(says(NORWEGIAN, heading) for heading in table.headings)
    if mark == "," and is_norwegian and table.separator != ",":
        return None
    if mark == "." and not is_norwegian and table.separator != ";":
        return None
    example = min(with_mark[mark])
    raise InputError(
        f"{example!r} could be {example.replace(mark, '.')} or {example.replace(mark, '')}. {cure}"
    )
