"""Real machines under a steady load, against arithmetic."""

import numpy as np
import pandas as pd
import pytest

import mcrisk
from tests.support import write_series

HOURS = 2 * 8760
CURVE = [[0.1, 0.4], [0.25, 0.6], [1.0, 0.3]]
STORE = {"hydrogen_store.capacity_kg": 1e7}
LOSSLESS = {"min_soc": 0, "charge_efficiency": 1, "discharge_efficiency": 1}
CYCLING = {"dispatch.strategy": "cycle_charging"}


def life_of(study):
    return mcrisk.simulate(study).loc["base"]


def yearly(study, quantity):
    return mcrisk.evaluate(study, mcrisk.base_draws(study))["base"].ledger.yearly[quantity][0]


@pytest.fixture
def sun(tmp_path):
    """Half of the rating, day and night."""
    return write_series(tmp_path / "sun.csv", "pv_kw", np.full(8760, 0.5))


@pytest.mark.parametrize(("units", "running_kw"), [(1, 240), (2, 120), (3, 160), (12, 100)])
def test_the_fewest_machines_run_and_burn_idle_fuel_and_wear(steady, units, running_kw):
    diesel = {"power_kw": 240, "units": units, "idle_l_per_kw_hour": 0.05, "opex_per_hour": 2}
    study = steady({"diesel": diesel | {"life_hours": 1e5}})
    outcome = mcrisk.evaluate(study, mcrisk.base_draws(study))["base"]
    assert outcome.metrics["diesel_l"] == pytest.approx(HOURS * (30 + 0.05 * running_kw))
    assert outcome.ledger.remaining_life["diesel"] == pytest.approx(1 - HOURS * running_kw / 240e5)
    assert outcome.costs.items["upkeep"].sum() == pytest.approx(
        2 * HOURS * units * running_kw / 240
    )


def test_minimum_load_is_dumped_without_a_battery_and_stored_with_one(steady):
    diesel = {"diesel": {"power_kw": 1000, "min_load": 0.4}}
    life = life_of(steady(diesel))
    assert (life.diesel_kwh, life.dumped_kwh, life.ssr) == (400 * HOURS, 300 * HOURS, 0)
    life = life_of(steady(diesel | {"battery": {"capacity_kwh": 1000, **LOSSLESS}}))
    assert (life.diesel_hours, life.dumped_kwh) == (HOURS / 4, 0)


def test_a_generator_runs_its_shortest_run_and_eases_the_grid_meanwhile(steady, tmp_path):
    load_kw = np.resize([150.0] + [60.0] * 23, 8760)
    settings = {
        "load.file": write_series(tmp_path / "load.csv", "load_kw", load_kw),
        "grid.power_kw": 100,
        "diesel": {"power_kw": 100, "min_load": 0.4, "min_run_hours": 3},
    }
    hour = mcrisk.trace(steady(settings), "base")
    assert hour.diesel_kwh[24:29].tolist() == [50, 40, 40, 0, 0]
    assert hour.grid_kwh[24:29].tolist() == [100, 20, 20, 60, 60]


def test_cycle_charging_runs_up_to_the_set_point_and_then_stops(steady):
    plant = {"diesel.power_kw": 400, "battery": {"capacity_kwh": 1000, **LOSSLESS}, **CYCLING}
    hour = mcrisk.trace(steady(plant | {"dispatch.set_point_soc": 0.7}), "base")
    assert hour.diesel_kwh[:11].tolist() == [400, 400, 200, *[0] * 7, 400]
    assert hour.battery_stored_kwh.max() == 700
    hour = mcrisk.trace(steady(plant | {"dispatch.charge_load": 0.5}), "base")
    assert hour.diesel_kwh[:21].tolist() == [*[200] * 10, *[0] * 10, 200]


def test_a_fuel_cell_charges_at_its_best_efficiency(steady):
    plant = {"fuel_cell": {"power_kw": 800, "efficiency_curve": CURVE}, **STORE, **CYCLING}
    study = steady(plant | {"battery": {"capacity_kwh": 1000, **LOSSLESS}})
    assert set(mcrisk.trace(study, "base").fuel_cell_kwh) == {0, 200}
    assert yearly(study, "h2_burned_kg") == pytest.approx(8760 * 100 / (0.6 * 33.33))


@pytest.mark.parametrize(
    ("power_kw", "units", "efficiency"),
    [(100, 1, 0.3), (200, 1, 0.5), (400, 1, 0.6), (5000, 1, 0.4), (800, 4, 0.5), (160, 2, 0.45)],
)
def test_the_efficiency_curve_is_read_at_each_machines_load(
    steady, sun, power_kw, units, efficiency
):
    stack = {"power_kw": power_kw, "units": units, "efficiency_curve": CURVE}
    burned_kg = yearly(steady({"fuel_cell": stack, **STORE}), "h2_burned_kg")
    assert burned_kg == pytest.approx(8760 * 100 / (33.33 * efficiency))
    surplus = {"solar": {"file": sun, "power_kw": 400}, "hydrogen_store.initial_fill": 0, **STORE}
    made_kg = yearly(steady({"electrolyser": stack | {"min_load": 0}, **surplus}), "h2_produced_kg")
    assert made_kg == pytest.approx(8760 * 100 * efficiency / 33.33)


