"""When to build, against sums by hand and a binomial tree."""

import numpy as np
import pytest
from scipy.stats import binom

import mcrisk
from mcrisk.analyses.timing.section import advice
from mcrisk.engine.switching import npv_by_start
from tests.support import SMALL_STUDY, assert_mean

YEAR_KWH, YEAR_L, RATE = 100 * 8760, 100 * 8760 * 0.25, 0.07
SHARED = {
    "years": 10,
    "baseline": "diesel",
    "diesel": {"power_kw": 100, "l_per_kwh": 0.25},
    "finance.discount_rate": RATE,
    "timing": {"option": "cable", "start_years": [1, 8]},
}
OPTIONS = "[options]\ndiesel = {}\ncable.grid = { power_kw = 100, capex_fixed = 9e6 }\n"
WORTH = (1 + RATE) ** -np.arange(11.0)


def timing_of(study, lives):
    results = mcrisk.run(study, lives=lives, analyses="timing")
    return results.timing.set_index("policy"), results


def by_start(study, *starts, option="cable", lives=None):
    draws = mcrisk.random_draws(study, lives) if lives else mcrisk.base_draws(study)
    return npv_by_start(study, option, np.array(starts), draws, 1, None)


def words(results):
    return advice(results, results.findings["timing"])


def test_npv_by_start_year_under_a_known_trend(steady):
    settings = {"prices.diesel": {"per_l": 5, "growth": 0.15}, "grid.capex_growth": -0.1}
    table, results = timing_of(steady(SHARED | settings, OPTIONS), 4)
    saved = (YEAR_L * 5 * 1.15 ** np.arange(11) - YEAR_KWH) * WORTH
    expected = [saved[s:].sum() - 9e6 * 0.9 ** (s - 1) * WORTH[s - 1] for s in range(1, 9)]
    best = max(expected)
    assert table["mean_npv"].tolist() == pytest.approx([*expected, 0, best, best])
    assert list(table.index[-3:]) == ["never", "rule", "foresight"]
    assert 0 < np.argmax(expected) < 7
    assert f"running from year {np.argmax(expected) + 1}" in words(results)


def test_a_start_in_year_1_is_the_option_itself_and_a_change_to_the_same_plant_is_free(study_file):
    text = SMALL_STUDY.replace("[uncertain]", "[options.twin]\n[uncertain]")
    worn = {"life_years": 2, "capex_fixed": 1e5, "mtbf_hours": 900, "mttr_hours": 30}
    settings = {
        "wind": {"life_years": 2, "degradation_per_year": 0.1, "capex_growth": -0.2},
        "options.diesel.wind.count": 1,
        "options.twin": {"diesel": {"power_kw": 800}, "wind": {"count": 1}},
        "diesel": worn,
        "finance": {
            "salvage": True,
            "fixed_capex": 1e6,
            "tax": {"rate": 0.2, "declining_balance": 0.3},
        },
        "costs.permit": {"amount": 1e5, "per": "once"},
        "events.licence": {"per_year": 0.3, "ends_project": True},
    }
    study = mcrisk.load_study(study_file(text), settings)
    outcomes = mcrisk.evaluate(study, mcrisk.random_draws(study, 30))
    now = by_start(study, 1, option="hydrogen", lives=30)[:, 0]
    assert now == pytest.approx(outcomes["hydrogen"].metrics["npv"])
    assert by_start(study, 1, 2, 3, option="twin", lives=30) == pytest.approx(0, abs=1e-3)


def test_a_component_that_grows_keeps_its_wear_and_one_that_goes_is_sold(steady):
    options = """
    [options]
    diesel.grid.power_kw = 40
    diesel.diesel = { power_kw = 100, capex_fixed = 6e5, life_years = 6 }
    cable.grid.power_kw = 100
    """
    settings = {
        "grid": {"capex_per_kw": 1e4, "life_years": 5},
        "diesel": {"l_per_kwh": 0.25},
        "finance.salvage": True,
    }
    cash = np.zeros(11)
    cash[3] = -60e4 + 3e5  # the further 60 kW, and half of the generator's life
    cash[4:] = 0.6 * (YEAR_L * 10 - YEAR_KWH)
    cash[5] -= 60e4  # the cable is replaced when the old one would have been
    cash[6] += 6e5  # the baseline replaces its generator,
    cash[10] -= 2e5  # and has a third of that left
    assert by_start(steady(SHARED | settings, options), 4)[0] == pytest.approx(cash @ WORTH)


def test_a_store_is_taken_over_with_what_it_holds(steady):
    options = "[options]\ndiesel = {}\ncable.diesel.opex_per_year = 1\n"
    plant = {"fuel_cell.power_kw": 100, "hydrogen_store.capacity_kg": 250_000}
    npv = by_start(steady(SHARED | plant, options), 3)
    assert npv[0] == pytest.approx(-WORTH[3:].sum(), abs=1e-3)


def test_what_an_event_has_built_already_is_not_bought_again(steady):
    settings = {
        "options.diesel.grid": {"power_kw": 100, "capex_fixed": 9e6, "from_event": "ban"},
        "events.ban": {"chance": 1.0, "in_years": [4, 4], "stops": ["diesel"]},
    }
    npv = by_start(steady(SHARED | settings, OPTIONS), 3, 4, 5, lives=1)[0]
    a_year_early = (YEAR_L * 10 - YEAR_KWH) * WORTH[3] - 9e6 * (WORTH[2] - WORTH[3])
    assert npv == pytest.approx([a_year_early, 0, 0], abs=1e-3)


