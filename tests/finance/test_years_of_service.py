"""Components that come later or go earlier, against sums worked out by hand."""

import numpy as np
import pytest
from scipy.optimize import brentq

import mcrisk

YEAR_KWH = 100 * 8760
CABLE_IN_YEAR_3 = {
    "years": 6,
    "diesel": {"power_kw": 100, "l_per_kwh": 0.3},
    "grid": {"power_kw": 100, "capex_fixed": 1e6, "from_year": 3},
}
AGAINST_DIESEL = """
[options.diesel]
[options.cable]
grid = { power_kw = 100, capex_fixed = 4e6, from_year = 3 }
"""
SAVED_A_YEAR = YEAR_KWH * (0.3 * 10 - 1)


def life(study, option="base"):
    return mcrisk.evaluate(study, mcrisk.base_draws(study), jobs=1)[option]


@pytest.fixture(scope="module")
def cable(steady):
    shared = {"years": 6, "baseline": "diesel", "diesel": CABLE_IN_YEAR_3["diesel"]}
    return lambda settings: life(steady(shared | settings, AGAINST_DIESEL), "cable")


def test_a_component_runs_and_is_kept_up_only_in_its_years(steady):
    settings = {"grid.until_year": 5, "grid.capex_growth": -0.1, "grid.opex_share": 0.02}
    outcome = life(steady(CABLE_IN_YEAR_3 | settings))
    in_service, paid = np.array([0, 0, 1, 1, 1, 0]), 1e6 * 0.9**2
    assert outcome.yearly["grid_kwh"][0] == pytest.approx(in_service * YEAR_KWH)
    assert outcome.yearly["diesel_kwh"][0] == pytest.approx((1 - in_service) * YEAR_KWH)
    assert outcome.yearly["cost_investment"][0] == pytest.approx([0, 0, paid, 0, 0, 0, 0])
    assert outcome.yearly["cost_upkeep"][0, 1:] == pytest.approx(in_service * 0.02 * paid)
    assert outcome.metrics["capex"] == pytest.approx(paid)


@pytest.mark.parametrize(
    ("until_year", "replaced_in", "salvage"), [(10, [5, 8], 1 / 3), (8, [5], 0), (6, [5], 2 / 3)]
)
def test_wear_starts_with_the_service_and_salvage_comes_at_its_end(
    steady, until_year, replaced_in, salvage
):
    settings = {"years": 10, "grid.life_years": 3, "grid.until_year": until_year}
    yearly = life(steady(CABLE_IN_YEAR_3 | settings | {"finance.salvage": True})).yearly
    assert yearly["cost_replacements"][0] == pytest.approx(1e6 * np.isin(range(11), replaced_in))
    assert yearly["cost_salvage"][0] == pytest.approx(
        -1e6 * salvage * (np.arange(11) == until_year)
    )


def test_ageing_starts_with_the_service(steady):
    hydrogen = {
        "fuel_cell": {"power_kw": 100, "degradation_per_year": 0.1, "from_year": 3},
        "hydrogen_store": {"capacity_kg": 1e6, "from_year": 3},
    }
    yearly = life(steady({"years": 5, "diesel.power_kw": 100} | hydrogen)).yearly
    burned_kg = yearly["h2_burned_kg"][0]
    assert burned_kg / burned_kg[2] == pytest.approx([0, 0, 1, 1 / 0.9, 1 / 0.81])
    assert yearly["cost_hydrogen"][0] == pytest.approx([0, 0, 50e6, 0, 0, 0])
    assert yearly["h2_stored_kg"][0] == pytest.approx((1e6 - burned_kg.cumsum()) * (burned_kg > 0))


def test_a_later_battery_comes_with_its_charge(steady):
    battery = {"capacity_kwh": 500, "min_soc": 0, "initial_soc": 1, "discharge_efficiency": 1}
    study = steady({"diesel.power_kw": 100, "battery": battery | {"from_year": 2}})
    assert life(study).yearly["battery_out_kwh"][0] == pytest.approx([0, 500])


def test_a_store_that_goes_takes_its_share_of_the_gas_along(steady):
    stores = {
        "hydrogen_store": {"capacity_kg": 3e5},
        "components.old": {"kind": "hydrogen_store", "capacity_kg": 1e5, "until_year": 1},
    }
    outcome = life(steady({"fuel_cell.power_kw": 100} | stores))
    burned_kg = outcome.yearly["h2_burned_kg"][0, 0]
    assert outcome.metrics["h2_final_kg"] == pytest.approx((4e5 - burned_kg) * 0.75 - burned_kg)
    assert outcome.ledger.components["old"]["kwh"][0, 1] == 0


