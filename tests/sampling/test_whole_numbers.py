"""A component's whole numbers, drawn by a choice."""

import numpy as np
import pytest

import mcrisk
from tests.support import BARE_STUDY, assert_same_outcomes

# A machine costs 1 for each hour that it runs, and the load needs all of them.
GENERATOR = """
diesel = { power_kw = 100, l_per_kwh = 0.25, opex_per_hour = 1, units = 2 }
[uncertain]
"diesel.units" = { dist = "choice", values = [1, 3] }
"""
HOURS = 2 * 8760


@pytest.mark.parametrize(
    ("path", "values"),
    [
        ("wind.count", [0, 1, 5]),
        ("battery.units", [1, 2, 4]),
        ("diesel.units", [1, 2, 70]),
        ("components.night.units", [1, 2, 3]),
        ("fuel_cell.units", [1, 2, 3]),
        ("electrolyser.units", [1, 2, 3]),
        ("electrolyser.stops_per_year", [1, 12, 52]),
    ],
)
def test_each_life_is_the_plant_with_that_number_written(study_file, path, values):
    tables = {
        "wind": {"count": 2, "capex_fixed": 1e5, "power_curve": "curve.csv", "hub_height_m": 60},
        "battery": {"capacity_kwh": 500},
        "diesel": {"power_kw": 500, "min_load": 0.3, "life_hours": 2000, "capex_per_kw": 4000},
        "components.night": {"kind": "diesel", "power_kw": 150, "idle_l_per_kw_hour": 0.03},
        "electrolyser": {"power_kw": 600, "availability": 0.9, "min_load": 0.4},
        "fuel_cell": {"power_kw": 200},
    }
    shared = {"mtbf_hours": 500, "mttr_hours": 50, "opex_per_hour": 3}
    plant = BARE_STUDY.replace("\nwind =", "\n#") + "hydrogen_store.capacity_kg = 300\n"
    for table, keys in tables.items():
        plant += "".join(f"{table}.{key} = {value!r}\n" for key, value in (keys | shared).items())
    drawn = f'[uncertain]\n"{path}" = {{ dist = "choice", values = {values} }}'
    study = mcrisk.load_study(study_file(plant + drawn))
    draws = mcrisk.random_draws(study, 20)
    together = mcrisk.evaluate(study, draws, jobs=1)
    for value in values:
        rows = np.flatnonzero(draws.inputs[path] == value)
        fixed = study.vary({path: value})
        apart = mcrisk.evaluate(fixed, mcrisk.random_draws(fixed, 20).take(rows), jobs=1)
        assert_same_outcomes(apart, together, rows)


def test_the_tornado_and_sobol_follow_the_closed_form(steady):
    # Fuel is 25 l an hour, so this price has a variance of 1 an hour, as the machines have.
    half_width = 3**0.5 / 25
    price = f'{{ dist = "uniform", low = {10 - half_width}, high = {10 + half_width} }}'
    study = steady({}, GENERATOR + f'"prices.diesel.per_l" = {price}')
    results = mcrisk.run(study, lives=10, analyses="sobol,tornado", sobol_base=1024)
    swing = results.tornado.query("metric == 'npv' and factor == 'diesel.units'").iloc[0]
    assert (swing.low_input, swing.high_input) == (1, 3)
    assert [swing.low, swing.base, swing.high] == pytest.approx(-HOURS * np.array([251, 252, 253]))
    assert list(results.sobol.query("metric == 'npv'").st) == pytest.approx([0.5, 0.5], abs=0.02)


def test_a_fraction_in_draws_built_by_hand_is_refused(steady):
    draws = mcrisk.Draws({"diesel.units": np.array([1.5])}, np.zeros((1, 2), int))
    with pytest.raises(mcrisk.InputError, match="must be a whole number in every life"):
        mcrisk.evaluate(steady({}, GENERATOR), draws)
