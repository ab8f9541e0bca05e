import gzip

import numpy as np
import pytest
from mcrisk.series.read import LOAD, WIND, read_record

import mcrisk
from mcrisk.series.catalogue import catalogue_curve, turbine_names
from mcrisk.series.curves import read_curve
from tests.support import BARE_STUDY, write_series

MARCH, MAY = 59 * 24, 120 * 24  # hours from 1 January


def counting(tmp_path, hours, start=None, suffix=""):
    """A load whose value is its row number."""
    return write_series(tmp_path / "load.csv", "load_kw", np.arange(hours), start, suffix)


@pytest.mark.parametrize("start", ["2020-01-01", None])
def test_29_february_is_dropped(tmp_path, start):
    values = read_record(counting(tmp_path, 8784, start), LOAD).values
    assert (len(values), values[MARCH - 1], values[MARCH]) == (8760, MARCH - 1, MARCH + 24)


def test_a_zone_is_turned_into_utc(tmp_path):
    record = read_record(counting(tmp_path, 8760, "2021-01-01", "+02:00"), LOAD)
    assert record.cycle(start_month=1)[[0, -1]].tolist() == [2, 1]


def test_a_load_is_entered_at_its_first_start_month(tmp_path, study_file):
    settings = {
        "load.file": counting(tmp_path, 2 * 8760, "2021-03-01"),
        "start_month": 5,
        "years": 3,
    }
    load_kwh = mcrisk.trace(mcrisk.load_study(study_file(BARE_STUDY), settings), "base").load_kwh
    np.testing.assert_array_equal(load_kwh, (np.arange(3 * 8760) + MAY - MARCH) % (2 * 8760))


def test_wind_uses_the_complete_years_from_start_month(tmp_path, study_file):
    speeds_ms = np.arange(3 * 8760) / 1000
    wind = write_series(tmp_path / "wind.csv", "speed_60m", speeds_ms, "2021-01-01")
    settings = {"weather.file": wind, "start_month": 5, "wind.count": 1}
    study = mcrisk.load_study(study_file(BARE_STUDY), settings)
    np.testing.assert_array_equal(study.wind.speed_ms.ravel(), speeds_ms[MAY : MAY + 2 * 8760])
    assert "8,760 hours outside its complete years" in study.notices[0]


def test_column_and_height_come_from_the_heading(tmp_path):
    text = "time,wind_direction_100m,wind_speed_100m\r\n2021-01-01T00:00Z,270,7.5\r\n"
    (tmp_path / "wind.gz").write_bytes(gzip.compress(text.encode("utf-8-sig")))
    record = read_record(tmp_path / "wind.gz", WIND)
    assert (record.values.tolist(), record.height_m) == ([7.5], 100)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "heading"),
        ("speed\n", "no data"),
        ("5\n6\n", "not a heading"),
        ("speed\n5\n\n6\n", "line 3 is empty"),
        ("speed\n5\nNaN\n", "line 3.*not a number"),
        ("speed\n-999\n", "negative"),
        ("speed\n99.0\n", "too high"),
        ("speed\n5,5\n", "decimal points"),
        ("time;speed\n2021-01-01T00:00;5\n", "semicolons"),
        ("speed_kmh\n5\n", "kmh"),
        ("speed_10m,speed_100m\n5,6\n", "weather.column"),
        ("year,month,speed\n2021,1,5\n", "ISO"),
        ("time,speed\n01.02.2021 00:00,5\n", "ISO"),
        ("time,speed\n2021-01-01T00:00,5\n2021-01-01T02:00,5\n", "line 3.*one hour after"),
        ("time,speed\n2021-01-01T00:00,5\n2021-01-01T00:00,5\n", "line 3.*one hour after"),
        ("time,speed\n2021-01-01T00:00,5\n2021-01-01T00:30,5\n", "line 3.*one hour after"),
        ("time,speed\n2021-01-01T00:00,5\n2021-01-01T01:00Z,5\n", "zone on every row"),
    ],
)
def test_a_file_that_is_not_clean_is_refused(tmp_path, text, words):
    (tmp_path / "wind.csv").write_text(text)
    with pytest.raises(mcrisk.InputError, match=f"wind.csv: .*{words}"):
        read_record(tmp_path / "wind.csv", WIND)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("power_kw,speed\n1,4\n2,5\n", "first column"),
        ("speed,power_w\n4,1\n5,2\n", "not in kW"),
        ("speed,power\n5,1\n4,2\n", "Sort"),
        ("speed,power\n4,0\n5,0\n", "no power"),
    ],
)
def test_a_bad_curve_is_refused(tmp_path, text, words):
    (tmp_path / "curve.csv").write_text(text)
    with pytest.raises(mcrisk.InputError, match=words):
        read_curve(tmp_path / "curve.csv")


@pytest.mark.filterwarnings("ignore:The inplace keyword")  # inside windpowerlib
def test_the_catalogue_agrees_with_windpowerlib():
    from windpowerlib import WindTurbine

    theirs = WindTurbine(turbine_type="SWT113/2300", hub_height=99.5).power_curve
    ours = catalogue_curve("SWT113/2300")
    np.testing.assert_allclose(ours.speed_ms, theirs["wind_speed"])
    np.testing.assert_allclose(ours.power_kw, theirs["value"] / 1000)


def test_every_turbine_in_the_catalogue_has_a_usable_curve():
    for name in turbine_names():
        curve = catalogue_curve(name)
        assert (np.diff(curve.speed_ms) > 0).all(), name
        assert 0.5 < curve.rated_kw < 20_000, name