def test_nothing_breaks_down_outside_its_years(steady):
    study = steady(CABLE_IN_YEAR_3 | {"grid.mtbf_hours": 100, "grid.mttr_hours": 0})
    breakdowns = mcrisk.evaluate(study, mcrisk.random_draws(study, 50))["base"].yearly["breakdowns"]
    assert breakdowns.mean(axis=0) == pytest.approx([0, 0, *[87.6] * 4], rel=0.05)


@pytest.mark.parametrize(("power_kw", "share"), [(50, 1), (400, 4)])
def test_economies_of_scale(steady, power_kw, share):
    scale = {"capex_per_kw": 1000, "capex_exponent": 2 / 3, "capex_at": 50, "capex_fixed": 7}
    study = steady({"diesel": {"power_kw": power_kw, **scale}})
    assert life(study).metrics["capex"] == pytest.approx(50_000 * share + 7)


def test_irr_and_payback_follow_a_later_investment(cable):
    metrics = cable({}).metrics
    rate = brentq(lambda r: SAVED_A_YEAR * (1 - (1 + r) ** -4) / r - 4e6, 0.01, 1)
    assert metrics["irr"] == pytest.approx(rate)
    assert metrics["payback_years"] == pytest.approx(2 + 4e6 / SAVED_A_YEAR)


def test_a_later_investment_has_its_own_depreciation(cable):
    tax = {"finance.tax": {"rate": 0.25, "depreciation_years": 2}}
    before_tax = np.array([0, 0, -4e6, *[SAVED_A_YEAR] * 4])
    profit = np.array([0, 0, 0, *[SAVED_A_YEAR - 2e6] * 2, *[SAVED_A_YEAR] * 2])
    assert cable(tax).cash[0] == pytest.approx(before_tax - 0.25 * profit)


def test_losses_carried_forward_wait_for_profit_and_lose_to_inflation(cable):
    tax = {"rate": 0.25, "depreciation_years": 1, "carry_forward": True}
    outcome = cable({"finance.tax": tax, "finance.inflation": 0.1})
    loss = 4e6 / 1.1 - SAVED_A_YEAR
    left = loss / 1.1 - SAVED_A_YEAR
    assert left < 0
    profit = np.array([0, 0, 0, 0, -left, SAVED_A_YEAR, SAVED_A_YEAR])
    assert outcome.cash[0] == pytest.approx([0, 0, -4e6, *[SAVED_A_YEAR] * 4] - 0.25 * profit)


@pytest.mark.parametrize(("asked_years", "years"), [(3, 3), (6, 4)])
def test_a_later_investment_has_its_own_loan_which_ends_with_the_project(cable, asked_years, years):
    outcome = cable({"finance.loan": {"share": 0.5, "interest_rate": 0.05, "years": asked_years}})
    annuity = 2e6 * 0.05 / (1 - 1.05**-years)
    assert outcome.debt.schedule.drawn[0] == pytest.approx([0, 0, 2e6, 0, 0, 0, 0])
    assert outcome.debt.schedule.service[0] == pytest.approx(
        [0, 0, 0, *[annuity] * years, *[0] * (4 - years)]
    )
    assert outcome.metrics["min_dscr"] == pytest.approx(SAVED_A_YEAR / annuity)
    assert outcome.metrics["equity_irr"] > outcome.metrics["irr"]


def test_an_uncertain_first_year_gives_each_life_the_study_with_that_year(steady):
    more = '[uncertain]\n"grid.from_year" = { dist = "choice", values = [1, 2, 5] }'
    settings = {key: value for key, value in CABLE_IN_YEAR_3.items() if key != "grid"}
    study = steady(settings | {"grid": {"power_kw": 100, "capex_fixed": 1e6}}, more)
    draws = mcrisk.random_draws(study, 12)
    diesel_years = draws.inputs["grid.from_year"] - 1
    assert len(set(diesel_years)) == 3
    npc = mcrisk.evaluate(study, draws)["base"].metrics["npc"]
    assert npc == pytest.approx(1e6 + 6 * YEAR_KWH + diesel_years * SAVED_A_YEAR)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"grid.from_year": 7}, "grid.from_year: is 7 .* at most years"),
        ({"grid.until_year": 7}, "grid.until_year: is 7 .* at most years"),
        ({"grid.until_year": 2}, "at most grid.until_year"),
        ({"grid.from_year": 0}, "at least 1"),
        ({"grid.capex_exponent": 0.7}, "grid.capex_at: is required"),
        ({"grid.from_event": "ban"}, "there is no event 'ban'"),
    ],
)
def test_impossible_years_are_refused(steady, settings, words):
    with pytest.raises(mcrisk.InputError, match=words):
        steady(CABLE_IN_YEAR_3 | settings)
