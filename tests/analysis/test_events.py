"""Events against closed forms, and what the analyses make of them."""

from dataclasses import replace

import numpy as np
import pytest

import mcrisk
from mcrisk.engine import dispatching as engine
from mcrisk.engine.evaluate import trace_life
from tests.support import BARE_STUDY, SMALL_STUDY, assert_mean, assert_same_outcomes, read_column

YEAR_KWH = 100 * 8760
DIESEL = {"years": 10, "diesel": {"power_kw": 100, "l_per_kwh": 0.3}}
FUEL_A_YEAR = YEAR_KWH * 0.3 * 10
BAN = {"chance": 0.4, "in_years": [6, 8], "stops": ["diesel"]}
EVERY_EVENT = """
[events]
ban = { chance = 0.5, stops = ["diesel"], cost = 1e5 }
licence = { per_year = 0.2, ends_project = true }
storm = { per_year = 3, above_wind_ms = 15, stops = ["wind", "hydrogen_store"], hours = 30 }
tax = { chance = 0.5, set = { prices.co2.per_t = 4000 } }
"""


def lives(study, count, option="base"):
    return mcrisk.evaluate(study, mcrisk.random_draws(study, count))[option]


def in_years(study, *years, **others):
    """Draws in which a certain event, `e`, comes in each of these years."""
    numbers = {"e": (np.array(years) - 0.5) / study.years, **others}
    return mcrisk.Draws({}, np.zeros((len(years), study.years), int), events=numbers)


def test_a_poisson_cost_has_its_mean_and_spread(steady):
    fire = {"events.fire": {"per_year": 0.7, "cost": 1e6}, "finance.discount_rate": 0.1}
    outcome, worth = lives(steady(DIESEL | fire), 20_000), 1e6 * 1.1 ** -np.arange(1.0, 11)
    cost = outcome.costs.present_value(outcome.yearly["cost_event_fire"])
    assert_mean(cost, 0.7 * worth.sum())
    assert_mean((cost - 0.7 * worth.sum()) ** 2, 0.7 * (worth**2).sum())


def test_a_ban_has_its_lolp_and_ends_the_upkeep(steady):
    outcome = lives(steady(DIESEL | {"events.ban": BAN, "diesel.opex_per_year": 1}), 5000)
    assert_mean(outcome.metrics["lolp"], 0.4 * (5 + 4 + 3) / 3 / 10)
    years_run = np.nan_to_num(outcome.values["events.ban"], nan=11) - 1
    assert set(years_run) == {5, 6, 7, 10}
    assert outcome.metrics["lolp"] == pytest.approx(1 - years_run / 10)
    assert outcome.metrics["npc"] == pytest.approx(years_run * (FUEL_A_YEAR + 1))


def test_survival_to_an_early_end(steady):
    settings = {"events.licence": {"per_year": 0.1, "ends_project": True}, "diesel.power_kw": 50}
    outcome = lives(steady(DIESEL | settings | {"finance.fixed_opex_per_year": 1e5}), 5000)
    # A year is run if the licence was not lost in an earlier one.
    assert_mean(
        outcome.metrics["npc"], (FUEL_A_YEAR / 2 + 1e5) * np.exp(-0.1 * np.arange(10)).sum()
    )
    assert outcome.metrics["lolp"] == pytest.approx(1)
    assert outcome.metrics["lole_hours_per_year"] == pytest.approx(8760)


def test_an_early_end_is_a_shorter_project_whose_loan_is_called_in(steady):
    plant = {
        "diesel": {"power_kw": 100, "capex_per_kw": 9000, "life_years": 3},
        "finance": {"salvage": True, "inflation": 0.03, "discount_rate": 0.07},
        "finance.tax": {"rate": 0.22, "declining_balance": 0.2},
        "costs.sales": {"amount": -9, "per": "load_kwh"},
    }
    loan = {"finance.loan": {"share": 0.5, "interest_rate": 0, "years": 10}}
    ending = steady(plant | loan | {"years": 10, "events.e": {"chance": 1.0, "ends_project": True}})
    for year in (3, 4):
        ended = mcrisk.evaluate(ending, in_years(ending, year))["base"]
        shorter = lives(steady(plant | {"years": year}), 1)
        for metric in ("npv", "irr", "lcoe", "payback_years", "worst_year_cash", "diesel_l"):
            assert ended.metrics[metric] == pytest.approx(shorter.metrics[metric], nan_ok=True)
        nominal = ended.debt.schedule.repayment[0] * 1.03 ** np.arange(11)
        assert nominal == pytest.approx(
            [0, *[45e3] * (year - 1), 45e3 * (11 - year), *[0] * (10 - year)]
        )


