"""No key is accepted and ignored, and no money key touches the physics."""

import json
import re
from collections import defaultdict
from functools import cache
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import mcrisk
from mcrisk.components import DEFAULT_ORDER, KINDS
from mcrisk.study.schema import schema_of, value_at
from tests.support import assert_same_outcomes, write_series

KEYS, TABLES = schema_of().keys, schema_of().tables
WEAR = "capex_fixed = 1000, life_years = 1.3"
BREAKS = f"{WEAR}, mtbf_hours = 500, mttr_hours = 50"
MOVES = "volatility = 0.1, reversion = 0.5"
STUDY = f"""
format = 1
name = "Everything matters"
years = 3
weather = {{ climate = "ocean_farm_1", pool_years = 4 }}
wind = {{ count = 2, power_curve = "curve.csv", hub_height_m = 60, {BREAKS} }}
solar = {{ power_kw = 100, file = "sun.csv", {BREAKS} }}
source = {{ power_kw = 30, file = "stream.csv", {BREAKS} }}
battery = {{ capacity_kwh = 900, max_soc = 0.9, initial_soc = 0.5, c_rate = 0.3, {BREAKS} }}
grid = {{ power_kw = 50, export_kw = 20, {BREAKS} }}
electrolyser = {{ power_kw = 500, availability = 0.9, {BREAKS} }}
hydrogen_store = {{ capacity_kg = 900, compressor_kw = 20, {WEAR} }}
oxygen_store = {{ capacity_kg = 900, compressor_kw = 20, {WEAR} }}
sales = {{ hydrogen = true, heat_share = 0.2 }}
labour = {{ salary_per_year = 1e5, shifts_per_year = 10 }}
hydrogen_delivery = {{}}
fuel_delivery = {{}}
fuel_cell = {{ power_kw = 200, {BREAKS} }}
diesel = {{ power_kw = 150, {BREAKS} }}
fuel_tank = {{ capacity_l = 9000, {WEAR} }}
dispatch.strategy = "cycle_charging"

[finance]
discount_rate = 0.07
inflation = 0.02
salvage = true
cost_index = 800
per_usd = 10
tax = {{ rate = 0.22, depreciation_years = 3 }}
loan = {{ share = 0.6, interest_rate = 0.05, years = 3 }}

[fish]
harvest_kg_per_year = 1e6
count = 1e7
growth = [[0, 0.03]]
stages = [{{ weeks = 20 }}]

[load.generator]
monthly_mean_kw = [300, 400, 500, 600, 500, 400, 300, 400, 500, 600, 500, 450]
scatter = 0.3

[prices]
diesel = {{ per_l = 15, {MOVES} }}
co2 = {{ per_t = 500, {MOVES} }}
hydrogen = {{ per_kg = 60, {MOVES} }}
electricity = {{ per_kwh = 1, {MOVES} }}
peak_power = {{ per_kw_month = 50, {MOVES} }}
unserved = {{ per_kwh = 40, {MOVES} }}
hydrogen_sale = {{ per_kg = 50, {MOVES} }}
oxygen = {{ per_kg = 2, {MOVES} }}
oxygen_shortfall = {{ per_kg = 9, {MOVES} }}
heat = {{ per_kwh = 1, {MOVES} }}
export = {{ per_kwh = 1, {MOVES} }}
"""
QUICK_STUDY = re.sub(
    r"\[load.generator\]\n.*\n.*",
    "[load]\nconstant_kw = 450",
    STUDY.replace("years = 3", "years = 2").replace("pool_years = 4", "pool_years = 1"),
)
CERTAIN = {"chance": 1.0, "in_years": [1, 1]}
# Keys that need another starting point, or whose change cannot be derived from their value.
STARTS = {
    "load.constant_kw": {"load.constant_kw": 400},
    "load.generator.spacing_days": {"load.generator.farms": [{}, {}]},
    "weather.height_m": {"weather.file": "no_height.csv", "weather.height_m": 80},
    "weather.pool_years": {"weather.pool_years": 1},
    "finance.nominal_discount_rate": {"finance.nominal_discount_rate": 0.09},
    "finance.tax.declining_balance": {"finance.tax.declining_balance": 0.2},
    "finance.loan.covenant": {"finance.loan.covenant": 1.2, "prices.heat.per_kwh": 1000},
    "fish.cycle_weeks": {"fish.cycle_weeks": 10},
    **{path: {"electrolyser.alkaline": {}} for path in KEYS if ".alkaline." in path},
    "weather.block_years": {"weather.resample": "blocks", "weather.block_years": 1},
    "weather.season_months": {"weather.resample": "seasons"},
    "wind.shear_exponent": {"wind.shear_exponent": 0.1},
    **{path: {path: 700.0} for path in KEYS if path.endswith(".life_hours")},
    **{
        f"{table}.{key}": {f"{table}.{leader}": value}
        for key, leader, value in (
            ("curve_scale", "efficiency_curve", [[0.1, 0.6], [1, 0.5]]),
            ("schedule_scale", "by_year", [3, 4]),
        )
        for table in TABLES
    },
    **{f"{kind}.capex_growth": {f"{kind}.from_year": 2} for kind in KINDS},
    **{f"{kind}.until_year": {f"{kind}.until_year": 1} for kind in KINDS},
    **{
        f"{kind}.lead_years": {f"{kind}.from_event": "permit", "events.permit": CERTAIN}
        for kind in KINDS
    },
    **{
        f"{name}.capex_{key}": {
            name: {kind.table.capex_key: 9, "capex_exponent": 0.9, "capex_at": 7}
        }
        for name, kind in KINDS.items()
        for key in ("exponent", "at")
    },
    "dispatch.refill": {"battery.hold_back": 0.9, "dispatch.strategy": "load_following"},
    "dispatch.store_refill": {
        "dispatch.store_refill": 1.0,
        "hydrogen_store.hold_back": 0.99,
        "diesel.power_kw": 900,
    },
    "dispatch.fill_ratio": {"dispatch.fill_ratio": 1.0},
    "dispatch.forecast_error_ms": {"dispatch.forecast_margin": 1},
    "hydrogen_store.hold_back": {"hydrogen_store.hold_back": 0.99, "diesel.power_kw": 900},
    "access.window_hours": {"access.max_wind_ms": 10},
    "grid.charge_below": {"grid.charges_battery": True, "prices.electricity.file": "spot.csv"},
    "electrolyser.max_price": {
        "electrolyser.from_grid": True,
        "prices.electricity.file": "spot.csv",
    },
    "hydrogen_demand.kg_per_day": {"hydrogen_demand.kg_per_day": 9},
    "hydrogen_demand.scale": {"hydrogen_demand.kg_per_day": 9},
    **{
        f"prices.{name}.exchange_rate": {
            f"prices.{name}": {"file": "euro.csv", "exchange_rate": 11}
        }
        for name in ("electricity", "export")
    },
    **{path: {"diesel.idle_l_per_kw_hour": 0.1} for path in KEYS if ".reserve." in path},
    "diesel.curve_scale": {"diesel.fuel_curve": [[0.25, 0.36], [1, 0.28]]},
}
CHANGES = {
    "finance.loan.covenant": 1e9,
    "wind.rated_kw": 700,
    "wind.cut_out_ms": 15,
    "wind.elevation_m": 1000,
    "diesel.min_run_hours": 3,
    "dispatch.reserve.of_wind": 1,
    "dispatch.reserve.of_solar": 1,
    "dispatch.set_point_soc": 0.5,
    "dispatch.charge_load": 0.5,
    "access.max_wind_ms": 10,
}
NUMERIC = [
    path
    for path, key in KEYS.items()
    if key.is_number and key.fact("role") not in ("reading", "analysis")
]


