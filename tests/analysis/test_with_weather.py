import numpy as np
import pytest

import mcrisk
from tests.support import BARE_STUDY, SMALL_STUDY, write_series


@pytest.fixture(scope="module")
def results(study_file):
    return mcrisk.run(study_file(), lives=400, sobol_base=256)


def rows_of(table, option, metric):
    return table[(table.option == option) & (table.metric == metric)].set_index("factor")


@pytest.mark.parametrize("metric", ["lolp", "h2_shortfall_kg"])
def test_a_price_has_a_total_index_of_exactly_zero_on_the_physics(results, metric):
    total = rows_of(results.sobol, "hydrogen", metric).st
    assert total["prices.diesel.per_l"] == total["wind.capex_per_kw"] == 0
    assert min(total["weather"], total["weather.speed_scale"]) > 0.01


def test_weather_takes_its_closed_form_share(study_file, tmp_path):
    # One wind year is calm and one covers the load, so each project year burns all or nothing.
    wind = write_series(tmp_path / "wind.csv", "speed_60m", np.repeat([0, 15], 8760))
    text = (
        BARE_STUDY
        + '[uncertain]\n"finance.fixed_capex" = { dist = "uniform", low = 0, high = 3e6 }'
    )
    settings = {
        "weather.file": wind,
        "years": 4,
        "load.constant_kw": 20,
        "wind.count": 1,
        "diesel.power_kw": 20,
        "finance.discount_rate": 0,
    }
    results = mcrisk.run(mcrisk.load_study(study_file(text), settings), sobol_base=8192)
    calm_year_cost = 20 * 8760 * 0.3 * 15
    weather, capex = 4 * calm_year_cost**2 / 4, 3e6**2 / 12
    found = rows_of(results.sobol, "base", "npv").loc["weather"]
    assert found.st == pytest.approx(weather / (weather + capex), abs=1.5 * found.st_conf)
    assert found.s1 == pytest.approx(weather / (weather + capex), abs=1.5 * found.s1_conf)
    assert found.st_conf < 0.02


def test_one_factor_takes_all_the_variance(study_file):
    text = (
        BARE_STUDY + '[uncertain]\n"finance.fixed_capex" = { dist = "uniform", low = 0, high = 9 }'
    )
    sobol = mcrisk.run(study_file(text), analyses="sobol", sobol_base=256).sobol
    assert rows_of(sobol, "base", "npv").st.tolist() == pytest.approx([1], abs=0.02)


def test_a_cost_that_cancels_against_the_baseline_leaves_no_dust(study_file):
    shared = '"finance.fixed_opex_per_year" = { dist = "uniform", low = 1e5, high = 3e6 }'
    results = mcrisk.run(study_file(SMALL_STUDY + shared), analyses="sobol,tornado", sobol_base=16)
    assert rows_of(results.sobol, "hybrid", "npv").st["finance.fixed_opex_per_year"] == 0
    row = rows_of(results.tornado, "hybrid", "npv").loc["finance.fixed_opex_per_year"]
    assert row.low == row.base == row.high


def test_a_rare_event_is_called_not_converged(study_file):
    text = (
        BARE_STUDY
        + """diesel.power_kw = 700
    [uncertain]
    "load.scale" = { dist = "uniform", low = 0.3, high = 1.02 }
    "diesel.l_per_kwh" = { dist = "uniform", low = 0.2, high = 0.4 }"""
    )
    results = mcrisk.run(study_file(text), analyses="sobol", sobol_base=128)
    assert results.sobol_not_converged == [("base", "lolp")]


def test_the_tornado_averages_over_the_weather_of_the_first_256_lives(results):
    weather = mcrisk.random_draws(results.study, 256).wind_years
    npv = mcrisk.evaluate(results.study, mcrisk.Draws({}, weather))["hybrid"].metrics["npv"]
    row = rows_of(results.tornado, "hybrid", "npv").loc["weather"]
    assert (row.low, row.base, row.high) == pytest.approx(
        (np.percentile(npv, 10), npv.mean(), np.percentile(npv, 90))
    )
    assert np.isnan([row.low_input, row.high_input]).all()


def test_lives_hold_the_value_that_each_option_used(results):
    capex = results.lives.groupby("option")["wind.capex_per_kw"]
    assert capex.count()["diesel"] == 0
    assert 0.8 * 9000 < capex.min()["hybrid"] < capex.max()["hybrid"] < 1.3 * 9000


def test_the_years_add_up_to_the_lives(results):
    years = results.years[results.years.option == "hybrid"].set_index(["quantity", "year"])["mean"]
    lives = results.lives[results.lives.option == "hybrid"]
    assert years["diesel_l"].sum() == pytest.approx(lives.diesel_l.mean())
    assert years["cumulative_discounted_cash"][3] == pytest.approx(lives.npv.mean())
    assert years["cost_investment"][0] == pytest.approx(lives.capex.mean())


def test_the_worst_life_is_the_one_with_the_largest_shortfall(results):
    worst = results.risk.options["hydrogen"].worst_lives["h2"]
    lives = results.lives[results.lives.option == "hydrogen"].set_index("life")
    assert worst.life == lives.h2_shortfall_kg.idxmax()
    assert worst.ran_dry.any()
    assert (worst.lowest_kg[worst.ran_dry] == 0).all()


def verdict_with(study_file, text):
    return mcrisk.run(study_file(text), lives=50, analyses="risk").verdict


def test_shedding_load_wins_only_if_it_is_priced(study_file):
    text = SMALL_STUDY.replace("[options.hydrogen]", "[options.dark]\n[options.hydrogen]")
    unpriced = verdict_with(study_file, text)
    assert unpriced.sheds_unpriced_load == ("dark", "hydrogen")
    assert unpriced.best == "hybrid"
    priced = verdict_with(study_file, text.replace("{ diesel", "{ unserved.per_kwh = 0.01, diesel"))
    assert (priced.best, priced.sheds_unpriced_load) == ("dark", ())


def test_twins_are_identical(study_file, results):
    twins = verdict_with(study_file, BARE_STUDY + "[options.a]\n[options.b]")
    assert (twins.identical, twins.too_close) == ((("a", "b"),), False)
    assert not results.verdict.too_close and not results.verdict.identical


def test_a_plant_that_lives_off_its_initial_fill_is_flagged(study_file):
    text = (
        BARE_STUDY
        + """fuel_cell.power_kw = 900
    [options.drains]
    hydrogen_store.capacity_kg = 1e6
    [options.refilled]
    hydrogen_store.capacity_kg = 1e4
    hydrogen_delivery = {}"""
    )
    assert verdict_with(study_file, text).flattered["lives_off_initial_fill"] == ("drains",)
