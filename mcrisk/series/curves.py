"""Power curves, and reading one."""

from dataclasses import dataclass

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError, located
from mcrisk.series.reading import vocabulary as words
from mcrisk.series.reading.cells import look_of, usual_look
from mcrisk.series.reading.containers import Origin, open_table
from mcrisk.series.reading.faults import HIGHEST_WIND_MS
from mcrisk.series.reading.how import How
from mcrisk.series.reading.numbers import numbers_in
from mcrisk.series.reading.series import name_of
from mcrisk.series.reading.table import Table
from mcrisk.series.reading.vocabulary import says, unit_in

_HIGHEST_LIKELY_KW, _LOWEST_LIKELY_KW = 30_000.0, 1.0
_HIGHEST_LIKELY_MS = 45.0


@dataclass(frozen=True)
class PowerCurve:
    """One turbine's output at rising hub-height wind speeds."""

    speed_ms: Floats
    power_kw: Floats
    cut_out_ms: float

    @property
    def rated_kw(self) -> float:
        return float(self.power_kw.max())


def read_curve(origin: Origin, is_scaled: bool = False) -> PowerCurve:
    """It cuts out at its last point. If it `is_scaled` to a rating, any unit of power will do."""
    with located(name_of(origin)):
        table = open_table(origin, How("wind"), one_column_will_do=False)
        speed, power = _columns(table)
        body = table.take([speed, power])
        body = body.keep(
            body.where(speed, lambda cell: bool(cell.strip()))
            | body.where(power, lambda cell: look_of(cell) != "missing")
        )
        cure = "Write the numbers with decimal points and no thousands marks."
        speed_ms = numbers_in(table, body, speed, "either", cure) * _factor(table, speed, "speed")
        power_kw = numbers_in(table, body, power, None, cure) * _factor(table, power, "power")
        for column, values in ((speed, speed_ms), (power, power_kw)):
            body.refuse(column, ~(values >= 0), "is missing or negative. Give a value from 0 up.")
        highest_ms = HIGHEST_WIND_MS if unit_in(table.headings[speed]) else _HIGHEST_LIKELY_MS
        body.refuse(
            speed, speed_ms > highest_ms, "is too high for m/s. Put its unit in the heading."
        )

        speed_ms, first, point = np.unique(speed_ms, return_index=True, return_inverse=True)
        body.refuse(
            speed, power_kw != power_kw[first][point], "comes twice, with two powers. Keep one."
        )
        if len(speed_ms) < 2 or not power_kw.any():
            raise InputError("needs two or more points, and power at some of them.")
        is_likely = _LOWEST_LIKELY_KW < power_kw.max() < _HIGHEST_LIKELY_KW
        if not (is_likely or is_scaled or unit_in(table.headings[power])):
            raise InputError(
                f"states no unit, and {power_kw.max():,g} is an unlikely rating in kW. "
                "Put W, kW or MW in its heading, or set wind.rated_kw."
            )
        return PowerCurve(speed_ms, power_kw[first], float(speed_ms[-1]))


def _columns(table: Table) -> tuple[int, int]:
    """The speed's and the power's: by their headings, or else the only two, in that order."""
    numeric = [n for n, cells in enumerate(table.samples) if usual_look(cells) == "number"]

    def named(kind: str, measures: str) -> list[int]:
        units = {n: unit_in(table.headings[n]) for n in numeric}
        by_unit = [n for n, unit in units.items() if unit and unit.measures == measures]
        worded = [
            n for n in numeric if not units[n] and says(words.SPEAKS_FOR[kind], table.headings[n])
        ]
        return by_unit or [n for n in worded if not says(words.COEFFICIENT, table.headings[n])]

    speeds = named("wind", "speed")
    powers = [n for n in named("load", "power") if n not in speeds]
    if len(numeric) == 2:
        speed = speeds[0] if len(speeds) == 1 else next(n for n in numeric if [n] != powers)
        (power,) = set(numeric) - {speed}
        if not says(words.COEFFICIENT, table.headings[power]):
            return speed, power
    if len(speeds) == len(powers) == 1:
        return speeds[0], powers[0]
    raise InputError(
        "needs one column of wind speed and one of power, with headings such as speed (m/s) and "
        f"power (kW). Its columns of numbers are: {', '.join(table.headings[n] for n in numeric)}."
    )


def _factor(table: Table, column: int, measures: str) -> float:
    heading = table.headings[column]
    unit, unknown = unit_in(heading), words.unknown_unit_in(heading)
    if (unit and unit.measures != measures) or (unknown and not unit and measures == "speed"):
        raise InputError(
            f"column '{heading}' is not in a unit of {measures} that can be read. Convert it."
        )
    return unit.factor if unit else 1.0
