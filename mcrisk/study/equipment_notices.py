"""Warnings where a turbine's or a compressor's model is used beyond what it rests on."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.series.catalogue import catalogue_curve
from mcrisk.series.climate import BUNDLED
from mcrisk.series.curves import PowerCurve
from mcrisk.study.model import Option, Study

_OPEN_LAND_ROUGHNESS_M = 0.03
_NOTABLE_SPEED_CHANGE = 0.035
_NOTABLE_POWER_CHANGE = 0.05
_TURTON_LOW_KW, _TURTON_HIGH_KW = 450.0, 3000.0
_LIKELY_RANGE = np.array([0.01, 0.99])


def equipment_notices(study: Study) -> Iterator[str]:
    for option in study.options.values():
        if option.curve is not None:
            yield from _in_curve_file(option, option.curve)
            yield from _in_rating(option)
            yield from _in_roughness(option)
    for store in ("hydrogen_store", "oxygen_store"):
        yield from _in_compressors(study, f"{store}.compressor_kw")


def _in_curve_file(option: Option, curve: PowerCurve) -> Iterator[str]:
    wind = option.plant.wind
    name = Path(wind.power_curve or "").name
    yield from (f"{name}: {notice}" for notice in curve.notices)
    if curve.stops_short and not _is_chosen(option, "cut_out_ms"):
        yield (
            f"{name}: The curve ends at {curve.cut_out_ms:.3g} m/s with "
            f"{curve.power_kw[-1] / curve.peak_kw:.0%} of full power, so the turbine is cut out "
            "there. Most run up to 20 or 25 m/s. Set wind.cut_out_ms, and the last power is held "
            "up to it."
        )


def _in_rating(option: Option) -> Iterator[str]:
    """A nameplate that is copied into the study scales the curve down, which few would expect."""
    wind = option.plant.wind
    if wind.turbine is None or wind.rated_kw is None:
        return
    listed = catalogue_curve(wind.turbine)
    cut_share = 1 - wind.rated_kw / listed.peak_kw
    if wind.rated_kw == listed.nameplate_kw and cut_share > _NOTABLE_POWER_CHANGE:
        yield (
            f"wind.rated_kw scales the peak of {wind.turbine} from {listed.peak_kw:.4g} kW down to "
            f"its nameplate, which takes {cut_share:.0%} off its output. Leave it out to keep the "
            "curve and still be costed by the nameplate."
        )


def _in_roughness(option: Option) -> Iterator[str]:
    is_known_sea = option.plant.weather.climate in BUNDLED
    if is_known_sea or not option.has("wind.roughness_m") or _is_chosen(option, "roughness_m"):
        return
    heights_m = np.array([option.base["wind.hub_height_m"], option.base["weather.height_m"]])
    sea_m = option.base["wind.roughness_m"]
    if not (heights_m > _OPEN_LAND_ROUGHNESS_M).all():
        return
    at_sea, on_land = (
        np.divide(*np.log(heights_m / length_m)) for length_m in (sea_m, _OPEN_LAND_ROUGHNESS_M)
    )
    if abs(change := on_land / at_sea - 1) > _NOTABLE_SPEED_CHANGE:
        yield (
            f"The wind is moved from {heights_m[1]:g} m to a hub at {heights_m[0]:g} m by the "
            f"default roughness, that of open sea. Over open land it would be {abs(change):.0%} "
            f"{'faster' if change > 0 else 'slower'} at the hub. Set wind.roughness_m: {sea_m:g} "
            f"at sea, {_OPEN_LAND_ROUGHNESS_M:g} on open land."
        )


def _is_chosen(option: Option, key: str) -> bool:
    return key in option.plant.wind.model_fields_set or f"wind.{key}" in option.drawn


def _in_compressors(study: Study, path: str) -> Iterator[str]:
    sizes_kw = _likely_values(study, path)
    for side, outside_kw in (
        ("below", sizes_kw[(sizes_kw > 0) & (sizes_kw < _TURTON_LOW_KW)]),
        ("above", sizes_kw[sizes_kw > _TURTON_HIGH_KW]),
    ):
        if outside_kw.size:
            span = " to ".join(
                dict.fromkeys(f"{round(kw, 1):,g}" for kw in np.sort(outside_kw)[[0, -1]])
            )
            yield (
                f"{path} is {span} kW, {side} the {_TURTON_LOW_KW:,.0f}–{_TURTON_HIGH_KW:,.0f} kW "
                "that Turton's correlation was fitted to, so its cost is an extrapolation. If you "
                f"have a quote, add it to {path.replace('compressor_kw', 'capex_fixed')} instead."
            )


def _likely_values(study: Study, path: str) -> Floats:
    """Each option's value, or the ends of its likely range where it is drawn."""
    ends = {
        item.name: item.distribution.quantile(_LIKELY_RANGE)
        for item in study.uncertain
        if item.target.path == path
    }
    users = (name for name, option in study.options.items() if option.uses(path))
    return np.ravel([study.values(name, ends, len(_LIKELY_RANGE))[path] for name in users])
