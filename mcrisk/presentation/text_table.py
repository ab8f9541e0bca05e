"""A table of text, which the page and the terminal each draw in their own way."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cell:
    """`detail` is small print under the text, and `warning` is what must not be missed.

    `number` is what the text stands for, where a spreadsheet should hold it as a number.
    """

    text: str
    detail: str = ""
    warning: str = ""
    number: float | None = None


@dataclass(frozen=True)
class TextTable:
    """The first cell of each row names the row."""

    headings: list[Cell]
    rows: list[list[Cell]]
