"""Which rows to read, where a file holds several stations, cells or quantities."""

import re
from dataclasses import dataclass, replace

import numpy as np

from mcrisk.errors import InputError, suggest
from mcrisk.series.reading import vocabulary as words
from mcrisk.series.reading.cells import look_of
from mcrisk.series.reading.columns import Candidate, choose
from mcrisk.series.reading.how import How
from mcrisk.series.reading.places import nearest_cell
from mcrisk.series.reading.providers import stated_place
from mcrisk.series.reading.table import Body, Table
from mcrisk.series.reading.vocabulary import is_only, plain

_MOST_LISTED = 12


@dataclass(frozen=True)
class Labels:
    """Columns that say what a row is about, by number."""

    stations: list[int]
    series: list[int]
    units: list[int]
    levels: list[int]
    place: list[int]
    qualities: list[int]
    zones: list[int]

    @property
    def all(self) -> list[int]:
        return [
            *self.stations,
            *self.series,
            *self.units,
            *self.levels,
            *self.place,
            *self.qualities,
            *self.zones,
        ]


def find_labels(table: Table) -> Labels:
    def columns(meaning: re.Pattern[str]) -> list[int]:
        return [
            n
            for n, heading in enumerate(table.headings)
            if is_only(meaning, heading.replace("-", " "))
        ]

    place = columns(words.LATITUDE)[:1] + columns(words.LONGITUDE)[:1]
    # A column that is different in every row numbers the rows, and names no station.
    stations = [
        n
        for n in columns(words.STATION)
        if len(set(table.samples[n])) <= max(len(table.samples[n]) / 2, 1)
    ]
    return Labels(
        stations,
        columns(words.SERIES_NAME)[:1],
        columns(words.UNIT_COLUMN)[:1],
        columns(words.LEVEL)[:1],
        place if len(place) == 2 else [],
        columns(words.QUALITY),
        columns(words.ZONE_COLUMN)[:1],
    )


def one_site(table: Table, body: Body, labels: Labels, how: How, repairs: list[str]) -> Body:
    table.place.extend(stated_place(table.above))
    if labels.place and (nearest := _nearest(table, body, labels.place, how)):
        body = nearest
    elif how.at is not None and not table.is_from_grid:
        repairs.append(f"It holds no grid of cells, so {how.key('at')} was not used.")
    if how.station is not None:
        wanted = plain(how.station)
        rows = np.zeros(len(body.lines), bool)
        for column in labels.stations:  # Frost writes SN18700:0 for a station's first sensor
            rows |= body.where(
                column, lambda cell: wanted in (plain(cell), plain(cell).split(":")[0])
            )
        if not rows.any():
            known = sorted({cell.strip() for n in labels.stations for cell in body.cells[n]})
            advice = suggest(how.station, known) if known else f"Remove {how.key('station')}."
            raise InputError(f"has no station '{how.station}'. {advice}")
        body = body.keep(rows)
    for column in labels.stations:
        names = sorted(
            {plain(cell): cell.strip() for cell in body.cells[column] if cell.strip()}.values()
        )
        if len(names) > 1:
            listed = ", ".join(names[:_MOST_LISTED]) + ", …" * (len(names) > _MOST_LISTED)
            raise InputError(
                f"holds several stations or meters. Set {how.key('station')} to one of: {listed}."
            )
        table.place.extend(f"{table.headings[column]}: {name}." for name in names)
    return body


def one_series(body: Body, labels: Labels, chosen: Candidate, how: How) -> tuple[Body, Candidate]:
    """Where a column names each row's quantity or height, choose among those as among columns."""
    if not labels.series and not (labels.levels and how.kind == "wind"):
        return body, chosen
    blank = [""] * len(body.lines)
    names = body.cells[labels.series[0]] if labels.series else [chosen.name] * len(blank)
    levels = body.cells[labels.levels[0]] if labels.levels else blank
    pairs = list(zip(names, levels, strict=True))
    label_of = {
        # Elhub puts the minutes of the interval in the name, and a meter may change from 60 to 15.
        (name, level): re.sub(r"(?i)(kwh) \d+", r"\1", name.strip())
        + (f" {level.strip()}m" if look_of(level) == "number" else "")
        for name, level in set(pairs)
    }
    offered = [
        Candidate(label, chosen.columns, chosen.name) for label in sorted(set(label_of.values()))
    ]
    asked = None if how.column is None else re.sub(r"(?i)(kwh) \d+", r"\1", how.column)
    names_values = asked is not None and plain(asked) == plain(chosen.name)
    found = choose(
        offered, replace(how, column=None if names_values or not labels.series else asked)
    )
    return body.keep(np.array([label_of[pair] == found.name for pair in pairs])), found


def _nearest(table: Table, body: Body, columns: list[int], how: How) -> Body | None:
    """The rows of the nearest cell, or None if no row gives its place."""
    places = list(zip(*(body.cells[column] for column in columns), strict=True))
    distinct = [place for place in sorted(set(places)) if set(map(look_of, place)) == {"number"}]
    if not distinct:
        return None
    degrees = np.array([[float(part.replace(",", ".")) for part in place] for place in distinct])
    nearest = distinct[nearest_cell(degrees[:, 0], degrees[:, 1], how, table.place)]
    return body.keep(np.array([place == nearest for place in places]))
