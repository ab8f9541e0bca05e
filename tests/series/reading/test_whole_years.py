"""Any 8,760 hours are a year. The values are generated, in the providers' layouts."""

import json

import numpy as np
import pandas as pd
import pytest

import mcrisk
from mcrisk.series.gaps import complete_years
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.series import read_series

WIND = np.random.default_rng(0).uniform(1, 14, 8760).round(2)
SUN = np.tile(np.maximum(0.8 - 0.1 * np.abs(np.arange(24) - 12), 0).round(1), 365)
# February is from a leap year, and so is December, which ends at 24:00.
YEAR_OF_MONTH = (2011, 2008, 2017, 2009, 2014, 2006, 2019, 2010, 2013, 2007, 2018, 2016)
NOMINAL = pd.date_range("2001", periods=8760, freq="h")
TYPICAL = [(YEAR_OF_MONTH[t.month - 1], t.month, t.day, t.hour) for t in NOMINAL]


def typical(above, template, values=WIND):
    return above + "".join(
        template.format(y=y, m=m, d=d, h=h, end=h + 1, v=v) + "\n"
        for (y, m, d, h), v in zip(TYPICAL, values, strict=True)
    )


def epw(source):
    return typical(
        f"LOCATION,Made up,-,-,{source},0,60.0,15.0,1.0,10\nDESIGN CONDITIONS,0\n"
        "GROUND TEMPERATURES,1,.5,,,,1,2,3\nDATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n",
        "{y},{m},{d},{end},60,?9?9," + "0," * 15 + "{v}" + ",99" * 13,
    )


def pvgis_json():
    hours = [
        {"time(UTC)": f"{y}{m:02}{d:02}:{h:02}00", "G(h)": 0, "WS10m": v}
        for (y, m, d, h), v in zip(TYPICAL, WIND, strict=True)
    ]
    place = {"latitude": 60, "longitude": 5}
    return json.dumps({"inputs": {"location": place}, "outputs": {"tmy_hourly": hours}})


# The text, the hours that its clock is ahead of UTC, and the height of its wind.
TYPICAL_YEARS = {
    "PVGIS": (
        lambda: typical(
            "Latitude (decimal degrees): 60.000\nLongitude (decimal degrees): 5.000\nmonth,year\n"
            + "".join(f"{n + 1},{year}\n" for n, year in enumerate(YEAR_OF_MONTH))
            + "time(UTC),T2m,G(h),WS10m,WD10m\n",
            "{y}{m:02}{d:02}:{h:02}00,1.5,0.0,{v},90",
        ),
        0,
        10,
    ),
    "PVGIS as JSON": (pvgis_json, 0, 10),
    "PVGIS as EPW": (lambda: epw("ECMWF/ERA"), 0, 10),
    "EPW": (lambda: epw("Station"), 1, 10),
    "TMY3": (
        lambda: typical(
            '700000,"MADE UP",AK,-9.0,60.0,-150.0,10\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),'
            "Wdir (degrees),Wspd (m/s),Wspd source,Wspd uncert (code)\n",
            "{m:02}/{d:02}/{y},{end:02}:00,0,90,{v},A,7",
        ),
        -9,
        10,
    ),
    "NSRDB": (
        lambda: typical(
            "Source,Location ID,Latitude,Longitude,Time Zone,Local Time Zone,GHI Units,Wind Speed\n"
            "NSRDB,1,40.5,-105.1,-7,-7,w/m2,m/s\nYear,Month,Day,Hour,Minute,GHI,Wind Speed,\n",
            "{y},{m},{d},{h},30,0,{v},",
        ),
        -7,
        2,
    ),
}


