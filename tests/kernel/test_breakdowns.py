"""Breakdowns, deliveries and access against closed forms."""

import numpy as np
import pytest

import mcrisk
from tests.support import assert_mean, assert_same_outcomes, write_series

GENERATOR = {"power_kw": 100, "mtbf_hours": 90, "mttr_hours": 10}
# 100 kW at 50% burns 6 kg an hour. The store is then under 60 kg at the start of hour 91.
DELIVERED = {
    "load.constant_kw": 6 * 33.33 / 2,
    "fuel_cell.power_kw": 100,
    "hydrogen_store.capacity_kg": 603,
}


def lives_of(study, lives=400, **how):
    return mcrisk.evaluate(study, mcrisk.random_draws(study, lives), **how)


def stormy(tmp_path, calm_every_hours):
    speeds_ms = np.where(np.arange(8760) % calm_every_hours, 20.0, 5.0)
    file = write_series(tmp_path / "wind.csv", "speed_10m", speeds_ms)
    return {"weather": {"file": file, "stuck_hours": 0}, "access.max_wind_ms": 12}


@pytest.mark.parametrize(
    ("diesel", "lolp"),
    [
        ({}, 0.1),
        ({"power_kw": 200, "units": 2}, 0.1**2),
        ({"units": 2}, 1 - 0.9**2),
        ({"power_kw": 150, "units": 3}, 3 * 0.1**2 * 0.9 + 0.1**3),
        ({"mtbf_hours": 1.5, "mttr_hours": 0.5}, 0.25),  # shorter than the step
        ({"mtbf_hours": 7e6, "mttr_hours": 3e6}, 0.3),  # all is in the starting state
    ],
)
def test_lolp_is_the_long_run_chance_that_too_few_generators_work(steady, diesel, lolp):
    outcome = lives_of(steady({"diesel": GENERATOR | diesel}), 2000)["base"]
    assert_mean(outcome.metrics["lolp"], lolp)


def test_outages_come_as_often_as_the_two_state_chain_says(steady):
    metrics = lives_of(steady({"diesel": GENERATOR}))["base"].metrics
    assert_mean(metrics["breakdowns"], 2 * 8760 / 100)
    up_then_down = 0.9 * 0.1 * (1 - np.exp(-(1 / 90 + 1 / 10)))
    assert_mean(metrics["outages_per_year"], 8760 * up_then_down)


@pytest.mark.parametrize(
    ("component", "plant"),
    [
        ("grid", {"grid.power_kw": 100}),
        ("fuel_cell", {"fuel_cell.power_kw": 100, "hydrogen_store.capacity_kg": 1e6}),
        ("battery", {"battery": {"capacity_kwh": 1e7, "initial_soc": 1}}),
    ],
)
def test_any_one_source_gives_the_same_lolp(steady, component, plant):
    failing = {f"{component}.mtbf_hours": 90, f"{component}.mttr_hours": 10}
    assert_mean(lives_of(steady(plant | failing))["base"].metrics["lolp"], 0.1)


def test_turbines_fail_apart_and_cost_their_share_of_the_wind(study_file):
    settings = {"wind.mtbf_hours": 400, "wind.mttr_hours": 100, "weather.resample": "historical"}
    study = mcrisk.load_study(study_file(), settings | {"weather.speed_scale": 1})
    perfect_kwh = mcrisk.simulate(study).wind_kwh["hydrogen"]
    assert_mean(lives_of(study)["hydrogen"].metrics["wind_kwh"], 0.8 * perfect_kwh)
    up = mcrisk.trace(study, "hydrogen", mcrisk.random_draws(study, 1)).wind_units_up
    assert up.var() == pytest.approx(4 * 0.8 * 0.2, rel=0.3)  # together, it would be 4 times that


def test_all_options_meet_the_same_breakdowns(steady):
    options = "[options.one]\n[options.two]\ndiesel.units = 2\ngrid.power_kw = 50\n"
    study = steady({"diesel": GENERATOR, "grid": {"mtbf_hours": 90, "mttr_hours": 10}}, options)
    draws = mcrisk.random_draws(study, 2)
    one, two = (mcrisk.trace(study, name, draws) for name in study.options)
    assert set(two.diesel_units_up - one.diesel_units_up) == {0, 1}
    assert not one.diesel_units_up.equals(two.grid_units_up)
    assert not one.diesel_units_up.equals(mcrisk.trace(study, "one", draws, 1).diesel_units_up)


