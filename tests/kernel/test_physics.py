import microgrids
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mcrisk
from tests.kernel.oracle_plants import (
    STUDY,
    full_plants,
    named_plant,
    plants,
    unlike_lives,
    write_series_and_curves,
    write_solar,
)
from tests.support import BARE_STUDY, read_column, write_series

ROUNDING = 1e-8


def size(largest):
    return st.just(0.0) | st.floats(1, largest)


plain_plants = st.fixed_dictionaries(
    {
        "wind.count": st.integers(1, 5),
        "wind.rated_kw": st.floats(100, 1500),
        "wind.losses": st.floats(0, 0.3),
        "battery.capacity_kwh": size(5000),
        "battery.c_rate": st.floats(0.05, 2),
        "battery.min_soc": st.floats(0, 0.4),
        "battery.max_soc": st.floats(0.6, 1),
        "battery.charge_efficiency": st.floats(0.6, 1),
        "battery.discharge_efficiency": st.floats(0.6, 1),
        "electrolyser.power_kw": size(2000),
        "electrolyser.kwh_per_kg": st.floats(45, 70),
        "electrolyser.min_load": st.floats(0, 0.9),
        "hydrogen_store.capacity_kg": size(20000),
        "hydrogen_store.initial_fill": st.floats(0, 1),
        "fuel_cell.power_kw": size(900),
        "fuel_cell.efficiency": st.floats(0.3, 0.7),
        "diesel.power_kw": size(900),
    },
    optional={
        "wind.shear_exponent": st.floats(0, 0.3),
        "battery.initial_soc": st.floats(0.4, 0.6),
        "hydrogen_delivery.reorder_fill": st.floats(0.01, 0.9),
    },
)


@pytest.fixture(scope="module")
def bare(study_file):
    return study_file(BARE_STUDY)


@pytest.fixture(scope="module")
def sunny(site, study_file):
    write_solar(site)
    return study_file(STUDY)


@settings(max_examples=12)
@given(plant=plain_plants)
def test_a_plain_plant_balances_in_every_hour(bare, plant):
    study = mcrisk.load_study(bare, plant)
    hour = mcrisk.trace(study, "base")
    assert (hour >= 0).all(axis=None)

    supplied = hour[["wind_kwh", "battery_out_kwh", "fuel_cell_kwh", "diesel_kwh", "unserved_kwh"]]
    used = hour[["load_kwh", "battery_in_kwh", "electrolyser_kwh", "curtailed_kwh"]]
    np.testing.assert_allclose(supplied.sum(axis=1), used.sum(axis=1), atol=1e-8)

    capacity_kg = plant["hydrogen_store.capacity_kg"]
    made_kg = hour.electrolyser_kwh / plant["electrolyser.kwh_per_kg"]
    burned_kg = hour.fuel_cell_kwh / (33.33 * plant["fuel_cell.efficiency"])
    gained_kg = np.diff(
        hour.h2_stored_kg, prepend=capacity_kg * plant["hydrogen_store.initial_fill"]
    )
    np.testing.assert_allclose(gained_kg, hour.h2_delivered_kg + made_kg - burned_kg, atol=1e-8)
    assert hour.h2_stored_kg.max() <= capacity_kg

    charged_kwh = hour.battery_in_kwh * plant["battery.charge_efficiency"]
    removed_kwh = hour.battery_out_kwh / plant["battery.discharge_efficiency"]
    gained_kwh = np.diff(hour.battery_stored_kwh)
    np.testing.assert_allclose(gained_kwh, (charged_kwh - removed_kwh)[1:], atol=1e-8)

    life = mcrisk.simulate(study).loc["base"]
    assert hour.unserved_kwh.sum() == pytest.approx(life.unserved_kwh, abs=1e-4)
    assert life.h2_bought_kg + life.h2_produced_kg - burned_kg.sum() == pytest.approx(
        life.h2_final_kg, abs=1e-4
    )


def assert_equal_hours(found, expected):
    np.testing.assert_allclose(found, expected, rtol=0, atol=ROUNDING)


