"""2,000 years from the bundled climate, against the record that it was fitted to."""

import numpy as np
import pandas as pd
import pytest

import mcrisk
from mcrisk.presentation.caveats import on_weather
from mcrisk.series.climate import BUNDLED, read_climate
from mcrisk.series.wind_generator import fit_climate, generate_years
from mcrisk.study.detached import study_as_data, study_from_data
from mcrisk.timebase import HOURS_IN_MONTH, MONTH_START_HOUR
from tests.support import FROZEN_OFFSHORE, write_series

CLIMATE = read_climate(BUNDLED["ocean_farm_1_v2"])


def farms(count):
    return [{"shift_days": 60 * farm} for farm in range(count)]


def monthly_means(years_ms):
    return np.add.reduceat(years_ms.mean(axis=0), MONTH_START_HOUR) / HOURS_IN_MONTH


def spells(years_ms, below_ms):
    """The mean and 99th percentile of their hours."""
    is_below = np.concatenate([[0], years_ms.ravel() < below_ms, [0]])
    hours = np.flatnonzero(np.diff(is_below) < 0) - np.flatnonzero(np.diff(is_below) > 0)
    return hours.mean(), np.percentile(hours, 99)


@pytest.fixture(scope="module")
def studies(real_record):
    """Of one year: first on the generated wind, then on the real."""
    generated = {"weather.climate": "ocean_farm_1_v2", "weather.pool_years": 2000}
    winds = generated, {"weather.file": real_record}
    return [mcrisk.load_study(FROZEN_OFFSHORE, {"years": 1, **wind}) for wind in winds]


@pytest.fixture(scope="module")
def record_ms(studies):
    return studies[1].wind.speed_ms


def single_years(study, settings):
    """Each wind year as a life of its own."""
    each_year = mcrisk.Draws({}, np.arange(study.wind.years)[:, None])
    return mcrisk.evaluate(study.vary(settings), each_year)


def test_speeds(studies):
    generated, real = (study.wind.speed_ms for study in studies)
    assert monthly_means(generated) == pytest.approx(monthly_means(real), rel=0.03)
    yearly_sd = [years.mean(axis=1).std(ddof=1) for years in (generated, real)]
    assert yearly_sd[0] == pytest.approx(yearly_sd[1], rel=0.2)
    assert (generated < 3).mean() == pytest.approx((real < 3).mean(), abs=0.01)
    assert spells(generated, 6) == pytest.approx(spells(real, 6), rel=0.1)
    for below_ms in (4, 8, 10, 12):
        assert spells(generated, below_ms)[0] == pytest.approx(spells(real, below_ms)[0], rel=0.1)


@pytest.mark.parametrize("kind", ["first half", "second half", "gusty"])
def test_a_fit_gives_other_records_their_spells(record_ms, kind):
    gusts_ms = np.random.default_rng(0).normal(0, 0.6, record_ms.shape)
    halves = {"first half": record_ms[:12], "second half": record_ms[12:]}
    real = halves.get(kind, np.abs(record_ms + gusts_ms))
    generated = generate_years(fit_climate(real, 1, 101, kind), 300, seed=1)
    assert spells(generated, 6)[0] == pytest.approx(spells(real, 6)[0], rel=0.1)
    assert (generated < 3).mean() == pytest.approx((real < 3).mean(), abs=0.01)


def test_a_fit_says_when_it_misses_the_spells():
    """Every lull of a tide lasts the same, and a random process cannot follow that."""
    hours = pd.date_range("2021", periods=3 * 8760, freq="h")
    noise_ms = np.random.default_rng(0).normal(0, 0.3, len(hours))
    speeds_ms = pd.Series(9 + 6 * np.sin(np.arange(len(hours)) / 16) + noise_ms, hours)
    notices = []
    mcrisk.fit_climate(speeds_ms, height_m=10, on_notice=notices.append)
    assert any("99th percentile" in notice for notice in notices)


def test_the_first_climate_gives_the_wind_of_release_0_1_0():
    """These numbers are from that release."""
    climate = read_climate(BUNDLED["ocean_farm_1"])
    speeds_ms = generate_years(climate, 3, seed=7, start_month=5).ravel()
    pinned_ms = [7.558645901315791, 5.090136553238215, 7.296518664064501, 18.30901424881287]
    assert speeds_ms[[0, 5000, 15000, -1]] == pytest.approx(pinned_ms, rel=1e-13)
    assert speeds_ms.sum() == pytest.approx(243205.87057409482, rel=1e-13)
    assert climate.as_text() == BUNDLED["ocean_farm_1"].read_text(encoding="utf-8")


