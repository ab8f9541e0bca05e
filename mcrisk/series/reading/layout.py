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
from mcrisk.series.reading.table import SAMPLE_ROWS, Body, Table
from mcrisk.series.reading.text import WHITESPACE
from mcrisk.series.reading.vocabulary import TOTAL, is_only, is_qualifier, says

Row = list[str]
_MOST_ROWS_OF_NOTES = 30


def table_from_rows(rows: Callable[[], Iterable[Row]], separator: str | None) -> Table:
    head = [[cell.strip() for cell in row] for row in islice(rows(), SAMPLE_ROWS)]
    with_values = [row for row in head if _has_values(row)]
    if not with_values:
        raise InputError("holds no numbers. It needs rows of values, best under a row of headings.")
    usual = with_values[len(with_values) // 4 :]
    width = Counter(map(len, usual)).most_common(1)[0][0]
    looks = [usual_look(_cell(row, column) for row in usual) for column in range(width)]

    if special := providers.srw_headings(head):
        start, headings, above = special
    else:
        start = _first_data_row(head, looks)
        headings, above = _headings(head[:start], looks, separator)
    looks += ["missing"] * (len(headings) - width)
    data = [row for row in head[start:] if _is_data(row, looks)]
    samples = [[_cell(row, column) for row in data] for column in range(len(headings))]
    facts: list[str] = []
    take = partial(_take, rows, start, looks, separator, facts)
    return Table(headings, samples, take, above, separator, facts)


def _cell(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def _is_blank(row: Row) -> bool:
    return not "".join(row).strip()


def _has_values(row: Row) -> bool:
    commented = bool(row) and row[0].startswith("#") and look_of(row[0]) != "missing"
    return not commented and any(look_of(cell) in ("number", "date") for cell in row)


def _is_data(row: Row, looks: list[Look]) -> bool:
    own = [look_of(_cell(row, column)) for column in range(len(looks))]
    pairs = list(zip(own, looks, strict=True))
    if any(
        look == "text" != usual and is_only(TOTAL, _cell(row, n).rstrip(":"))
        for n, (look, usual) in enumerate(pairs)
    ):
        return False
    if "date" in looks:
        return own[looks.index("date")] == "date"
    of_numbers = [look for look, usual in pairs if usual == "number"]
    texts = of_numbers.count("text")
    return not (_is_blank(row) or of_numbers[:1] == ["text"] or texts > of_numbers.count("number"))


def _first_data_row(head: list[Row], looks: list[Look]) -> int:
    """The first row like the data that has no headings shortly below it, as a title would."""
    filled = [number for number, row in enumerate(head) if not _is_blank(row)]

    def is_headings(row: Row) -> bool:
        named = [
            look_of(_cell(row, n)) == "text" for n, look in enumerate(looks) if look == "number"
        ]
        return all(named) and not _is_data(row, looks)

    for place, number in enumerate(filled):
        below = (head[later] for later in filled[place + 1 : place + 3])
        if _is_data(head[number], looks) and (
            len(filled) - place < 4 or not any(map(is_headings, below))
        ):
            return number
    raise InputError("has no rows of values near its top. Remove the text above the table.")


def _headings(above: list[Row], looks: list[Look], separator: str | None) -> tuple[Row, list[Row]]:
    """Names, with the units and heights of the rows under them, and the rows left above."""
    above = [[row[0].lstrip("#").strip(), *row[1:]] for row in above if not _is_blank(row)]
    used = [column for column, look in enumerate(looks) if look != "missing"]
    if separator == WHITESPACE and above:
        above = [_aligned([cell for cell in row if cell], looks) for row in above]

    def is_full(row: Row) -> bool:
        # A data frame's index has no heading, and a row of units leaves the times out.
        return sum(bool(_cell(row, column)) for column in used) >= max(len(used) // 2, 1) and (
            len(used) == 1 or any(row[1:])
        )

    qualifiers: list[Row] = []
    while len(above) > 1 and _only_qualifies(above[-1]) and is_full(above[-2]):
        qualifiers.insert(0, above.pop())
    names = above.pop() if above and (is_full(above[-1]) or qualifiers) else []
    if above and "date" not in looks and _is_damaged_data(names):
        raise InputError(f"its first row of values, {' '.join(names)!r}, holds text. Mend it.")
    fits = len(names) == len(looks) or providers.has_spare_headings(names, len(looks))
    if separator == WHITESPACE and names and not fits:
        above, names, qualifiers = [*above, names, *qualifiers], [], []
        if any(map(providers.names_a_quantity, above[-1])):
            raise InputError(
                "has spaces both between its columns and within its headings. "
                "Save it with commas, semicolons or tabs between the columns."
            )
    if separator == "," and names and used[-1] >= len(names):
        raise InputError(
            f"has {len(names)} headings but {used[-1] + 1} cells in each row. If its numbers have "
            "decimal commas, save it with semicolons between the columns."
        )

    def heading(column: int) -> str:
        more = [_cell(row, column).strip("()[] -") for row in qualifiers]
        name = _cell(names, column) or f"column {column + 1}"
        return " ".join([" ".join(name.split()), *(f"({part})" for part in more if part)])

    return [heading(column) for column in range(max(len(looks), len(names)))], above


def _only_qualifies(row: Row) -> bool:
    return any(map(is_qualifier, row)) or set(map(look_of, row)) == {"missing"}


def _is_damaged_data(row: Row) -> bool:
    """Whether what would pass for headings is values with a slip, such as "about 480.5"."""
    texts = [cell for cell in row if look_of(cell) == "text"]
    slips = [
        cell for cell in texts if re.fullmatch(r"(?i)-?inf\w*|\D{0,12}\d+[.,]\d+\D{0,8}", cell)
    ]
    has_values = bool(slips) or "number" in map(look_of, row)
    return has_values and len(texts) == 1 and not providers.names_a_quantity(texts[0])


def _aligned(names: Row, looks: list[Look]) -> Row:
    """Headings that were split at spaces: a unit joins its name, and one name covers a time."""
    if len(names) > len(looks):
        joined: Row = []
        for name in names:
            if joined and (name[0] in "([" or is_qualifier(name)):
                joined[-1] += f" {name}"
            else:
                joined.append(name)
        names = joined
    if len(names) == len(looks) - 1 and looks[:2] == ["date", "clock"]:
        return [names[0], *names]
    return names


def _take(
    rows: Callable[[], Iterable[Row]],
    start: int,
    looks: list[Look],
    separator: str | None,
    facts: list[str],
    columns: Sequence[int],
) -> Body:
    """Rows from `start` on, less the totals and notes at the end. Blank rows stay."""
    width = len(looks)
    usual_width = max((n + 1 for n, look in enumerate(looks) if look != "missing"), default=0)
    cells: dict[int, list[str]] = {column: [] for column in columns}
    appends = [(column, own.append) for column, own in cells.items()]
    misfits: dict[int, Row] = {}
    last: list[Row] = [[]] * _MOST_ROWS_OF_NOTES
    count = 0
    for row in islice(rows(), start, None):
        last[count % _MOST_ROWS_OF_NOTES] = row
        if len(row) != width:
            too_short = separator == WHITESPACE and 0 < len(row) < usual_width
            if (too_short or not _is_blank(row[width:])) and _is_data(row, looks):
                misfits.setdefault(count, row)
            row = [*row, *[""] * width]
        for column, append in appends:
            append(row[column])
        count += 1

    ending = [(n, last[n % _MOST_ROWS_OF_NOTES]) for n in range(max(count - len(last), 0), count)]
    end = _end_of_data(ending, looks)
    if notes := [" ".join(row).split() for n, row in ending if n >= end and not _is_blank(row)]:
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
    return Body({column: own[:end] for column, own in cells.items()}, lines)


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
