"""A table of text, whatever it came from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from mcrisk.arrays import Bools, Ints
from mcrisk.errors import InputError

SAMPLE_ROWS = 400
_LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Body:
    """The cells of some columns, by column number, and the line that each row is on."""

    cells: Mapping[int, list[str]]
    lines: Ints

    def keep(self, rows: Bools) -> "Body":
        if rows.all():
            return self
        cells = {column: list(compress(own, rows.tolist())) for column, own in self.cells.items()}
        return replace(self, cells=cells, lines=self.lines[rows])

    def refuse(self, column: int, bad: Bools, reason: str) -> None:
        """Raise for the first row in which `bad` holds."""
        if bad.any():
            row = int(bad.argmax())
            cell = self.cells[column][row][:_LONGEST_QUOTE]
            raise InputError(f"line {self.lines[row]}, column {column + 1}: {cell!r} {reason}")

    def where(self, column: int, test: Callable[[str], bool]) -> Bools:
        """The rows whose cell passes a test, which is put once to each distinct cell."""
        passes = {cell: test(cell) for cell in set(self.cells[column])}
        return np.fromiter(map(passes.__getitem__, self.cells[column]), bool, len(self.lines))


@dataclass(frozen=True)
class Table:
    """Only the columns that are wanted are ever taken whole.

    Attributes:
        samples: the first cells of each column.
        above: the rows above the headings, such as titles.
        separator: of a text file's columns; None where numbers were stored as numbers.
        facts: what was chosen or left out on the way, for the user to see.
        place: likewise, the station or the cell that was read.
        is_from_grid: whether it is one cell that was already picked out of a grid.
        zone, rating_kw: of its times and its plant, where its provider leaves no doubt.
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
