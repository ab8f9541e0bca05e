"""The load is credited to where its energy came from, and never to a store."""

import numpy as np
import pytest

import mcrisk
from mcrisk.analyses.risk.section.tables import energy_table
from tests.support import write_series

LOAD_KWH = 2 * 8760 * 100
CHARGING = {"battery.capacity_kwh": 500, "dispatch.strategy": "cycle_charging"}
FUEL_CELL = {"fuel_cell.power_kw": 300, "hydrogen_store.capacity_kg": 1000}


def run(study):
    return mcrisk.run(study, lives=2, analyses="risk")


def sources_of(results):
    shares = results.risk.options["base"].energy_sources
    return {name: share.value for name, share in shares.items() if share.value > 1e-12}


def test_what_a_generator_puts_through_a_battery_is_diesel(steady):
    results = run(steady(CHARGING | {"diesel.power_kw": 300}))
    assert results.risk.options["base"].energy_shares["battery"].value > 0.2
    grid = energy_table(results.study, results.risk)
    assert [cell.text for cell in (*grid.headings, *grid.rows[0])] == [
        *("Option", "Diesel", "base", "100")
    ]


def test_what_a_fuel_cell_puts_through_a_battery_is_bought_hydrogen(steady):
    results = run(steady(CHARGING | FUEL_CELL | {"hydrogen_delivery.reorder_fill": 0.5}))
    from_fill = 1000 / results.lives["h2_bought_kg"][0]
    expected = {"initial_fill": from_fill, "delivered_hydrogen": 1 - from_fill}
    assert sources_of(results) == pytest.approx(expected)


def test_stores_that_only_start_full_are_credited_to_their_fill(steady):
    battery = {"battery.capacity_kwh": 10_000, "battery.initial_soc": 1}
    served = (1000 * 33.33 * 0.5 + 10_000 * 0.9 * 0.95) / LOAD_KWH
    expected = {"initial_fill": served, "unserved": 1 - served}
    assert sources_of(run(steady(FUEL_CELL | battery))) == pytest.approx(expected, rel=1e-3)


def test_sun_that_is_stored_for_the_night_is_solar(steady, tmp_path):
    sun = write_series(tmp_path / "sun.csv", "solar_kw", np.tile([1.0] * 12 + [0.0] * 12, 365))
    plant = {"solar.file": str(sun), "solar.power_kw": 900, "hydrogen_store.initial_fill": 0}
    plant |= {"electrolyser.power_kw": 800, "battery.capacity_kwh": 500}
    results = run(steady(FUEL_CELL | plant))
    assert sources_of(results) == pytest.approx({"solar": 1})


def test_hydrogen_made_from_the_grid_is_grid_energy(steady, tmp_path):
    load = write_series(tmp_path / "load.csv", "load_kw", np.tile([50] * 20 + [200] * 4, 365))
    plant = {"load.file": str(load), "grid.power_kw": 150, "hydrogen_store.initial_fill": 0}
    plant |= {"electrolyser.power_kw": 100, "electrolyser.from_grid": True}
    results = run(steady(FUEL_CELL | plant))
    assert results.risk.options["base"].energy_shares["fuel_cell"].value == pytest.approx(1 / 9)
    assert sources_of(results) == pytest.approx({"grid": 1})
