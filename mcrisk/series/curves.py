"""Power curves, and reading one from a file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError, located
from mcrisk.series.read import LOAD, WIND
from mcrisk.series.table import read_table, words_of


@dataclass(frozen=True)
class PowerCurve:
    """One turbine's output at rising hub-height wind speeds."""

    speed_ms: Floats
    power_kw: Floats
    cut_out_ms: float

    @property
    def rated_kw(self) -> float:
        return float(self.power_kw.max())


def read_curve(file: Path) -> PowerCurve:
    """Read two columns: wind speed in m/s, then power in kW. It cuts out at its last point."""
    with located(str(file)):
        table = read_table(file)
        if len(table.columns) != 2 or len(table.lines) < 2:
            raise InputError("needs two columns, speed in m/s and power in kW, and two points.")
        speed, power = table.columns
        if WIND.other_words & set(words_of(speed)) or "power" in words_of(speed):
            raise InputError("must have the wind speed in its first column. Swap the columns.")
        for heading, kind in ((speed, WIND), (power, LOAD)):
            if kind.other_units & set(words_of(heading)):
                raise InputError(f"column '{heading}' is not in {kind.unit}. Convert it.")
        speed_ms, power_kw = table.numbers(speed), table.numbers(power)
        table.refuse(speed, speed_ms > WIND.highest, "is too high for a wind speed in m/s.")
        not_rising = np.append(False, np.diff(speed_ms) <= 0)
        table.refuse(speed, not_rising, "is not above the speed before it. Sort by speed.")
        if not power_kw.any():
            raise InputError("gives no power at any speed. Put kW in the second column.")
        return PowerCurve(speed_ms, power_kw, float(speed_ms[-1]))
