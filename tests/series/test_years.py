"""From a file to the years that a study runs on."""

import numpy as np
import pandas as pd
import pytest

import mcrisk
from tests.support import BARE_STUDY, write_series

MARCH, MAY = 59 * 24, 120 * 24  # hours from 1 January


def winds(start, hours):
    times = pd.date_range(start, periods=hours, freq="h")
    return pd.Series(np.random.default_rng(0).uniform(2, 15, hours), times, name="speed_60m")


@pytest.fixture
def study_with(study_file):
    return lambda settings: mcrisk.load_study(study_file(BARE_STUDY), {"wind.count": 1, **settings})


def load_of(study):
    return mcrisk.trace(study, "base").load_kwh.to_numpy()


@pytest.mark.parametrize("start", ["2020-01-01", None])
def test_29_february_is_dropped(tmp_path, study_with, start):
    file = write_series(tmp_path / "load.csv", "load_kw", np.arange(8784), start)
    load_kw = load_of(study_with({"load.file": file}))
    assert load_kw[[MARCH - 1, MARCH, 8760]].tolist() == [MARCH - 1, MARCH + 24, 0]


def test_a_zone_is_turned_into_utc(tmp_path, study_with):
    file = write_series(tmp_path / "load.csv", "load_kw", np.arange(8760), "2021-01-01", "+02:00")
    assert load_of(study_with({"load.file": file}))[[0, 8759]].tolist() == [2, 1]


def test_a_load_is_entered_at_its_first_start_month(tmp_path, study_with):
    file = write_series(tmp_path / "load.csv", "load_kw", np.arange(2 * 8760), "2021-03-01")
    load_kw = load_of(study_with({"load.file": file, "start_month": 5, "years": 3}))
    np.testing.assert_array_equal(load_kw, (np.arange(3 * 8760) + MAY - MARCH) % (2 * 8760))


@pytest.mark.parametrize("start", ["2023-05-01", "2020-03-01"])
def test_twelve_whole_months_by_the_local_clock_are_a_year_of_load(study_with, start):
    end = pd.Timestamp(start) + pd.DateOffset(years=1)
    times = pd.date_range(start, end, freq="h", tz="Europe/Oslo", inclusive="left")
    study = study_with({"load.file": pd.Series(times.month, times, name="kW")})
    assert load_of(study)[[12, MAY + 12, 8700]].tolist() == [1, 5, 12]


def test_wind_uses_the_complete_years_from_start_month(study_with):
    wind = winds("2021-01-01", 3 * 8760)
    study = study_with({"weather.file": wind, "start_month": 5})
    np.testing.assert_array_equal(study.wind.speed_ms.ravel(), wind.iloc[MAY : MAY + 2 * 8760])
    assert "8,760 hours outside its complete years" in study.notices[0]


def test_a_year_by_a_distant_clock_is_still_a_year(study_with):
    study = study_with({"weather.file": winds("2021-01-01T00:00-08:00", 8760)})
    assert study.wind.years == 1
    assert "8 missing hour(s) were filled" in study.notices[0]


def test_short_gaps_are_filled_and_a_year_with_a_long_one_is_left_out(study_with):
    wind = winds("2021-01-01", 3 * 8760)
    wind.iloc[99:104] = [4, np.nan, -999, np.nan, 12]
    study = study_with({"weather.file": wind.drop(wind.index[9000:9007])})
    assert study.wind.speed_ms[0, 99:104].tolist() == [4, 6, 8, 10, 12]
    np.testing.assert_array_equal(study.wind.speed_ms[1], wind.iloc[2 * 8760 :])
    told = " ".join(study.notices)
    assert "3 missing hour(s) were filled" in told
    assert "Left out the year(s) 2022 (7 hours missing)" in told


def test_a_longer_gap_in_a_load_takes_the_day_before_and_is_never_zero(study_with):
    load = winds("2021-01-01", 8760).rename("kW")
    holed = load.drop(load.index[1000:1020])
    np.testing.assert_array_equal(
        load_of(study_with({"load.file": holed}))[1000:1020], load.iloc[976:996]
    )
    with pytest.raises(mcrisk.InputError, match=r"no complete year.*load\.max_gap_hours"):
        study_with({"load.file": holed, "load.max_gap_hours": 10})


def test_shear_from_two_heights_moves_the_wind_to_the_hub(study_with):
    at_100 = winds("2021-01-01", 8760)
    both = pd.DataFrame({"speed_100m": at_100, "speed_10m": at_100 * 0.1**0.2})
    settings = {"weather.file": both, "weather.height_m": 100}
    measured = mcrisk.simulate(study_with(settings | {"weather.shear_height_m": 10}))
    at_hub = mcrisk.simulate(study_with({"weather.file": at_100 * 0.6**0.2}))
    assert measured.wind_kwh["base"] == pytest.approx(at_hub.wind_kwh["base"], rel=1e-9)


def test_several_files_form_one_record(tmp_path, study_with):
    wind = winds("2021-01-01", 2 * 8760).round(3)
    wind.iloc[:9000].to_csv(tmp_path / "wind_b.csv")
    wind.iloc[8000:].to_csv(tmp_path / "wind_a.csv", sep=";", decimal=",")
    for files in (tmp_path / "wind_*.csv", [tmp_path / "wind_a.csv", tmp_path / "wind_b.csv"]):
        study = study_with({"weather.file": files})
        np.testing.assert_array_equal(study.wind.speed_ms.ravel(), wind)
        assert len(study.input_hashes) == 5

    (wind.iloc[8000:] + 1).to_csv(tmp_path / "wind_a.csv")
    with pytest.raises(mcrisk.InputError, match="different values for 2021-11-30T08:00"):
        study_with({"weather.file": tmp_path / "wind_*.csv"})


def test_what_was_read_and_repaired_is_in_the_report(tmp_path, study_with):
    wind = winds("2021-01-01", 8760).rename("speed_60m (knots)")
    wind.iloc[5] = np.nan
    mcrisk.run(study_with({"weather.file": wind}), tmp_path, analyses="tornado")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "in knots, every 60 minutes" in page
    assert page.index("1 missing hour(s) were filled") < page.index("<table")


def test_a_load_starts_after_a_long_gap_if_that_gives_a_year(study_with):
    load = winds("2022-01-01", 14_000).rename("kW")
    load.iloc[744:816] = np.nan
    np.testing.assert_array_equal(
        load_of(study_with({"load.file": load}))[816:8760], load.iloc[816:8760]
    )


def test_empty_hours_at_an_end_are_a_gap_like_any_other(study_with):
    load = winds("2022-01-01", 8760).rename("kW")
    load.iloc[:20] = np.nan
    np.testing.assert_array_equal(load_of(study_with({"load.file": load}))[:20], load.iloc[24:44])
