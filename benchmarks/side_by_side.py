"""Our dispatch, a scalar numba loop and other tools: on one core, in float64, on the same lives."""

import argparse
import statistics
import tempfile
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import rivals
import scalar_every_feature
import scalar_loop
from measuring import FOLDER, OFFSHORE, WIND, WIND_BATTERY, against, timed

import mcrisk
from mcrisk.components.component import PlantValues
from mcrisk.engine.plans import plan_dispatch
from mcrisk.kernel.dispatch import dispatch
from mcrisk.simd import LANES

EVERY_FEATURE = FOLDER / "every_feature.toml"
FIXED = {"weather.speed_scale": 1}
FEW_YEARS = WIND or {"weather.pool_years": 24}
MANY_YEARS = {"weather.pool_years": 200}
# A scalar loop takes as long for each life however many there are, so some stand for all.
SCALAR_LIVES = 1000
FLOWS = (
    *("battery_in_kwh", "battery_out_kwh", "battery_stranded_kwh", "electrolyser_kwh"),
    *("curtailed_kwh", "grid_kwh", "fuel_cell_kwh", "fuel_cell_to_battery_kwh", "h2_shortfall_kg"),
    *("diesel_kwh", "diesel_to_battery_kwh", "dumped_kwh", "unserved_kwh"),
)


def cases(solar):
    """A label, a study, its option and settings, the lives, the yardstick and any target."""
    plain, hydrogen, every = "wind, battery, diesel", "hydrogen plant", "every feature"
    return [
        (plain, WIND_BATTERY, "base", WIND, 10_000, scalar_loop, 6),
        (f"{plain}; fixed scale", WIND_BATTERY, "base", WIND | FIXED, 10_000, scalar_loop, 6),
        (plain, WIND_BATTERY, "base", WIND, 256, scalar_loop, 2),
        (f"{plain}; fixed scale", WIND_BATTERY, "base", WIND | FIXED, 256, scalar_loop, 2),
        (plain, WIND_BATTERY, "base", MANY_YEARS, 10_000, scalar_loop, 0),
        (plain, WIND_BATTERY, "base", MANY_YEARS, 256, scalar_loop, 0),
        (hydrogen, OFFSHORE, "hybrid", FEW_YEARS, 10_000, scalar_loop, 0),
        (f"{hydrogen}; fixed scale", OFFSHORE, "hybrid", FEW_YEARS | FIXED, 10_000, scalar_loop, 0),
        (hydrogen, OFFSHORE, "hybrid", MANY_YEARS, 10_000, scalar_loop, 0),
        (every, EVERY_FEATURE, "base", FEW_YEARS | solar, 10_000, scalar_every_feature, 0),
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
    (make_group,) = plan_dispatch(study, study.options[option], values, draws, False).groups
    return make_group()


def some_of(group, rows):
    values = {path: column[rows] for path, column in group.plant.values.items()}
    plant = PlantValues(group.plant.option, values, group.plant.pool)
    return replace(
        group, plant=plant, wind_years=group.wind_years[rows], failures=group.failures[rows]
    )


def ours(group):
    return dispatch([group])[0]


def ns_each_hour(function, group):
    result, seconds = timed(function, group)
    return result, seconds * 1e9 / (len(group.wind_years) * group.load_kw.size)


def compare(group, yardstick, rounds):
    """The median ns for a life-hour, of the yardstick and of ours. They take turns."""
    rows = slice(None, None, max(len(group.wind_years) // SCALAR_LIVES, 1))
    for compile_first in (yardstick.run_lives, ours):
        compile_first(some_of(group, slice(2)))
    times = []
    for _ in range(rounds):
        expected, scalar_ns = ns_each_hour(yardstick.run_lives, some_of(group, rows))
        ledger, our_ns = ns_each_hour(ours, group)
        times.append((scalar_ns, our_ns))
    found = {**ledger.yearly, "lost_hours": ledger.lost_hours}
    for name, totals in expected.items():
        np.testing.assert_allclose(found[name][rows], totals, 1e-9, 1e-5, err_msg=name)
    return map(statistics.median, zip(*times, strict=True))


def print_rivals(rounds):
    study = mcrisk.load_study(WIND_BATTERY, WIND)
    draws, group = mcrisk.random_draws(study, 10_000), one_group(study, "base", 10_000)
    tools = {
        "Microgrids.py": (rivals.with_microgrids, 1e-9, 800),
        "PySAM": (rivals.with_pysam, 0.1, 0),
    }
    tables = SimpleNamespace(years=study.years, **study.options["base"].plant.components)
    times = {name: [] for name in ("ours", "ours, with the money", *tools)}
    for life in range(rounds):
        times["ours"].append(ns_each_hour(ours, group)[1])
        seconds = timed(mcrisk.evaluate, study, draws, jobs=1)[1]
        times["ours, with the money"].append(seconds * 1e9 / draws.lives / group.load_kw.size)
        hours = mcrisk.trace(study, "base", draws, life)
        series = hours.wind_kwh.to_numpy(), hours.load_kwh.to_numpy()
        for name, (run, tolerance, _) in tools.items():
            diesel_kwh, seconds = run(tables, *series)
            np.testing.assert_allclose(diesel_kwh, hours.diesel_kwh.sum(), tolerance, err_msg=name)
            times[name].append(seconds * 1e9 / len(hours))
    print(f"\n{'Wind, battery, diesel':37}{'ns':>10}{'× ours':>9}")
    for name, own in times.items():
        ratio = (ns := statistics.median(own)) / statistics.median(times["ours"])
        missed = against(ratio, tools[name][2]) if name in tools else ""
        print(f"{name:37}{ns:10,.2f}{ratio:9,.1f}{missed}")
    print("PySAM also works out the cells' voltage, temperature and ageing.")


def print_shares_of_hours(study):
    hour = mcrisk.trace(study, "base", mcrisk.random_draws(study, 1))
    print("\nWith every feature, the share of one life's hours that have any")
    for name in FLOWS:
        print(f"{name:28}{(hour[name] > 0.001).mean():7.1%}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plant", default="", help="only those whose name holds this")
    parser.add_argument("--rounds", type=int, default=3)
    asked = parser.parse_args()
    print(f"Lives of 20 years in blocks of {LANES}; ns a life-hour, the median of {asked.rounds}")
    print(f"{'plant':37}{'wind years':>11}{'lives':>8}{'scalar':>8}{'ours':>7}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        solar = {"solar.file": write_solar(Path(folder) / "solar.csv")}
        for label, file, option, settings, lives, yardstick, target in cases(solar):
            if asked.plant not in label:
                continue
            study = mcrisk.load_study(file, settings)
            scalar_ns, our_ns = compare(one_group(study, option, lives), yardstick, asked.rounds)
            ratio = scalar_ns / our_ns
            print(
                f"{label:37}{study.pool_years:11}{lives:8,}{scalar_ns:8.2f}{our_ns:7.2f}"
                f"{ratio:7.1f}{against(ratio, target)}",
                flush=True,
            )
            if file == EVERY_FEATURE:
                print_shares_of_hours(study)
    print_rivals(asked.rounds)


if __name__ == "__main__":
    main()