def test_a_stop_for_some_hours_takes_its_components_out_together(steady):
    storm = {"per_year": 5, "stops": ["diesel", "grid"], "hours": 200}
    outcome = lives(steady(DIESEL | {"grid.power_kw": 100, "events.storm": storm}), 200)
    assert_mean(outcome.metrics["lolp"], 1 - np.exp(-5 * 200 / 8760))
    assert outcome.metrics["diesel_kwh"].max() == 0


def test_a_stopped_store_keeps_its_gas(steady):
    plant = {"fuel_cell.power_kw": 100, "hydrogen_store.capacity_kg": 1e6}
    study = steady(plant | {"events.e": {"chance": 1.0, "stops": ["hydrogen_store"], "hours": 876}})
    outcome = mcrisk.evaluate(study, in_years(study, 2))["base"]
    assert outcome.yearly["lost_load_hours"][0].tolist() == [0, 876]
    assert outcome.metrics["h2_final_kg"] == pytest.approx(
        1e6 - outcome.ledger.total("h2_burned_kg")
    )


@pytest.fixture(scope="module")
def stormy(study_file):
    storm = {"per_year": 4, "above_wind_ms": 18, "stops": ["diesel"], "hours": 1, "cost": 1}
    settings = {"diesel.power_kw": 1000, "events.storm": storm}
    return lambda more: mcrisk.load_study(study_file(BARE_STUDY), settings | more)


