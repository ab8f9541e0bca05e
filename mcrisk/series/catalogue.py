"""Turbines by name, from the data that windpowerlib and turbine-models install.

Their files are read where they lie. Importing either package would cost a second, and
windpowerlib's curves (ODbL) may not be copied into this one.
"""

import csv
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from mcrisk.errors import InputError, suggest
from mcrisk.series.curves import PowerCurve

DEFAULT_CUT_OUT_MS = 25.0
_WATTS_PER_KW = 1000.0


def turbine_names() -> list[str]:
    rated = [name for name, file in _turbine_models_specs().items() if _spec(file)["rated_power"]]
    return sorted([*_windpowerlib_rows(), *rated])


def source_of(name: str) -> str:
    return "windpowerlib" if name in _windpowerlib_rows() else "turbine-models"


def catalogue_curve(name: str) -> PowerCurve:
    if row := _windpowerlib_rows().get(name):
        points = {float(speed): float(power) / _WATTS_PER_KW for speed, power in row.items()}
        return _curve(points, DEFAULT_CUT_OUT_MS)
    # A few are only shapes, with no rating to turn them into kW.
    if (spec_file := _turbine_models_specs().get(name)) and _spec(spec_file)["rated_power"]:
        return _turbine_models_curve(spec_file)
    raise InputError(f"'{name}' is not in the catalogue. {suggest(name, turbine_names())}")


def _curve(power_kw_at_ms: dict[float, float], cut_out_ms: float) -> PowerCurve:
    speed_ms, power_kw = np.array(sorted(power_kw_at_ms.items())).T
    # Measured curves dip below zero where the idle turbine draws power; that is not modelled.
    return PowerCurve(speed_ms, np.maximum(power_kw, 0.0), cut_out_ms)


def _folder_of(package: str) -> Path:
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise InputError(f"the turbine catalogue needs the package {package}. Install it.")
    return Path(spec.origin).parent


def _rows(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8-sig", newline="") as stream:
        return [{key: cell for key, cell in row.items() if cell} for row in csv.DictReader(stream)]


@cache
def _windpowerlib_rows() -> dict[str, dict[str, str]]:
    rows = _rows(_folder_of("windpowerlib") / "oedb" / "power_curves.csv")
    return {row.pop("turbine_type"): row for row in rows}


@cache
def _turbine_models_specs() -> dict[str, Path]:
    return {file.stem: file for file in _folder_of("turbine_models").glob("specs/*/*.yaml")}


@cache
def _spec(file: Path) -> Any:
    return yaml.safe_load(file.read_text(encoding="utf-8"))


def _turbine_models_curve(spec_file: Path) -> PowerCurve:
    spec = _spec(spec_file)
    rows = _rows(spec_file.parents[2] / "data" / spec["power_curve_file"])
    speed, power, to_kw = "Wind Speed [m/s]", "Power [kW]", 1.0
    if power not in rows[0]:
        power, to_kw = "Power [-]", float(spec["rated_power"])
    points = {float(row[speed]): float(row[power]) * to_kw for row in rows if power in row}
    return _curve(points, float(spec["cut_out_wind_speed"] or DEFAULT_CUT_OUT_MS))
