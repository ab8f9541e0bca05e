"""Reading `results.json.gz` of release 0.1.0, as the plain data of format 2.

This module is frozen. It imports nothing from the model, so no change there can break it.
"""

import gzip
import io
import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcrisk.errors import InputError
from mcrisk.files import read_bytes, refuse_if_too_large
from mcrisk.limits import MOST_FILE_MB

FORMAT_1_FILE = "results.json.gz"
_KINDS = (
    *("wind", "solar", "battery", "grid", "electrolyser"),
    *("hydrogen_store", "oxygen_store", "fuel_cell", "diesel"),
)
_CATALOGUE = Path(__file__).with_name("format1_catalogue.json")


def read_format1(file: Path) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    """The content, and the tables that it names."""
    with gzip.open(io.BytesIO(read_bytes(file))) as stream:
        text = stream.read(MOST_FILE_MB * 1_000_000 + 1)
    refuse_if_too_large(len(text), MOST_FILE_MB)
    whole = json.loads(text)
    if whole["format"] != 1:
        raise InputError(f"is in format {whole['format']}, and a file of this name must be in 1.")
    old, lives = _untagged(whole["results"]), _untagged(whole["lives"])
    tables: dict[str, pd.DataFrame] = {}

    def named(name: str, table: pd.DataFrame | None) -> str | None:
        if table is None:
            return None
        tables[name] = table
        return name

    base_case = old["base_case"]
    base_case["years"] = named("base_case", _base_case_years(base_case.pop("outcomes")))
    base_case["verdict"] = _verdict(base_case["verdict"])
    findings = {}
    if risk := old["risk"]:
        if precision := risk["precision"]:
            precision["convergence"] = named("convergence", precision["convergence"])
        findings["risk"] = risk | {
            **{name: named(name, risk[name]) for name in ("years", "outages", "scenarios")},
            "verdict": _verdict(risk["verdict"]),
            "month_pairings": named("pairings", old["month_pairings"]),
            "calm_spells": named("calm_spells", old["calm_spells"]),
        }
    if old["sobol"] is not None:
        findings["sobol"] = {"indices": named("sobol", old["sobol"])}
    if old["tornado"] is not None:
        findings["tornado"] = {
            "swings": named("tornado", old["tornado"]),
            "errors": named("tornado_se", old["tornado_se"]),
            "spider": named("spider", old["spider"]),
        }
    if decision := old["decision"]:
        findings["decision"] = decision | {
            "options": named("decision", decision["options"]),
            "information": named("information", decision["information"]),
        }
    content = {
        "study": _study(old["study"]),
        "catalogue": json.loads(_CATALOGUE.read_bytes()),
        "base_case": base_case,
        "findings": findings,
        **{key: old[key] for key in ("settings", "notices", "versions")},
        "needs_correction": True,
        "lives": {"file": lives["name"], "sha256": lives["sha256"]} if risk else None,
    }
    return content, tables


def _untagged(plain: Any) -> Any:
    """Format 1 wraps all that JSON lacks as `{"$": kind, "of": content}`."""
    if isinstance(plain, list):
        return [_untagged(part) for part in plain]
    if not isinstance(plain, dict):
        return plain
    if "$" not in plain:
        return {key: _untagged(part) for key, part in plain.items()}
    content = _untagged(plain["of"])
    match plain["$"]:
        case "float":
            return float(content)
        case "pairs":
            return {tuple(key) if isinstance(key, list) else key: part for key, part in content}
        case "array":
            return np.reshape(content["values"], content["shape"]).tolist()
        case "table":
            return pd.DataFrame(
                {name: pd.Series(values, dtype=dtype) for name, dtype, values in content}
            )
    return content


def _verdict(old: dict[str, Any]) -> dict[str, Any]:
    keys = ("lacks_unpriced_oxygen", "lives_off_initial_fill")
    return old | {"flattered": {key: old[key] for key in keys}}


def _study(old: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in old.items() if key != "weather"} | {
        "kinds": _KINDS,
        "named_components": {},
        "options": {name: _option(option) for name, option in old["options"].items()},
        "uncertain": [
            item["target"] | {key: item[key] for key in ("distribution", "options")}
            for item in old["uncertain"]
        ],
        "correlated": [
            group | {"ranks": [[*pair, rank] for pair, rank in group["ranks"].items()]}
            for group in old["correlated"]
        ],
        "scenarios": {name: _study(scenario) for name, scenario in old["scenarios"].items()},
    }


def _option(old: dict[str, Any]) -> dict[str, Any]:
    read = {"wind": {"curve": old["curve"]}, "solar": {"output": old["solar"]}}
    return {
        "given": dict(_by_path(old["plant"])),
        "base": {path: None if math.isnan(value) else value for path, value in old["base"].items()},
        "components": {name: read.get(name, {}) for name in _KINDS if name in old["built"]},
        **{key: old[key] for key in ("drawn", "load")},
    }


def _by_path(table: dict[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict) and value:
            yield from _by_path(value, f"{above}{key}.")
        else:
            yield above + key, value


def _base_case_years(outcomes: dict[str, Any]) -> pd.DataFrame:
    rows = []
    for option, outcome in outcomes.items():
        costs, cash = outcome["costs"], np.array(outcome["cash"])
        yearly = {
            **outcome["ledger"]["yearly"],
            **{f"cost_{line}": cost for line, cost in costs["items"].items()},
            "net_cost": sum(map(np.array, costs["items"].values())),
            "cash_flow": cash,
            "cumulative_discounted_cash": (cash * costs["discount"]).cumsum(axis=1),
            "discount_factor": costs["discount"],
        }
        if debt := outcome["debt"]:
            yearly |= {f"loan_{name}": values for name, values in debt["schedule"].items()}
            yearly |= {"equity_cash": debt["equity_cash"], "debt_service_cover": debt["cover"]}
        for quantity, (values,) in yearly.items():
            by_year = enumerate(values, start=cash.shape[1] - len(values))
            rows += [(option, year, quantity, float(value)) for year, value in by_year]
    return pd.DataFrame(rows, columns=["option", "year", "quantity", "value"])
