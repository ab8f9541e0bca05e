from dataclasses import replace

import numpy as np
import pytest

import mcrisk

STUDY = """
format = 1
name = "Worked by hand"
years = 3
load.constant_kw = 10
prices.diesel.per_l = 1
finance.discount_rate = 0.1
diesel = { power_kw = 10, l_per_kwh = 1, capex_per_kw = 100 }
"""
LITRES = 87_600


@pytest.fixture
def life_with(study_file):
    def simulate(settings, more=""):
        return mcrisk.simulate(mcrisk.load_study(study_file(STUDY + more), settings))

    return simulate


def test_every_kind_of_cost_falls_in_its_year(life_with):
    life = life_with(
        {
            "finance": {"fixed_capex": 500, "installation_share": 0.25, "grant_share": 0.4},
            "finance.fixed_opex_per_year": 7,
            "finance.salvage": True,
            "diesel": {"opex_share": 0.1, "opex_per_kw_year": 2},
            "diesel.life_years": 2,
            "diesel.replacement_share": 0.6,
            "prices.diesel": {"growth": 0.5, "cap": 3},
        }
    ).loc["base"]
    upkeep = 100 + 20 + 7
    costs = [
        2000 * 0.6,
        upkeep + 1.5 * LITRES,
        upkeep + 2.25 * LITRES + 600,
        upkeep + 3 * LITRES - 300,
    ]
    npc = sum(cost / 1.1**year for year, cost in enumerate(costs))
    assert (life.capex, life.npc, life.npv) == pytest.approx((2000, npc, -npc))
    assert life.lcoe == pytest.approx(npc / sum(87_600 / 1.1**year for year in (1, 2, 3)))


def test_a_component_of_size_zero_costs_nothing(life_with):
    life = life_with({"battery": {"capex_fixed": 1e6, "opex_share": 0.1, "life_years": 1}})
    assert life.npc["base"] == life_with({}).npc["base"]


def test_serving_nothing_has_no_cost_of_energy(life_with):
    life = life_with({"diesel.power_kw": 0}).loc["base"]
    assert life.lolp == 1
    assert np.isnan(life.lcoe)


def test_break_even_is_the_year_from_which_cash_stays_above_zero(life_with):
    # It saves 43,800 a year. It is ahead after year 1, behind after the replacement of year 2.
    options = """
    baseline = "old"
    options.old = {}
    [options.new]
    diesel = { l_per_kwh = 0.5, capex_fixed = 3e4, life_years = 2, replacement_share = 2 }
    """
    life = life_with({}, options)
    assert life.break_even_year["new"] == 3
    assert np.isnan(life.break_even_year["old"])


def test_a_changed_ledger_can_be_priced(study_file):
    study = mcrisk.load_study(study_file(STUDY), {"finance.discount_rate": 0})
    draws = mcrisk.base_draws(study)
    ledger = mcrisk.evaluate(study, draws)["base"].ledger
    mine = replace(ledger, yearly={**ledger.yearly, "diesel_l": np.array([[1.0, 20.0, 300.0]])})
    assert mcrisk.reprice(study, draws, {"base": mine})["base"].metrics["npc"] == [1321]
