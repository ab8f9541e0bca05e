"""Studies and helpers that several test files use."""

import os
import shutil
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from mcrisk.cli import app
from mcrisk.presentation import plotting

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
LINEAR = CASES / "delivered.toml"
OFFSHORE = ROOT / "experiments" / "offshore_hydrogen.toml"
FROZEN_OFFSHORE = ROOT / "benchmarks" / "offshore.toml"

# One option, to be shaped with settings.
BARE_STUDY = """
format = 1
name = "Bare"
years = 2
weather.file = "wind.csv"
load.file = "load.csv"
wind = { power_curve = "curve.csv", hub_height_m = 60 }
prices = { diesel.per_l = 15, hydrogen.per_kg = 65 }
finance.discount_rate = 0.07
"""

# No weather and no files: a steady load, for closed forms.
STEADY_STUDY = """
format = 1
name = "Steady"
years = 2
load.constant_kw = 100
prices = { diesel.per_l = 10, hydrogen.per_kg = 50, electricity.per_kwh = 1 }
finance.discount_rate = 0
"""

SMALL_STUDY = """
format = 1
name = "Small"
years = 3
baseline = "diesel"
weather.file = "wind.csv"
load.file = "load.csv"
wind = { power_curve = "curve.csv", hub_height_m = 60, capex_per_kw = 9000 }
fuel_cell.capex_per_kw = 5000
prices = { diesel.per_l = 15, hydrogen.per_kg = 65 }
finance.discount_rate = 0.07

[options.diesel]
diesel.power_kw = 800

[options.hydrogen]
wind.count = 4
electrolyser.power_kw = 1500
hydrogen_store.capacity_kg = 6000
fuel_cell.power_kw = 800

[options.hybrid]
wind.count = 2
battery.capacity_kwh = 1000
diesel.power_kw = 800

[uncertain]
"prices.diesel.per_l" = { dist = "triangular", low = 11, mode = 15, high = 24 }
"wind.capex_per_kw" = { dist = "uniform", low = 0.8, high = 1.3, relative = true }
"weather.speed_scale" = { dist = "normal", mean = 1.0, sd = 0.05 }
"""


# Every stage that runs batches, with a name that CSV must quote and guard.
EVERY_STAGE = (
    SMALL_STUDY.replace("years = 3", 'years = 2\nweather.resample = "seasons"')
    .replace("options.hybrid", 'options."=a, \\"b\\""')
    .replace("[uncertain]", "diesel.mtbf_hours = 900\ndiesel.mttr_hours = 20\n[uncertain]")
    + """
[scenarios.taxed]
prices.co2.per_t = 2000
[scenarios.busier]
load.scale = 1.2
"""
)


SIZED_STUDY = (
    SMALL_STUDY.replace("years = 3", "years = 1").replace(
        "[uncertain]", 'dispatch.strategy = "auto"\n[uncertain]'
    )
    + """
[sizing]
option = ["hybrid", "diesel"]
minimise = "npc"
lives = 120
vary = { "diesel.power_kw" = { low = 500, high = 800, step = 300 } }
require = [{ metric = "lolp", at_most = 0.01, probability = 0.5 }]
"""
)


def command(*arguments):
    return CliRunner().invoke(
        app, [str(argument) for argument in arguments], catch_exceptions=False
    )


def without_figures():
    """Inside it, pages leave their figures out."""

    def no_figure(*_arguments):
        raise plotting.NothingToPlotError("this test draws no figures.")

    return mock.patch.object(plotting, "Figure", no_figure)


def chromium_program():
    program = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
    if program is None:
        (pytest.fail if os.environ.get("MCRISK_REQUIRE_PROGRAMS") else pytest.skip)("no Chromium")
    return program


def contents(folder):
    """The bytes of each file in it, by name."""
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def write_series(file, heading, values, start=None, suffix=""):
    """A clean CSV file, with hourly ISO times if `start` is given."""
    rows = [str(value) for value in np.asarray(values).tolist()]
    if start:
        times = np.datetime64(start, "m") + 60 * np.arange(len(rows))
        rows = [f"{time}{suffix},{row}" for time, row in zip(times.astype(str), rows, strict=True)]
        heading = f"time,{heading}"
    file.write_text("\n".join([heading, *rows, ""]))
    return file


def write_the_readers_files(folder):
    """Made-up values, laid out as an Open-Meteo download and a Norwegian meter export."""
    random = np.random.default_rng(0)
    hours = pd.date_range("2021", "2024", freq="h", inclusive="left", name="time")
    speeds = pd.DataFrame({"wind_speed_100m (km/h)": 36 * random.weibull(2, len(hours))}, hours)
    speeds.assign(**{"wind_speed_10m (km/h)": 0.8 * speeds.iloc[:, 0]}).round(1).to_csv(
        folder / "wind.csv"
    )
    hours = pd.date_range(
        "2023-05", "2024-05", freq="h", inclusive="left", tz="Europe/Oslo", name="Tid"
    )
    meter = pd.Series(random.uniform(40, 160, len(hours)).round(2), hours, name="Forbruk (kWh)")
    meter.to_csv(folder / "meter.csv", sep=";", decimal=",", date_format="%d.%m.%Y %H:%M")


def read_column(file):
    return np.loadtxt(file, skiprows=1)


def assert_same_outcomes(first, second, rows=slice(None)):
    """Bit for bit, in the `rows` of the second."""
    assert first.keys() == second.keys()
    for option, outcome in first.items():
        for metric, values in outcome.metrics.items():
            np.testing.assert_array_equal(values, second[option].metrics[metric][rows], metric)


def assert_mean(values, expected, errors=4):
    """Within so many standard errors, which must themselves be small enough to mean something."""
    se = np.std(values, ddof=1) / len(values) ** 0.5
    assert abs(np.mean(values) - expected) <= errors * se
    assert errors * se < 0.2 * abs(expected)