def assert_balances(hour, value):
    supplied = ["wind", "solar", "battery_out", "grid", "fuel_cell", "diesel", "unserved"]
    used = ["load", "battery_in", "electrolyser", "curtailed", "dumped"]
    assert_equal_hours(*(sum(hour[f"{name}_kwh"] for name in side) for side in (supplied, used)))

    initial_kg = value["hydrogen_store.capacity_kg"] * value["hydrogen_store.initial_fill"]
    gained_kg = hour.h2_delivered_kg + hour.h2_produced_kg - hour.h2_burned_kg - hour.h2_leaked_kg
    assert_equal_hours(np.diff(hour.h2_stored_kg, prepend=initial_kg), gained_kg - hour.h2_sold_kg)

    gained_kwh = hour.battery_in_kwh * value["battery.charge_efficiency"]
    gained_kwh -= hour.battery_out_kwh / value["battery.discharge_efficiency"]
    charge_kwh = hour.battery_stored_kwh + hour.battery_stranded_kwh
    assert_equal_hours(np.diff(charge_kwh), gained_kwh[1:])


def assert_within_limits(hour, value):
    def at_most(found, limit, name):
        assert (found <= limit + ROUNDING).all(), name

    def share_up(name):
        return hour[f"{name}_units_up"] / value.get(f"{name}.units", 1)

    at_most(hour.wind_kwh, hour.wind_units_up * value["wind.rated_kw"], "wind")
    for name in ("solar", "grid", "electrolyser", "fuel_cell", "diesel"):
        at_most(hour[f"{name}_kwh"], value[f"{name}.power_kw"] * share_up(name), name)
    for name in ("electrolyser", "fuel_cell", "diesel"):
        running = hour[f"{name}_unit_hours"]
        unit_kw = value[f"{name}.power_kw"] / value[f"{name}.units"]
        at_most(running, hour[f"{name}_units_up"], f"{name}: machines")
        at_most(hour[f"{name}_kwh"], np.maximum(running * unit_kw, 0.001), f"{name}: running")
    at_most(running * unit_kw * value["diesel.min_load"], hour.diesel_kwh, "minimum load")

    capacity_kwh = value["battery.capacity_kwh"] * share_up("battery")
    usable_kwh = capacity_kwh * (value["battery.max_soc"] - value["battery.min_soc"])
    through_kw = hour.battery_in_kwh + hour.battery_out_kwh
    at_most(through_kw, capacity_kwh * value["battery.c_rate"], "the battery's power")
    at_most(hour.battery_stored_kwh, usable_kwh, "the battery's charge")
    at_most(np.minimum(hour.battery_in_kwh, hour.battery_out_kwh), 0, "both ways at once")
    at_most(hour.h2_stored_kg, value["hydrogen_store.capacity_kg"], "the store")

    at_most(hour.fuel_cell_to_battery_kwh, hour.fuel_cell_kwh, "part of the fuel cell's")
    at_most(hour.diesel_to_battery_kwh + hour.dumped_kwh, hour.diesel_kwh, "part of diesel")
    at_most(np.minimum(hour.unserved_kwh, hour.dumped_kwh + hour.battery_in_kwh), 0, "load first")


@settings(max_examples=20)
@given(plant=full_plants() | plants(always=["breakdowns"]), seed=st.integers(0, 99))
def test_a_life_with_breakdowns_balances_within_its_ratings(sunny, plant, seed):
    study = mcrisk.load_study(sunny, plant)
    hour = mcrisk.trace(study, "base", mcrisk.random_draws(study, 1, seed))
    assert hour.breakdowns.any()
    assert (hour >= -ROUNDING).all(axis=None)
    assert_balances(hour, study.option("base").base)
    assert_within_limits(hour, study.option("base").base)


