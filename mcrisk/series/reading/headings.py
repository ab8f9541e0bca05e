"""One heading for each column, from the rows above the data."""

import re

from mcrisk.errors import InputError
from mcrisk.series.reading import vocabulary as words
from mcrisk.series.reading.cells import Look, look_of
from mcrisk.series.reading.formats.text import WHITESPACE
from mcrisk.series.reading.table import Row, cell_at, is_blank
from mcrisk.series.reading.vocabulary import is_only, is_qualifier, names_a_quantity, says


def headings_of(
    above: list[Row], looks: list[Look], separator: str | None
) -> tuple[Row, list[Row]]:
    """Names, with the units and heights of the rows around them, and the rows left above."""
    above = [[row[0].lstrip("#").strip(), *row[1:]] for row in above if not is_blank(row)]
    used = [column for column, look in enumerate(looks) if look != "missing"]
    numeric = [column for column in used if looks[column] == "number"]
    if separator == WHITESPACE and above:
        above = [_aligned([cell for cell in row if cell], looks) for row in above]

    def is_full(row: Row) -> bool:
        # A data frame's index has no heading, and a row of units leaves the times out.
        return sum(bool(cell_at(row, column)) for column in used) >= max(len(used) // 3, 1) and (
            len(used) == 1 or any(row[1:])
        )

    qualifiers: list[Row] = []
    while len(above) > 1 and is_full(above[-2]) and _qualifies(above[-1], above[-2], looks):
        qualifiers.insert(0, above.pop())
    names = above.pop() if above and (is_full(above[-1]) or qualifiers) else []
    if above and "date" not in looks and _is_damaged_data(names):
        raise InputError(f"its first row of values, {' '.join(names)!r}, holds text. Mend it.")
    if separator == WHITESPACE and names and len(names) != len(looks):
        above, names, qualifiers = [*above, names, *qualifiers], [], []
        if any(map(names_a_quantity, above[-1])):
            raise InputError(
                "has spaces both between its columns and within its headings. "
                "Save it with commas, semicolons or tabs between the columns."
            )
    if separator == "," and names and used[-1] >= max(map(len, (names, *qualifiers))):
        raise InputError(
            f"has {len(names)} headings but {used[-1] + 1} cells in each row. If its numbers have "
            "decimal commas, save it with semicolons between the columns."
        )
    qualifiers = list(map(_with_metres, qualifiers))
    if qualifiers:
        names = _unmerged(names, numeric)

    def heading(column: int) -> str:
        more = [cell_at(row, column).strip("()[] -") for row in qualifiers]
        name = cell_at(names, column) or f"column {column + 1}"
        return " ".join([" ".join(name.split()), *(f"({part})" for part in more if part)])

    headings = [heading(column) for column in range(max(len(looks), len(names)))]
    if above and _groups(above[-1], headings, numeric):
        groups = _unmerged(_with_metres(above.pop()), numeric)
        for column in numeric:
            headings[column] = f"{cell_at(groups, column)} {headings[column]}".strip()
    return headings, above


def _qualifies(row: Row, upper: Row, looks: list[Look]) -> bool:
    """Whether the names are higher up, and this row only adds to them."""
    if is_only(words.ZONE_COLUMN, upper[0]):
        return False
    if any(map(is_qualifier, _with_metres(row))) or set(map(look_of, row)) == {"missing"}:
        return True
    if "date" not in looks and _is_damaged_data(row):
        return False
    numeric = [column for column, look in enumerate(looks) if look == "number"]
    cells, names = ([cell_at(either, n) for n in numeric] for either in (row, upper))
    if any(names_a_quantity(cell) and not words.unit_named(cell) for cell in cells):
        return False
    is_setting = {"number", "date"} & set(map(look_of, upper)) and not _gives_heights(upper)
    is_aligned = not any(upper[len(row) :]) and not is_setting
    return is_aligned and (any(map(names_a_quantity, names)) or _gives_heights(upper))


def _groups(row: Row, headings: Row, numeric: list[int]) -> bool:
    """Whether a row over the headings tells equal ones apart, or gives their units or heights."""
    cells = [cell_at(_with_metres(row), column) for column in numeric if column]
    if any(row[len(headings) :]) or not any(cells):
        return False
    has_twins = len({headings[column] for column in numeric}) < len(numeric)
    return has_twins or (any(map(is_qualifier, cells)) and (not row[0] or _gives_heights(row)))


def _gives_heights(row: Row) -> bool:
    return is_only(words.LEVEL, row[0]) and not re.search(r"(?i)\b(?:ft|feet)\b", row[0])


def _with_metres(row: Row) -> Row:
    if not _gives_heights(row):
        return row
    return ["", *(f"{cell} m" if look_of(cell) == "number" else cell for cell in row[1:])]


def _unmerged(row: Row, numeric: list[int]) -> Row:
    """A spreadsheet saves a merged cell in the first of its columns."""
    row = [*row, *[""] * (max(numeric, default=0) + 1 - len(row))]
    for column in numeric:
        if not row[column] and column - 1 in numeric and not says(words.TIME, row[column - 1]):
            row[column] = row[column - 1]
    return row


def _is_damaged_data(row: Row) -> bool:
    """Whether what would pass for headings is values with a slip, such as "about 480.5"."""
    texts = [cell for cell in row if look_of(cell) == "text"]
    slips = [
        cell for cell in texts if re.fullmatch(r"(?i)-?inf\w*|\D{0,12}\d+[.,]\d+\D{0,8}", cell)
    ]
    has_values = bool(slips) or "number" in map(look_of, row)
    is_heading = any(names_a_quantity(text) or says(words.TIME, text) for text in texts)
    return has_values and len(texts) == 1 and not is_heading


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
    return names or [""]
