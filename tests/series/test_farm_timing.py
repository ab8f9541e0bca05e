"""Farms that each need 100 kW for 31 days, and a stream that gives 100 kW in July and August.

A farm with no shift feeds in January. Each of its days outside the stream's 62 takes 2,400 kWh of
diesel, as does each day on which two feed together.
"""

import numpy as np
import pytest

import mcrisk
from tests.support import write_series

JULY, DAY_KWH = 181, 2400
STUDY = """
format = 1
name = "Timing"
years = 1
baseline = "diesel"
diesel.power_kw = 200
diesel.min_load = 0
prices.diesel.per_l = 15
finance.discount_rate = 0.07
load.generator.monthly_mean_kw = [100, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]
options.diesel = {}
options.stream.source = { power_kw = 100, file = "summer.csv" }
"""
NAMED = STUDY + "farms = { north = {}, south = {} }\n"
LISTED = STUDY + "load.generator.farms = [{}, {}]\n"
SIZING = '[sizing]\noption = "stream"\nmaximise = "npv"\nlives = 4\n[sizing.vary]\n'


@pytest.fixture(scope="module", autouse=True)
def _stream(site):
    day = np.arange(8760) // 24
    write_series(site / "summer.csv", "output_kw", 1.0 * ((day >= JULY) & (day < JULY + 62)))


def diesel_days(study, draws=None):
    outcomes = mcrisk.evaluate(study, draws or mcrisk.random_draws(study, 1))
    return outcomes["stream"].metrics["diesel_kwh"] / DAY_KWH


@pytest.mark.parametrize(
    ("text", "settings", "days"),
    [
        (STUDY, {"load.generator.shift_days": JULY - 10}, 10),
        (STUDY, {"options.stream.load.generator.shift_days": JULY - 365}, 0),
        (LISTED, {"load.generator.shift_days": JULY, "load.generator.spacing_days": 20}, 11),
        (NAMED, {"load.generator.shift_days": JULY, "load.generator.spacing_days": 20}, 11),
        (NAMED, {"farms.south.shift_days": JULY}, 31),
        (
            NAMED,
            {"load.generator.shift_days": JULY, "options.stream.farms.north.shift_days": 5},
            26,
        ),
        (NAMED, {"years": 2, "farms.south.start_year": 2}, 3 * 31),
    ],
)
def test_shifts_add_up(study_file, text, settings, days):
    assert diesel_days(mcrisk.load_study(study_file(text), settings)) == pytest.approx([days])


def test_a_scenario_moves_one_farm(study_file):
    text = f'{NAMED}[scenarios.late]\n"farms.south.shift_days" = {JULY}'
    assert diesel_days(mcrisk.load_study(study_file(text)).scenarios["late"]) == pytest.approx([31])


def test_a_sweep_moves_the_baseline_too(study_file):
    shifts = {"farms.south.shift_days": [0, JULY - 10, JULY]}
    swept = mcrisk.sweep(study_file(NAMED), shifts, metric="diesel_kwh", lives=2).table
    days = {name: list(rows["mean"] / DAY_KWH) for name, rows in swept.groupby("option")}
    assert days == {"diesel": pytest.approx([62] * 3), "stream": pytest.approx([62, 41, 31])}


@pytest.mark.parametrize("path", ["load.generator.shift_days", "farms.only.shift_days"])
def test_each_life_has_the_load_of_its_draw(study_file, path):
    choice = '{ dist = "choice", values = [0, 171, 181] }'
    text = f'{STUDY}farms.only = {{}}\n[uncertain]\n"{path}" = {choice}'
    draws = mcrisk.Draws({path: np.array([181.0, 0, 171, 181])}, np.zeros((4, 1), int))
    assert diesel_days(mcrisk.load_study(study_file(text)), draws) == pytest.approx([0, 31, 10, 0])


@pytest.mark.parametrize(
    ("text", "best"),
    [
        (LISTED, {"load.generator.shift_days": JULY, "load.generator.spacing_days": 31}),
        (NAMED, {"farms.north.shift_days": JULY, "farms.south.shift_days": JULY + 31}),
    ],
)
def test_sizing_finds_the_one_timing_that_needs_no_diesel(study_file, text, best):
    ranges = (
        f'"{path}" = {{ low = {days - 20}, high = {days + 20}, step = 10 }}'
        for path, days in best.items()
    )
    results = mcrisk.size(study_file(text + SIZING + "\n".join(ranges)))
    assert results.best == best
    assert results.compared["stream"]["co2_t"].value == 0
    assert not results.verdict.other_load


def test_sizing_says_when_a_shift_moves_load_out_of_the_project(study_file):
    two_years = {"load.generator.monthly_mean_kw": [100] + [0] * 23}
    ranges = '"load.generator.shift_days" = { low = 0, high = 365, step = 365 }'
    results = mcrisk.size(mcrisk.load_study(study_file(STUDY + SIZING + ranges), two_years))
    assert results.verdict.other_load == ("stream",)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LISTED + "farms.north.shift_days = 9", "already listed"),
        (NAMED + "options.diesel.load.constant_kw = 9", "copies of a generated load"),
        (STUDY + "farms.north.start_year = 2", "none starts within"),
        (STUDY + "load.generator.shift_days = 1.5", "whole"),
        (STUDY + SIZING + '"load.generator.spacing_days" = { low = 0, high = 9 }', "second farm"),
    ],
)
def test_mistakes(study_file, text, words):
    with pytest.raises(mcrisk.InputError, match=words):
        mcrisk.load_study(
            study_file(text.replace("options.diesel = {}", "options.diesel.label='d'"))
        )
