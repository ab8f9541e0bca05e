"""Where the headings and the data are among a file's rows. It is decided here, once, for all."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import islice

import numpy as np

from mcrisk.errors import InputError
from mcrisk.series.reading import providers
from mcrisk.series.reading.cells import Look, look_of, usual_look
from mcrisk.series.reading.formats.text import WHITESPACE
from mcrisk.series.reading.headings import headings_of
from mcrisk.series.reading.table import SAMPLE_ROWS, Body, Row, Table, cell_at, is_blank
from mcrisk.series.reading.vocabulary import TIME, TOTAL, is_only, names_a_quantity, says

_MOST_ROWS_OF_TABLE_ABOVE = 400  # enough for the days of a year
_MOST_TIMES_OF_TABLE_ABOVE = 40  # with more times of day, it is an export that was joined on
_ROWS_LOOKED_AT = 5 * _MOST_ROWS_OF_TABLE_ABOVE
_MOST_ROWS_OF_NOTES = 30
_OF_VALUES = frozenset(("number", "date"))


def table_from_rows(rows: Callable[[], Iterable[Row]], separator: str | None) -> Table:
    head = [list(map(str.strip, row)) for row in islice(rows(), _ROWS_LOOKED_AT)]
    with_values = [row for row in head if _has_values(row)]
    if not with_values:
        raise InputError("holds no numbers. It needs rows of values, best under a row of headings.")
    usual = with_values[len(with_values) // 4 :][:SAMPLE_ROWS]
    width = Counter(map(len, usual)).most_common(1)[0][0]
    looks = [usual_look(cell_at(row, column) for row in usual) for column in range(width)]

    if special := providers.fixed_headings(head):
        start, headings, above = special
    else:
        start = _first_data_row(head, looks)
        headings, above = headings_of(head[:start], looks, separator)
    looks += ["missing"] * (len(headings) - width)
    data = list(islice((row for row in head[start:] if _is_data(row, looks)), SAMPLE_ROWS))
    samples = [[cell_at(row, column) for row in data] for column in range(len(headings))]
    facts: list[str] = []
    if (skipped := sum(_is_data(row, looks) for row in head[:start])) > 2 and not special:
        facts.append(f"Left out {skipped} row(s) of another table above the headings.")
    below: list[Row] = []
    take = partial(_take, rows, start, looks, separator, facts, below)
    return Table(headings, samples, take, above, separator, facts, below=below)


def _has_values(row: Row) -> bool:
    commented = bool(row) and row[0].startswith("#") and look_of(row[0]) != "missing"
    return not commented and not _OF_VALUES.isdisjoint(map(look_of, row))


def _is_data(row: Row, looks: list[Look]) -> bool:
    in_row = list(map(look_of, row[: len(looks)]))
    if in_row == looks and not _OF_VALUES.isdisjoint(looks):  # as nearly every row is
        return True
    in_row += [look_of("")] * (len(looks) - len(in_row))
    pairs = list(zip(in_row, looks, strict=True))
    if any(
        look == "text" != usual and is_only(TOTAL, cell_at(row, n).rstrip(":"))
        for n, (look, usual) in enumerate(pairs)
    ):
        return False
    if "date" in looks:
        return in_row[looks.index("date")] == "date"
    of_numbers = [look for look, usual in pairs if usual == "number"]
    texts = of_numbers.count("text")
    return not (is_blank(row) or of_numbers[:1] == ["text"] or texts > of_numbers.count("number"))


def _first_data_row(head: list[Row], looks: list[Look]) -> int:
    """The first row like the data, unless it belongs to a title or a small table above them."""
    filled = [number for number, row in enumerate(head) if not is_blank(row)]
    data = [number for number in filled if _is_data(head[number], looks)]
    numeric = [column for column, look in enumerate(looks) if look == "number"]

    def is_text(row: Row) -> bool:
        return all(look_of(cell_at(row, column)) == "text" for column in numeric)

    def is_headings(row: Row) -> bool:
        names_values = any(names_a_quantity(cell) or says(TIME, cell) for cell in row)
        return len(looks) > 1 and all(cell_at(row, n) for n in numeric[-1:]) and names_values

    def has_time_of_day(number: int) -> bool:
        return bool(re.search(r"(?<![\d:])(?!0?0:00)\d\d?:\d\d", " ".join(head[number])))

    first = 0
    for number in sorted(set(filled) - set(data)):
        row, earlier = head[number], [n for n in data if first <= n < number]
        if not earlier or row in head[: earlier[0]]:  # each page may repeat the headings
            continue
        is_title = len(filled) - filled.index(earlier[-1]) >= 4 and len(earlier) <= 2
        is_small = len(earlier) <= min(_MOST_ROWS_OF_TABLE_ABOVE, sum(n > number for n in data) - 1)
        is_small = is_small and sum(map(has_time_of_day, earlier)) <= _MOST_TIMES_OF_TABLE_ABOVE
        has_headings = any(head[n] in head[: earlier[0]] for n in filled if number < n < number + 5)
        if not has_headings and (
            (is_title and is_text(row)) or (is_small and is_headings(row) and is_text(row))
        ):
            first = number
    if later := [number for number in data if number >= first]:
        return later[0]
    raise InputError("has no rows of values near its top. Remove the text above the table.")


def _take(
    rows: Callable[[], Iterable[Row]],
    start: int,
    looks: list[Look],
    separator: str | None,
    facts: list[str],
    below: list[Row],
    columns: Sequence[int],
) -> Body:
    """Rows from `start` on, less the totals and notes at the end. Blank rows stay."""
    width = len(looks)
    usual_width = max((n + 1 for n, look in enumerate(looks) if look != "missing"), default=0)
    cells: dict[int, list[str]] = {column: [] for column in columns}
    appends = [(column, texts.append) for column, texts in cells.items()]
    misfits: dict[int, Row] = {}
    last: list[Row] = [[]] * _MOST_ROWS_OF_NOTES
    count = 0
    for row in islice(rows(), start, None):
        last[count % _MOST_ROWS_OF_NOTES] = row
        if len(row) != width:
            too_short = separator == WHITESPACE and 0 < len(row) < usual_width
            if (too_short or not is_blank(row[width:])) and _is_data(row, looks):
                misfits.setdefault(count, row)
            row = [*row, *[""] * width]
        for column, append in appends:
            append(row[column])
        count += 1

    ending = [(n, last[n % _MOST_ROWS_OF_NOTES]) for n in range(max(count - len(last), 0), count)]
    end = _end_of_data(ending, looks)
    below[:] = [row for n, row in ending if n >= end and not is_blank(row)]
    if notes := [" ".join(row).split() for row in below]:
        facts.append(
            f"Left out {len(notes)} row(s) below the data, from “{' '.join(notes[0])[:50]}”."
        )
    for number, row in misfits.items():
        if number < end:
            raise InputError(
                f"line {start + number + 1} has {len(row)} cells, and the other rows have {width}. "
                "Mend it; a number that holds the separator needs quotes."
            )
    lines = np.arange(end, dtype=np.int64) + start + 1
    return Body({column: texts[:end] for column, texts in cells.items()}, lines)


def _end_of_data(ending: list[tuple[int, Row]], looks: list[Look]) -> int:
    data = [number for number, row in ending if _is_data(row, looks)]
    if "date" in looks and len(looks) > 1:
        # A date alone on the last line is when the file was made.
        data = [number for number, row in ending if number in data and len(row) > 1]
    elif "date" not in looks:
        # With no dates to go by, a number under a word such as "Total" is no data either.
        totals = [n for n, row in ending if n not in data and says(TOTAL, " ".join(row))]
        data = [number for number in data if number < min(totals, default=np.inf)]
    return data[-1] + 1 if data else ending[0][0]