@pytest.mark.parametrize(
    ("wear", "ages"),
    [
        ({}, [0, 1, 2, 3, 4, 5]),
        ({"life_years": 4}, [0, 1, 2, 3, 0, 1]),
        ({"life_hours": 2 * 8760}, [0, 1, 0, 1, 0, 1]),
        ({"life_years": 4, "initial_wear": 0.5}, [2, 3, 0, 1, 2, 3]),
    ],
)
def test_ageing_compounds_and_starts_over_at_a_replacement(steady, wear, ages):
    fuel_cell = {"power_kw": 100, "degradation_per_year": 0.1, **wear}
    burned_kg = yearly(steady({"years": 6, "fuel_cell": fuel_cell, **STORE}), "h2_burned_kg")
    assert burned_kg == pytest.approx(8760 * 100 / (33.33 * 0.5 * 0.9 ** np.array(ages)))


def test_a_battery_wears_by_its_cycles_and_loses_capacity(steady):
    battery = {"capacity_kwh": 1000, "life_cycles": 700, "degradation_per_year": 0.1, **LOSSLESS}
    study = steady({"years": 3, "diesel.power_kw": 200, "battery": battery, **CYCLING})
    # It carries the load in every other hour, which is 438 cycles a year.
    ledger = mcrisk.evaluate(study, mcrisk.base_draws(study))["base"].ledger
    assert ledger.replacements["battery"][0].tolist() == [0, 1, 0]
    assert ledger.remaining_life["battery"] == pytest.approx(2 - 3 * 438 / 700, abs=0.002)
    stored_kwh = mcrisk.trace(study, "base").battery_stored_kwh.to_numpy().reshape(3, -1)
    assert stored_kwh[:, 24:].max(axis=1) == pytest.approx([1000, 900, 1000])


def test_a_store_leaks_its_share_each_day(steady):
    store = {"capacity_kg": 1000, "leakage_per_day": 0.001}
    life = life_of(steady({"hydrogen_store": store, "diesel.power_kw": 100}))
    assert life.h2_final_kg == pytest.approx(1000 * 0.999**730)
    assert life.h2_leaked_kg == pytest.approx(1000 - life.h2_final_kg)
    assert life.h2_store_needed_kg == 0


def test_load_grows_from_the_second_year(steady):
    study = steady({"years": 3, "load.growth": 0.1, "diesel.power_kw": 115})
    assert yearly(study, "load_kwh") == pytest.approx(8760 * np.array([100, 110, 121]))
    assert yearly(study, "unserved_kwh") == pytest.approx([0, 0, 8760 * 6])


def test_the_grid_comes_before_the_fuel_cell_and_is_paid_by_energy_and_peak(steady, tmp_path):
    load_kw = np.full(8760, 40.0)
    load_kw[[10, 20, 8000]] = 70, 55, 300
    settings = {
        "load.file": write_series(tmp_path / "load.csv", "load_kw", load_kw),
        "grid": {"power_kw": 100, "co2_kg_per_kwh": 0.02, "capex_fixed": 5e5},
        "fuel_cell.power_kw": 500,
        "hydrogen_store": {"capacity_kg": 100},
        "prices": {"peak_power": {"per_kw_month": 80}},
        "prices.co2.per_t": 2000,
    }
    life = life_of(steady(settings))
    grid_kwh = 2 * (load_kw.sum() - 200)
    assert (life.grid_kwh, life.fuel_cell_kwh) == (grid_kwh, 400)
    assert life.co2_t == pytest.approx(grid_kwh * 0.02 / 1000)
    assert life.ssr == pytest.approx(400 / (grid_kwh + 400))
    assert life.npc == pytest.approx(5e5 + 100 * 50 + grid_kwh + 2 * 80 * (70 + 100 + 10 * 40))


def test_self_sufficiency_and_self_consumption(steady, sun):
    def shares(power_kw):
        life = life_of(
            steady({"solar": {"file": sun, "power_kw": power_kw}, "diesel.power_kw": 99})
        )
        return life.ssr, life.scr

    assert shares(80) == pytest.approx((0.4, 1))
    assert shares(800) == pytest.approx((1, 0.25))
    assert np.isnan(shares(0)[1])


def dated(name, by_year):
    times = pd.date_range(f"{min(by_year)}", f"{max(by_year) + 1}", freq="h", inclusive="left")
    return pd.Series(times.year.map(by_year), times.tz_localize("UTC"), name=name)


def test_solar_years_are_paired_with_wind_years_by_date(steady, site):
    by_day = np.tile(np.arange(24) // 12, 365 * 3)
    output = dated("pv_kw", {2002: 0.2, 2003: 0.3, 2001: 0.9}) * by_day
    settings = {
        "weather.file": dated("speed_60m", {2002: 7.0, 2003: 9.0, 2004: 11.0}),
        "weather.stuck_hours": 0,
        "wind": {"count": 1, "power_curve": site / "curve.csv", "hub_height_m": 60},
        "solar": {"file": output, "power_kw": 2},
    }
    study = steady(settings)
    draws = mcrisk.random_draws(study, 30)
    solar_kwh = mcrisk.evaluate(study, draws)["base"].ledger.yearly["solar_kwh"]
    assert solar_kwh == pytest.approx(8760 * np.array([0.2, 0.3, 0.9])[draws.wind_years])
    assert any("lacks the weather year(s) 2004" in notice for notice in study.notices)

    alone = steady({"solar": settings["solar"]})
    assert (alone.factors, alone.pool_years) == (["weather"], 3)


def test_a_single_solar_year_is_entered_at_the_start_month(steady):
    output = dated("pv_kw", {2021: 0.5}) * np.tile(np.arange(24) // 12, 365)
    output["2021-05-01 13:00"] = 0.9
    study = steady({"start_month": 5, "solar": {"file": output, "power_kw": 10}})
    solar_kwh = mcrisk.trace(study, "base").solar_kwh
    assert solar_kwh.index[solar_kwh == 9].tolist() == [13, 8760 + 13]
    assert mcrisk.inspect(output, "solar").summary()["mean"] == pytest.approx(0.25, abs=0.001)
