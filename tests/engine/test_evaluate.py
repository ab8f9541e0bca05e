import numpy as np
import pytest

import mcrisk
from mcrisk.engine import dispatching as engine
from tests.support import BARE_STUDY, LINEAR, SMALL_STUDY, assert_same_outcomes


@pytest.fixture(scope="module")
def study(study_file):
    wear = '"battery.life_years" = { dist = "choice", values = [1, 2] }'
    text = SMALL_STUDY.replace("fuel_cell.capex", "battery.life_years = 2\nfuel_cell.capex") + wear
    return mcrisk.load_study(study_file(text), {"battery.capex_fixed": 1e5})


@pytest.fixture
def dispatched(monkeypatch):
    """The number of lives in each group that is dispatched."""
    sizes, dispatch = [], engine.dispatch

    def counting(group, *more):
        sizes.append(len(group.wind_years))
        return dispatch(group, *more)

    monkeypatch.setattr(engine, "dispatch", counting)
    return sizes


def test_a_life_is_the_same_in_any_company(study):
    draws = mcrisk.random_draws(study, 700)
    together = mcrisk.evaluate(study, draws, jobs=1)
    assert_same_outcomes(mcrisk.evaluate(study, draws, jobs=5), together)
    for rows in ([3], [699, 5, 5, 80]):
        assert_same_outcomes(mcrisk.evaluate(study, draws.take(rows)), together, rows)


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
