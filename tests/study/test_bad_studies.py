import pytest

import mcrisk
from tests.support import SMALL_STUDY

LAST_SHARED_LINE = "finance.discount_rate = 0.07"


def shared(line):
    return SMALL_STUDY.replace(LAST_SHARED_LINE, f"{LAST_SHARED_LINE}\n{line}")


def in_hybrid(line):
    return SMALL_STUDY.replace("[options.hybrid]", f"[options.hybrid]\n{line}")


def uncertain(path, keys):
    return f'{SMALL_STUDY}"{path}" = {{ {keys} }}\n'


def generated(keys):
    return SMALL_STUDY.replace('load.file = "load.csv"', f"load.generator = {{ {keys} }}")


YEAR = f"monthly_kwh = {[1] * 12}"
BAD_STUDIES = [
    (shared('weather.resample = "blocks"'), "weather.block_years", "shorter blocks"),
    (uncertain("solar.file_kw", 'dist = "uniform", low = 1, high = 2'), "file_kw", "every life"),
    (shared("diesel.mtbf_hours = 900"), "diesel.mttr_hours", "required with mtbf_hours"),
    (shared("diesel.units = 0"), "diesel.units", "at least 1"),
    (in_hybrid("wind.initial_wear = 0.5"), "wind.initial_wear", "Give life_years"),
    (in_hybrid("prices.co2.volatility = 0.1"), "prices.co2.reversion", "random walk"),
    (in_hybrid("prices.co2 = { per_t = 5, by_year = [1] }"), "co2.by_year", "Keep only one"),
    (in_hybrid("prices.co2.by_year = [1, -1]"), "by_year, item 2", "at least 0"),
    (in_hybrid("grid.power_kw = 5"), "prices.electricity.per_kwh", "required with a grid"),
    (in_hybrid("solar.power_kw = 5"), "solar.file", "required"),
    (shared("fuel_cell.efficiency_curve = [0.5, 0.4]"), "efficiency_curve", "list"),
    (shared("fuel_cell.efficiency_curve = [[10, 50], [100, 40]]"), "curve", "0.55 for 55%"),
    (shared("fuel_cell.efficiency_curve = [[0.5, 0.1], [0.4, 1]]"), "curve", "load first"),
    (shared("fuel_cell.curve_scale = 0.9"), "curve_scale", "without fuel_cell.efficiency_curve"),
    (
        shared("fuel_cell.efficiency_curve = [[0, 0], [1, 0.5]]\nfuel_cell.curve_scale = 3"),
        "fuel_cell.curve_scale",
        "The most is 2",
    ),
    (
        shared('dispatch = { set_point_soc = 0.05, strategy = "cycle_charging" }'),
        "battery.min_soc",
        "dispatch.set_point_soc",
    ),
    (shared("weather.season_months = 5"), "weather.season_months", "divide"),
    (shared("battery.capacty_kwh = 5"), "battery.capacty_kwh", "Did you mean 'capacity_kwh'"),
    (shared("battery.energy_kwh = 5"), "battery.energy_kwh", "Did you mean 'capacity_kwh'"),
    (shared("[baterry]"), "baterry", "Did you mean 'battery'"),
    (shared("discount_rate = 1"), "discount_rate", "finance.discount_rate"),
    (shared("load.start_month = 1"), "load.start_month", "top of the file"),
    (in_hybrid("fuel_cell.power_kw = -5"), "options.hybrid.fuel_cell.power_kw", "at least 0"),
    (shared("battery.c_rate = nan"), "battery.c_rate", "finite"),
    (shared("battery.c_rate = inf"), "battery.c_rate", "finite"),
    (shared("battery.c_rate = true"), "battery.c_rate", "a number"),
    (shared('battery.c_rate = "1"'), "battery.c_rate", "without quotes"),
    (shared("battery = 5"), "battery", "table"),
    (shared("fuel_cell.efficiency = 49"), "fuel_cell.efficiency", "0.07 for 7%"),
    (shared("battery = { min_soc = 0.9, max_soc = 0.5 }"), "battery.min_soc", "battery.max_soc"),
    (shared("battery.initial_soc = 0.05"), "battery.min_soc", "battery.initial_soc"),
    (shared("load.constant_kw = 5"), "load.file and load.constant_kw", "Keep only one"),
    (shared("weather.pool_years = 5"), "weather.pool_years", "without weather.climate"),
    (shared("weather.height_m = 100"), "weather.height_m", "say 80 m"),
    (shared('weather.column = "sped"'), "weather.file", "speed_80m"),
    (shared('weather.resample = "year"'), "weather.resample", "'years'"),
    (shared('weather.resample = "shuffle"').replace("years = 3", "years = 5"), "resample", "are 4"),
    (in_hybrid("weather.speed_scale = 2"), "options.hybrid.weather.speed_scale", "outside"),
    (in_hybrid("finance.discount_rate = 0"), "options.hybrid.finance.discount_rate", "outside"),
    (in_hybrid("years = 5"), "options.hybrid.years", "outside"),
    (in_hybrid('wind.turbine = "SWT113"'), "wind.turbine", "SWT113/"),
    (SMALL_STUDY.replace("wind.csv", "nowhere.csv"), "weather.file", "no such file"),
    (SMALL_STUDY.replace('weather.file = "wind.csv"', ""), "weather", "required"),
    (SMALL_STUDY.replace('file = "wind.csv"', 'climate = "ocean"'), "climate", "ocean_farm_1"),
    (SMALL_STUDY.replace('file = "wind.csv"', 'climate = "load.csv"'), "climate", "fit-climate"),
    (SMALL_STUDY.replace('baseline = "diesel"', 'baseline = "disel"'), "baseline", "'diesel'"),
    (SMALL_STUDY.replace("hub_height_m = 60, ", ""), "wind.hub_height_m", "required"),
    (SMALL_STUDY.replace(", hydrogen.per_kg = 65", ""), "prices.hydrogen.per_kg", "required"),
    (SMALL_STUDY.replace(LAST_SHARED_LINE, ""), "finance.discount_rate", "required"),
    (SMALL_STUDY.replace("wind.count = 2", "wind.count = 2.5"), "wind.count", "whole number"),
    (SMALL_STUDY.replace("format = 1", "format = 2"), "format", "Upgrade"),
    (SMALL_STUDY.replace("years = 3", "years = 3,"), "line 4", "TOML"),
    (shared("battery.min_soc = 20%"), "battery.min_soc = 20%", "0.07 for 7%"),
    (shared("battery.capex_fixed = 30,000"), "30,000", "thousands"),
    (shared(r'weather.column = "C:\Users"'), "weather.column", "single quotes"),
    (uncertain("prices.co2", 'dist = "choice", values = [1]'), "prices.co2", "per_t"),
    (generated("monthly_kwh = [1, 2]"), "load.generator.monthly_kwh", "Give 12"),
    (generated(f"{YEAR}, day_shape = [1]"), "load.generator.day_shape", "24"),
    (generated(f"{YEAR}, farms = [{{ shift = 1 }}]"), "farms, item 1, shift", "shift_days"),
    (uncertain("load.scale", 'dist = "uniform", low = 2, high = 1'), "load.scale", "Swap"),
    (uncertain("load.scale", 'dist = "uniform", low = 1'), "load.scale, high", "required"),
    (uncertain("load.scale", 'dist = "normal", mean = 1, std = 1'), "load.scale, std", "'sd'"),
    (uncertain("load.scale", 'dist = "normal", mean = 1, p90 = 2'), "load.scale", "either"),
    (uncertain("load.scale", 'dist = "gauss"'), "load.scale", "normal"),
    (
        uncertain("load.scale", 'dist = "pert", low = 1, mode = 3, high = 2'),
        "load.scale",
        "between",
    ),
    (
        uncertain("load.scale", 'dist = "choice", values = [1], weights = [1, 2]'),
        "scale",
        "one weight",
    ),
    (uncertain("load.scale", 'dist = "lognormal", mean = 0, sd = 1'), "load.scale", "above 0"),
    (uncertain("load.scal", 'dist = "choice", values = [1]'), "load.scal", "'scale'"),
    (uncertain("years", 'dist = "choice", values = [1]'), "years", "real number"),
    (uncertain("diesel.existing", 'dist = "choice", values = [1]'), "existing", "real number"),
    (uncertain("diesel.units", 'dist = "uniform", low = 1, high = 3'), "units", 'dist = "choice"'),
    (
        uncertain("diesel.units", 'dist = "choice", values = [1, 2.5]'),
        "units",
        "whole numbers, not 2.5",
    ),
    (uncertain("diesel.units", 'dist = "choice", values = [0, 1]'), "units", "out of its values"),
    (uncertain("prices.co2.cap", 'dist = "choice", values = [1]'), "prices.co2.cap", "base value"),
    (uncertain("options.x.load.scale", 'dist = "choice", values = [1]'), "options.x", "hybrid"),
    (
        uncertain("battery.capacity_kwh", 'dist = "uniform", low = 1, high = 2'),
        "options.hybrid.battery.capacity_kwh",
        "relative = true",
    ),
    # 5.9 standard deviations leave a chance of 1.8e-9.
    (uncertain("load.scale", 'dist = "normal", mean = 5.9, sd = 1'), "load.scale", "Truncate"),
    (
        uncertain(
            "battery.charge_efficiency", 'dist = "uniform", low = 1, high = 1.1, relative = true'
        ),
        "at most 1",
        "Truncate",
    ),
    (
        uncertain("battery.min_soc", 'dist = "uniform", low = 0, high = 0.6')
        + '"battery.max_soc" = { dist = "uniform", low = 0.59, high = 1 }',
        "battery.min_soc must be at most battery.max_soc",
        "Truncate",
    ),
]


