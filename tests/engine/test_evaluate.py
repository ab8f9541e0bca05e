from dataclasses import replace

import numpy as np
import pytest

import mcrisk
from mcrisk.engine import dispatching as engine
from tests.support import BARE_STUDY, LINEAR, SMALL_STUDY, assert_same_outcomes, write_series


@pytest.fixture(scope="module")
def study(study_file):
    wear = '"battery.life_years" = { dist = "choice", values = [1, 2] }'
    text = SMALL_STUDY.replace("fuel_cell.capex", "battery.life_years = 2\nfuel_cell.capex") + wear
    return mcrisk.load_study(study_file(text), {"battery.capex_fixed": 1e5})


@pytest.fixture
def dispatched(monkeypatch):
    """The number of lives in each group that is dispatched."""
    sizes, dispatch = [], engine.dispatch

    def counting(groups, *more):
        sizes.extend(len(group.wind_years) for group in groups)
        return dispatch(groups, *more)

    monkeypatch.setattr(engine, "dispatch", counting)
    return sizes


def test_a_life_is_the_same_in_any_company(study):
    draws = mcrisk.random_draws(study, 700)
    together = mcrisk.evaluate(study, draws, jobs=1)
    assert_same_outcomes(mcrisk.evaluate(study, draws, jobs=5), together)
    for rows in ([3], [699, 5, 5, 80]):
        assert_same_outcomes(mcrisk.evaluate(study, draws.take(rows)), together, rows)


# Each differs from the one before it in one thing that options which run together might share.
NEIGHBOURS = """
wind.count = 1
wind.count = 2
wind = { count = 2, hub_height_m = 90 }
wind = { count = 2, hub_height_m = 90, cut_out_ms = 14 }
wind = { count = 2, hub_height_m = 90, cut_out_ms = 14, power_curve = "low_curve.csv" }
wind.count = 1 ; solar = { power_kw = 200, file = "sun_1.csv" }
wind.count = 1 ; solar = { power_kw = 200, file = "sun_2.csv" }
wind.count = 1 ; dispatch.forecast_margin = 1
wind.count = 1 ; load.scale = 0.5
wind.count = 2 ; grid = { power_kw = 50, export_kw = 90 } ; prices.export.file = "spot.csv"
wind.count = 2 ; grid = { power_kw = 50, export_kw = 90 } ; prices.export.per_kwh = 1
wind.count = 1 ; access.window_hours = 9
wind.count = 1 ; dispatch = { forecast_margin = 1, forecast_error_ms = 5 }
"""
SHARED = """
access.max_wind_ms = 10
battery.capacity_kwh = 900
diesel = { power_kw = 400, mtbf_hours = 300, mttr_hours = 20 }
events.end = { chance = 0.2, ends_project = true }
"""


def test_an_option_is_the_same_beside_any_others(site, study_file):
    (site / "low_curve.csv").write_text("speed_ms,power_kw\n3,0\n10,500\n25,500\n")
    daylight = np.maximum(-np.cos(np.arange(8760) * np.pi / 12), 0)
    for power in (1, 2):
        write_series(site / f"sun_{power}.csv", "solar_kw", (0.8 * daylight**power).round(3))
    write_series(site / "spot.csv", "price_nok_per_kwh", (4 * daylight - 1).round(3))
    options = NEIGHBOURS.strip().splitlines()
    tables = "".join(f"[options.o{n}]\n{keys}\n" for n, keys in enumerate(options))
    file = study_file(BARE_STUDY + SHARED + tables.replace(" ; ", "\n"))
    study = mcrisk.load_study(file, {"prices.electricity.per_kwh": 1})
    draws = mcrisk.random_draws(study, 50)
    together = mcrisk.evaluate(study, draws)
    sums = {
        sum(one.metrics["curtailed_kwh"] + one.metrics["diesel_l"]) for one in together.values()
    }
    assert len(sums) == len(options)
    for name, option in study.options.items():
        alone = mcrisk.evaluate(replace(study, options={name: option}), draws)
        assert_same_outcomes(alone, {name: together[name]})


def test_reusing_ledgers_changes_nothing(study, dispatched):
    drawn = mcrisk.random_draws(study, 300)
    twins = drawn.take(np.arange(300) % 20)
    own_prices = {name: drawn.inputs[name] for name in ("prices.diesel.per_l", "wind.capex_per_kw")}
    draws = mcrisk.Draws({**twins.inputs, **own_prices}, twins.wind_years)

    reused = mcrisk.evaluate(study, draws)
    assert sum(dispatched) == 1 + 20 + 20  # no draw changes the physics of diesel alone
    dispatched.clear()
    assert_same_outcomes(reused, mcrisk.evaluate(study, draws, reuse=False))
    assert sum(dispatched) == 3 * 300


def test_a_study_that_is_uncertain_only_in_money_dispatches_once(dispatched):
    study = mcrisk.load_study(LINEAR)
    mcrisk.evaluate(study, mcrisk.random_draws(study, 1000))
    assert dispatched == [1, 1]


@pytest.mark.parametrize(
    ("path", "values"),
    [
        ("load.generator.scatter", [0.1, 0.6]),
        ("battery.min_soc", [0.0, 0.5]),
        ("battery.initial_soc", [0.2, 0.9]),
        ("wind.hub_height_m", [40, 120]),
        ("diesel.power_kw", [0, 300]),
    ],
)
def test_a_draw_gives_what_setting_that_value_gives(study_file, path, values):
    plant = {
        "load.generator.monthly_mean_kw": [400] * 12,
        "weather.resample": "historical",
        "wind.count": 1,
        "battery.capacity_kwh": 800,
        "diesel": {"capex_fixed": 1e6, "life_years": 1},
    }
    file = study_file(
        f'{BARE_STUDY}[uncertain]\n"{path}" = {{ dist = "choice", values = {values} }}'
    )
    lives = mcrisk.run(mcrisk.load_study(file, plant), lives=12, analyses="risk").lives
    for value in values:
        pinned = mcrisk.simulate(mcrisk.load_study(file, plant | {path: value})).loc["base"]
        drawn = lives[lives[path] == value].iloc[0]
        np.testing.assert_array_equal(drawn[pinned.index].to_numpy(float), pinned)


def test_progress_rises_to_one(study):
    shares = []
    mcrisk.evaluate(study, mcrisk.random_draws(study, 200), on_progress=shares.append)
    assert shares == sorted(shares)
    assert shares[0] < shares[-1] == 1


@pytest.mark.parametrize(
    ("inputs", "wind_years", "words"),
    [
        ({}, [[0, 1, 4]], "from 0 to 3"),
        ({}, [[0, 1]], "lives × 3"),
        ({"load.scale": [1.0]}, [[0, 1, 2]], "not uncertain"),
        ({"weather.speed_scale": [1.0, 1.0]}, [[0, 1, 2]], "one value for each"),
        ({"weather.speed_scale": [-1.0]}, [[0, 1, 2]], "at least 0"),
    ],
)
def test_draws_built_by_hand_are_checked(study, inputs, wind_years, words):
    draws = mcrisk.Draws({name: np.array(v) for name, v in inputs.items()}, np.array(wind_years))
    with pytest.raises(mcrisk.InputError, match=words):
        mcrisk.evaluate(study, draws)
