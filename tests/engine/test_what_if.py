"""Warm answers are those of a cold run, and dispatch only what is new."""

import numpy as np
import pytest

import mcrisk
from mcrisk.engine import ledger_cache
from tests.support import SMALL_STUDY, assert_same_outcomes

EVENT = """
[events.storm]
per_year = 0.5
stops = ["wind"]
hours = 100
"""
ALL = {"diesel": 20, "hydrogen": 20, "hybrid": 20}


@pytest.fixture(scope="module")
def study(study_file):
    settings = {"run.sampler": "sobol", "diesel.mtbf_hours": 900, "diesel.mttr_hours": 20}
    return mcrisk.load_study(study_file(SMALL_STUDY + EVENT), settings)


@pytest.fixture
def dispatched(monkeypatch):
    """By option, the lives that were dispatched."""
    lives, dispatch = {}, ledger_cache.dispatch_values

    def counted(study, draws, values, *rest):
        lives.update(dict.fromkeys(values, draws.lives))
        return dispatch(study, draws, values, *rest)

    monkeypatch.setattr(ledger_cache, "dispatch_values", counted)
    return lives


@pytest.mark.parametrize(
    ("settings", "lives", "expected"),
    [
        ({"prices.diesel.per_l": 20}, 20, {}),
        ({"finance.discount_rate": 0.03}, 7, {}),
        ({}, 50, dict.fromkeys(ALL, 30)),
        ({"options.hybrid.battery.capacity_kwh": 500}, 20, {"hybrid": 20}),
        ({"options.hybrid.dispatch.order": ["diesel", "battery"]}, 20, {"hybrid": 20}),
        (
            {"options.diesel.grid.power_kw": 100, "prices.electricity.per_kwh": 1},
            20,
            {"diesel": 20},
        ),
        ({"wind.turbine": "E-53/800"}, 20, {"hydrogen": 20, "hybrid": 20}),
        ({"events.storm.per_year": 2}, 20, {"hydrogen": 20, "hybrid": 20}),
        ({"weather.resample": "historical"}, 20, ALL),
        ({"load.constant_kw": 300}, 20, ALL),
        ({"start_month": 4}, 20, ALL),
    ],
    ids=str,
)
def test_it_gives_a_cold_runs_bits_and_dispatches_what_changed(
    study, dispatched, settings, lives, expected
):
    what_if = mcrisk.WhatIf(study)
    what_if.at(lives=20)
    dispatched.clear()
    warm, varied = what_if.at(settings, lives), study.vary(settings)
    assert dispatched == expected
    assert_same_outcomes(warm.outcomes, mcrisk.evaluate(varied, mcrisk.random_draws(varied, lives)))


def test_its_headlines_are_those_of_the_report(study):
    answer = mcrisk.WhatIf(study).at(lives=64)
    summary = mcrisk.summary_of(mcrisk.run(study, lives=64, analyses="risk"))
    option, row = summary["options"]["hybrid"], answer.table.loc["hybrid"]
    npv, loss = option["metrics"]["npv"], option["risks"]["npv_negative"]
    assert answer.recommendation == summary["answer"][0]
    assert list(
        row[["npv", "npv_se", "npv_p10", "p_loss_high", "co2_t_per_year"]]
    ) == pytest.approx(
        [
            npv["mean"],
            npv["mean_se"],
            npv["p10"],
            loss["high"],
            option["metrics"]["co2_t"]["mean"] / 3,
        ]
    )
    assert np.isnan(answer.table.p_loss["diesel"])


def test_small_tries_do_not_push_out_the_long_run(study, dispatched):
    what_if = mcrisk.WhatIf(study)
    what_if.at(lives=40)
    for kwh in range(100, 800, 100):
        what_if.at({"options.hybrid.battery.capacity_kwh": kwh}, 4)
    dispatched.clear()
    what_if.at({"prices.diesel.per_l": 20}, 40)
    assert not dispatched


def test_an_auto_option_keeps_its_rule_when_a_price_moves(study, dispatched):
    auto = study.vary({"options.hybrid.dispatch.strategy": "auto", "years": 1})
    what_if = mcrisk.WhatIf(auto)
    assert_same_outcomes(
        what_if.at(lives=4).outcomes, mcrisk.evaluate(auto, mcrisk.random_draws(auto, 4))
    )
    dispatched.clear()
    what_if.at({"prices.unserved.per_kwh": 500}, 4)
    assert not dispatched


def test_an_uncertain_input_that_is_moved_gives_the_study_with_that_distribution(study_file):
    wider = SMALL_STUDY.replace("low = 11, mode = 15, high = 24", "low = 22, mode = 30, high = 48")
    what_if, path = mcrisk.WhatIf(study_file()), "prices.diesel.per_l"
    twice = 2 * what_if.study.options["diesel"].base[path]
    moved = what_if.at({path: twice}, 20, keep_uncertain=True)
    written = mcrisk.WhatIf(study_file(wider)).at(lives=20)
    np.testing.assert_allclose(moved.table.npv_p90, written.table.npv_p90, rtol=1e-9)
    with pytest.raises(mcrisk.InputError, match="must be at least 0 in every life"):
        what_if.at({path: -1}, keep_uncertain=True)


@pytest.mark.parametrize(
    ("path", "base", "values", "allowed", "refused", "why"),
    [
        ("battery.min_soc", 0.2, [0.1, 0.3], 0.3, 0.4, "must be at most battery.initial_soc"),
        ("diesel.units", 2, [1, 2], 4, 3, "must be a whole number"),
    ],
)
def test_moved_draws_are_checked_like_any_others(
    study_file, path, base, values, allowed, refused, why
):
    text = f'{SMALL_STUDY}"{path}" = {{ dist = "choice", values = {values} }}'
    text = text.replace("years = 3", f"years = 3\n{path} = {base}\nbattery.initial_soc = 0.5")
    what_if = mcrisk.WhatIf(study_file(text))
    what_if.at({path: allowed}, 20, keep_uncertain=True)
    with pytest.raises(mcrisk.InputError, match=f"{path} {why}"):
        what_if.at({path: refused}, 20, keep_uncertain=True)


def test_work_that_is_stopped_loses_nothing_that_was_known(study, dispatched):
    what_if = mcrisk.WhatIf(study)
    what_if.at(lives=20)
    with pytest.raises(ZeroDivisionError):
        what_if.at(lives=40, on_progress=lambda _: 1 / 0)
    dispatched.clear()
    what_if.at(lives=20)
    assert not dispatched