def test_results_do_not_depend_on_jobs_or_on_the_number_of_lives(study_file):
    failing = {"mtbf_hours": 300, "mttr_hours": 30}
    settings = {
        **dict.fromkeys(("wind", "battery", "fuel_cell", "diesel"), failing),
        "access.max_wind_ms": 12,
        "prices.diesel": {"volatility": 0.2, "reversion": 0.3},
        "weather.resample": "seasons",
    }
    study = mcrisk.load_study(study_file(), settings)
    assert_same_outcomes(lives_of(study, 7, jobs=1), lives_of(study, 300, jobs=3), slice(7))


def test_simulate_leaves_breakdowns_out(steady):
    study = steady({"diesel": GENERATOR})
    assert study.factors == ["failures"]
    assert mcrisk.simulate(study).loc["base", ["lolp", "breakdowns"]].tolist() == [0, 0]


def test_a_repair_waits_for_calm(steady, tmp_path):
    # Repairs take no time, so a generator is down from its first fault until the next calm hour.
    study = steady({"diesel": GENERATOR | {"mttr_hours": 0}, **stormy(tmp_path, 24)})
    assert_mean(lives_of(study)["base"].metrics["lolp"], np.mean(1 - np.exp(-np.arange(24) / 90)))


@pytest.mark.parametrize(("lead_hours", "lost_hours"), [(0, 0), (9, 0), (10, 1), (29.5, 21)])
def test_a_lead_time_beyond_the_reserve_loses_the_load_that_arithmetic_says(
    steady, lead_hours, lost_hours
):
    # The 57 kg that are left at the order last 9.5 hours.
    delivery = {"lead_hours": lead_hours, "cost_per_delivery": 7000}
    study = steady(DELIVERED | {"hydrogen_delivery": delivery})
    outcome = mcrisk.evaluate(study, mcrisk.base_draws(study))["base"]
    life = {name: values[0] for name, values in outcome.metrics.items()}
    cycle_hours = 91 + np.ceil(lead_hours)
    cycles, rest_hours = divmod(2 * 8760, cycle_hours)
    assert 0 < rest_hours < 100

    assert life["deliveries"] == cycles
    assert life["lolp"] * 2 * 8760 == pytest.approx(cycles * lost_hours)
    assert life["h2_shortfall_kg"] == pytest.approx(cycles * 6 * max(lost_hours - 0.5, 0))
    assert life["h2_shortfall_unserved_kg"] == pytest.approx(life["h2_shortfall_kg"])
    assert life["longest_outage_hours"] == lost_hours
    assert life["outages_per_year"] == cycles / 2 * (lost_hours > 0)
    assert outcome.costs.items["deliveries"].sum() == 7000 * cycles


def test_a_delivery_waits_for_calm(steady, tmp_path):
    study = steady(DELIVERED | {"hydrogen_delivery": {}, **stormy(tmp_path, 120)})
    hour = mcrisk.trace(study, "base")
    assert hour.index[hour.deliveries > 0].tolist() == list(range(120, 2 * 8760, 120))
    assert hour.lost_load_hours.mean() == pytest.approx(20 / 120)


def test_shortfall_is_split_by_whether_diesel_covered_it(steady):
    plant = {"fuel_cell.power_kw": 100, "hydrogen_store": {"capacity_kg": 1, "initial_fill": 0}}
    life = mcrisk.simulate(steady(plant | {"diesel.power_kw": 70})).loc["base"]
    wanted_kg = 2 * 8760 * 100 / (0.5 * 33.33)
    assert life.h2_shortfall_covered_kg == pytest.approx(0.7 * wanted_kg)
    assert life.h2_shortfall_unserved_kg == pytest.approx(0.3 * wanted_kg)
    assert (life.outages_per_year, life.longest_outage_hours) == (0.5, 2 * 8760)


def test_lost_hours_stand_under_their_calendar_month_and_hour(steady, tmp_path):
    load_kw = np.full(8760, 50.0)
    march = 59 * 24
    load_kw[[march + 5, march + 6, march + 24 + 5, 8759]] = 120
    settings = {"load.file": write_series(tmp_path / "load.csv", "load_kw", load_kw)}
    study = steady(settings | {"diesel.power_kw": 100, "start_month": 7})
    results = mcrisk.run(study, lives=3, analyses="risk")
    lost = results.outages.set_index(["month", "hour"]).query("lolp > 0")
    assert lost.lole_hours_per_year.to_dict() == {(3, 5): 2, (3, 6): 1, (12, 23): 1}
    assert lost.lolp[3, 5] == pytest.approx(2 / 31)
    life = results.lives.iloc[0]
    assert (life.outages_per_year, life.longest_outage_hours) == (3, 2)
    assert life.diesel_worst_month_l == pytest.approx(0.3 * (31 * 24 * 50 + 3 * 50))
