"""A table of text, whatever it came from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple, TypeAlias

import numpy as np

from mcrisk.arrays import Bools, Ints
from mcrisk.errors import InputError

SAMPLE_ROWS = 400
_LONGEST_QUOTE = 60

Row: TypeAlias = list[str]


class Headings(NamedTuple):
    first_data_row: int
    names: Row
    above: list[Row]


class KnownStep(NamedTuple):
    """A change that a provider makes at the start of a year."""

    year: int
    warning: str


def cell_at(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def is_blank(row: Row) -> bool:
    return not "".join(row).strip()


@dataclass(frozen=True)
class Body:
    """The cells of some columns, by column number, and the line that each row is on.

    If it `is_reshaped`, its columns are not numbered as in the file.
    """

    cells: Mapping[int, list[str]]
    lines: Ints
    is_reshaped: bool = False

    def keep(self, rows: Bools) -> "Body":
        if rows.all():
            return self
        cells = {
            column: list(compress(texts, rows.tolist())) for column, texts in self.cells.items()
        }
        return replace(self, cells=cells, lines=self.lines[rows])

    def refuse(self, column: int, bad: Bools, reason: str) -> None:
        """Raise for the first row in which `bad` holds."""
        if bad.any():
            row = int(bad.argmax())
            cell = self.cells[column][row][:_LONGEST_QUOTE]
            in_line = "" if self.is_reshaped else f", column {column + 1}"
            raise InputError(f"line {self.lines[row]}{in_line}: {cell!r} {reason}")

    def with_cell(self, column: int, rows: Bools, text: str) -> "Body":
        """With `text` in those rows of a column."""
        cells = list(self.cells[column])
        for row in np.flatnonzero(rows):
            cells[row] = text
        return replace(self, cells={**self.cells, column: cells})

    def where(self, column: int, test: Callable[[str], bool]) -> Bools:
        """The rows whose cell passes a test, which is put once to each distinct cell."""
        if not (passing := set(filter(test, set(self.cells[column])))):
            return np.zeros(len(self.lines), bool)
        return np.fromiter(map(passing.__contains__, self.cells[column]), bool, len(self.lines))


@dataclass(frozen=True)
class Table:
    """Only the columns that are wanted are ever taken whole.

    Attributes:
        samples: the first cells of each column.
        above: the rows above the headings, such as titles.
        below: the notes under the data, once that has been taken.
        separator: of a text file's columns; None where numbers were stored as numbers.
        facts: what was chosen or left out on the way, for the user to see.
        place: likewise, the station or the cell that was read.
        is_from_grid: whether it is one cell that was already picked out of a grid.
        zone, rating_kw: of its times and its plant, where its provider leaves no doubt.
        warnings: what was changed or doubted on the way.
        usual_height_m: of its provider's wind, for when neither a heading nor the user says.
        quality_words: what its provider's codes of quality mean.
        is_typical: whether its provider gives only typical years.
    """

    headings: list[str]
    samples: list[list[str]]
    take: Callable[[Sequence[int]], Body]
    above: list[list[str]] = field(default_factory=list)
    separator: str | None = None
    facts: list[str] = field(default_factory=list)
    place: list[str] = field(default_factory=list)
    is_from_grid: bool = False
    zone: str | None = None
    rating_kw: float | None = None
    warnings: list[str] = field(default_factory=list)
    usual_height_m: float | None = None
    quality_words: Mapping[str, str] = field(default_factory=dict)
    is_typical: bool = False
    known_step: KnownStep | None = None
    below: list[Row] = field(default_factory=list)
