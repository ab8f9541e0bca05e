import numpy as np
import pandas as pd
import pytest

import mcrisk

DAY = [1] * 9 + [3] * 8 + [1] * 7
MONTHS = [60, 50, 40, 100, 20, 30, 70, 80, 90, 55, 65, 75]


@pytest.fixture(scope="module")
def windy(steady, tmp_path_factory):
    """The curve gives 10 kW for each m/s. The wind is steady but for three months and two calms."""
    curve = tmp_path_factory.mktemp("curve") / "curve.csv"
    curve.write_text("speed_ms,power_kw\n0,0\n25,250\n")
    times = pd.date_range("2001", "2004", freq="h", inclusive="left", tz="UTC")
    speed_ms = pd.Series(8.0, times, name="speed_50m")
    speed_ms["2002-02"], speed_ms["2002-12"] = 4.0, 12.0
    speed_ms["2002-06-30 20:00":"2002-07-01 09:00"] = speed_ms["2001-11-03"] = 1.0
    settings = {
        "start_month": 3,
        "weather": {"file": speed_ms, "stuck_hours": 0},
        "wind": {"count": 1, "power_curve": curve, "hub_height_m": 50},
        "load": {"generator": {"monthly_mean_kw": MONTHS}, "growth": 0.1},
        "diesel.power_kw": 60,
    }
    return steady(settings)


def test_calm_spells_are_dated_and_run_across_months(windy):
    assert mcrisk.calm_spells(windy).to_numpy().tolist() == [[2001, 11, 24], [2002, 6, 14]]


def test_the_worst_and_the_best_pairing_of_months(windy):
    worst, best = mcrisk.month_pairings(windy).itertuples()
    assert (worst.wind_year, worst.wind_month, worst.load_year, worst.load_month) == (2002, 2, 2, 4)
    assert (worst.diesel_kwh, worst.unserved_kwh) == pytest.approx((672 * 60, 672 * 10))
    assert (best.wind_year, best.wind_month, best.load_year, best.load_month) == (2002, 12, 1, 5)
    assert best.curtailed_kwh == pytest.approx(744 * 100)


def test_the_sizing_rule_and_the_efficiency_measures(steady):
    load = {"load.generator": {"monthly_mean_kw": MONTHS, "day_shape": DAY}}
    sizes = mcrisk.size_for_feeding(steady(load), "base")
    assert list(sizes.values()) == pytest.approx([1.1 * 180, 1.25 * 8 * 180 / 4])
    saving = steady(load | {"load.peak_saving": 0.6, "load.base_saving": 0.4})
    assert np.unique(mcrisk.trace(saving, "base").load_kwh[:744].round(9)) == pytest.approx(
        [21.6, 43.2]
    )
    with pytest.raises(mcrisk.InputError, match="feeding_hours"):
        mcrisk.size_for_feeding(saving, "base", [24])


def test_costs_for_a_kg_of_fish(steady):
    settings = {"diesel": {"power_kw": 100, "capex_fixed": 1e6}, "fish.harvest_kg_per_year": 1e6}
    life = mcrisk.simulate(steady(settings | {"prices.co2.per_t": 1000})).loc["base"]
    assert life.fuel_cost_per_kg_fish == pytest.approx(2.628)
    assert life.energy_cost_per_kg_fish == pytest.approx(2.628 + 0.5 + 0.2628 * 2.67)
