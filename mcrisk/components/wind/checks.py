"""Warnings where a turbine's model is used beyond what it rests on."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mcrisk.components.component import Component
from mcrisk.series.catalogue import catalogue_curve
from mcrisk.series.climate import BUNDLED
from mcrisk.series.curves import PowerCurve

if TYPE_CHECKING:
    from mcrisk.study.model import Study
    from mcrisk.study.option import Option

_OPEN_LAND_ROUGHNESS_M = 0.03
_NOTABLE_SPEED_CHANGE = 0.035
_NOTABLE_POWER_CHANGE = 0.05


def notices(study: Study) -> Iterator[str]:
    turbines = [(option, wind) for option, wind in study.of_kind("wind") if wind.data]
    for option, wind in turbines:
        yield from _in_curve_file(option, wind)
        yield from _in_rating(wind)
        yield from _in_roughness(option, wind)
    exponents = [option.base[wind.path("shear_exponent")] for option, wind in turbines]
    if study.wind and study.weather.shear_height_m and study.wind.shear_exponent not in exponents:
        yield "weather.shear_height_m has no effect: every turbine has a roughness or an exponent."


def doubts(study: Study) -> Iterator[str]:
    on_default_law = any(_has_default_law(*turbines) for turbines in study.of_kind("wind"))
    if study.wind and study.wind.shear_exponent is not None and on_default_law:
        yield (
            "The wind file's two heights give a shear exponent of "
            f"{study.wind.shear_exponent:.3f}, but the turbines use the default for open sea. Set "
            "weather.shear_height_m to use it."
        )


def _has_default_law(option: Option, wind: Component) -> bool:
    return option.has(wind.path("roughness_m")) and not option.chooses(wind, "roughness_m")


def _in_curve_file(option: Option, wind: Component) -> Iterator[str]:
    curve: PowerCurve = wind.data
    name = Path(wind.keys.power_curve or "").name
    yield from (f"{name}: {notice}" for notice in curve.notices)
    if curve.stops_short and not option.chooses(wind, "cut_out_ms"):
        yield (
            f"{name}: The curve ends at {curve.cut_out_ms:.3g} m/s with "
            f"{curve.power_kw[-1] / curve.peak_kw:.0%} of full power, so the turbine is cut out "
            f"there. Most run up to 20 or 25 m/s. Set {wind.path('cut_out_ms')}, and the last "
            "power is held up to it."
        )


def _in_rating(turbines: Component) -> Iterator[str]:
    """A nameplate that is copied into the study scales the curve down, which few would expect."""
    wind = turbines.keys
    if wind.turbine is None or wind.rated_kw is None:
        return
    listed = catalogue_curve(wind.turbine)
    cut_share = 1 - wind.rated_kw / listed.peak_kw
    if wind.rated_kw == listed.nameplate_kw and cut_share > _NOTABLE_POWER_CHANGE:
        yield (
            f"{turbines.path('rated_kw')} scales the peak of {wind.turbine} from "
            f"{listed.peak_kw:.4g} kW down to "
            f"its nameplate, which takes {cut_share:.0%} off its output. Leave it out to keep the "
            "curve and still be costed by the nameplate."
        )


def _in_roughness(option: Option, wind: Component) -> Iterator[str]:
    is_known_sea = option.plant.weather.climate in BUNDLED
    if is_known_sea or not _has_default_law(option, wind):
        return
    heights_m = np.array([option.base[wind.path("hub_height_m")], option.base["weather.height_m"]])
    sea_m = option.base[wind.path("roughness_m")]
    if not (heights_m > _OPEN_LAND_ROUGHNESS_M).all():
        return
    at_sea, on_land = (
        np.divide(*np.log(heights_m / length_m)) for length_m in (sea_m, _OPEN_LAND_ROUGHNESS_M)
    )
    if abs(change := on_land / at_sea - 1) > _NOTABLE_SPEED_CHANGE:
        yield (
            f"The wind is moved from {heights_m[1]:g} m to a hub at {heights_m[0]:g} m by the "
            f"default roughness, that of open sea. Over open land it would be {abs(change):.0%} "
            f"{'faster' if change > 0 else 'slower'} at the hub. "
            f"Set {wind.path('roughness_m')}: {sea_m:g} at sea, "
            f"{_OPEN_LAND_ROUGHNESS_M:g} on open land."
        )
