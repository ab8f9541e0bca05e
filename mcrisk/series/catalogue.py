"""Turbines by name, from the data that windpowerlib and turbine-models install.

Their files are read where they lie. Importing either package would cost a second, and
windpowerlib's curves (ODbL) may not be copied into this one. turbine-models is optional.
"""

import csv
from dataclasses import replace
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from mcrisk.errors import InputError, suggest
from mcrisk.series.curves import LOWEST_LIKELY_CUT_OUT_MS, PowerCurve

DEFAULT_CUT_OUT_MS = 25.0
_WATTS_PER_KW = 1000.0


def turbine_names() -> list[str]:
    rated = [name for name, file in _turbine_models_specs().items() if _spec(file)["rated_power"]]
    return sorted([*_windpowerlib_rows("power_curves"), *rated])


def source_of(name: str) -> str:
    return "windpowerlib" if name in _windpowerlib_rows("power_curves") else "turbine-models"


def maker_of(name: str) -> str:
    """Empty where the catalogue names none."""
    facts = _windpowerlib_rows("turbine_data").get(name) or _spec(_turbine_models_specs()[name])
    return facts.get("manufacturer") or ""


def missing_turbines_notices() -> list[str]:
    if _turbine_models_specs():
        return []
    return [
        "The catalogue lacks its small and reference turbines, since the package turbine-models "
        "is not installed. Install it, on Python 3.13 or older, or give wind.power_curve."
    ]


def catalogue_curve(name: str) -> PowerCurve:
    if source_of(name) == "windpowerlib":
        return _windpowerlib_curve(name)
    # A few are only shapes, with no rating to turn them into kW.
    if (spec_file := _turbine_models_specs().get(name)) and _spec(spec_file)["rated_power"]:
        return _turbine_models_curve(spec_file)
    advice = " ".join([*missing_turbines_notices(), suggest(name, turbine_names())])
    raise InputError(f"'{name}' is not in the catalogue. {advice}")


def _curve(power_kw_at_ms: dict[float, float], cut_out_ms: float, rated_kw: float) -> PowerCurve:
    speed_ms, power_kw = np.array(sorted(power_kw_at_ms.items())).T
    # Measured curves dip below zero where the idle turbine draws power; that is not modelled.
    return PowerCurve(speed_ms, np.maximum(power_kw, 0.0), cut_out_ms, rated_kw)


def _folder_of(package: str) -> Path | None:
    spec = find_spec(package)
    return Path(spec.origin).parent if spec and spec.origin else None


def _rows(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8-sig", newline="") as stream:
        return [{key: cell for key, cell in row.items() if cell} for row in csv.DictReader(stream)]


@cache
def _windpowerlib_rows(table: str) -> dict[str, dict[str, str]]:
    if (folder := _folder_of("windpowerlib")) is None:
        raise InputError("the turbine catalogue needs the package windpowerlib. Install it.")
    rows = _rows(folder / "oedb" / f"{table}.csv")
    return {row.pop("turbine_type"): row for row in rows if "turbine_type" in row}


def _windpowerlib_curve(name: str) -> PowerCurve:
    row = _windpowerlib_rows("power_curves")[name]
    points = {float(speed): float(power) / _WATTS_PER_KW for speed, power in row.items()}
    rated_kw = float(_windpowerlib_rows("turbine_data")[name]["nominal_power"]) / _WATTS_PER_KW
    # It states no cut-out, but its curves run up to theirs, apart from those that stop far short.
    last_ms = max(points) if max(points) >= LOWEST_LIKELY_CUT_OUT_MS else DEFAULT_CUT_OUT_MS
    curve = _curve(points, last_ms, rated_kw)
    return replace(curve, cut_out_ms=min(last_ms, curve.zero_from_ms))


@cache
def _turbine_models_specs() -> dict[str, Path]:
    folder = _folder_of("turbine_models")
    return {file.stem: file for file in folder.glob("specs/*/*.yaml")} if folder else {}


@cache
def _spec(file: Path) -> Any:
    return yaml.safe_load(file.read_text(encoding="utf-8"))


@cache
def _turbine_models_curve(spec_file: Path) -> PowerCurve:
    spec = _spec(spec_file)
    rows = _rows(spec_file.parents[2] / "data" / spec["power_curve_file"])
    rated_kw = float(spec["rated_power"])
    speed, power, to_kw = "Wind Speed [m/s]", "Power [kW]", 1.0
    if power not in rows[0]:
        power, to_kw = "Power [-]", rated_kw
    points = {float(row[speed]): float(row[power]) * to_kw for row in rows if power in row}
    # A measured curve ends at the strongest wind of its test, which says nothing of a cut-out.
    return _curve(points, float(spec["cut_out_wind_speed"] or DEFAULT_CUT_OUT_MS), rated_kw)
