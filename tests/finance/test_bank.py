"""Inflation, tax and the loan, against worked tables and numpy-financial."""

import numpy as np
import numpy_financial as npf
import pytest

import mcrisk
from mcrisk.errors import InputError
from tests.support import assert_same_outcomes

# The new plant costs 10,000, and saves 3,000 a year.
STUDY = """
format = 1
name = "Bank"
years = 6
baseline = "old"
load.constant_kw = 10
prices.diesel.per_l = 0
diesel.power_kw = 10
finance.discount_rate = 0.08

[options.old]
finance.fixed_opex_per_year = 4000

[options.new]
diesel.capex_fixed = 10000
finance.fixed_opex_per_year = 1000
"""
LOAN = {"finance.loan": {"share": 0.6, "interest_rate": 0.05, "years": 5}}
STRAIGHT = {"finance.tax": {"rate": 0.25, "depreciation_years": 4}}
DECLINING = {"finance.tax": {"rate": 0.22, "declining_balance": 0.2}}
INFLATION = {"finance.inflation": 0.03}
PRICE_LEVEL = 1.03 ** np.arange(7)
RANGES = {
    "finance.nominal_discount_rate": (0.08, 0.12),
    "finance.inflation": (0.01, 0.04),
    "finance.tax.rate": (0.2, 0.3),
    "finance.tax.depreciation_years": (2, 8),
    "finance.tax.declining_balance": (0.1, 0.3),
    "finance.loan.share": (0.4, 0.8),
    "finance.loan.interest_rate": (0.03, 0.08),
    "finance.loan.years": (3, 6),
    "finance.loan.covenant": (1, 3),
}


def uniform(path, low, high):
    return f'[uncertain."{path}"]\ndist = "uniform"\nlow = {low}\nhigh = {high}\n'


@pytest.fixture
def load(study_file):
    return lambda settings, more="": mcrisk.load_study(study_file(STUDY + more), settings)


@pytest.fixture
def life(load):
    def outcome(settings, option="new"):
        study = load(settings)
        return mcrisk.evaluate(study, mcrisk.random_draws(study, 1), jobs=1)[option]

    return outcome


def test_a_loan_matches_a_worked_annuity_table(life):
    # 10,000 at 5% over five years is 2,309.75 a year.
    schedule = life(LOAN | {"finance.loan.share": 1}).debt.schedule
    interest = [0, 500.00, 409.51, 314.50, 214.74, 109.99, 0]
    repaid = [0, 1809.75, 1900.24, 1995.25, 2095.01, 2199.76, 0]
    assert schedule.interest[0] == pytest.approx(interest, abs=0.005)
    assert schedule.repayment[0] == pytest.approx(repaid, abs=0.005)


@pytest.mark.parametrize("rate", [0, 1e-12, 0.05, -0.01])
def test_cover_and_equity_irr_of_a_level_saving(life, rate):
    payment = 1200 if abs(rate) < 1e-9 else npf.pmt(rate, 5, -6000)
    metrics = life(LOAN | {"finance.loan.interest_rate": rate}).metrics
    assert metrics["min_dscr"] == pytest.approx(3000 / payment)
    assert metrics["equity_irr"] == pytest.approx(npf.irr([-4000, *[3000 - payment] * 5, 3000]))


def test_a_term_that_ends_within_a_year(life):
    debt = life(LOAN | {"finance.loan.years": 2.5, "finance.loan.interest_rate": 0}).debt
    assert debt.schedule.service[0] == pytest.approx([0, 2400, 2400, 1200, 0, 0, 0])
    assert debt.cover[0, 1:4] == pytest.approx([1.25] * 3)


def test_a_loan_leaves_the_project_alone(life):
    plain, financed = life(STRAIGHT).metrics, life(STRAIGHT | LOAN).metrics
    assert all(plain[name] == financed[name] for name in ("npv", "npc", "irr", "worst_year_cash"))


def test_a_replacement_makes_the_worst_year_and_breaches_the_covenant(life):
    wears = {"diesel.life_years": 3, "diesel.replacement_share": 0.2, "finance.loan.covenant": 1.2}
    metrics = life(LOAN | wears).metrics
    assert metrics["worst_year_cash"] == pytest.approx(1000)
    assert metrics["min_dscr"] == pytest.approx(1000 / npf.pmt(0.05, 5, -6000))
    assert metrics["covenant_breach_years"] == 1