@cache
def outcome_of_text(file, settings_json):
    return outcome_of(file, json.loads(settings_json))


@cache
def loaded(file):
    """Its variants then share the files and the generated wind."""
    return mcrisk.load_study(file)


def outcome_of(file, settings):
    study = loaded(file).vary(settings)
    return study, mcrisk.evaluate(study, mcrisk.random_draws(study, 1), jobs=1)["base"]


def changed(path, value):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + 1
    return CHANGES.get(path) or (0.8 * value if value else 0.05)


@pytest.fixture(scope="module")
def file(study_file, site):
    (site / "no_height.csv").write_text((site / "wind.csv").read_text().replace("_80m", ""))
    write_series(site / "sun.csv", "pv_kw", np.tile(np.arange(24) // 12 * 0.8, 365))
    write_series(site / "stream.csv", "output_kw", np.resize([0.5, 0.6, 0.7], 8760))
    write_series(site / "spot.csv", "price_nok_per_kwh", np.resize([0.01, 0.6, 0.7], 8760))
    write_series(site / "euro.csv", "price_eur_per_kwh", np.resize([0.01, 0.06, 0.07], 8760))
    return study_file(STUDY)


@pytest.mark.parametrize("path", NUMERIC)
def test_every_numeric_key_moves_some_result(file, path, monkeypatch):
    monkeypatch.chdir(file.parent)
    start = STARTS.get(path, {})
    study, before = outcome_of_text(file, json.dumps(start))
    value = changed(path, value_at(study.options["base"].plant, path))
    _, after = outcome_of(file, start | {path: value})

    assert any(
        not np.allclose(before.metrics[name], values, rtol=1e-12, atol=0, equal_nan=True)
        for name, values in after.metrics.items()
    )

    def physics(ledger):
        tables = (
            ledger.yearly,
            ledger.replacements,
            ledger.remaining_life,
            {"o2": ledger.o2_initial_kg},
        )
        return [values.tolist() for table in tables for values in table.values()]

    is_money = KEYS[path].fact("role") == "money"
    assert (physics(before.ledger) == physics(after.ledger)) == is_money


def groups_of_keys(kind):
    """Pairs of a starting point and keys that can be set together."""
    groups, apart = defaultdict(list), (".elevation_m", ".existing")
    for path in (path for path in NUMERIC if path.startswith(f"{kind}.")):
        groups[json.dumps(STARTS.get(path, {})), path.endswith(apart) and path].append(path)
    return [(json.loads(start), paths) for (start, _), paths in groups.items()]


@pytest.mark.usefixtures("file")
@pytest.mark.parametrize("kind", KINDS)
def test_every_key_of_a_named_component_can_be_uncertain_varied_and_sized(
    study_file, kind, site, monkeypatch
):
    monkeypatch.chdir(site)

    def named(values):
        return {re.sub(f"^{kind}", f"components.my_{kind}", path): values[path] for path in values}

    def life(study, inputs):
        """Without breakdowns, which follow from the name."""
        events = {name: np.zeros(1) for name in study.events}
        draws = mcrisk.Draws(inputs, np.zeros((1, 2), int), events=events)
        return mcrisk.evaluate(study, draws, jobs=1)

    opening = f'\ncomponents.my_{kind} = {{ kind = "{kind}", until_year = 2,'
    text = QUICK_STUDY.replace(f"\n{kind} = {{", opening, 1)
    short = mcrisk.load_study(study_file(QUICK_STUDY))
    for start, paths in groups_of_keys(kind):
        plant = short.vary(start).options["base"].plant
        high = {path: changed(path, value_at(plant, path)) for path in paths}
        low = {path: 0.9 * high[path] for path in paths if KEYS[path].holds(float)}
        expected = life(short.vary(start | high | low), {})

        drawn = '{ dist = "uniform", low = 0.9, high = 1, relative = true }'
        whole = {path: high.pop(path) for path in paths if KEYS[path].holds(int)}
        start.pop(f"{kind}.until_year", None)  # a setting would pin it
        lines = [text, "[uncertain]", *(f'"{path}" = {drawn}' for path in named(low))]
        lines += [f'"{path}" = {{ dist = "choice", values = [1, 2] }}' for path in named(whole)]
        study = mcrisk.load_study(study_file("\n".join(lines)), named(start | high))
        inputs = named(dict.fromkeys(low, 0.9) | whole)
        inputs = {path: np.array([value], float) for path, value in inputs.items()}
        assert_same_outcomes(life(study, inputs), expected)
        assert_same_outcomes(life(study.vary(named(low | whole)), {}), expected)

        ends = {path: (low[path], high[path]) for path in low}
        ends |= {path: (number - 1, number) for path, number in whole.items()}
        ranges = [
            f'vary."{path}" = {{ low = {least}, high = {most} }}'
            for path, (least, most) in named(ends).items()
        ]
        for some in (ranges[first : first + 12] for first in range(0, len(ranges), 12)):
            sized = study_file("\n".join([text, "[sizing]", 'minimise = "npc"', *some]))
            assert len(mcrisk.load_study(sized, named(start | high)).sizing.variables) == len(some)


def test_the_keys_of_every_component_are_covered():
    assert {f"{name}.replacement_share" for name in KINDS} <= set(NUMERIC)
    assert len(KINDS) >= 10


@pytest.mark.parametrize(
    ("path", "before", "after"),
    [
        (
            "dispatch.order",
            *([*DEFAULT_ORDER[:-2], *last] for last in permutations(DEFAULT_ORDER[-2:])),
        ),
        ("diesel.fuel_curve", [[0.25, 0.36], [1, 0.28]], [[0.25, 0.36], [1, 0.29]]),
        ("remove.components", [], ["diesel"]),
    ],
)
def test_a_list_moves_some_result(file, path, before, after):
    first, second = (outcome_of(file, {path: value})[1].metrics for value in (before, after))
    assert first["diesel_l"] != second["diesel_l"]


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
    output = np.tile(np.arange(24) // 12, 2 * 365) * values / 15
    write_series(folder / "sun.csv", "pv_kw", output)
    write_series(folder / "price.csv", "price_nok_per_kwh", values / 10)
    write_series(folder / "boats.csv", "hydrogen_kg", values / 10)
    return {
        "prices.electricity": {"file": folder / "price.csv"},
        "prices.export": {"file": folder / "price.csv"},
        "hydrogen_demand": {"file": folder / "boats.csv"},
        "solar": {"file": folder / "sun.csv", "unit": "kW"},
        "source": {"file": folder / "sun.csv", "unit": "kW"},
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
    "path", [p for p, key in KEYS.items() if key.holds(int) and key.fact("role") == "reading"]
)
def test_every_numeric_key_for_reading_moves_some_result(file, flawed_files, path):
    start = flawed_files | {"weather.stuck_hours": 0}
    before, after = (
        outcome_of(file, start | {path: value})[1].metrics["npc"]
        for value in READING_CHANGES[path.rpartition(".")[2]]
    )
    assert before != after
