"""An electrolyser on the grid, with its sales and its oxygen, against arithmetic."""

import numpy as np
import pytest

import mcrisk
from mcrisk.components.electrolyser import alkaline
from mcrisk.components.oxygen_store.growth import staggered
from tests.support import assert_same_outcomes, write_series

# 10 kg of hydrogen and 79.37 kg of oxygen an hour.
PLANT = {
    "load.constant_kw": 0,
    "grid.power_kw": 500,
    "electrolyser": {"power_kw": 500, "kwh_per_kg": 50, "from_grid": True},
    "sales.hydrogen": True,
    "prices.hydrogen_sale.per_kg": 70,
}
# Fish of 1 kg that neither grow nor die, at 0 °C.
KG_PER_FISH_HOUR = 5.5 * 1000**-0.2 * 60e-6


def fish(kg_per_hour):
    steady_fish = {
        "start_g": 1000,
        "growth": [[0, 0]],
        "stages": [{"weeks": 4}],
        "temperature_c": 0,
    }
    return {"fish": steady_fish | {"count": kg_per_hour / KG_PER_FISH_HOUR}}


def life_of(study):
    return mcrisk.simulate(study).loc["base"]


def test_it_takes_the_sun_first_and_then_what_the_load_leaves_of_the_grid(steady, tmp_path):
    sun = write_series(tmp_path / "sun.csv", "pv_kw", np.tile(np.arange(24) // 12, 365))
    hour = mcrisk.trace(
        steady(PLANT | {"load.constant_kw": 100, "solar": {"file": sun, "power_kw": 250}}), "base"
    )
    flows = hour[["electrolyser_kwh", "grid_kwh", "grid_to_electrolyser_kwh", "unserved_kwh"]]
    assert flows.loc[[0, 12]].to_numpy().tolist() == [[400, 500, 400, 0], [500, 350, 350, 0]]


@pytest.mark.parametrize("stops", [1, 12, 52])
def test_planned_stops_leave_exactly_the_availability(steady, stops):
    planned = {"electrolyser.availability": 0.9, "electrolyser.stops_per_year": stops}
    made_kg = mcrisk.trace(steady(PLANT | planned), "base").h2_produced_kg[:8760]
    assert made_kg.sum() == pytest.approx(7884 * 10)
    assert ((made_kg == 0).astype(int).diff() == 1).sum() == stops


def test_hydrogen_is_sold_once_the_reserve_is_there(steady):
    store = {"hydrogen_store": {"capacity_kg": 1000, "initial_fill": 0}, "sales.reserve_fill": 0.25}
    life = life_of(steady(PLANT | store))
    assert (life.h2_final_kg, life.h2_sold_kg) == pytest.approx((250, 2 * 87_600 - 250))


def test_sales_and_the_costs_of_a_kg(steady):
    settings = {
        "finance": {"discount_rate": 0.1, "fixed_capex": 1e6, "grant_share": 0.4},
        "sales": {"heat_share": 0.2, "heat_sold_share": 0.5, "oxygen_surplus_share": 0.25},
        "prices": {"heat": {"per_kwh": 0.6}, "oxygen": {"per_kg": 2}},
    }
    study = steady(PLANT | settings | fish(40))
    life, annuity, kg = life_of(study), 1 / 1.1 + 1 / 1.21, 87_600
    power, heat, oxygen = 50 * kg, 50 * kg * 0.1 * 0.6, 8760 * 2 * (40 + 0.25 * 39.37)
    assert life.npv == pytest.approx(annuity * (70 * kg + heat + oxygen - power) - 6e5)
    assert life.lcoh == pytest.approx(50 + 6e5 / (annuity * kg))
    assert life.lcoh_without_grant == pytest.approx(50 + 1e6 / (annuity * kg))
    assert life.h2_production_cost == pytest.approx((3e5 + power - heat - oxygen) / kg)
    assert life.payback_years == pytest.approx(6e5 / (70 * kg + heat + oxygen - power))
    summary = mcrisk.summary_of(mcrisk.run(study, lives=2, analyses="risk"))
    assert summary["options"]["base"]["risks"]["npv_negative"]["p"] == 0


@pytest.mark.parametrize(("store_kg", "lacked_kg"), [(0, 73 * 60), (4000, 380), (4380, 0)])
def test_the_oxygen_store_must_bridge_a_stop(steady, store_kg, lacked_kg):
    settings = {
        "electrolyser.availability": 0.9,  # twelve stops of 73 hours
        "oxygen_store.capacity_kg": store_kg,
        "prices.oxygen_shortfall.per_kg": 10,
    }
    study = steady(PLANT | settings | fish(60))
    outcome = mcrisk.evaluate(study, mcrisk.base_draws(study))["base"]
    assert outcome.metrics["o2_shortfall_kg"] == pytest.approx(24 * lacked_kg)
    assert outcome.metrics["o2_store_needed_kg"] == pytest.approx(73 * 60)
    assert outcome.costs.items["oxygen_shortfall"].sum() == pytest.approx(240 * lacked_kg)


def test_no_store_is_enough_if_less_is_made_than_needed(steady):
    life = life_of(steady(PLANT | fish(80) | {"oxygen_store.capacity_kg": 1000}))
    assert np.isnan(life.o2_store_needed_kg)
    assert life.o2_shortfall_kg == pytest.approx(2 * 8760 * 0.63 - 1000)


def test_oxygen_balances_and_a_life_is_the_same_among_others(steady):
    failing = {"electrolyser.mtbf_hours": 300, "electrolyser.mttr_hours": 40}
    drawn = '[uncertain]\n"electrolyser.availability" = { dist = "choice", values = [0.8, 1] }'
    study = steady(PLANT | failing | fish(55) | {"oxygen_store.capacity_kg": 2000}, drawn)
    draws = mcrisk.random_draws(study, 40)
    hour = mcrisk.trace(study, "base", draws)
    used_kg = hour.o2_demand_kg - hour.o2_shortfall_kg
    left_kg = 7.937 * hour.h2_produced_kg - used_kg - np.diff(hour.o2_stored_kg, prepend=2000)
    assert hour.o2_shortfall_kg.any()
    assert left_kg.min() > -1e-9
    assert left_kg[hour.o2_stored_kg < 2000].abs().max() < 1e-9
    everyone = mcrisk.evaluate(study, draws)
    for life in range(4):
        assert_same_outcomes(mcrisk.evaluate(study, draws.take([life])), everyone, [life])


def test_staggered_batches_keep_the_mean_and_flatten_the_peak():
    weekly = np.array([1.0, 2, 3, 4])
    assert staggered(weekly, 4, 1, 1)[0, ::168][:5].tolist() == [1, 2, 3, 4, 1]
    assert staggered(weekly, 4, 2, 1)[0, ::168][:3].tolist() == [2, 3, 2]
    assert (staggered(weekly, 4, 4, 3) == 2.5).all()
    assert set(staggered(weekly, 2, 1, 2).ravel()) == {4, 6}


def test_the_alkaline_cell_by_hand_and_as_the_electrolysers_curve(steady):
    current = np.array([4000.0])
    # 1.229 V, 4.5032e-5 Ω m² and 0.33824 V × log10(57.04); 1.6e7 / 1.6257e7 × 0.9616.
    assert alkaline.cell_voltage_v(current, 75, 7) == pytest.approx(2.0031, abs=1e-4)
    assert alkaline.faraday_efficiency(current, 75) == pytest.approx(0.9464, abs=1e-4)
    cell = {"power_kw": 500, "from_grid": True, "alkaline": {}, "curve_scale": 0.9}
    life = life_of(steady(PLANT | {"electrolyser": cell}))
    # Faraday's law gives 26.59 kAh for a kg.
    assert life.grid_kwh / life.h2_sold_kg == pytest.approx(26.59 * 2.0031 / 0.9464 / 0.9, rel=1e-3)


def test_the_cost_correlations_give_the_thesis_figures(steady):
    terms = {"finance": {"cost_index": 806.3, "per_usd": 9.9}, "diesel.power_kw": 100}
    store = {"capacity_kg": 1, "compressor_kw": 23, "compressor_factor": 5.7}
    assert life_of(steady(terms | {"hydrogen_store": store})).capex == pytest.approx(
        1_034_025, rel=2e-3
    )
    tank = {"capacity_kg": 1429, "capex_per_nm3": 621}
    assert life_of(steady(terms | {"oxygen_store": tank})).capex == pytest.approx(621_000)
    labour = {"salary_per_year": 512_280, "process_steps": 4, "shifts_per_year": 46 * 7}
    assert life_of(steady({"labour": labour})).npc == 2 * 5_122_800