@pytest.fixture
def years_in(tmp_path):
    """A function that gives the reading of some texts, and its years."""

    def read(*texts, kind="wind", start_month=1):
        files = [tmp_path / f"{number}.csv" for number in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            file.write_text(text, encoding="utf-8")
        reading = read_series(files, ReadOptions(kind))
        return reading, complete_years(reading, ReadOptions(kind), start_month)

    return read


@pytest.mark.parametrize(("text", "ahead", "height_m"), TYPICAL_YEARS.values(), ids=TYPICAL_YEARS)
def test_a_typical_year_is_one_year_in_utc_with_a_warning(years_in, text, ahead, height_m):
    reading, years = years_in(text(), start_month=2)
    np.testing.assert_array_equal(years.values, [np.roll(WIND, -ahead - 31 * 24)])
    assert (reading.height_m, years.calendar_years, years.notices) == (height_m, None, [])
    assert ["no bad years" in warning for warning in reading.repairs] == [True]


def test_pvwatts_gives_its_ac_output_for_each_kw(years_in):
    months = "".join(f'"","{month}","0"\n' for month in ("Jan", "Feb", "Mar", "Apr"))
    above = (
        f'"PVWatts Hourly PV Performance Data"\n"DC System Size (kW)","4"\n{months}\n'
        '"Month","Day","Hour","Beam (W/m2)","DC Array Output (W)","AC System Output (W)"\n'
    )
    reading, years = years_in(typical(above, "{m},{d},{h},0,9,{v}", SUN * 4000), kind="solar")
    assert years.values[0] == pytest.approx(SUN)
    assert "no bad years" in reading.repairs[0]


def dated(times, values=WIND):
    return pd.Series(values, times, name="speed").to_csv(index_label="time")


def test_the_layout_of_the_ouessant_file(years_in):
    columns = {"Load": WIND * 100, "Ppv1k": SUN * 1000, "Temp": 10, "Wind": WIND}
    table = pd.DataFrame(columns, pd.date_range("2016", periods=8760, freq="h"))
    text = "Generated (trimmed at 365 days)\n" + table.to_csv(index_label="time")
    for kind, values in (("load", WIND * 100), ("solar", SUN), ("wind", WIND)):
        _, years = years_in(text, kind=kind)
        assert years.values[0] == pytest.approx(values)
        assert "29 February is kept" in years.notices[0]


def test_yearly_files_of_365_days_each(years_in):
    texts = [dated(pd.date_range(year, periods=8760, freq="h")) for year in ("2020", "2021")]
    _, years = years_in(*texts)
    np.testing.assert_array_equal(years.values, [WIND, WIND])


@pytest.mark.parametrize("ahead", [-7, 0, 10])
def test_a_local_year_without_29_february(years_in, ahead):
    times = pd.date_range("2012", periods=8784, freq="h")
    text = dated(times[(times.month != 2) | (times.day != 29)])
    _, years = years_in(f"SiteID,1,Data Timezone,{ahead}\n{text}")
    np.testing.assert_array_equal(years.values[0, 14:-14], np.roll(WIND, -ahead)[14:-14])


def test_a_year_from_the_middle_of_a_month(years_in):
    _, years = years_in(dated(pd.date_range("2021-01-15", periods=8760, freq="h")))
    np.testing.assert_array_equal(years.values, [np.roll(WIND, 14 * 24)])
    assert "its end was joined to its start" in years.notices[0]


def test_each_file_with_no_times_starts_on_1_january(years_in):
    leap_year = np.insert(WIND, 59 * 24, WIND[:24])
    two_years_and_a_day = np.concatenate([WIND, WIND, WIND[:24]])
    files = (leap_year, two_years_and_a_day, WIND)
    _, years = years_in(*("".join(f"{value}\n" for value in file) for file in files))
    np.testing.assert_array_equal(years.values, [WIND] * 4)


def test_a_real_year_from_may_is_not_called_typical():
    times = pd.date_range("2021-05-01", periods=8760, freq="h")
    inspection = mcrisk.inspect(pd.Series(WIND, times, name="kW"), "load")
    assert (inspection.summary()["first"], inspection.warnings) == ("2021-05-01T00:00", ())
