"""A clean CSV file as columns of text, and columns of text as numbers."""

import csv
import gzip
import io
import re
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mcrisk.arrays import Bools, Floats
from mcrisk.errors import InputError
from mcrisk.files import read_bytes

_GZIP_MARK = b"\x1f\x8b"
_CLEAN_CSV = "Save it as UTF-8 CSV with commas between columns and decimal points."


@dataclass(frozen=True)
class Table:
    """The cells under each heading, and the line of the file that each row is on."""

    columns: dict[str, list[str]]
    lines: list[int]

    def numbers(self, heading: str) -> Floats:
        cells = self.columns[heading]
        values = np.fromiter(map(as_number, cells), np.float64, len(cells))
        self.refuse(heading, ~np.isfinite(values), "is not a number. Fill in the value.")
        self.refuse(heading, values < 0, "is negative. Replace it with the real value.")
        return values

    def refuse(self, heading: str, bad: Bools, reason: str) -> None:
        """Raise for the first row in which `bad` holds."""
        if bad.any():
            row = int(bad.argmax())
            cell = self.columns[heading][row]
            raise InputError(f"line {self.lines[row]}, column '{heading}': {cell!r} {reason}")


def as_number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan


def words_of(heading: str) -> list[str]:
    """A heading's lower-case words and numbers, with `m/s` and the like kept whole."""
    return re.findall(r"[^\W\d_]+(?:/[a-z]+)?|\d+(?:\.\d+)?", heading.lower())


def read_table(file: Path) -> Table:
    reader = csv.reader(io.StringIO(_read_text(file).rstrip(), newline=""), skipinitialspace=True)
    # One flat list of text: a list for each row would keep the garbage collector busy.
    cells: list[str] = []
    lines = []
    try:
        headings = _checked_headings(next(reader, []))
        for row in reader:
            if len(row) != len(headings):
                raise InputError(f"line {reader.line_num} {_misfit(row, headings)}")
            cells += row
            lines.append(reader.line_num)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}. {_CLEAN_CSV}") from None
    if not lines:
        raise InputError("has no data. It needs a heading row, and rows of values below it.")
    return Table({name: cells[n :: len(headings)] for n, name in enumerate(headings)}, lines)


def _checked_headings(row: list[str]) -> list[str]:
    headings = [heading.strip() for heading in row]
    if any(mark in heading for heading in headings for mark in ";\t"):
        raise InputError(f"has semicolons or tabs between its columns. {_CLEAN_CSV}")
    if not headings or np.isfinite(as_number(headings[-1])):
        raise InputError("line 1 is not a heading row. Add one that names each column.")
    if len(set(headings)) < len(headings):
        raise InputError("line 1 has the same heading twice. Give each column its own.")
    return headings


def _misfit(row: list[str], headings: list[str]) -> str:
    if not row:
        return "is empty. Fill in its value, or remove the line."
    return f"has {len(row)} cells, but line 1 has {len(headings)} headings. {_CLEAN_CSV}"


def _read_text(file: Path) -> str:
    content = read_bytes(file)
    try:
        if content.startswith(_GZIP_MARK):
            content = gzip.decompress(content)
    except (OSError, EOFError, zlib.error):
        raise InputError("is a damaged gzip file. Copy or download it again.") from None
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(f"is not UTF-8 text. {_CLEAN_CSV}")
    return text
