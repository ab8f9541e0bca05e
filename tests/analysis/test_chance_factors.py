"""Weather, breakdowns and price paths in the bootstrap, the tornado and Sobol."""

import numpy as np
import pytest
from scipy import stats

import mcrisk
from mcrisk.analyses.risk import record_error
from mcrisk.engine.runner import Runner
from tests.support import write_series

# In each year, the sun gives this share of 100 kW, and diesel at 3 a kWh the rest.
SHARES = np.linspace(0.2, 0.9, 12)[[3, 9, 0, 6, 11, 2, 8, 5, 1, 10, 4, 7]]
YEAR_COST = 8760 * 100 * 3


@pytest.fixture(scope="module")
def sunny(tmp_path_factory):
    output = np.outer(SHARES, np.tile(np.arange(24) // 12, 365)).ravel()
    file = write_series(tmp_path_factory.mktemp("sun") / "sun.csv", "pv_kw", output.round(9))
    return {"solar": {"file": file, "power_kw": 100}, "diesel.power_kw": 100}


@pytest.mark.parametrize("weather", [{}, {"bootstrap": True}, {"resample": "seasons"}])
def test_the_error_from_the_record_is_that_of_a_mean_of_its_years(steady, sunny, weather):
    study = steady(sunny | {f"weather.{key}": value for key, value in weather.items()})
    summary = mcrisk.summary_of(mcrisk.run(study, lives=4000, analyses="risk"))
    expected = 2 * YEAR_COST / 2 * SHARES.std() / 12**0.5
    own = summary["options"]["base"]
    assert own["wind_years_se"]["npv"] == pytest.approx(expected, rel=0.2)  # 100 records give ±7%
    assert np.ptp(own["record_ranges"]["npv"]) == pytest.approx(3.92 * expected, rel=0.2)
    assert summary["weather"]["real_years"] == 12
    assert summary["weather"]["bootstrapped"] == bool(weather)


@pytest.mark.parametrize(("is_in_doubt", "lives"), [(False, [2000]), (True, [2000, 2000])])
def test_half_a_scrambled_bootstrap_may_do(steady, sunny, monkeypatch, is_in_doubt, lives):
    measured, measure = [], Runner.measure

    def counting(runner, stage, draws, metrics):
        measured.append(draws.lives)
        return measure(runner, stage, draws, metrics)

    monkeypatch.setattr(Runner, "measure", counting)
    if is_in_doubt:
        monkeypatch.setattr(record_error, "may_become_clear", lambda _changes: True)
    study = steady(sunny | {"weather.bootstrap": True})
    results = mcrisk.run(study, lives=4000, analyses="risk", sampler="sobol")
    assert measured == lives
    expected = 2 * YEAR_COST / 2 * SHARES.std() / 12**0.5
    assert results.risk.options["base"].wind_years_se["npv"] == pytest.approx(expected, rel=0.2)


@pytest.mark.parametrize(("errors", "may"), [(1, False), (3, True), (5, False)])
def test_a_spread_may_become_clear_from_half_the_threshold(errors, may):
    """The noise in each group's mean is 1, and its estimate's error that of 99 degrees."""
    means = np.tile([-1.0, 1.0], 50) * (0.99 * (1 + errors * (2 / 99) ** 0.5)) ** 0.5
    assert record_error.may_become_clear(means[:, None] + [-1.0, 1.0]) == may


def test_the_bootstrap_finds_nothing_where_the_record_plays_no_part(steady, sunny):
    breaking = {"diesel.mtbf_hours": 1e5, "diesel.mttr_hours": 50, "weather.bootstrap": True}
    results = mcrisk.run(steady(sunny | breaking), lives=2000, analyses="risk")
    own = mcrisk.summary_of(results)["options"]["base"]
    assert 0.1 < own["risks"]["any_lost_load"]["p"] < 0.2
    assert own["wind_years_se"]["any_lost_load"] is None


def test_each_chance_factor_has_its_own_spread_in_the_tornado_and_in_sobol(steady, sunny):
    settings = {
        "years": 1,
        "prices.diesel": {"volatility": 0.3, "reversion": 0},
        "diesel.mtbf_hours": 900,
        "diesel.mttr_hours": 20,
    }
    results = mcrisk.run(steady(sunny | settings), analyses="tornado,sobol")
    tornado = results.tornado.set_index(["metric", "factor"])
    assert tornado.low_input.isna().all()

    npv = tornado.loc["npv"]
    base = -YEAR_COST * (1 - SHARES.mean() / 2) * 900 / 920
    assert npv.base.tolist() == pytest.approx([base] * 3, rel=0.03)
    dear, cheap = np.exp(0.3 * stats.norm.ppf([0.9, 0.1]) - 0.3**2 / 2)
    path = npv.loc["prices.diesel.path"]
    assert (path.low, path.high) == pytest.approx((base * dear, base * cheap), rel=0.08)
    weather = npv.loc["weather"]
    spread = YEAR_COST / 2 * np.ptp(np.sort(SHARES)[[1, -2]])
    assert weather.high - weather.low == pytest.approx(spread, rel=0.12)

    lolp = tornado.loc["lolp"]
    assert lolp.base["failures"] == pytest.approx(20 / 920, rel=0.1)
    assert (lolp.low != lolp.high).to_dict() == {
        "failures": True,
        "weather": False,
        "prices.diesel.path": False,
    }
    total = results.sobol.query("metric == 'lolp'").set_index("factor").st
    assert total.to_dict() == pytest.approx(
        {"failures": 1, "weather": 0, "prices.diesel.path": 0}, abs=0.15
    )


def test_chance_meetings_with_rare_breakdowns_are_not_put_down_to_the_weather(steady, sunny):
    breaking = {"solar.power_kw": 150, "diesel.mtbf_hours": 30_000, "diesel.mttr_hours": 40}
    tornado = mcrisk.run(steady(sunny | breaking | {"years": 1}), analyses="tornado").tornado
    row = tornado.set_index(["metric", "factor"]).loc["lolp", "weather"]
    # Only a year in which the sun carries the days halves the hours that the generator is missed.
    share_of_hours = np.where(1.5 * SHARES >= 1, 0.5, 1)
    assert row.high / row.base <= 1.1 / share_of_hours.mean()
    assert row.low / row.base >= 0.45 / share_of_hours.mean()


@pytest.mark.parametrize("seed", range(4))
def test_noise_in_lost_load_does_not_decide_what_is_recommended(steady, seed):
    # One machine or two of half the size lose the same energy, on average.
    options = 'baseline = "one"\n[options.one]\nfinance.fixed_capex = 1e6\n[options.two]\n'
    diesel = {"power_kw": 100, "mtbf_hours": 900, "mttr_hours": 20}
    study = steady({"diesel": diesel}, options + "diesel.units = 2")
    assert mcrisk.run(study, lives=200, seed=seed, analyses="risk").verdict.best == "two"