def test_a_nominal_rate_discounts_nominal_cash(life):
    found = life(INFLATION | {"finance.nominal_discount_rate": 0.1}).metrics["npv"]
    assert found == pytest.approx(npf.npv(0.1, [-10000, *[3000] * 6] * PRICE_LEVEL))


@pytest.mark.parametrize(
    ("tax", "rate", "written_off"),
    [
        (STRAIGHT, 0.25, [2500, 2500, 2500, 2500, 0, 0]),
        (STRAIGHT | {"finance.tax.depreciation_years": 2.5}, 0.25, [4000, 4000, 2000, 0, 0, 0]),
        (STRAIGHT | {"finance.tax.depreciation_years": 10}, 0.25, [1000] * 5 + [5000]),
        (DECLINING, 0.22, [2000, 1600, 1280, 1024, 819.2, 3276.8]),
    ],
)
def test_everything_together_matches_accounts_kept_in_nominal_terms(life, tax, rate, written_off):
    saved = 3000 * PRICE_LEVEL[1:]
    project = np.array([-10000, *saved - rate * (saved - written_off)])
    interest = np.append(npf.ipmt(0.05, np.arange(1, 6), 5, -6000), 0)
    payment = npf.pmt(0.05, 5, -6000) * (np.arange(6) < 5)
    after_tax = saved - rate * (saved - written_off - interest)

    metrics = life(tax | LOAN | INFLATION | {"finance.nominal_discount_rate": 0.1}).metrics
    assert metrics["npv"] == pytest.approx(npf.npv(0.1, project))
    assert 1 + metrics["irr"] == pytest.approx((1 + npf.irr(project)) / 1.03)
    assert metrics["min_dscr"] == pytest.approx(min(after_tax[:5] / payment[:5]))
    nominal_irr = npf.irr([-4000, *after_tax - payment])
    assert 1 + metrics["equity_irr"] == pytest.approx((1 + nominal_irr) / 1.03)


def test_replacements_depreciate_a_grant_lowers_the_basis_and_salvage_is_taxed(life):
    plant = {"diesel.life_years": 4, "diesel.replacement_share": 0.5, "finance.salvage": True}
    outcome = life(STRAIGHT | INFLATION | LOAN | plant | {"finance.grant_share": 0.2})
    new_unit = 5000 * PRICE_LEVEL[4]
    written_off = np.array([0, 2000, 2000, 2000, 2000, new_unit / 4, new_unit * 3 / 4])
    running = np.array([0, 1000, 1000, 1000, 1000, 1000, 1000 - 2500])
    expected = -0.25 * (running + written_off / PRICE_LEVEL)
    assert outcome.costs.items["tax"][0] == pytest.approx(expected)
    assert outcome.debt.schedule.drawn[0, 0] == pytest.approx(0.6 * 8000)


def test_unit_costs_stay_before_tax(steady):
    plant = {
        "load.constant_kw": 10,
        "grid.power_kw": 200,
        "electrolyser": {"power_kw": 100, "from_grid": True, "capex_per_kw": 1000},
        "sales.hydrogen": True,
        "prices.hydrogen_sale.per_kg": 90,
        "fish.harvest_kg_per_year": 1000,
    }
    before, after = (mcrisk.simulate(steady(plant | tax)).loc["base"] for tax in ({}, STRAIGHT))
    same = ["lcoe", "lcoh", "lcoh_without_grant", "h2_production_cost", "energy_cost_per_kg_fish"]
    assert list(before[same]) == list(after[same])
    assert after.npv == pytest.approx(0.75 * before.npv)  # with no discounting or inflation


def test_equity_is_measured_against_the_baselines_own_loan(life):
    metrics = life(LOAN | {"options.old.finance.fixed_capex": 2000}).metrics
    extra = npf.pmt(0.05, 5, -0.6 * 8000)
    assert metrics["equity_irr"] == pytest.approx(npf.irr([-3200, *[3000 - extra] * 5, 3000]))
    assert metrics["min_dscr"] == pytest.approx(3000 / npf.pmt(0.05, 5, -6000))