@pytest.mark.parametrize(("text", "place", "cure"), BAD_STUDIES, ids=[c[1] for c in BAD_STUDIES])
def test_the_message_names_the_file_the_place_and_the_cure(study_file, text, place, cure):
    file = study_file(text)
    with pytest.raises(mcrisk.InputError) as raised:
        mcrisk.load_study(file)
    (problem,) = raised.value.problems
    assert problem.startswith(f"{file}: ")
    assert place in problem
    assert cure in problem


@pytest.mark.parametrize(
    "keys",
    [
        'dist = "normal", mean = 6.1, sd = 1',  # a chance of 5e-10
        'dist = "normal", mean = 1, sd = 1, low = 0',
        'dist = "uniform", low = 0, high = 1',
        'dist = "choice", values = [-1, 1], weights = [0, 1]',
    ],
)
def test_a_distribution_that_stays_possible_is_accepted(study_file, keys):
    assert "load.scale" in mcrisk.load_study(study_file(uncertain("load.scale", keys))).factors


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"wind.count": 3}, "settings wind.count: option 'hydrogen', 'hybrid' overrides"),
        ({"options.hybird.wind.count": 3}, "Did you mean 'hybrid'"),
        ({"load.scale": "1,5"}, "settings load.scale: must be a number"),
        ({"load..scale": 1}, "is not a path"),
    ],
)
def test_bad_settings(study_file, settings, words):
    with pytest.raises(mcrisk.InputError, match=words):
        mcrisk.load_study(study_file(), settings)