@pytest.mark.parametrize(("name", "is_told"), [("ocean_farm_1", True), ("ocean_farm_1_v2", False)])
def test_the_report_tells_of_short_lulls(name, is_told):
    study = mcrisk.load_study(FROZEN_OFFSHORE, {"weather.climate": name})
    for variant in (study, study_from_data(study_as_data(study))):
        assert any("too short" in words for words in on_weather(variant, False)) == is_told


def test_flicker_in_the_first_format_is_refused(tmp_path):
    file = tmp_path / "climate.json"
    file.write_text(CLIMATE.as_text().replace('"format": 2', '"format": 1'), encoding="utf-8")
    with pytest.raises(mcrisk.InputError, match="flicker needs format 2"):
        read_climate(file)


def test_diesel_share_of_one_large_turbine_with_a_battery(studies):
    england = {
        "wind": {"turbine": "SWT113/2300", "rated_kw": 2300, "hub_height_m": 99.5},
        "wind.roughness_m": 0.001,
        "load.generator.farms": farms(7),
        "options.diesel.wind.count": 1,
        "options.diesel.battery": {"capacity_kwh": 1200, "c_rate": 0.25},
        "battery": {"min_soc": 0.2, "max_soc": 0.8},
        "battery.charge_efficiency": 1,
        "battery.discharge_efficiency": 1,
    }
    generated, real = (
        outcomes["diesel"].metrics["diesel_kwh"].sum()
        / outcomes["diesel"].metrics["load_kwh"].sum()
        for outcomes in (single_years(study, england) for study in studies)
    )
    assert generated == pytest.approx(real, abs=0.01)


def test_store_needed_in_a_single_year(studies):
    generated, real = (
        np.percentile(outcomes["wind_hydrogen"].metrics["h2_store_needed_kg"], [50, 90])
        for outcomes in (single_years(one, {"load.generator.farms": farms(6)}) for one in studies)
    )
    assert generated == pytest.approx(real, rel=0.15)


def test_the_bundled_climate_is_the_fit_to_the_record(real_record):
    fitted = mcrisk.fit_climate(real_record, source=CLIMATE.source)
    for name in ("quantiles_ms", "slow_share", "fast_coefficients", "flicker"):  # stored rounded
        np.testing.assert_allclose(getattr(fitted, name), getattr(CLIMATE, name), atol=1.1e-3)
    assert (fitted.height_m, fitted.record_years) == (CLIMATE.height_m, CLIMATE.record_years)


def test_a_fit_recovers_the_climate_that_made_the_record(tmp_path):
    from_may = generate_years(CLIMATE, 40, seed=3, start_month=5).ravel()
    days = np.arange("2001-05-01", "2041-05-01", dtype="M8[D]").astype(str)
    leap_hours = np.repeat(np.char.endswith(days, "02-29"), 24)
    speeds_ms = np.zeros(len(leap_hours))
    speeds_ms[~leap_hours] = from_may
    record = write_series(tmp_path / "wind.csv", "speed", speeds_ms.round(2), "2001-05-01")

    mcrisk.fit_climate(record, tmp_path / "climate.json", height_m=30)
    fitted = read_climate(tmp_path / "climate.json")
    assert (fitted.record_years, fitted.height_m) == (40, 30)
    medians = [np.array(climate.quantiles_ms)[:, 12] for climate in (fitted, CLIMATE)]
    # A month's median over 40 years has a standard error of up to 3%.
    assert medians[0] == pytest.approx(medians[1], rel=0.1)
    assert fitted.fast_coefficients[0] == pytest.approx(CLIMATE.fast_coefficients[0], rel=0.05)


def test_a_larger_pool_begins_with_the_same_years():
    np.testing.assert_array_equal(generate_years(CLIMATE, 2, 7), generate_years(CLIMATE, 5, 7)[:2])


def test_too_short_a_record_is_refused(tmp_path):
    record = write_series(tmp_path / "wind.csv", "speed_10m", np.arange(8760) / 1000)
    with pytest.raises(mcrisk.InputError, match="needs 3 or more"):
        mcrisk.fit_climate(record)
