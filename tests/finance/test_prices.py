"""Moving prices, and plant that is there already."""

import numpy as np
import pytest

import mcrisk
from tests.support import assert_mean

LITRES = 8760 * 100 * 0.3


def prices_of(study, lives=1, option="base"):
    """The diesel price in years 1…T."""
    outcome = mcrisk.evaluate(study, mcrisk.random_draws(study, lives))[option]
    return outcome.costs.items["diesel"][:, 1:] / LITRES


def costs_of(study):
    outcome = mcrisk.evaluate(study, mcrisk.base_draws(study))["base"]
    return {name: item[0].tolist() for name, item in outcome.costs.items.items()}


@pytest.mark.parametrize("reversion", [0, 0.4, 1])
def test_a_path_has_its_mean_on_the_trend_and_the_stated_variance(steady, reversion):
    price = {"volatility": 0.2, "reversion": reversion, "growth": 0.1, "cap": 13}
    study = steady({"years": 6, "diesel.power_kw": 100, "prices.diesel": price})
    prices = prices_of(study, 20_000)
    assert study.factors == ["prices.diesel.path"]
    for year, drawn in enumerate(prices.T, start=1):
        assert_mean(drawn, min(10 * 1.1**year, 13))
        variance = 0.2**2 * sum((1 - reversion) ** (2 * lag) for lag in range(year))
        assert_mean((np.log(drawn) - np.log(drawn).mean()) ** 2, variance)
    before, after = np.log(prices[:, 3:5]).T
    assert np.polyfit(before, after, 1)[0] == pytest.approx(1 - reversion, abs=0.03)
    assert prices.max() > 13
    assert mcrisk.simulate(study).npc["base"] == pytest.approx(LITRES * (11 + 12.1 + 4 * 13))


def test_all_options_meet_the_same_path(steady):
    settings = {"diesel.power_kw": 100, "prices.diesel": {"volatility": 0.2, "reversion": 0.5}}
    study = steady(settings, "[options.a]\n[options.b]\nprices.diesel.per_l = 20\n")
    assert prices_of(study, 50, "b") == pytest.approx(2 * prices_of(study, 50, "a"))


@pytest.mark.parametrize(
    ("price", "expected"),
    [
        ({"by_year": [5, 7]}, [5, 7, 7, 7]),
        ({"by_year": [5, 7], "growth": 1, "cap": 20}, [5, 7, 14, 20]),
        ({"by_year": [1, 2, 3, 4, 5, 6], "schedule_scale": 2}, [2, 4, 6, 8]),
    ],
)
def test_a_schedule_starts_in_year_one(steady, price, expected):
    study = steady({"years": 4, "diesel.power_kw": 100, "prices.diesel": price})
    assert prices_of(study)[0] == pytest.approx(expected)


def test_an_existing_machine_costs_upkeep_and_replacement_but_no_investment(steady):
    diesel = {"power_kw": 100, "capex_per_kw": 1000, "opex_share": 0.1, "opex_per_year": 500}
    wear = {"existing": True, "life_years": 4, "initial_wear": 0.5, "replacement_growth": -0.5}
    costs = costs_of(steady({"years": 3, "diesel": diesel | wear, "finance.salvage": True}))
    assert costs["investment"] == [0, 0, 0, 0]
    assert costs["upkeep"] == [0, 10_500, 10_500, 10_500]
    assert costs["replacements"] == [0, 0, 1e5 / 4, 0]
    assert costs["salvage"] == [0, 0, 0, -0.75 * 1e5 / 8]


def test_a_components_own_grant_takes_the_place_of_the_shared_one(steady):
    settings = {
        "diesel": {"power_kw": 100, "capex_fixed": 1000, "grant_share": 0},
        "grid": {"power_kw": 10, "capex_fixed": 200, "grant_share": 0.9},
        "battery": {"capacity_kwh": 1, "capex_fixed": 40},
        "finance": {"grant_share": 0.25, "installation_share": 0.5, "fixed_capex": 8},
    }
    costs = costs_of(steady(settings))
    assert costs["investment"][0] == 2 * 1248
    assert costs["grant"][0] == pytest.approx(-2 * (0.9 * 200 + 0.25 * 48))