@pytest.mark.parametrize("more", [{}, {"weather.resample": "seasons", "weather.speed_scale": 0.9}])
def test_storms_come_in_stormy_hours_at_their_mean_rate(stormy, site, more):
    study = stormy(more)
    draws, wind_ms = mcrisk.random_draws(study, 1000), read_column(site / "wind.csv").reshape(4, -1)
    outcome = mcrisk.evaluate(study, draws)["base"]
    count = outcome.yearly["cost_event_storm"][:, 1:]
    assert_mean(count.ravel(), 4)
    if not more:
        hours = (wind_ms > 18).sum(axis=1)
        for year in range(4):
            assert_mean(count[draws.wind_years == year], 4 * hours[year] / hours.mean())
    month_of_hour = np.arange(12).repeat(
        24 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    )
    for life in range(3):
        rows = draws.wind_years[life].reshape(2, -1)
        met_ms = wind_ms[rows[:, month_of_hour * rows.shape[1] // 12], np.arange(8760)].ravel()
        is_lost = trace_life(study, "base", draws, life)["unserved_kwh"] > 0
        assert 0 < is_lost.sum() <= count[life].sum()
        assert (met_ms[is_lost] * study.weather.speed_scale > 18).all()


def test_the_end_of_a_stop_waits_for_access(stormy, site):
    study = stormy({"access.max_wind_ms": 10, "weather.resample": "historical"})
    is_lost = trace_life(study, "base", mcrisk.random_draws(study, 1), 0)["unserved_kwh"] > 0
    wind_ms = read_column(site / "wind.csv")[: 2 * 8760]
    is_back = ~is_lost & np.roll(is_lost, 1)
    assert is_back.any()
    assert (wind_ms[is_back] <= 10).all()
    assert (wind_ms[is_lost] > 10).all()


@pytest.mark.parametrize("lead_years", [0, 2])
def test_a_component_is_built_only_after_its_event(steady, lead_years):
    cable = {"power_kw": 100, "capex_fixed": 1e6, "from_event": "e", "lead_years": lead_years}
    study = steady(DIESEL | {"grid": cable, "events.e": {"chance": 1.0, "stops": ["diesel"]}})
    outcome = mcrisk.evaluate(study, in_years(study, 4, 10, np.nan))["base"]
    paid_in = np.array([3, 9 if lead_years == 0 else 99, 99]) + lead_years
    expected = 1e6 * (paid_in[:, None] == np.arange(11))
    assert outcome.yearly["cost_investment"].tolist() == expected.tolist()
    assert outcome.metrics["lolp"] == pytest.approx([lead_years / 10, min(lead_years, 1) / 10, 0])


def test_what_a_fire_destroys_is_paid_for_once_and_built_anew(steady):
    plant = {
        "components.new": {"kind": "diesel", "power_kw": 100, "from_event": "e", "lead_years": 1},
        "events.e": {"chance": 1.0, "stops": ["diesel"], "cost": 5},
        "diesel": {"power_kw": 100, "life_years": 20, "capex_fixed": 100},
    }
    study = steady(DIESEL | plant | {"finance.salvage": True})
    outcome = mcrisk.evaluate(study, in_years(study, 4, np.nan))["base"]
    assert outcome.metrics["lolp"] == pytest.approx([0.1, 0])
    assert outcome.yearly["cost_event_e"].sum(axis=1).tolist() == [5, 0]
    assert outcome.yearly["cost_salvage"].sum(axis=1) == pytest.approx([0, -50])


def test_only_options_with_a_stopped_component_pay(steady):
    options = "[options]\ndiesel.diesel.power_kw = 100\ncable.grid.power_kw = 100\n"
    study = steady({"events.e": {"chance": 1.0, "stops": ["grid"], "hours": 1, "cost": 9}}, options)
    outcomes = mcrisk.evaluate(study, in_years(study, 2))
    paid = [outcomes[name].yearly["cost_event_e"][0].tolist() for name in ("diesel", "cable")]
    assert paid == [[0, 0, 0], [0, 0, 9]]


def test_the_later_of_two_events_sets_a_key_and_tax_can_change(steady):
    settings = {
        "years": 4,
        "events.e": {"chance": 1.0, "set": {"prices.diesel.per_l": 20, "finance.tax.rate": 0.5}},
        "events.other": {"chance": 1.0, "set": {"prices": {"diesel": {"per_l": 30}}}},
        "finance.tax.depreciation_years": 1,
    }
    study = steady(DIESEL | settings)
    yearly = mcrisk.evaluate(study, in_years(study, 2, 4, other=np.full(2, 0.6)))["base"].yearly
    fuel = np.array([[0, 1, 2, 3, 3], [0, 1, 1, 3, 2]]) * FUEL_A_YEAR
    assert yearly["cost_diesel"] == pytest.approx(fuel)
    assert yearly["cost_tax"] == pytest.approx(-0.5 * fuel * (np.arange(5) >= [[2], [4]]))


def test_events_that_change_only_money_cost_no_dispatch(study_file, monkeypatch):
    text = (
        BARE_STUDY + '[uncertain]\n"events.fine.per_year" = { dist = "uniform", low = 1, high = 2 }'
    )
    settings = {
        "diesel.power_kw": 1000,
        "events.fine": {"above_wind_ms": 15, "cost": 1},
        "events.tax": {"chance": 0.5, "set": {"prices.co2.per_t": 4000}},
    }
    text += "\n[events.fine]\nper_year = 1"
    dispatched, dispatch = [], engine.dispatch
    monkeypatch.setattr(
        engine,
        "dispatch",
        lambda groups, *more: (
            dispatched.extend(one.plant.lives for one in groups) or dispatch(groups, *more)
        ),
    )
    assert len(set(lives(mcrisk.load_study(study_file(text), settings), 50).metrics["npc"])) > 5
    assert dispatched == [1]


def test_a_life_depends_on_its_number_alone_and_an_event_changes_no_other_draw(study_file):
    plain, study = (mcrisk.load_study(study_file(SMALL_STUDY + more)) for more in ("", EVERY_EVENT))
    draws = mcrisk.random_draws(study, 40)
    outcomes = mcrisk.evaluate(study, draws)
    for first in (0, 7, 39):
        alone = mcrisk.evaluate(study, mcrisk.random_draws(study, 1, first=first))
        assert_same_outcomes(alone, outcomes, [first])
    without = mcrisk.evaluate(study, replace(draws, events={}))
    assert_same_outcomes(mcrisk.evaluate(plain, mcrisk.random_draws(plain, 40)), without)
    fewer = study.vary({"events.tax.chance": 0})
    assert mcrisk.random_draws(fewer, 40).events["ban"].tolist() == draws.events["ban"].tolist()


@pytest.fixture(scope="module")
def results(steady, tmp_path_factory):
    more = """
    [options]
    diesel = {}
    cable.grid = { power_kw = 100, capex_fixed = 9e6 }
    [events]
    licence = { chance = 0.2, in_years = [2, 2], ends_project = true, label = "<b>Licence</b> $x$" }
    fine = { chance = 0.5, cost = 1e6 }
    """
    study = steady(DIESEL | {"baseline": "diesel"}, more)
    folder = tmp_path_factory.mktemp("events")
    mcrisk.run(study, folder, lives=400, sobol_base=64)
    return mcrisk.load_results(folder), (folder / "report.html").read_text(encoding="utf-8")


def test_the_register_and_the_tornado_have_npv_with_and_without(results):
    without, with_it = (years * (FUEL_A_YEAR - YEAR_KWH) - 9e6 for years in (10, 2))
    register = results[0].events.set_index(["event", "option"])
    assert register.loc["licence", "cable"][["chance", "npv_without", "npv_with"]].tolist() == (
        pytest.approx([0.2, without, with_it])
    )
    assert register["npv_change"]["fine", "cable"] == 0  # the baseline pays it too
    swing = results[0].tornado.query("option == 'cable' and metric == 'npv'").iloc[0]
    assert swing[["factor", "low", "high"]].tolist() == [
        "events.licence",
        pytest.approx(without),
        pytest.approx(with_it),
    ]


def test_an_event_is_a_column_a_sobol_factor_and_a_rule_for_where_it_goes_wrong(results):
    saved, page = results
    cable = saved.lives.query("option == 'cable'")
    assert ((cable["events.licence"] == 2) == (cable["npv"] < 0)).all()
    assert not (cable["events.fine"][cable["npv"] < 0] > 2).any()  # nothing comes after the end
    indices = saved.sobol.query("option == 'cable' and metric == 'npv'").set_index("factor")
    assert indices["st"]["events.fine"] == pytest.approx(0, abs=1e-9)
    assert indices["st"]["events.licence"] == pytest.approx(1, abs=0.25)
    (condition,) = saved.decision.rules["npv_negative"][0].conditions
    assert (condition.input, condition.is_over) == ("events.licence", True)
    assert "The worst event is “&lt;b&gt;Licence&lt;/b&gt; $x$”, with a chance of 20%" in page
    assert "<b>Licence" not in page


@pytest.mark.parametrize(
    ("event", "words"),
    [
        ({"chance": 0.5}, "events.e: does nothing"),
        ({"cost": 1}, "events.e: never happens"),
        ({"chance": 0.5, "per_year": 1, "cost": 1}, "are alternatives"),
        ({"chance": 40, "cost": 1}, "0.07 for 7%"),
        ({"chance": 0.5, "stops": ["deisel"]}, "named 'deisel'.*Did you mean 'diesel'"),
        ({"chance": 0.5, "stops": ["battery"]}, "no option has a component named 'battery'"),
        ({"chance": 0.5, "stops": []}, "a longer list"),
        ({"chance": 0.5, "cost": 1, "hours": 4}, "hours: has no effect without stops"),
        ({"chance": 0.5, "cost": 1, "in_years": [6, 11]}, "year 11 lies beyond"),
        ({"chance": 0.5, "cost": 1, "in_years": [2030]}, "the first and the last year"),
        ({"chance": 0.5, "cost": 1, "above_wind_ms": 20}, "no effect without events.e.per_year"),
        ({"per_year": 1, "cost": 1, "above_wind_ms": 20}, "weather: is required"),
        ({"chance": 0.5, "set": {"diesel.power_kw": 0}}, "is a physical key"),
        ({"chance": 0.5, "set": {"finance.discount_rate": 0.1}}, "holds for the whole life"),
        ({"chance": 0.5, "set": {"prices.co2.per_ton": 1}}, "Did you mean 'per_t'"),
        ({"chance": 0.5, "set": {"prices.co2.per_t": -1}}, "at least 0"),
        ({"chance": 0.5, "set": {"prices.co2.per_t": "high"}}, "must be a number"),
        ({"chance": 0.5, "set": {"finance.tax.rate": 0.2}}, "needs depreciation"),
        ({"chance": 0.5, "costs": 1}, "Did you mean 'cost'"),
    ],
)
def test_a_bad_event_is_refused(steady, event, words):
    with pytest.raises(mcrisk.InputError, match=words):
        steady(DIESEL | {"events.e": event})


def test_an_option_cannot_have_its_own_event_nor_a_setting_a_misspelt_one(steady):
    with pytest.raises(mcrisk.InputError, match="an option cannot set this"):
        steady(DIESEL, "[options.a.events.fire]\nchance = 0.1\ncost = 1")
    with pytest.raises(mcrisk.InputError, match="Did you mean 'licence'"):
        steady(DIESEL | {"events.license.chance": 0}, "[events.licence]\nchance = 0.1\ncost = 1")


@pytest.mark.parametrize("chance", [0.03, 0.5])
def test_a_ban_takes_its_share_of_the_bar_of_breakdowns_and_adds_nothing(steady, chance):
    def width(settings):
        plant = {"years": 1, "diesel": {"power_kw": 100, "mtbf_hours": 900, "mttr_hours": 20}}
        swings = mcrisk.run(steady(plant | settings), lives=2, analyses="tornado").tornado
        (row,) = swings.query("metric == 'lolp' and factor == 'failures'").itertuples()
        return row.high - row.low

    banned = width({"events.ban": {"chance": chance, "stops": ["diesel"]}})
    assert banned == pytest.approx((1 - chance) * width({}), rel=0.1)


def test_the_results_know_how_many_years_were_run(steady):
    end = {"events.end": {"chance": 1, "in_years": [4, 4], "ends_project": True}}
    results = mcrisk.run(steady(DIESEL | end), lives=2, analyses="risk")
    assert results.findings["risk"].options["base"].mean_years_run == 4


def test_a_value_that_is_set_for_nothing_is_pointed_out(steady):
    cheaper = {"chance": 1, "set": {"battery.capex_per_kwh": 5, "diesel.opex_per_year": 1}}
    (notice,) = (n for n in steady(DIESEL | {"events.e": cheaper}).notices if "events.e" in n)
    assert "battery.capex_per_kwh" in notice and "no effect" in notice
