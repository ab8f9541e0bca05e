from collections import Counter

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import mcrisk
from mcrisk.ledger import QUANTITIES
from tests.dispatch import oracle, oracle_parts
from tests.dispatch.oracle_plants import (
    FEATURES,
    PLAIN_FEATURES,
    SWITCHED,
    full_plants,
    plant_with,
    plants,
    unlike_lives,
    write_solar,
)
from tests.support import assert_same_outcomes, read_column

LIVES = 100
OFTEN_ALL_DOWN = {
    f"{name}.{key}": value
    for name in ("fuel_cell", "diesel")
    for key, value in (("units", 1), ("mtbf_hours", 30), ("mttr_hours", 5))
}
lives = st.integers(0, LIVES - 1)


@pytest.fixture(scope="module")
def record(site):
    """The site's series as plain arrays. Each starts on 1 January."""
    write_solar(site)
    series = {name: read_column(site / f"{name}.csv") for name in ("wind", "solar", "load")}
    return series | {"curve": np.loadtxt(site / "curve.csv", delimiter=",", skiprows=1)}


def oracle_life(record, plant, values, draws, life, years):
    start_month = plant.get("start_month", 1)
    first_hour = 24 * sum(oracle_parts.DAYS_IN_MONTH[: start_month - 1])

    def met(series):
        from_start = series[first_hour:]
        pool = from_start[: len(from_start) // 8760 * 8760].reshape(-1, 8760)
        return oracle_parts.weather_met(pool, draws.wind_years[life], years, start_month)

    return oracle.Life(
        {path: float(column[life]) for path, column in values.items()},
        years,
        failures=np.nan if draws.failures is None else float(draws.failures[life]),
        curves={
            name: plant.get(f"{name}.efficiency_curve") for name in ("electrolyser", "fuel_cell")
        },
        cycle_charging="dispatch.strategy" in plant,
    ).run(
        met(record["wind"]),
        record["curve"],
        met(record["solar"]),
        np.resize(np.roll(record["load"], -first_hour), (years, 8760)),
        start_month,
    )


def assert_agrees(record, study, plant, life, all_on=False):
    """Returns the oracle's life. With `all_on`, only its neighbours have features drawn off."""
    draws = mcrisk.random_draws(study, LIVES)
    if all_on:
        for path in draws.inputs.keys() & SWITCHED:
            draws.inputs[path][life] = 1
    outcome = mcrisk.evaluate(study, draws, jobs=1)["base"]
    ledger = outcome.ledger
    expected = oracle_life(record, plant, outcome.values, draws, life, study.years)

    def assert_close(found, wanted, name):
        np.testing.assert_allclose(found, wanted, rtol=1e-9, atol=1e-5, err_msg=name)

    for name in QUANTITIES:
        assert_close(ledger.yearly[name][life], [year[name] for year in expected.yearly], name)
    for own in expected.components:
        if own.size and own.wear:
            assert ledger.replacements[own.name][life].tolist() == own.replacements, own.name
            assert_close(ledger.remaining_life[own.name][life], own.remaining_life, own.name)
    needed_kg = expected.store_needed_kg
    if expected.store.is_supplied and expected.fuel_cell.size:
        needed_kg = np.nan
    assert_close(ledger.h2_store_needed_kg[life], needed_kg, "the store needed")
    np.testing.assert_array_equal(ledger.lost_hours[life], expected.lost_hours)
    return expected


@settings(max_examples=5)
@given(plant=full_plants(), life=lives)
@example(plant=plant_with(FEATURES, 3) | OFTEN_ALL_DOWN, life=1)
def test_a_life_with_every_feature_agrees_with_the_oracle(record, study_file, plant, life):
    assert_agrees(record, unlike_lives(study_file, plant), plant, life, all_on=True)


@settings(max_examples=10)
@given(plant=plants(), life=lives)
def test_a_life_with_some_features_agrees_with_the_oracle(record, study_file, plant, life):
    assert_agrees(record, unlike_lives(study_file, plant), plant, life)


@settings(max_examples=5)
@given(plant=plants(PLAIN_FEATURES), life=lives)
def test_a_plain_life_agrees_with_the_oracle(record, study_file, plant, life):
    """The kernel runs a plain plant in a loop of its own."""
    plant = plant | {"years": 2}
    assert_agrees(record, unlike_lives(study_file, plant), plant, life)


def test_the_comparison_meets_every_rule(record, study_file):
    # The store needed is defined only without deliveries, and peaks only if the store refills.
    self_supplied = set(FEATURES) - {"deliveries"}
    windy = {"wind.count": 6, "electrolyser.power_kw": 2500, "hydrogen_store.capacity_kg": 20000}
    fired = Counter()
    for plant in (plant_with(FEATURES, 1), plant_with(self_supplied, 2) | windy):
        life = assert_agrees(record, unlike_lives(study_file, plant), plant, 0, all_on=True)
        for year in life.yearly:
            fired.update(year)
        fired.update({own.name: sum(own.replacements) for own in life.components})
    assert life.store_needed_kg > life.gap_kg

    rare = ("stranded_hours", "blocked_repairs", "blocked_deliveries")
    eased = ("eased_fuel_cell_kwh", "eased_grid_kwh", "eased_battery_out_kwh")
    replaced = ("battery", "electrolyser", "fuel_cell", "diesel")
    assert [name for name in (*QUANTITIES, *rare, *eased, *replaced) if fired[name] < 1] == []
    for name in ("electrolyser", "fuel_cell", "diesel"):
        assert fired[f"{name}_unit_hours"] > fired[f"{name}_hours"], name


@pytest.mark.usefixtures("record")
@settings(max_examples=10)
@given(plant=full_plants() | plants())
# With all of these off, a life alone runs in the plain loop.
@example(plant=plant_with(["grid", "minimum load", "leakage", "deliveries", "lead time"], 0))
def test_a_life_is_the_same_alone_and_among_others(study_file, plant):
    study = unlike_lives(study_file, plant)
    draws = mcrisk.random_draws(study, LIVES)
    # In the first lives, one feature each is off, and then all of them.
    switched = [path for path in SWITCHED if path in draws.inputs]
    for life, path in enumerate(switched):
        draws.inputs[path][[life, len(switched)]] = 0
    together = mcrisk.evaluate(study, draws, jobs=1)

    for life in range(len(switched) + 2):
        alone = mcrisk.evaluate(study, draws.take([life]), jobs=1)
        assert_same_outcomes(alone, together, [life])
        own, among = alone["base"].ledger, together["base"].ledger
        np.testing.assert_array_equal(own.lost_hours[0], among.lost_hours[life])
        for table in ("yearly", "replacements", "remaining_life"):
            for name, rows in getattr(among, table).items():
                np.testing.assert_array_equal(getattr(own, table)[name][0], rows[life], name)
