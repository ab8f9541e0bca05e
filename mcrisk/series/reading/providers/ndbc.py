"""Buoys of NOAA's NDBC, whose times are in UTC."""

from dataclasses import replace

from mcrisk.series.reading.cells import look_of
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Headings, Row, Table
from mcrisk.series.reading.vocabulary import before_brackets, plain


def _is_ndbc(headings: Row) -> bool:
    names = [before_brackets(plain(name)).lstrip("#") for name in headings]
    return names[1:4] == ["mm", "dd", "hh"] and bool({"wd", "wdir", "dir"} & set(names))


def fixed_headings(head: list[Row]) -> Headings | None:
    """Some years name a last column for which the rows hold nothing."""
    has_spare = len(head) > 1 and _is_ndbc(head[0]) and 0 < len(head[1]) < len(head[0])
    return Headings(1, head[0], []) if has_spare and look_of(head[1][0]) == "number" else None


def with_conventions(table: Table, options: ReadOptions) -> Table:
    return replace(table, zone="UTC") if _is_ndbc(table.headings) else table
