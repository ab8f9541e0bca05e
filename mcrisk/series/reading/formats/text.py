"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice, pairwise

from mcrisk.errors import InputError
from mcrisk.series.reading.cells import NUMBER, look_of
from mcrisk.series.reading.table import SAMPLE_ROWS
from mcrisk.series.reading.vocabulary import TIME, is_qualifier, plain, says

WHITESPACE, NO_SEPARATOR = " ", ""
_MOST = 0.7  # of the lines; the rest may be titles and notes


def decode(content: bytes) -> str:
    """UTF-8, UTF-16 or Windows-1252, with every kind of line end as a newline."""
    start = content[:2000]
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif start.count(0) > len(start) / 4:
        encodings = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def find_separator(text: str, one_column_will_do: bool) -> str:
    lines = [line.strip("\n ") for line in islice(io.StringIO(text), SAMPLE_ROWS) if line.strip()]
    # Lines of data are those that are not comments and hold more digits than a title does.
    data = [line for line in lines if _is_data(line)] or lines
    data = data[len(data) // 4 :]
    # The bar in an area's name from ENTSO-E, BZN|NO3, parts no columns.
    unquoted = [re.sub(r'"[^"]*"|\bBZN\|', "0", line) for line in data]

    def mostly(holds: Callable[[str], object], among: list[str]) -> bool:
        return sum(map(bool, map(holds, among))) >= _MOST * len(among)

    for mark in "\t;|":
        if mostly(re.compile(re.escape(mark)).search, unquoted):
            return mark
    if one_column_will_do and _is_one_column(lines, data):
        return NO_SEPARATOR
    spaced = mostly(lambda line: " " in line and "text" not in map(look_of, line.split()), data)
    if spaced and not any(re.search(r":\d\d\S*,|, ", line) for line in data):
        return WHITESPACE
    return "," if mostly(re.compile(",").search, unquoted) else WHITESPACE


def rows_of(text: str, separator: str) -> Iterator[list[str]]:
    """One row for each line, so that a row's number is its line's."""
    lines = io.StringIO(text)
    if separator == WHITESPACE:
        joined = io.StringIO(re.sub(r"(?i)(?<=\d) (?=[ap]m\b)", "", text.replace('"', "")))
        return (line.split() for line in joined)
    if separator == NO_SEPARATOR:
        return ([line.strip().strip('"')] for line in lines)
    if '"' not in text:
        return (
            line[:-1].split(separator) if line[-1] == "\n" else line.split(separator)
            for line in lines
        )
    return _quoted_rows(lines, separator)


def _quoted_rows(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    # A comment may hold a lone quote, which would swallow the lines after it.
    safe = (line.replace('"', "'") if line.startswith("#") else line for line in lines)
    reader, count = csv.reader(safe, delimiter=separator, skipinitialspace=True), 0
    try:
        for row in reader:
            yield from [[]] * (reader.line_num - count - 1)  # a quoted cell took several lines
            count = reader.line_num
            yield row
    except csv.Error:
        raise InputError(f"line {count + 1} opens a quote and never closes it. Mend it.") from None


def _is_data(line: str) -> bool:
    return not line.startswith("#") and bool(
        re.search(r'(?:^|[\t;,|"\s])[-−]?[.,]?\d[\d.,e+-]*(?:[\t;,|"]|\s+\S*\d|\s*$)', line)
    )


def _is_one_column(lines: list[str], data: list[str]) -> bool:
    """Whether each line is one number, in which a comma or a space is then no separator."""
    numbers = [line for line in data if NUMBER.fullmatch(plain(line).strip('"'))]
    if len(numbers) < max(len(data) - 5, _MOST * len(data)):
        return False
    split = [re.split(r"[, ]", line) for line in numbers]
    if any(len(parts) == 1 for parts in split):
        return True
    firsts = [int(parts[0]) for parts in split if parts[0].isdecimal()]
    steps = Counter(after - before for before, after in pairwise(firsts))
    if any(step and count > _MOST * (len(firsts) - 1) for step, count in steps.items()):
        return False  # the first of two columns counts the rows, or the seconds
    first = next(n for n, line in enumerate(lines) if NUMBER.fullmatch(plain(line).strip('"')))
    heading = next(csv.reader([lines[first - 1]])) if first else []
    return not heading[1:] or (all(map(is_qualifier, heading[1:])) and not says(TIME, heading[0]))