@settings(max_examples=6)
@given(seed=st.integers(0, 2**32))
def test_a_plant_of_named_components_balances_in_every_hour(site, study_file, seed):
    write_series_and_curves(site)
    study = unlike_lives(study_file, named_plant(seed, site))
    draws, option = mcrisk.random_draws(study, 1, seed % 100), study.options["base"]
    hour, values = mcrisk.trace(study, "base", draws), study.values("base", draws.inputs, 1)
    assert (hour >= -ROUNDING).all(axis=None)

    def flow(quantity, *kinds):
        parts = (part for kind in kinds for part in option.of_kind(kind))
        return sum(hour[f"components.{part.name}.{quantity}"] for part in parts)

    def value(part, key):
        return values[part.path(key)][0]

    given_kw = flow("kwh", "wind", "solar", "source", "battery", "grid", "fuel_cell", "diesel")
    used_kw = flow("in_kwh", "battery") + flow("kwh", "electrolyser") + flow("dumped_kwh", "diesel")
    assert_equal_hours(given_kw + hour.unserved_kwh, hour.load_kwh + used_kw + hour.curtailed_kwh)

    stores = option.of_kind("hydrogen_store")
    initial_kg = sum(value(one, "capacity_kg") * value(one, "initial_fill") for one in stores)
    gained_kg = hour.h2_delivered_kg + hour.h2_produced_kg - hour.h2_burned_kg - hour.h2_sold_kg
    gained_kg -= flow("leaked_kg", "hydrogen_store")
    assert_equal_hours(np.diff(hour.h2_stored_kg, prepend=initial_kg), gained_kg)
    assert hour.h2_stored_kg.max() <= sum(value(one, "capacity_kg") for one in stores) + ROUNDING

    for battery in option.of_kind("battery"):
        taken_kw, given_kw, stored_kwh, stranded_kwh = (
            hour[f"components.{battery.name}.{name}"]
            for name in ("in_kwh", "kwh", "stored_kwh", "stranded_kwh")
        )
        gained_kwh = taken_kw * value(battery, "charge_efficiency")
        gained_kwh -= given_kw / value(battery, "discharge_efficiency")
        assert_equal_hours(np.diff(stored_kwh + stranded_kwh), gained_kwh[1:])
        limit_kw = value(battery, "capacity_kwh") * value(battery, "c_rate")
        assert (taken_kw + given_kw).max() <= limit_kw + ROUNDING
    for kind in ("grid", "electrolyser", "fuel_cell"):
        for part in option.of_kind(kind):
            assert hour[f"components.{part.name}.kwh"].max() <= value(part, "power_kw") + ROUNDING


def test_the_battery_goes_before_the_grid_while_no_generator_is_up(sunny):
    plant = {
        "load": {"constant_kw": 100},
        "battery": {"capacity_kwh": 2000, "min_soc": 0},
        "grid.power_kw": 50,
        "diesel": {"power_kw": 300, "mtbf_hours": 50, "mttr_hours": 10},
        "dispatch.strategy": "cycle_charging",
    }
    study = mcrisk.load_study(sunny, plant)
    hour = mcrisk.trace(study, "base", mcrisk.random_draws(study, 1))
    could_carry = hour[(hour.diesel_units_up == 0) & (hour.battery_stored_kwh > 1)]
    assert len(could_carry) > 100
    assert could_carry.grid_kwh.max() == 0


def test_no_generator_runs_on_for_the_rounding_dust_that_the_fuel_cell_leaves(bare):
    plant = {
        "battery": {"capacity_kwh": 5000, "c_rate": 0.0123},
        "hydrogen_store.capacity_kg": 1e6,
        "fuel_cell.power_kw": 500,
        "diesel.power_kw": 150,
        "dispatch.strategy": "cycle_charging",
    }
    hour = mcrisk.trace(mcrisk.load_study(bare, plant), "base")
    assert hour.diesel_kwh[hour.diesel_hours > 0].min() > 0.001


@settings(max_examples=12)
@given(plant=plain_plants, fuel_cell_kw=st.floats(50, 900))
def test_the_store_needed_is_just_enough(bare, plant, fuel_cell_kw):
    plant = plant | {"fuel_cell.power_kw": fuel_cell_kw, "hydrogen_store.initial_fill": 1}
    plant.pop("hydrogen_delivery.reorder_fill", None)

    def life_with(store_kg):
        study = mcrisk.load_study(bare, plant | {"hydrogen_store.capacity_kg": store_kg})
        return mcrisk.simulate(study).loc["base"]

    needed_kg = life_with(plant["hydrogen_store.capacity_kg"]).h2_store_needed_kg
    assert life_with(needed_kg).h2_shortfall_kg == 0
    assert life_with(0.99 * needed_kg).h2_shortfall_kg >= 0.0099 * needed_kg > 0.001


