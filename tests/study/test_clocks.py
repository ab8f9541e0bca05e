"""Series with and without time zones."""

import json
import re

import numpy as np
import pytest

import mcrisk
from tests.series.reading.texts import hourly
from tests.support import BARE_STUDY, CASES, command

ZONES = CASES / "inputs" / "zones.toml"
# The load of zones_load.csv.gz, by the local clock.
DAY_KW = np.loadtxt(ZONES.with_name("zones_load.csv.gz"), delimiter=",", skiprows=1, usecols=1)[:24]
RIGHT_SSR = 0.674


def clock_notices(study):
    return [notice for notice in study.notices if "has no time zone" in notice]


def test_the_warning_is_in_check_and_in_the_report(tmp_path):
    assert "Set load.timezone" in " ".join(command("check", ZONES).output.split())
    mcrisk.run(mcrisk.load_study(ZONES), tmp_path, lives=20, analyses="tornado")
    assert "Set load.timezone" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("load", ["dated", "undated", "generated"])
def test_the_cure_silences_it_and_gives_the_right_answer(tmp_path, load):
    (tmp_path / "load.csv").write_text("".join(f"{kw}\n" for kw in np.tile(DAY_KW, 365)))
    settings = {
        "dated": {},
        "undated": {"load.file": tmp_path / "load.csv"},
        "generated": {
            "load.generator.monthly_mean_kw": [DAY_KW.mean()] * 12,
            "load.generator.day_shape": DAY_KW.tolist(),
        },
    }[load]
    (notice,) = clock_notices(mcrisk.load_study(ZONES, settings))
    assert "solar.file" in notice
    key = re.search(r"Set (\S+) to its zone", notice)[1]
    study = mcrisk.load_study(ZONES, settings | {key: "-08:00"})
    assert not clock_notices(study)
    assert mcrisk.simulate(study).ssr["new"] == pytest.approx(RIGHT_SSR, abs=5e-4)


@pytest.mark.parametrize(
    ("settings", "tables"),
    [
        ({}, []),
        ({"weather.timezone": "UTC"}, ["load.file"]),
        ({"load.timezone": "Europe/Oslo"}, ["weather.file"]),
        ({"load.timezone": "UTC", "wind.count": 0}, []),
        ({"load.timezone": "UTC", "weather.climate": "ocean_farm_1"}, []),
        ({"weather.timezone": "UTC", "load.constant_kw": 5}, []),
        ({"weather.timezone": "UTC", "load.generator.monthly_mean_kw": [5] * 12}, []),
    ],
)
def test_only_series_with_a_time_of_day_can_be_out_of_step(study_file, settings, tables):
    study = mcrisk.load_study(study_file(BARE_STUDY), {"wind.count": 1} | settings)
    assert [notice.partition(":")[0] for notice in clock_notices(study)] == tables


def nasa_power(location):
    above = f"-BEGIN HEADER-\nDates: 01/20/2021 in LST\n{location}\n-END HEADER-\n"
    return hourly("{t:%Y,%m,%d,%H},{v}", [5, 6, 7, 8] * 3, above + "YEAR,MO,DY,HR,WS50M")


NASA_JSON = {
    "geometry": {"coordinates": [150.2, -33.0, 10]},
    "properties": {"parameter": {"WS50M": {f"202101200{hour}": 5 for hour in range(4)}}},
    "header": {"time_standard": "LST"},
    "parameters": {"WS50M": {"units": "m/s"}},
}
NORA3 = "#NORA3_wind_sub;LONGITUDE:1.3;LATITUDE:53.3\ntime,wind_speed_10m"
CLOCKS = {
    "NASA POWER": (nasa_power("Location: Latitude  32.9   Longitude -97.04"), "20T06"),
    "NASA POWER as JSON": (json.dumps(NASA_JSON), "19T14"),
    "NORA3": (hourly("{t},{v}", [5, 6, 7, 8], NORA3), "20T00"),
    "PVGIS": (hourly("{t:%Y%m%d:%H}10,{v}", [5, 6, 7, 8], "time,WS10m"), "20T00"),
}


@pytest.mark.parametrize(("text", "first"), CLOCKS.values(), ids=CLOCKS)
def test_a_providers_clock(tmp_path, text, first):
    (tmp_path / "wind").write_text(text)
    assert mcrisk.inspect(tmp_path / "wind", "wind").summary()["first"] == f"2021-01-{first}:00Z"


def test_solar_time_with_no_longitude_asks_for_the_zone(tmp_path):
    (tmp_path / "wind").write_text(nasa_power(""))
    assert "local solar time" in mcrisk.inspect(tmp_path / "wind", "wind").warnings[0]
    cured = mcrisk.inspect(tmp_path / "wind", "wind", timezone="+01:00")
    assert (cured.summary()["first"], cured.warnings) == ("2021-01-19T23:00Z", ())
