"""Wind turbines."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from mcrisk.components.base import Kind, Quantity
from mcrisk.components.component import Component
from mcrisk.components.equipment import Ageing, Breakable, RatedInKw
from mcrisk.components.wind import checks
from mcrisk.errors import located
from mcrisk.keys import key
from mcrisk.limits import MOST_UNITS
from mcrisk.metrics import Metric
from mcrisk.series.air import STANDARD_KG_PER_M3
from mcrisk.series.catalogue import catalogue_curve
from mcrisk.series.curves import PowerCurve
from mcrisk.series.weather_years import WindYears

if TYPE_CHECKING:
    from mcrisk.study.model import Study
    from mcrisk.study.option import Option
    from mcrisk.study.sources import Sources


class WindKeys(RatedInKw, Breakable, Ageing):
    """Identical turbines. Their costs go by `count` × `rated_kw`.

    Give `turbine` or `power_curve`, at most one of `roughness_m` and `shear_exponent`, and at most
    one of `air_density_kg_per_m3` and `elevation_m`.
    """

    size_key = units_key = "count"
    rating_keys = ("count", "rated_kw")

    count: int = key(0, "", "Number of turbines", ge=0, le=MOST_UNITS)
    turbine: str | None = key(None, "", "A catalogue name, such as `SWT113/2300`")
    power_curve: str | None = key(None, "file", "A file of wind speed and power, or a WAsP `.wtg`")
    rated_kw: float | None = key(
        None,
        "kW",
        "The rating that costs go by. If it is given, the curve is scaled to peak at it",
        unset="the catalogue's nameplate; a file's highest power",
        gt=0,
    )
    hub_height_m: float | None = key(None, "m", "Height of the hub", unset="required", gt=0)
    cut_out_ms: float | None = key(
        None,
        "m/s",
        "No power above this. A curve that stops short holds its last power up to it",
        unset="the catalogue's; a file's last point",
        gt=0,
    )
    roughness_m: float = key(
        0.0002, "m", "Roughness length, for the log law: 0.0002 at sea, 0.03 on open land", gt=0
    )
    shear_exponent: float | None = key(
        None,
        "",
        "Exponent, for the power law",
        unset="measured, with `weather.shear_height_m`",
        ge=-1,
        le=1,
    )
    air_density_kg_per_m3: float = key(
        STANDARD_KG_PER_M3, "kg/m³", "Mean density of the air at the hub", ge=0.5, le=2
    )
    elevation_m: float | None = key(
        None,
        "m",
        "Height above sea level, which gives the air the standard atmosphere's density",
        ge=-500,
        le=6000,
    )
    losses: float = key(
        0.0, "share", "Wakes, cables, and downtime other than breakdowns", ge=0, le=1
    )


class Wind(Kind):
    name, role, table = "wind", "source", WindKeys
    label, one = "turbines", "turbines"
    colour = "#56b4e9"
    in_every_study = needs_wind = True
    alternatives = (
        (("{}.turbine",), ("{}.power_curve",)),
        (("{}.roughness_m",), ("{}.shear_exponent",)),
        (("{}.air_density_kg_per_m3",), ("{}.elevation_m",)),
    )
    orders = (
        ("{}.roughness_m", "lt", "{}.hub_height_m"),
        ("{}.roughness_m", "lt", "weather.height_m"),
    )
    quantities = {"kwh": Quantity("Wind energy at the bus, after losses", "kWh", "wind_kwh")}
    metrics = {
        "wind_kwh": Metric("Wind energy", "kWh", "high", "At the bus, after losses, used or not"),
    }

    def problems(self, option: Option) -> Iterator[str]:
        for wind in option.of_kind(self.name):
            if wind.keys.turbine is None and wind.keys.power_curve is None:
                yield (
                    f"{wind.prefix}: needs a power curve. Give {wind.path('turbine')} or "
                    f"{wind.path('power_curve')}."
                )
            if wind.keys.hub_height_m is None:
                yield (
                    f"{wind.path('hub_height_m')}: is required with turbines. "
                    f"Add it under [{wind.prefix}]."
                )

    def read(self, wind: Component, option: Option, sources: Sources) -> PowerCurve | None:
        if wind.keys.power_curve is not None:
            with located(wind.path("power_curve")):
                return sources.curve(wind.keys.power_curve, wind.keys.rated_kw is not None)
        if wind.keys.turbine is None:
            return None
        with located(wind.path("turbine")):
            curve = catalogue_curve(wind.keys.turbine)
        is_rated = wind.keys.rated_kw or wind.path("rated_kw") in option.replaced
        return replace(curve, nameplate_kw=None) if is_rated else curve  # the study's is the peak

    def defaults(
        self, wind: Component, option: Option, years: WindYears | None
    ) -> dict[str, float]:
        filled = {}
        if curve := wind.data:
            filled["rated_kw"] = wind.keys.rated_kw or curve.rated_kw
            filled["cut_out_ms"] = wind.keys.cut_out_ms or curve.cut_out_ms
        has_law = option.chooses(wind, "roughness_m") or wind.keys.shear_exponent is not None
        measured = years.shear_exponent if years and option.plant.weather.shear_height_m else None
        if measured is not None and not has_law:
            filled |= {"shear_exponent": measured, "roughness_m": math.nan}
        return filled

    def notices(self, study: Study) -> Iterator[str]:
        return checks.notices(study)

    def doubts(self, study: Study) -> Iterator[str]:
        return checks.doubts(study)
