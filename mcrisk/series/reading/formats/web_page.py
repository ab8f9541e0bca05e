"""A table in HTML, which some providers hand out with the name of a workbook."""

from html.parser import HTMLParser

from mcrisk.errors import InputError
from mcrisk.series.reading.table import Row

_WIDEST_CELL = 1000  # columns, as in a browser


class _Rows(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self._column: int | None = None  # of the cell that is open

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self._column = None
        elif tag in ("td", "th") and self.rows:
            spans = {name: int(text) for name, text in attrs if text and text.isdecimal()}
            if spans.get("rowspan", 1) > 1:  # the cells below it would land in the wrong columns
                raise InputError("is a web page with merged rows. Save its table as CSV.")
            self._column = len(self.rows[-1])
            self.rows[-1] += [""] * min(spans.get("colspan") or 1, _WIDEST_CELL)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._column = None

    def handle_data(self, data: str) -> None:
        if self._column is not None:
            self.rows[-1][self._column] += data


def rows_of_page(text: str) -> list[Row]:
    page = _Rows()
    page.feed(text)
    return [[" ".join(cell.split()) for cell in row] for row in page.rows]