def value_on_a_tree(price, volatility, capex, last_start, steps=200):
    """The price is a martingale, so its expected savings are those of last year's price."""
    up = np.exp(volatility / steps**0.5)
    chances = binom.pmf(np.arange(steps + 1), steps, (1 - 1 / up) / (up - 1 / up))
    waiting = np.zeros((last_start - 1) * steps + 1)
    for start in range(last_start, 0, -1):
        moves = (start - 1) * steps
        seen = price * up ** (2.0 * np.arange(moves + 1) - moves)
        building = (YEAR_L * seen - YEAR_KWH) * WORTH[start:].sum() - capex * WORTH[start - 1]
        value = np.maximum(building, waiting)
        waiting = np.correlate(value, chances, "valid") if start > 1 else value
    return value[0]


def test_the_rule_is_worth_what_a_binomial_tree_says(steady):
    price = {"prices.diesel": {"per_l": 9, "volatility": 0.25, "reversion": 0}}
    table, results = timing_of(steady(SHARED | price, OPTIONS), 100_000)
    npv, se = table["mean_npv"], table["mean_npv_se"]["rule"]
    assert npv["rule"] == pytest.approx(value_on_a_tree(9, 0.25, 9e6, 8), abs=3 * se)
    assert 3 * se < 0.12 * npv["rule"]
    assert npv.drop(["rule", "foresight"]).max() < npv["rule"] - 3 * se < npv["foresight"]
    assert words(results).startswith("Wait, and build “cable” once the diesel price is above 1")


@pytest.mark.parametrize(("per_l", "lives"), [(7, 512), (9, 2000), (12, 512)])
def test_scrambled_lives_go_on_only_while_the_advice_is_in_doubt(steady, per_l, lives):
    """Building hardly ever pays at the lowest price, and pays at once at the highest."""
    price = {"prices.diesel": {"per_l": per_l, "volatility": 0.15, "reversion": 0}}
    table, results = timing_of(steady(SHARED | price | {"run.sampler": "sobol"}, OPTIONS), 2000)
    assert results.findings["timing"].lives == lives
    expected, se = value_on_a_tree(per_l, 0.15, 9e6, 8), table["mean_npv_se"]["rule"]
    assert table["mean_npv"]["rule"] == pytest.approx(expected, abs=3 * se)


def test_the_rule_waits_for_an_event_and_cannot_see_it_coming(steady):
    tax = {"chance": 0.3, "in_years": [3, 3], "set": {"prices.diesel.per_l": 30}, "label": "Tax"}
    table, results = timing_of(
        steady(SHARED | {"prices.diesel.per_l": 4, "events.tax": tax}, OPTIONS), 2000
    )
    happens = mcrisk.random_draws(results.study, 2000).events["tax"] < 0.3

    def npv_from(start):
        return happens.mean() * (
            (YEAR_L * 30 - YEAR_KWH) * WORTH[start:].sum() - 9e6 * WORTH[start - 1]
        )

    assert_mean(happens, 0.3)
    assert table["mean_npv"][["rule", "foresight"]].tolist() == pytest.approx(
        [npv_from(4), npv_from(3)]
    )
    assert words(results).startswith("Wait, and build “cable” once “Tax” has happened.")


def test_noise_earns_the_rule_nothing(steady):
    price = {"prices.diesel": {"per_l": 8, "volatility": 0.5, "reversion": 1}}
    table, results = timing_of(steady(SHARED | price, OPTIONS), 300)
    assert table["mean_npv"]["rule"] <= 0 < table["mean_npv"]["foresight"]
    assert words(results).startswith("No start year makes “cable” pay")


@pytest.mark.parametrize(
    ("timing", "words"),
    [
        ({"option": "cabel"}, "Did you mean 'cable'"),
        ({"option": "diesel"}, "other than the baseline"),
        ({"start_years": [1, 2]}, "timing.option: must name"),
        ({"option": "cable", "start_years": [2, 11]}, "year 11 lies beyond"),
        ({"option": "cable", "start_years": [5, 2]}, "the first and the last year"),
    ],
)
def test_bad_timing_is_refused(steady, timing, words):
    with pytest.raises(mcrisk.InputError, match=words):
        steady(SHARED | {"timing": timing}, OPTIONS)


def test_what_is_banned_in_the_start_year_is_not_bought_again(steady):
    settings = {
        "diesel.capex_fixed": 1e6,
        "events.ban": {"chance": 1, "in_years": [4, 4], "stops": ["diesel"]},
    }
    saved = (YEAR_L * 10 * (np.arange(11) < 4) - YEAR_KWH) * WORTH
    expected = [saved[s:].sum() - 9e6 * WORTH[s - 1] for s in (3, 4, 5)]
    npv = by_start(steady(SHARED | settings, OPTIONS), 3, 4, 5, lives=1)
    assert npv[0] == pytest.approx(expected)


def test_a_change_that_gains_nothing_is_not_advised(steady):
    results = timing_of(steady(SHARED, "[options]\ndiesel = {}\ncable = {}"), 2)[1]
    assert words(results).startswith("No start year makes")
