"""What was understood of a series, before it is fitted to the model's years."""

from dataclasses import dataclass

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.series.reading.options import Kind
from mcrisk.series.reading.table import KnownStep

MODEL_UNITS = {"wind": "m/s", "load": "kW", "solar": "kW/kWp", "hydrogen": "kg/h"}
# Of a file that states none. A price must state its unit.
ASSUMED_UNITS = {"wind": "m/s", "load": "kW", "solar": "kW", "hydrogen": "kg"}


@dataclass(frozen=True)
class Reading:
    """Consecutive hours on the real calendar, in `model_unit`. NaN is an hour with no data.

    Attributes:
        first_hour: hours since 1970, in UTC if there is a `zone`. None if it has no times.
        unit, height_m, file_kw, zone: as the file or the user stated them; None if neither did.
        shear: a second height in the file, and the power law's exponent between the two.
        place: the stations or the cell that it is from, if the file says.
        facts: what was chosen and left out, which changed no value.
        repairs: what was changed or doubted, and deserves a look.
        is_typical: whether it is a typical year, whose dates are of no real year.
        file_hours: the length of each file, where several with no times were joined.
        currency: that of the values, if they are prices.
    """

    kind: Kind
    values: Floats
    first_hour: int | None
    column: str
    unit: str | None
    height_m: float | None
    step_minutes: float
    zone: str | None
    shear: tuple[float, float] | None
    place: tuple[str, ...]
    facts: tuple[str, ...]
    repairs: tuple[str, ...]
    file_kw: float | None = None
    is_typical: bool = False
    file_hours: tuple[int, ...] = ()
    known_step: KnownStep | None = None
    currency: str | None = None

    @property
    def model_unit(self) -> str:
        return f"{self.currency}/kWh" if self.currency else MODEL_UNITS[self.kind]

    @property
    def decimals(self) -> int:
        return 4 if self.currency else 2

    @property
    def hours(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    @property
    def mean(self) -> float:
        return float(np.nanmean(self.values))

    def time_of(self, hour: int) -> str | None:
        """In ISO form, with Z where the zone is known."""
        if self.first_hour is None:
            return None
        return f"{np.datetime64(self.first_hour + hour, 'h')}:00{'Z' if self.zone else ''}"

    def extent(self) -> str:
        if self.first_hour is None:
            return f"{self.hours:,} hours with no times, taken from 1 January"
        span = (
            f"{self.hours:,} hours from {self.time_of(0)} to {self.time_of(len(self.values) - 1)}"
        )
        return span if self.zone else f"{span}, with no time zone"

    def describe(self) -> str:
        unit, assumed = self.model_unit, ASSUMED_UNITS.get(self.kind)
        sentences = [
            f"Column “{self.column}”, in {self.unit or f'{assumed} (assumed)'}, "
            f"every {self.step_minutes:g} minutes.",
            f"{self.extent()}; mean {self.mean:,.{self.decimals}f} {unit}.",
            *([f"Time zone: {self.zone}."] if self.zone else []),
            *self.place,
            *self.facts,
        ]
        return " ".join(sentences)
