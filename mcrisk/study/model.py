"""A study that has been checked, with its series loaded. Nothing in it changes afterwards."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError, suggest
from mcrisk.series.curves import PowerCurve
from mcrisk.study.schema import COMPONENTS, Plant
from mcrisk.study.sources import LoadYears, WindYears
from mcrisk.study.uncertain import Uncertain

WEATHER_FACTOR = "weather"


@dataclass(frozen=True)
class Option:
    """One plant that could be built.

    Attributes:
        plant: its tables, with the shared ones merged in.
        base: its base value for every numeric path; NaN where a key is not set.
        built: the components whose size is above zero, or can be drawn so.
    """

    name: str
    plant: Plant
    base: Mapping[str, float]
    built: frozenset[str]
    load: LoadYears
    curve: PowerCurve | None

    @property
    def has_deliveries(self) -> bool:
        return self.base["hydrogen_delivery.enabled"] == 1

    def has(self, path: str) -> bool:
        """Whether a numeric path has a value here, and not on a component that is left out."""
        table = path.split(".")[0]
        left_out = table in COMPONENTS and table not in self.built
        switched_off = table == "hydrogen_delivery" and not self.has_deliveries
        return not (left_out or switched_off) and not np.isnan(self.base[path])


@dataclass(frozen=True)
class Study:
    """Options, the basis on which they are compared, and what is uncertain.

    Attributes:
        uncertain: in the order in which the draws act on a value.
        settings: what `--set` changed.
        input_hashes: the SHA-256 of each file that was read.
        notices: what the user should know about how the study was understood.
    """

    file: Path
    name: str
    currency: str
    years: int
    start_month: int
    baseline: str | None
    resample: str
    wind: WindYears | None
    options: Mapping[str, Option]
    uncertain: tuple[Uncertain, ...]
    settings: Mapping[str, Any]
    input_hashes: Mapping[str, str]
    notices: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {', '.join(self.options)}>"

    @property
    def factors(self) -> list[str]:
        """Every source of uncertainty, in an order that does not depend on the file's."""
        weather_varies = self.wind and self.resample != "historical" and self.wind.years > 1
        names = [item.name for item in self.uncertain]
        return sorted([*names, WEATHER_FACTOR] if weather_varies else names)

    def option(self, name: str) -> Option:
        if name not in self.options:
            raise InputError(f"there is no option '{name}'. {suggest(name, self.options)}")
        return self.options[name]

    def values(self, option: str, inputs: Mapping[str, Floats], lives: int) -> dict[str, Floats]:
        """An option's value for every numeric path in each life. A draw of NaN changes nothing."""
        own = self.option(option)
        values = {path: np.broadcast_to(base, lives) for path, base in own.base.items()}
        for item in self.uncertain:
            path, drawn = item.target.path, inputs.get(item.name)
            if drawn is not None and option in item.options and own.has(path):
                changed = values[path] * drawn if item.distribution.relative else drawn
                values[path] = np.where(np.isnan(drawn), values[path], changed)
        return values