def test_what_has_no_meaning_is_null(life, steady):
    names = ["worst_year_cash", "min_dscr", "covenant_breach_years", "equity_irr"]

    def nulls(metrics):
        return [name for name in names if np.isnan(metrics[name])]

    bound = LOAN | {"finance.loan.covenant": 1.2}
    assert nulls(life(bound).metrics) == []
    assert nulls(life({}).metrics) == names[1:]
    assert nulls(life(LOAN).metrics) == ["covenant_breach_years"]
    assert nulls(life(bound | {"finance.loan.share": 1}).metrics) == ["equity_irr"]
    assert nulls(life(bound | {"finance.grant_share": 1}).metrics) == names[1:]
    assert nulls(life(bound | {"finance.fixed_capex": 100}, "old").metrics) == names
    costs_only = steady(bound | {"years": 5, "finance.fixed_capex": 100})
    assert nulls(mcrisk.simulate(costs_only).loc["base"]) == names
    assert any("a baseline or sales" in notice for notice in costs_only.notices)


@pytest.mark.parametrize("path", RANGES)
def test_each_key_can_be_uncertain(study_file, life, path):
    settings = {own: sum(ends) / 2 for own, ends in RANGES.items()}
    del settings[f"finance.tax.{'depreciation_years' if 'declin' in path else 'declining_balance'}"]
    text = STUDY.replace(
        "finance.discount_rate = 0.08", "\n".join(f"{k} = {v}" for k, v in settings.items())
    )
    study = mcrisk.load_study(study_file(text + uniform(path, *RANGES[path])))
    draws = mcrisk.random_draws(study, 5)
    together = mcrisk.evaluate(study, draws, jobs=1)
    assert study.notices == ()
    for n in (0, 4):
        alone = life(settings | {path: draws.inputs[path][n]})
        assert_same_outcomes({"new": alone}, {"new": together["new"]}, slice(n, n + 1))


@pytest.mark.parametrize(
    ("settings", "more", "words"),
    [
        ({"finance.nominal_discount_rate": 0.1}, "", "finance.inflation: is required"),
        ({"finance.nominal_discount_rate": 0.1, "finance.discount_rate": 0.1}, "", "alternatives"),
        ({"finance.tax.rate": 0.2}, "", "needs depreciation"),
        ({}, uniform("finance.tax.rate", 0.1, 0.2), "needs depreciation"),
        ({"finance.tax.rate": 22}, "", "finance.tax.rate"),
        (STRAIGHT | {"finance.tax.declining_balance": 0.2}, "", "alternatives"),
        ({"finance.loan.share": 0.5}, "", "finance.loan.interest_rate: is required"),
        ({}, uniform("finance.loan.share", 0.1, 0.2), "finance.loan.years: is required"),
        (LOAN | {"finance.loan.years": 7}, "", "must be at most years"),
        ({"options.new.finance.inflation": 0.02}, "", "options.new.finance.inflation"),
        ({"options.new.finance.tax.rate": 0.2}, "", "options.new.finance.tax.rate"),
        ({}, uniform("finance.inflation", 0, 0.1), "no base value"),
        (
            {},
            "finance.loan = { share = 0.5, interest_rate = 0.05, years = 5 }\n"
            + uniform("options.new.finance.loan.years", 4, 8),
            "must be at most years",
        ),
    ],
)
def test_what_lacks_a_companion_is_refused(load, settings, more, words):
    with pytest.raises(InputError, match=words):
        load(settings, more)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (INFLATION, "finance.inflation has no effect"),
        ({"finance.tax.declining_balance": 0.2}, "no effect without finance.tax.rate"),
        ({"finance.loan.covenant": 1.2}, "no effect without finance.loan.share"),
        (LOAN, "finance.inflation is not given"),
        (STRAIGHT, "finance.inflation is not given"),
        (LOAN | {"diesel.existing": True}, "no effect without an investment"),
        ({"options.old.finance.loan": LOAN["finance.loan"]}, "only the baseline"),
        (LOAN | {"finance.loan.covenant": 120}, "Write 1.2"),
        (LOAN | {"finance.loan.interest_rate": 5}, "500% a year"),
    ],
)
def test_what_cannot_act_or_looks_wrong_is_told(load, settings, words):
    assert words in " ".join(load(settings).notices)
