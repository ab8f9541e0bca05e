"""A table of text, which the page and the terminal each draw in their own way."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cell:
    """`detail` is small print under the text, and `warning` is what must not be missed."""

    text: str
    detail: str = ""
    warning: str = ""


@dataclass(frozen=True)
class Grid:
    """The first cell of each row names the row."""

    headings: list[Cell]
    rows: list[list[Cell]]
