"""Sizing against closed forms, and against a search of every design."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mcrisk
from mcrisk.analyses.sizing.scores import score_of
from mcrisk.analyses.sizing.words import answer, caveats
from mcrisk.engine import dispatching as engine
from mcrisk.engine.designs import DesignEvaluator
from tests.support import SMALL_STUDY

# The load is uniform from 50 to 150 kW, so a generator of P kW carries it with chance (P − 50)/100.
GENERATOR = """
diesel = { power_kw = 100, capex_per_kw = 1000 }
[uncertain]
"load.scale" = { dist = "uniform", low = 0.5, high = 1.5 }
[sizing]
lives = 2000
"""
CARRIES = 'minimise = "npc"\nrequire = [{ metric = "lolp", at_most = 0, probability = 0.8 }]\n'
ONE_YEAR = {"years": 1}


def power(span):
    return f'vary."diesel.power_kw" = {{ {span} }}\n'


def test_a_limit_is_met_by_its_lower_bound(steady):
    # 130 kW has exactly the chance asked, which a lower bound shows only once in forty.
    text = GENERATOR + CARRIES + power("low = 50, high = 200, step = 10")
    found = mcrisk.size(steady(ONE_YEAR, text))
    assert found.best == {"diesel.power_kw": 140}
    assert found.confirmed and not found.on_bounds
    assert found.score.chances[0].low < 0.9 < found.score.chances[0].high
    assert found.sheds_unpriced_load
    assert "sheds load that has no price" in answer(found)[-1]


def test_a_continuous_size_is_the_newsvendors(steady):
    # A kW costs 1,000 and, in the lives that need it, saves 8,760 h × (3.5 − 3) a kWh.
    text = GENERATOR + 'minimise = "npc"\n' + power("low = 0, high = 300")
    found = mcrisk.size(steady(ONE_YEAR | {"prices.unserved.per_kwh": 3.5}, text), jobs=1)
    share = 1000 / (8760 * 0.5)
    se_kw = 100 * (share * (1 - share) / 512) ** 0.5  # of that quantile, in the search's lives
    assert found.best["diesel.power_kw"] == pytest.approx(150 - 100 * share, abs=3 * se_kw)
    assert not found.sheds_unpriced_load


@pytest.mark.parametrize(
    ("statistic", "load_kw"), [("mean", 100), ("bad10", 140), ("worst10", 145)]
)
def test_statistics_are_on_the_bad_side(steady, statistic, load_kw):
    aim = f'maximise = "npv"\nstatistic = "{statistic}"\n'
    found = mcrisk.size(
        steady(ONE_YEAR, GENERATOR + aim + power("low = 150, high = 170, step = 10"))
    )
    objective = found.score.objective
    assert objective.value == pytest.approx(-150_000 - 8760 * 3 * load_kw, abs=4 * objective.se)
    assert found.on_bounds == {"diesel.power_kw": "low"}
    assert "lies on its low bound, 150, so a better design may lie beyond" in caveats(found)[0]


def test_with_nothing_feasible_it_shows_the_nearest_miss(steady):
    # None of these ever carries the load, so only the size of the miss tells them apart.
    limit = 'minimise = "npc"\nrequire = [{ metric = "unserved_kwh", at_most = 1 }]\n'
    sizes = power("low = 0, high = 40, step = 2")
    sizes += 'vary."load.constant_kw" = { low = 100, high = 200, step = 5 }'
    found = mcrisk.size(steady(ONE_YEAR, GENERATOR + limit + sizes))
    assert (found.feasible, found.confirmed, found.best) == (False, False, None)
    assert answer(found)[0].startswith("Nothing is feasible")
    assert answer(found)[1] == (
        "The nearest miss sets the size of the generator to 40 kW and the constant load to 100 kW."
    )


def test_a_winner_that_fails_on_the_third_set_is_not_confirmed(steady):
    found = mcrisk.size(steady(ONE_YEAR, GENERATOR + CARRIES + power("low = 150, high = 150")))
    failed = replace(found, score=replace(found.score, kept=(1610,)))  # 80.5%, from 78.7%
    assert failed.feasible and not failed.confirmed
    assert "failed its last check" in answer(failed)[0]


def test_a_metric_that_few_lives_have_is_not_ranked(steady):
    sizing = steady({}, GENERATOR + 'maximise = "irr"\n' + power("low = 1, high = 2")).sizing
    lives = dict.fromkeys(mcrisk.METRICS, np.ones(100)) | {"irr": np.repeat([9.0, np.nan], 50)}
    assert not score_of(lives, sizing).is_ranked


SIZES = {
    "wind.count": range(0, 6),
    "battery.capacity_kwh": range(0, 6001, 1000),
    "diesel.power_kw": range(400, 801, 100),
}
HYBRID = """
[sizing]
option = "hybrid"
maximise = "npv"
lives = 200
require = [
    { metric = "lolp", at_most = 0.04, probability = 0.8 },
    { metric = "co2_t", at_most = 0.4, of_baseline = true, probability = 0.8 },
]
[sizing.vary]
""" + "".join(
    f'"{path}" = {{ low = {own[0]}, high = {own[-1]}, step = {own.step} }}\n'
    for path, own in SIZES.items()
)
COSTS = {
    "years": 1,
    "wind.capex_per_kw": 3000,
    "battery.capex_per_kwh": 300,
    "diesel.capex_per_kw": 3000,
}


@pytest.fixture(scope="module")
def hybrid(study_file):
    study = mcrisk.load_study(study_file(SMALL_STUDY + HYBRID), COSTS)
    return study, mcrisk.size(study, jobs=1)


@pytest.fixture(scope="module")
def every_design(study_file):
    """Each as an option of a plain study, on lives of their own. Without wind, none cuts CO2."""
    designs = [own for own in product(*SIZES.values()) if own[0]]
    options = "".join(
        f"[options.d{n}]\n" + "".join(f"{p} = {v}\n" for p, v in zip(SIZES, own, strict=True))
        for n, own in enumerate(designs)
    )
    study = mcrisk.load_study(study_file(SMALL_STUDY + options), COSTS)
    outcomes = mcrisk.evaluate(study, mcrisk.random_draws(study, 400, seed=99), jobs=1)
    rows = {}
    for n, design in enumerate(designs):
        own, baseline = outcomes[f"d{n}"].metrics, outcomes["diesel"].metrics
        chances = (own["lolp"] <= 0.04).mean(), (own["co2_t"] <= 0.4 * baseline["co2_t"]).mean()
        rows[design] = {"npv": own["npv"].mean(), "chance": min(chances)}
    return pd.DataFrame.from_dict(rows, orient="index")


def test_it_finds_the_best_of_a_whole_search(hybrid, every_design):
    _, found = hybrid
    lows = stats.beta.ppf(0.025, 200 * every_design.chance, 200 * (1 - every_design.chance) + 1)
    best = every_design.npv[lows >= 0.8].idxmax()
    assert best != every_design.npv.idxmax()  # the limits bind
    assert tuple(found.best.values()) == best
    assert ("costs more than the baseline" in " ".join(answer(found))) == (
        every_design.npv[best] < 0
    )
    assert len(found.tried) < 6 * 7 * 5
    assert {score.lives for score in found.tried.values()} == {64, 200}


def test_cores_change_nothing(hybrid):
    study, found = hybrid
    pd.testing.assert_frame_equal(
        mcrisk.size(study, jobs=2).candidates, found.candidates, rtol=0, atol=0
    )


def test_nothing_beats_a_design_on_a_frontier(hybrid):
    _, found = hybrid
    full = [score for score in found.tried.values() if score.lives == 200]
    for metric, other_limit in (("lolp", 1), ("co2_t", 0)):
        rivals = [
            own for own in full if stats.binom.sf(own.kept[other_limit] - 1, 200, 0.8) < 0.025
        ]
        points = np.array([[own.means[n].value for n in ("npc", metric)] for own in rivals])
        assert len(found.frontiers[metric].designs) > 1
        for design in found.frontiers[metric].designs:
            point = [found.tried[design].means[name].value for name in ("npc", metric)]
            assert point in points.tolist()
            assert not (points < point).all(axis=1).any()


def test_each_set_of_draws_is_fresh_and_dispatches_the_baseline_once(study_file, monkeypatch):
    text = SMALL_STUDY + HYBRID.partition("[sizing.vary]")[0] + power("low = 700, high = 700")
    planned, plan = [], engine.plan_dispatch

    def spy(study, option, values, draws, *rest):
        planned.append((option.name, set(draws.inputs["prices.diesel.per_l"])))
        return plan(study, option, values, draws, *rest)

    monkeypatch.setattr(engine, "plan_dispatch", spy)
    mcrisk.size(mcrisk.load_study(study_file(text), COSTS))
    sets = [prices for name, prices in planned if name == "diesel"]
    assert {name for name, _ in planned} == {"diesel", "hybrid"}
    assert len(sets) == 3 and len(set.union(*sets)) == 3 * 200


def test_designs_in_one_dispatch_equal_each_run_alone(study_file):
    more = '"options.hybrid.diesel.power_kw" = '
    more += '{ dist = "uniform", low = 0.9, high = 1, relative = true }'
    machines = {"mtbf_hours": 500, "mttr_hours": 50, "capex_fixed": 1e5, "life_years": 1.5}
    settings = dict.fromkeys(("wind", "diesel", "battery", "electrolyser", "fuel_cell"), machines)
    settings |= {"years": 2, "diesel.min_load": 0.3, "dispatch.strategy": "cycle_charging"}
    study = mcrisk.load_study(study_file(SMALL_STUDY + more), settings)
    designs = {
        "wind.count": [3, 0, 2, 1],
        "battery.capacity_kwh": [900, 500, 0, 0],
        "electrolyser.power_kw": [800, 0, 300, 0],
        "hydrogen_store.capacity_kg": [900, 100, 0, 0],
        "fuel_cell.power_kw": [500, 200, 0, 0],
        "diesel.power_kw": [800, 600, 0, 300],
        "diesel.units": [3, 1, 2, 1],
        "load.peak_saving": [0.1, 0, 0, 0.1],
    }
    alone = [
        study.vary({f"options.hybrid.{p}": v[n] for p, v in designs.items()}) for n in range(4)
    ]
    draws = mcrisk.random_draws(alone[0], 5)
    columns = {path: np.array(own, float) for path, own in designs.items()}
    together = DesignEvaluator(alone[0], "hybrid", draws, 1).run(columns, np.arange(5))
    for n, variant in enumerate(alone):
        for name, values in mcrisk.evaluate(variant, draws)["hybrid"].metrics.items():
            np.testing.assert_array_equal(together["hybrid"].metrics[name][n::4], values, name)


def test_a_tank_is_not_sized_down_to_diesel_without_end(steady):
    sizes = 'minimise = "npc"\nvary."fuel_tank.capacity_l" = { low = 0, high = 900, step = 300 }'
    with pytest.raises(mcrisk.InputError, match="with no diesel tank, nothing runs out"):
        steady(ONE_YEAR, GENERATOR + sizes)


def test_a_sweep_says_that_no_tank_is_diesel_without_end(steady):
    study = steady({"diesel.power_kw": 100, "fuel_tank.capacity_l": 900})
    swept = mcrisk.sweep(study, {"fuel_tank.capacity_l": [0, 900]}, metric="lolp", lives=2)
    assert any("= 0 stands for no limit" in notice for notice in swept.notices)
    assert swept.table["mean"][0] == 0