@pytest.mark.parametrize(("battery_kwh", "diesel_kw"), [(0, 800), (1200, 450), (6000, 0)])
def test_wind_battery_and_diesel_agree_with_microgrids(site, bare, battery_kwh, diesel_kw):
    loss = 0.06  # its one loss factor stands for these two efficiencies
    changes = {
        "wind": {"count": 2, "hub_height_m": 80},
        "battery": {"capacity_kwh": battery_kwh, "c_rate": 0.3, "min_soc": 0.2, "initial_soc": 0.5},
        "battery.charge_efficiency": 1 - loss,
        "battery.discharge_efficiency": 1 / (1 + loss),
        "diesel": {"power_kw": diesel_kw, "l_per_kwh": 0.25, "idle_l_per_kw_hour": 0.03},
    }
    ours = mcrisk.simulate(mcrisk.load_study(bare, changes)).loc["base"]

    curve = np.loadtxt(site / "curve.csv", delimiter=",", skiprows=1)
    one_kw = np.interp(read_column(site / "wind.csv")[: 2 * 8760], *curve.T, left=0, right=0)
    hours = microgrids.TrajRecorder()
    theirs = microgrids.sim_operation(
        microgrids.Microgrid(
            microgrids.Project(),
            read_column(site / "load.csv"),
            microgrids.DispatchableGenerator(diesel_kw, 0.03, 0.25, 0, 0, 0, 1),
            microgrids.Battery(battery_kwh, 0, 0, 1, 1, 0.3, 0.3, loss, 0.2, 0.5),
            {"wind": microgrids.WindPower(2 * 750, one_kw / 750, 0, 0, 1)},
        ),
        hours,
    )
    # It counts an hour with any energy at all, and we count one with more than 0.001 kWh.
    idle_l_in_uncounted_hours = 0.03 * diesel_kw * (theirs.gen_hours - (hours.Pgen > 0.001).sum())
    assert ours.wind_kwh == pytest.approx(theirs.renew_potential_energy, rel=1e-9)
    assert ours.diesel_kwh == pytest.approx(theirs.gen_energy, rel=1e-9)
    assert ours.diesel_l == pytest.approx(theirs.gen_fuel - idle_l_in_uncounted_hours, rel=1e-9)
    assert ours.curtailed_kwh == pytest.approx(theirs.spilled_energy, rel=1e-9)
    assert ours.unserved_kwh == pytest.approx(theirs.shed_energy, rel=1e-9, abs=1e-6)
    assert 2 * ours.lole_hours_per_year == (hours.Pshed > 0.001).sum()


@pytest.mark.parametrize(
    ("cut_out", "expected_kw"),
    [
        ({}, [0, 20, 60, 100, 0, 0, 0]),
        ({"wind.cut_out_ms": 25}, [0, 20, 60, 100, 100, 100, 0]),
        ({"wind.cut_out_ms": 7}, [0, 20, 60, 0, 0, 0, 0]),
    ],
)
def test_the_ends_of_the_power_curve(tmp_path, bare, cut_out, expected_kw):
    speeds_ms = np.resize([3.99, 4, 7, 10, 10.01, 25, 25.01], 8760)
    (tmp_path / "curve.csv").write_text("speed_ms,power_kw\n4,20\n10,100\n")
    changes = {
        "weather.file": write_series(tmp_path / "wind.csv", "speed_60m", speeds_ms),
        "wind": {"count": 1, "power_curve": tmp_path / "curve.csv"},
    }
    hour = mcrisk.trace(mcrisk.load_study(bare, changes | cut_out), "base")
    np.testing.assert_allclose(hour.wind_kwh[:7], expected_kw)


def test_rounding_dust_is_no_event(bare):
    # 0.1 + 0.2 is not 0.3 in floating point.
    changes = {
        "load": {"constant_kw": 0.1 + 0.2},
        "diesel.power_kw": 0.3,
    }
    life = mcrisk.simulate(mcrisk.load_study(bare, changes)).loc["base"]
    assert (life.lolp, life.unserved_kwh) == (0, 0)
