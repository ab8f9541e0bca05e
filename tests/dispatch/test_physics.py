import microgrids
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mcrisk
from tests.dispatch import oracle
from tests.support import BARE_STUDY, read_column, write_series

VARIED_STUDY = f"""{BARE_STUDY}
[uncertain]
"weather.speed_scale" = {{ dist = "uniform", low = 0.5, high = 1.6 }}
"load.scale" = {{ dist = "uniform", low = 0.5, high = 1.5 }}
"wind.cut_out_ms" = {{ dist = "uniform", low = 0.6, high = 1.3, relative = true }}
"battery.capacity_kwh" = {{ dist = "choice", values = [0, 1, 2], relative = true }}
"""


def size(largest):
    return st.just(0.0) | st.floats(1, largest)


plants = st.fixed_dictionaries(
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
def varied(study_file):
    return study_file(VARIED_STUDY)


@given(plant=plants, life=st.integers(0, 149))
def test_a_life_among_many_unlike_ones_agrees_with_the_oracle(site, varied, plant, life):
    study = mcrisk.load_study(varied, plant)
    draws = mcrisk.random_draws(study, 150)
    outcome = mcrisk.evaluate(study, draws)["base"]

    values = {path: float(column[life]) for path, column in outcome.values.items()}
    speeds_ms = read_column(site / "wind.csv").reshape(4, 8760)[draws.wind_years[life]].ravel()
    curve = np.loadtxt(site / "curve.csv", delimiter=",", skiprows=1)
    load_kw = read_column(site / "load.csv") * values["load.scale"]
    expected = oracle.run_life(values, oracle.wind_power_kw(values, speeds_ms, curve), load_kw)

    needed_kg = expected.pop("h2_store_needed_kg")
    for name, total in expected.items():
        assert outcome.ledger.total(name)[life] == pytest.approx(total, rel=1e-9, abs=1e-5), name
    if "hydrogen_delivery.reorder_fill" not in plant:
        assert outcome.metrics["h2_store_needed_kg"][life] == pytest.approx(needed_kg, abs=1e-6)


@given(plant=plants)
def test_energy_and_hydrogen_balance_in_every_hour(bare, plant):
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


@given(plant=plants, fuel_cell_kw=st.floats(50, 900))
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
    settings = {
        "wind": {"count": 2, "hub_height_m": 80},
        "battery": {"capacity_kwh": battery_kwh, "c_rate": 0.3, "min_soc": 0.2, "initial_soc": 0.5},
        "battery.charge_efficiency": 1 - loss,
        "battery.discharge_efficiency": 1 / (1 + loss),
        "diesel": {"power_kw": diesel_kw, "l_per_kwh": 0.25, "idle_l_per_kw_hour": 0.03},
    }
    ours = mcrisk.simulate(mcrisk.load_study(bare, settings)).loc["base"]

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
    settings = {
        "weather.file": write_series(tmp_path / "wind.csv", "speed_60m", speeds_ms),
        "wind": {"count": 1, "power_curve": tmp_path / "curve.csv"},
    }
    hour = mcrisk.trace(mcrisk.load_study(bare, settings | cut_out), "base")
    np.testing.assert_allclose(hour.wind_kwh[:7], expected_kw)


def test_rounding_dust_is_no_event(bare):
    # 0.1 + 0.2 is not 0.3 in floating point.
    settings = {
        "load": {"constant_kw": 0.1 + 0.2},
        "diesel.power_kw": 0.3,
    }
    life = mcrisk.simulate(mcrisk.load_study(bare, settings)).loc["base"]
    assert (life.lolp, life.unserved_kwh) == (0, 0)
