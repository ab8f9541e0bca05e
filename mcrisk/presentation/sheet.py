"""A worksheet that is written from the top down, and in which text is never anything but text."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from mcrisk.catalogue import Catalogue
from mcrisk.presentation.numbers import LONGEST_WRITTEN_OUT

MONEY, PERCENT, RATIO = "#,##0", "0.00%", "0.00"
_SCIENTIFIC = "0.00E+00"
_NOTE_CHARACTERS = 130
_HEADING = {"bold": True, "bg_color": "#e6e9ed", "text_wrap": True, "valign": "top"}
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 14},
    "total": {"bold": True, "top": 1},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "heading": _HEADING,
    "over figures": _HEADING | {"align": "right"},
    "input": {"font_color": "#0000ff", "bg_color": "#fff8d6", "border": 1},
}


@dataclass(frozen=True)
class Formula:
    """`value` is stored with it, for readers that do not recalculate."""

    text: str
    value: float


@dataclass(frozen=True)
class Styled:
    """A cell that differs from its row."""

    content: str | float | Formula
    number_format: str
    look: str = "plain"


Content: TypeAlias = str | float | Formula | Styled | None


def as_percent(share: float) -> Styled:
    """With the digits that the same number of percent would get as a plain number."""
    digits = _digits_for(100 * share) if math.isfinite(share) else MONEY
    return Styled(share, f"{digits}%")


def in_unit(catalogue: Catalogue, metric: str, values: Iterable[float]) -> list[Content]:
    """A share shows in percent, as it does in the report."""
    return [as_percent(value) if catalogue.metrics[metric].is_share else value for value in values]


class Sheet:
    """`row` is the number of the next row, from 1, as formulas count."""

    def __init__(self, book: Any, name: str, widths: Sequence[int]) -> None:
        self._book, self._sheet = book, book.add_worksheet(name)
        self._formats: dict[tuple[str, str | None], Any] = {}
        self.row = 1
        for column, width in enumerate(widths):
            self._sheet.set_column(column, column, width)
        self._sheet.set_landscape()
        self._sheet.set_paper(9)  # A4
        self._sheet.fit_to_pages(1, 0)

    def keep_first_column_in_view(self) -> None:
        self._sheet.freeze_panes(0, 1)

    def add(self, cells: Iterable[Content], look: str = "plain", number_format: str = "") -> int:
        """Write a row, and return its number. What is undefined stays empty."""
        for column, cell in enumerate(cells):
            if isinstance(cell, Styled):
                self._write(column, cell.content, cell.look, cell.number_format)
            elif cell is not None:
                self._write(column, cell, look, number_format)
        self.row += 1
        return self.row - 1

    def headings(self, over_words: Iterable[str], over_figures: Iterable[str] = ()) -> None:
        self.add(
            [*over_words, *(Styled(text, "", "over figures") for text in over_figures)], "heading"
        )

    def title(self, text: str) -> None:
        self.row += self.row > 1
        self.add([text], "title")

    def note(self, text: str) -> None:
        for line in textwrap.wrap(text, _NOTE_CHARACTERS, break_on_hyphens=False):
            self.add([line])

    def _write(self, column: int, cell: str | float | Formula, look: str, digits: str) -> None:
        place = self.row - 1, column
        number = cell.value if isinstance(cell, Formula) else cell
        if not isinstance(number, str) and abs(number) >= LONGEST_WRITTEN_OUT:
            digits = _SCIENTIFIC
        if isinstance(cell, Formula):
            self._sheet.write_formula(*place, cell.text, self._format(look, digits), cell.value)
        elif not isinstance(cell, str):
            if math.isfinite(cell):
                style = self._format(look, digits or _digits_for(cell))
                self._sheet.write_number(*place, cell + 0.0, style)
        elif cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter would take this for its own markup, and leave it unescaped.
            self._sheet.write_rich_string(*place, "<", "r", cell[2:], self._format(look, None))
        elif cell:
            self._sheet.write_string(*place, cell, self._format(look, None))
        else:
            self._sheet.write_blank(*place, None, self._format(look, "General"))

    def _format(self, look: str, number_format: str | None) -> Any:
        if (look, number_format) not in self._formats:
            # With the prefix, a name such as =A1 stays text even when its cell is edited.
            properties = {"num_format": number_format} if number_format else {"quote_prefix": True}
            self._formats[look, number_format] = self._book.add_format(_LOOKS[look] | properties)
        return self._formats[look, number_format]


def _digits_for(number: float) -> str:
    if abs(number) >= 1000 or number == round(number):
        return MONEY
    return RATIO if abs(number) >= 1 else "0.0000" if abs(number) >= 0.001 else _SCIENTIFIC
