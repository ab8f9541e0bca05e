"""No key is accepted and ignored, and no money key touches the physics."""

import numpy as np
import pandas as pd
import pytest

import mcrisk
from mcrisk.study.schema import COMPONENTS, KEYS, value_at

WEAR = "capex_fixed = 1000, life_years = 1.3"
STUDY = f"""
format = 1
name = "Everything matters"
years = 2
weather = {{ climate = "ocean_farm_1", pool_years = 1 }}
wind = {{ count = 2, power_curve = "curve.csv", hub_height_m = 60, {WEAR} }}
battery = {{ capacity_kwh = 900, max_soc = 0.9, initial_soc = 0.5, c_rate = 0.3, {WEAR} }}
electrolyser = {{ power_kw = 500, {WEAR} }}
hydrogen_store = {{ capacity_kg = 900, {WEAR} }}
hydrogen_delivery = {{}}
fuel_cell = {{ power_kw = 200, {WEAR} }}
diesel = {{ power_kw = 150, {WEAR} }}
finance = {{ discount_rate = 0.07, salvage = true }}

[load.generator]
monthly_mean_kw = [300, 400, 500, 600, 500, 400, 300, 400, 500, 600, 500, 450]
scatter = 0.3

[prices]
diesel = {{ per_l = 15 }}
co2 = {{ per_t = 500 }}
hydrogen = {{ per_kg = 60 }}
unserved = {{ per_kwh = 40 }}
"""
# Keys that need another starting point, or whose change cannot be derived from their value.
STARTS = {
    "load.constant_kw": {"load.constant_kw": 400},
    "weather.height_m": {"weather.file": "no_height.csv", "weather.height_m": 80},
    "wind.shear_exponent": {"wind.shear_exponent": 0.1},
    **{path: {path: 700.0} for path in KEYS if path.endswith(".life_hours")},
}
CHANGES = {"wind.rated_kw": 700, "wind.cut_out_ms": 15}
NUMERIC = [path for path, key in KEYS.items() if key.is_number and key.fact("role") != "reading"]


def outcome_of(file, settings):
    study = mcrisk.load_study(file, settings)
    return study, mcrisk.evaluate(study, mcrisk.base_draws(study))["base"]


def changed(path, value):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + 1
    return CHANGES.get(path) or (0.8 * value if value else 0.05)


@pytest.fixture(scope="module")
def file(study_file, site):
    (site / "no_height.csv").write_text((site / "wind.csv").read_text().replace("_80m", ""))
    return study_file(STUDY)


@pytest.mark.parametrize("path", NUMERIC)
def test_every_numeric_key_moves_some_result(file, path, monkeypatch):
    monkeypatch.chdir(file.parent)
    start = STARTS.get(path, {})
    study, before = outcome_of(file, start)
    value = changed(path, value_at(study.options["base"].plant, path))
    _, after = outcome_of(file, start | {path: value})

    assert any(
        not np.allclose(before.metrics[name], values, rtol=1e-12, atol=0, equal_nan=True)
        for name, values in after.metrics.items()
    )

    def physics(ledger):
        tables = (ledger.yearly, ledger.replacements, ledger.remaining_life)
        return [values.tolist() for table in tables for values in table.values()]

    is_money = KEYS[path].fact("role") == "money"
    assert (physics(before.ledger) == physics(after.ledger)) == is_money


def test_the_keys_of_every_component_are_covered():
    assert {f"{name}.replacement_share" for name in COMPONENTS} <= set(NUMERIC)
    assert len(COMPONENTS) == 6


@pytest.fixture(scope="module")
def flawed_files(tmp_path_factory):
    """A year with a gap of 5 hours, 30 hours of one value, and dates that could be in any order."""
    folder = tmp_path_factory.mktemp("flawed")
    values = np.random.default_rng(0).uniform(4, 14, 2 * 8760).round(2)
    values[100:105], values[9000:9030] = np.nan, 9
    frame = pd.DataFrame(
        {"speed_80m": values, "speed_40m": 0.9 * values, "speed_10m": 0.5 * values}
    )
    frame.assign(load_kw=30 * values).to_csv(folder / "both.csv", index=False)
    return {
        "weather.file": folder / "both.csv",
        "weather.height_m": 80,
        "load.file": folder / "both.csv",
    }


READING_CHANGES = {
    "step_minutes": (60, 30),
    "max_gap_hours": (6, 4),
    "stuck_hours": (24, 0),
    "shear_height_m": (40, 10),
}


@pytest.mark.parametrize(
    "path", [p for p, key in KEYS.items() if key.holds(int) and p not in NUMERIC]
)
def test_every_numeric_key_for_reading_moves_some_result(file, flawed_files, path):
    start = flawed_files | {"weather.stuck_hours": 0}
    before, after = (
        outcome_of(file, start | {path: value})[1].metrics["curtailed_kwh"]
        for value in READING_CHANGES[path.partition(".")[2]]
    )
    assert before != after
