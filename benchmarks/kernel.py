"""The kernel against a scalar numba loop of the same model, on one core and the same lives."""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import scalar_every_feature
import scalar_loop

import mcrisk
from mcrisk.dispatch.lives import dispatch
from mcrisk.engine.plans import plan_dispatch

OFFSHORE = Path(__file__).parent / "offshore.toml"
EVERY_FEATURE = Path(__file__).parent / "every_feature.toml"
BATTERY = {"options.hybrid.battery": {"capacity_kwh": 1200, "c_rate": 0.25}}
FLOWS = (
    *("battery_in_kwh", "battery_out_kwh", "battery_stranded_kwh", "electrolyser_kwh"),
    *("curtailed_kwh", "grid_kwh", "fuel_cell_kwh", "fuel_cell_to_battery_kwh", "h2_shortfall_kg"),
    *("diesel_kwh", "diesel_to_battery_kwh", "dumped_kwh", "unserved_kwh"),
)


def cases(solar):
    return [
        ("wind_hydrogen", OFFSHORE, "wind_hydrogen", {}, scalar_loop),
        ("hybrid", OFFSHORE, "hybrid", {}, scalar_loop),
        ("hybrid with a battery", OFFSHORE, "hybrid", BATTERY, scalar_loop),
        ("every feature", EVERY_FEATURE, "base", solar, scalar_every_feature),
    ]


def write_solar(file, years=24):
    """Output for each kW at 64° N, under clouds that change from day to day."""
    hour = np.arange(years * 8760)
    latitude, declination = np.radians(64), -0.409 * np.cos(2 * np.pi * (hour + 240) / 8760)
    height = np.sin(latitude) * np.sin(declination)
    height -= np.cos(latitude) * np.cos(declination) * np.cos(2 * np.pi * hour / 24)
    clear_share = np.random.default_rng(0).uniform(0.2, 1, years * 365).repeat(24)
    np.savetxt(file, np.maximum(height, 0) * clear_share, "%.3f", header="solar_kw", comments="")
    return file


def one_group(study, option, lives):
    draws = mcrisk.random_draws(study, lives)
    values = study.values(option, draws.inputs, lives)
    plan = plan_dispatch(study, study.options[option], values, draws, reuse=False)
    (make_group,) = plan.groups
    return make_group()


def timed(function, group):
    start = time.perf_counter()
    result = function(group)
    life_hours = len(group.wind_years) * group.load_kw.size
    return result, (time.perf_counter() - start) * 1e9 / life_hours


def compare(study, option, yardstick, lives):
    """The ns for each life-hour, of the yardstick and of the kernel."""
    for compile_first in (yardstick.run_lives, dispatch):
        compile_first(one_group(study, option, 1))
    group = one_group(study, option, lives)
    expected, scalar_ns = timed(yardstick.run_lives, group)
    ledger, kernel_ns = timed(dispatch, group)
    found = {**ledger.yearly, "lost_hours": ledger.lost_hours}
    for name, totals in expected.items():
        np.testing.assert_allclose(found[name], totals, 1e-9, 1e-5, err_msg=name)
    return scalar_ns, kernel_ns


def print_shares_of_hours(study):
    hour = mcrisk.trace(study, "base", mcrisk.random_draws(study, 1))
    print("\nWith every feature, the share of one life's hours that have any")
    for name in FLOWS:
        print(f"{name:28}{(hour[name] > 0.001).mean():7.1%}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lives", type=int, default=10_000, help="at most 20,000")
    parser.add_argument("--plant", default="", help="only those whose name holds this")
    parser.add_argument("--wind-years", type=int, nargs="+", default=[24, 200])
    asked = parser.parse_args()
    print(f"{asked.lives:,} lives of 20 years, speed scale and load uncertain; ns a life-hour")
    print(f"{'plant':24}{'wind years':>11}{'scalar':>9}{'kernel':>9}{'ratio':>8}")
    with tempfile.TemporaryDirectory() as folder:
        solar = {"solar.file": write_solar(Path(folder) / "solar.csv")}
        for label, file, option, settings, yardstick in cases(solar):
            if asked.plant not in label:
                continue
            for pool_years in asked.wind_years:
                study = mcrisk.load_study(file, {**settings, "weather.pool_years": pool_years})
                scalar_ns, kernel_ns = compare(study, option, yardstick, asked.lives)
                print(
                    f"{label:24}{pool_years:11}{scalar_ns:9.2f}{kernel_ns:9.2f}"
                    f"{scalar_ns / kernel_ns:7.1f}×",
                    flush=True,
                )
            if file == EVERY_FEATURE:
                print_shares_of_hours(study)


if __name__ == "__main__":
    main()
