"""Which part earns its keep, against closed forms and against options written by hand."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

import mcrisk
from mcrisk.analyses.parts.removals import removals_of
from tests.support import SMALL_STUDY, STEADY_STUDY, command

KWH_A_YEAR = 100 * 8760
# The grid meets the whole load, so the generator stands idle.
IDLE = """
baseline = "grid"
[options.grid]
grid.power_kw = 100
diesel = { power_kw = 100, capex_per_kw = 1000, capex_fixed = 5000, opex_per_year = 300 }
"""
# The cable saves 1 a kWh and all CO2, and costs 3 million.
CABLE = """
[options.both]
label = "<b>=Both"
grid = { power_kw = 100, capex_fixed = 3e6 }
diesel = { power_kw = 100, l_per_kwh = 0.2 }
"""


def run(study, lives=4):
    return mcrisk.run(study, lives=lives, analyses="parts")


def rows(results, option):
    return results.parts.set_index(["option", "without"]).loc[option]


def smaller_plant(results):
    return mcrisk.summary_of(results)["smaller_plant"]


def test_an_idle_part_of_the_baseline_is_worth_its_cost(steady):
    results = run(steady({}, more=IDLE))
    idle = rows(results, "grid").loc["diesel"]
    assert idle.npv_change == pytest.approx(100 * 1000 + 5000 + 2 * 300)
    assert (idle.npv_change_se, idle.lole_change_hours_per_year, idle.co2_change_t) == (0, 0, 0)
    assert np.isnan([idle.cost_per_t_avoided, idle.cost_per_lost_hour_avoided]).all()
    assert smaller_plant(results)["without"] == ["diesel"]


def test_at_the_price_of_a_tonne_avoided_the_part_breaks_even(steady):
    study = steady({"finance.discount_rate": 0.1}, more=CABLE)
    cable, annuity = rows(run(study), "both").loc["grid"], 1 / 1.1 + 1 / 1.21
    t_a_year = KWH_A_YEAR * 0.2 * study.options["both"].base["diesel.co2_kg_per_l"] / 1000
    assert cable.npv_change == pytest.approx(3e6 - KWH_A_YEAR * annuity)
    assert cable.co2_change_t == pytest.approx(2 * t_a_year)
    assert cable.cost_per_t_avoided == pytest.approx(cable.npv_change / (t_a_year * annuity))
    taxed = run(study.vary({"prices.co2.per_t": cable.cost_per_t_avoided}))
    assert rows(taxed, "both").loc["grid"].npv_change == pytest.approx(0, abs=1e-3)


def test_shedding_load_wins_only_where_it_is_paid_for(steady):
    study = steady({}, more="grid = { power_kw = 100, capex_fixed = 1000 }")
    results = run(study)
    (dark,) = results.parts.itertuples()
    assert dark.lole_change_hours_per_year == 8760
    assert dark.cost_per_lost_hour_avoided == pytest.approx(100 + 1000 / (2 * 8760))
    assert dark.ruled_out == "loses more load, unpriced" and smaller_plant(results) is None
    assert smaller_plant(run(study.vary({"prices.unserved.per_kwh": 0.5})))["without"] == ["grid"]


@pytest.mark.parametrize("probability", ["", "probability = 0.9"])
def test_a_smaller_plant_must_keep_the_targets(steady, probability):
    target = f'[[target]]\nmetric = "co2_t"\nat_most = 1\n{probability}'
    assert smaller_plant(run(steady({}, more=CABLE)))["without"] == ["grid"]
    results = run(steady({}, more=CABLE + target))
    assert rows(results, "both").loc["grid"].ruled_out == "misses a target"
    assert smaller_plant(results) is None


@pytest.mark.parametrize(("lives", "is_shown"), [(1300, True), (1100, False)])
def test_a_strict_target_gets_all_the_lives(steady, lives, is_shown):
    """Showing 0.997 takes ln 0.025 / ln 0.997 = 1,228 lives."""
    more = """
[uncertain]
"prices.electricity.per_kwh" = { dist = "uniform", low = 0.9, high = 1.1 }
[[target]]
metric = "lolp"
at_most = 0
probability = 0.997
"""
    smaller = smaller_plant(run(steady({}, more=IDLE + more), lives))
    assert (smaller or {}).get("lives") == (lives if is_shown else None)


def test_living_off_a_store_is_no_better_plant(steady):
    more = """
grid.power_kw = 300
electrolyser = { power_kw = 200, from_grid = true, capex_fixed = 1e7 }
hydrogen_store.capacity_kg = 110000
fuel_cell.power_kw = 100
dispatch.order = ["fuel_cell", "grid"]
"""
    results = run(steady({"electrolyser.power_kw": 400, "grid.power_kw": 500}, more=more))
    assert "runs down a store" in results.parts.set_index("without").ruled_out["electrolyser"]


def test_chains_follow_from_carriers(steady):
    more = """
