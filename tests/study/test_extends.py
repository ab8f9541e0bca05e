"""Studies that extend others, and their targets and scenarios."""

from unittest.mock import Mock

import numpy as np
import pytest
from scipy import stats
from typer.testing import CliRunner

import mcrisk
from mcrisk.cli import app
from mcrisk.study import loading
from tests.support import SMALL_STUDY

TWO_PLANTS = """
baseline = "old"
diesel.power_kw = 100
[options.old]
[options.new]
diesel.l_per_kwh = 0.3
[uncertain]
"options.new.diesel.l_per_kwh" = { dist = "uniform", low = 0.1, high = 0.3 }
"load.scale" = { dist = "uniform", low = 0.5, high = 1 }
"""


def test_a_study_is_laid_over_the_one_that_it_extends(study_file, tmp_path):
    parent = study_file()
    (child := tmp_path / "child.toml").write_text(f"""
        extends = '{parent}'
        load.constant_kw = 50
        options.hybrid.wind.count = 3
        options.more.diesel.power_kw = 60
        uncertain."prices.diesel.per_l" = {{ dist = "choice", values = [7] }}
    """)
    study = mcrisk.load_study(child)
    assert list(study.options) == ["diesel", "hydrogen", "hybrid", "more"]
    hybrid = study.options["hybrid"].base
    assert (hybrid["wind.count"], hybrid["battery.capacity_kwh"]) == (3, 1000)
    assert mcrisk.simulate(study).load_kwh["more"] == 3 * 8760 * 50  # it displaces load.file
    drawn = mcrisk.random_draws(study, 2).inputs
    assert (len(drawn), drawn["prices.diesel.per_l"].tolist()) == (3, [7, 7])
    assert {str(parent), str(child)} < set(study.input_hashes)


@pytest.mark.parametrize(
    ("parent", "child", "words"),
    [
        ('extends = "child.toml"', 'extends = "parent.toml"', "extending itself"),
        ("", 'extends = "nowhere.toml"', "nowhere.toml: there is no such file"),
        ("", "extends = 5", "one file name"),
        ("battery.c_rate = -1", 'extends = "parent.toml"', "in parent.toml, battery.c_rate: must"),
        ("", '[weather]\nextends = "parent.toml"', "top of the file"),
    ],
)
def test_bad_extends(tmp_path, parent, child, words):
    (tmp_path / "parent.toml").write_text(parent)
    (tmp_path / "child.toml").write_text(child)
    with pytest.raises(mcrisk.InputError, match=words):
        mcrisk.load_study(tmp_path / "child.toml")


def test_a_target_is_a_chance_against_a_limit_or_the_same_life_of_the_baseline(steady):
    targets = """
        [[target]]
        metric = "co2_t"
        at_most = 0.5
        of_baseline = true
        [[target]]
        name = "Busy"
        metric = "load_kwh"
        at_least = 1576800
        [[target]]
        metric = "lcoh"
        at_most = 1e9
    """
    results = mcrisk.run(steady({}, TWO_PLANTS + targets), lives=4000, analyses="risk")
    found = mcrisk.summary_of(results)["options"]["new"]["targets"]
    halved, busy, undefined = found.values()
    assert list(found)[:2] == ["co2_t at most 50% of the baseline's", "Busy"]
    assert halved["low"] < 0.25 < halved["high"]
    assert busy["low"] < 0.2 < busy["high"]
    assert undefined["p"] == 0


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[[target]]\nmetric = "co2"\nat_most = 1', "Did you mean 'co2_t'"),
        ('[[target]]\nmetric = "co2_t"', "one of at_most and at_least"),
        ('[[target]]\nmetric = "npv"\nat_least = 1\nof_baseline = true', "baseline already"),
        ('[target]\nmetric = "co2_t"', r"headed \[\[target\]\]"),
        ("[scenarios.x]\nload.scal = 2", "scenarios.x: load.scal: unknown key"),
        ("[scenarios.x]\nload.scale = -2", "scenarios.x: load.scale: must be at least 0"),
        ("[scenarios.x]\nwind.count = 1", "overrides this path"),
        ("[scenarios.x]", "at least one value"),
    ],
)
def test_bad_targets_and_scenarios(study_file, text, words):
    with pytest.raises(mcrisk.InputError, match=words):
        mcrisk.load_study(study_file(SMALL_STUDY + text))


def test_scenarios_meet_the_same_lives(steady):
    scenarios = """
        [scenarios.dear]
        prices.diesel.per_l = 30
        [scenarios."=Full load"]
        "load.scale" = 1
    """
    study = steady({}, TWO_PLANTS + scenarios)
    results = mcrisk.run(study, lives=3000, analyses="risk")
    found = results.scenarios.set_index(["scenario", "option", "figure"]).sort_index()
    npv = results.lives.query("option == 'new'").npv
    dear = found.loc["dear", "new", "npv"]
    assert (dear.lives, dear.change) == (3000, pytest.approx(2 * npv.mean()))
    assert dear.change_se == pytest.approx(2 * stats.sem(npv))
    full = found.loc["=Full load", "new", "npv"]
    assert abs(full["mean"] - 2 * 8760 * 100 * 0.1 * 10) < 3 * full.mean_se
    assert (
        abs(full.change - 0.25 * 2 * 8760 * 100 * 0.1 * 10) < 3 * full.change_se < 0.1 * full.change
    )

    done = CliRunner().invoke(app, ["simulate", str(study.file), "--scenario", "deer"])
    assert (done.exit_code, "Did you mean 'dear'" in done.stderr) == (2, True)
    assert np.isclose(mcrisk.simulate(study.scenario("dear")).npc["old"], 2 * 8760 * 30 * 30)


def test_a_money_key_that_turns_deliveries_on_is_dispatched_again(steady):
    plant = {"fuel_cell.power_kw": 100, "hydrogen_store.capacity_kg": 500}
    study = steady(plant, "[scenarios.trips]\nhydrogen_delivery.cost_per_delivery = 5")
    found = mcrisk.run(study, lives=2, analyses="risk").scenarios.set_index("figure")
    assert found["mean"]["lolp"] == 0
    assert found.change["lolp"] < -0.99


def test_a_scenario_that_settings_make_impossible_is_left_out(steady):
    text = "battery = { capacity_kwh = 100, initial_soc = 0.9 }\n"
    text += "scenarios.deep.battery.min_soc = 0.5"
    assert list(steady({}, text).scenarios) == ["deep"]
    study = steady({"battery.initial_soc": 0.3}, text)
    assert not study.scenarios
    assert "scenarios.deep" in study.notices[-1]


def test_the_study_is_checked_again_only_once_for_all_impossible_scenarios(steady, monkeypatch):
    check = Mock(wraps=loading.check_study)
    monkeypatch.setattr(loading, "check_study", check)
    text = "".join(f"scenarios.s{n}.battery.min_soc = 0.{n}\n" for n in (3, 5, 6, 7))
    study = steady({"battery.max_soc": 0.4}, "battery.capacity_kwh = 10\n" + text)
    assert (list(study.scenarios), check.call_count) == (["s3"], 1)


def test_check_warns_of_what_is_odd_in_a_scenario_alone(steady):
    study = steady({}, "diesel.power_kw = 100\nscenarios.idle.finance.inflation = 0.02")
    warnings = mcrisk.check_study(study.file).warnings
    assert any(own.startswith("scenarios.idle: finance.inflation") for own in warnings)