grid.power_kw = 200
electrolyser.power_kw = 50
hydrogen_store.capacity_kg = 10
oxygen_store.capacity_kg = 10
fuel_cell.power_kw = 10
"""
    (option,) = steady({}, more=more).options.values()
    assert removals_of(option)[5:] == [
        ("electrolyser", "hydrogen_store", "fuel_cell"),
        ("electrolyser", "hydrogen_store", "oxygen_store", "fuel_cell"),
    ]


def test_a_tank_is_never_taken_away_for_diesel_without_end(steady):
    (option,) = steady({"diesel.power_kw": 100, "fuel_tank.capacity_l": 500}).options.values()
    assert removals_of(option) == [("diesel",)]


FULL = """
[options.full]
wind = { count = 2, mtbf_hours = 900, mttr_hours = 40 }
grid = { power_kw = 150, capex_fixed = 1e5 }
electrolyser = { power_kw = 300, capex_fixed = 2e5, from_grid = true }
hydrogen_store = { capacity_kg = 300, capex_per_kg = 500 }
hydrogen_delivery = { cost_per_delivery = 900, lead_hours = 30 }
fuel_cell = { power_kw = 300, opex_per_year = 700 }
components.spare = { kind = "diesel", power_kw = 400, mtbf_hours = 500, mttr_hours = 20 }
dispatch.order = ["fuel_cell", "spare", "grid"]
[uncertain]
"options.full.fuel_cell.power_kw" = { dist = "uniform", low = 200, high = 400 }
"options.full.components.spare.capex_fixed" = { dist = "uniform", low = 1e4, high = 9e4 }
"""


def test_each_change_is_that_of_the_study_with_those_sizes_at_0(study_file):
    shared = SMALL_STUDY.split("[options.hydrogen]")[0].replace("years = 3", "years = 2")
    text = shared.replace("prices = {", "prices = { electricity.per_kwh = 1,") + FULL
    study = mcrisk.load_study(
        study_file(text.replace("power_kw = 400,", "power_kw = 400, capex_fixed = 1,"))
    )
    changes = rows(run(study, 6), "full")
    assert len(changes) == 7

    def metrics(variant):
        return mcrisk.evaluate(variant, mcrisk.random_draws(variant, 6))["full"].metrics

    whole = metrics(study)
    for without, row in changes.iterrows():
        settings = {study.schema.size_path(name): 0 for name in without.split("+")}
        settings |= {"electrolyser.from_grid": False} if without == "grid" else {}
        settings |= {"hydrogen_delivery.enabled": False} if "store" in without else {}
        smaller = metrics(study.vary({f"options.full.{path}": v for path, v in settings.items()}))
        npv, lole, co2 = (smaller[m] - whole[m] for m in ("npv", "lole_hours_per_year", "co2_t"))
        expected = [npv.mean(), npv.std(ddof=1) / 6**0.5, lole.mean(), co2.mean()]
        assert list(row)[:4] == pytest.approx(expected, rel=1e-9, abs=1e-6), without


def test_it_comes_with_the_decision_and_reaches_every_output(study_file, tmp_path):
    file = study_file(STEADY_STUDY + CABLE)
    done = command("run", file, "--out", tmp_path, "--lives", 4, "--analyses", "decision")
    sentence = "a smaller plant does better: “<b>=Both” without its grid is worth 1.248 million"
    assert sentence in " ".join(done.stdout.split())
    assert sentence in json.loads((tmp_path / "summary.json").read_text())["answer"][0]
    assert list(pd.read_csv(tmp_path / "parts.csv"))[:6] == [
        *("option", "without", "npv_change", "npv_change_se"),
        *("lole_change_hours_per_year", "co2_change_t"),
    ]
    sheet = openpyxl.load_workbook(tmp_path / "results.xlsx")["Parts"]
    assert ("<b>=Both", "grid", None, 3e6 - 2 * KWH_A_YEAR) in [row[:4] for row in sheet.values]
    page = (tmp_path / "report.html").read_text()
    assert 'id="parts"' in page and "<b>=Both" not in page
    assert mcrisk.redraw_report(tmp_path).read_text() == page


def test_with_losses_carried_a_part_is_taxed_against_what_the_option_saves(steady):
    options = """
    baseline = "diesel"
    [options]
    diesel.diesel = { power_kw = 100, l_per_kwh = 0.3 }
    cable = { grid.power_kw = 100, diesel = { power_kw = 100, opex_per_year = 1e5 } }
    """
    tax = {"finance.tax": {"rate": 0.25, "depreciation_years": 2, "carry_forward": True}}
    results = run(steady(tax, more=options))
    assert rows(results, "cable").loc["diesel"].npv_change == pytest.approx(2e5 * 0.75)
    assert smaller_plant(results)["npv_change"]["value"] == pytest.approx(2e5 * 0.75)
    dark = rows(results, "diesel").loc["diesel"]
    assert dark.npv_change == pytest.approx(2 * KWH_A_YEAR * 3 * 0.75)


@pytest.mark.parametrize(("low", "high", "lives"), [(10, 11, 200), (1, 10, 400)])
def test_more_lives_are_run_only_for_a_change_that_is_in_doubt(steady, low, high, lives):
    """The cable breaks even at 5.6 a litre, so over the wide range its worth is near 0."""
    price = (
        f'[uncertain]\n"prices.diesel.per_l" = {{ dist = "uniform", low = {low}, high = {high} }}'
    )
    results = run(steady({"options.both.grid.capex_fixed": 2e5}, more=CABLE + price), lives=6000)
    assert results.findings["parts"].lives == lives
    per_l = mcrisk.random_draws(results.study, lives).inputs["prices.diesel.per_l"].mean()
    expected = 2e5 - 2 * KWH_A_YEAR * (0.2 * per_l - 1)
    assert rows(results, "both").loc["grid"].npv_change == pytest.approx(expected)


def test_more_lives_are_run_for_a_blackout_that_has_not_been_seen(steady):
    rarely = {"options.both.diesel.mtbf_hours": 1e9, "options.both.diesel.mttr_hours": 5}
    assert run(steady(rarely, more=CABLE), lives=6000).findings["parts"].lives == 400
