"""Real downloads where we have them, and made-up values in the layouts of the other providers."""

import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import mcrisk
from mcrisk.cli import app

REFUSALS = {"seklima_daily_wind.csv": "too coarse", "seklima_hourly_no_wind.csv": "Lufttemperatur"}
# netCDF4 warns of this on import, as numpy expects compiled packages to.
pytestmark = pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")


def test_every_real_file_gives_its_known_answer(real_record):
    folder = real_record.parent / "formats"
    answers = json.loads((folder / "expected.json").read_text())
    assert len(answers) >= 10
    for name, expected in answers.items():
        arguments = ["inspect", str(folder / name), *expected["args"].split(), "--json"]
        done = CliRunner().invoke(app, arguments)
        if "refused" in expected:
            assert done.exit_code == 2
            assert REFUSALS[name] in done.stderr
        else:
            found = json.loads(done.stdout)
            assert (found["hours"], round(found["mean"], 4)) == (
                expected["hours"],
                expected["mean"],
            )


def lines(template, values=(5, 6, 7, 8)):
    return "".join(template.format(h=hour, v=value) + "\n" for hour, value in enumerate(values))


FROST_JSON = json.dumps(
    {
        "data": [
            {
                "sourceId": "SN1:0",
                "referenceTime": f"2021-06-01T0{hour}:00:00.000Z",
                "observations": [
                    {
                        "elementId": "air_temperature",
                        "value": 20,
                        "unit": "degC",
                        "level": {"value": 2},
                    },
                    {
                        "elementId": "wind_speed",
                        "value": 5 + hour,
                        "unit": "m/s",
                        "level": {"value": 10},
                    },
                ],
            }
            for hour in range(4)
        ]
    }
)
LAYOUTS = {
    "NASA POWER": (
        "-BEGIN HEADER-\nNASA/POWER Hourly Data\nDates (month/day/year): 06/01/2021 through "
        "06/01/2021"
        " in UTC\nLocation: Latitude  63.9   Longitude 9.1\nMissing source data: "
        "-999\nParameter(s):\n"
        "WD50M     MERRA-2 Wind Direction at 50 Meters (Degrees)\n"
        "WS50M     MERRA-2 Wind Speed at 50 Meters (m/s)\n-END HEADER-\nYEAR,MO,DY,HR,WD50M,WS50M\n"
        + lines("2021,6,1,{h},270.5,{v}"),
        "2021-06-01T00:00Z",
        50,
    ),
    "Renewables.ninja": (
        "# Renewables.ninja Wind (Point API) - 63.900, 9.100\n"
        "# Units: time in UTC, local_time in Europe/Oslo, electricity in kW, wind_speed in m/s\n"
        '# {"units": {"time": "UTC", "local_time": "Europe/Oslo", "wind_speed": "m/s"}, '
        '"params": {"lat": "63.9", "height": "80"}}\n'
        "time,local_time,electricity,wind_speed\n"
        + lines("2021-06-01 0{h}:00,2021-06-01 1{h}:00,0.5,{v}"),
        "2021-06-01T00:00Z",
        80,
    ),
    "WIND Toolkit": (
        "SiteID,853222,Site Timezone,-7,Data Timezone,-7,Longitude,-105.2,Latitude,40.1\n"
        "Year,Month,Day,Hour,Minute,wind speed at 100m (m/s),wind direction at 100m (deg)\n"
        + lines("2021,6,1,{h},30,{v},311.6"),
        "2021-06-01T07:00Z",
        100,
    ),
    "Open-Meteo, in local time and its default unit": (
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "63.9,9.1,0.0,7200,Europe/Oslo,GMT+2\n\ntime,wind_speed_100m (km/h),wind_gusts_10m (km/h)\n"
        + lines("2021-06-01T0{h}:00,{v},50", (18, 21.6, 25.2, 28.8)),
        "2021-05-31T22:00Z",
        100,
    ),
    "Frost, a column for each element": (
        "sourceId,referenceTime,max(wind_speed_of_gust PT1H),wind_speed(height_above_ground=10 m)\n"
        + lines("SN1:0,2021-06-01T0{h}:00:00.000Z,20,{v}"),
        "2021-06-01T00:00Z",
        10,
    ),
    "Frost, a row for each element": (
        ",elementId,value,unit,timeResolution,qualityCode,sourceId,referenceTime\n"
        + lines(
            "0,wind_speed,{v},m/s,PT1H,0,SN1:0,2021-06-01T0{h}:00:00.000Z\n"
            "1,wind_from_direction,270,degrees,PT1H,0,SN1:0,2021-06-01T0{h}:00:00.000Z"
        ),
        "2021-06-01T00:00Z",
        None,
    ),
    "Frost JSON": (FROST_JSON, "2021-06-01T00:00Z", 10),
    "seklima": (
        "Navn;Stasjon;Tid(norsk normaltid);Høyeste vindkast (1 t);Middelvind;Vindretning\n"
        + lines("Sula;SN1;01.06.2021 0{h}:00;20,5;{v},0;270")
        + "Data er gyldig per 02.08.2023 (CC BY 4.0);;;;;\n",
        "2021-05-31T23:00Z",
        None,
    ),
    "NDBC, the newest first": (
        "#YY  MM DD hh mm WDIR WSPD GST\n#yr  mo dy hr mn degT m/s  m/s\n"
        + "".join(f"2021 06 01 0{hour} 50  MM  {5 + hour}.0   MM\n" for hour in (3, 2, 1, 0)),
        "2021-06-01T00:00Z",
        None,
    ),
    "NDBC, with a heading too many": (
        "YYYY MM DD hh WD WSPD GST TIDE\n" + lines("2021 06 01 0{h} 270 {v}.0 20.0"),
        "2021-06-01T00:00Z",
        None,
    ),
    "Open-Meteo, with days under the hours": (
        "time,wind_speed_100m (m/s)\n"
        + lines("2021-06-01T0{h}:00,{v}", (5, 6, 7, 8))
        + "\ntime,rain_sum (mm)\n2021-06-01,30\n",
        "2021-06-01T00:00",
        100,
    ),
    "ERA5 as CSV": (
        "valid_time,u100,v100,latitude,longitude\n"
        + "".join(
            f"2021-06-01 0{h}:00:00,{-0.6 * (5 + h)},{0.8 * (5 + h)},64,9\n" for h in range(4)
        ),
        "2021-06-01T00:00Z",
        100,
    ),
}


@pytest.mark.parametrize("provider", LAYOUTS)
def test_a_providers_layout(tmp_path, provider):
    text, first, height_m = LAYOUTS[provider]
    (tmp_path / "wind").write_text(text, encoding="utf-8")
    found = mcrisk.inspect(tmp_path / "wind", "wind")
    assert found.hourly().tolist() == pytest.approx([5, 6, 7, 8])
    assert (found.summary()["first"], found.summary()["height_m"]) == (first, height_m)


def test_elhub_with_a_meter_that_changes_to_quarters_and_also_produces(tmp_path):
    rows = ["Fra;Til;Målenavn;Volum;Enhet"]
    for start, minutes, count in (("2025-10-01 00:00", 60, 3), ("2025-10-01 03:00", 15, 8)):
        for time in pd.date_range(start, periods=count, freq=f"{minutes}min", tz="Europe/Oslo"):
            span = f"{time.isoformat()};{(time + pd.Timedelta(minutes=minutes)).isoformat()}"
            rows += [
                f"{span};KWH {minutes} Forbruk;{minutes},000;kWh",
                f"{span};KWH {minutes} Produksjon;1,000;kWh",
            ]
    (tmp_path / "elhub.csv").write_text("\n".join(rows), encoding="utf-8")
    assert mcrisk.inspect(tmp_path / "elhub.csv", "load").hourly().tolist() == [60] * 5


@pytest.fixture
def grid(tmp_path):
    """As the Climate Data Store writes it now: `valid_time`, and longitudes up to 360."""
    import xarray

    by_cell = np.ones((5, 1, 1)) * np.array([[1.0, 2.0], [3.0, 4.0]])
    dimensions, unit = ("valid_time", "latitude", "longitude"), {"units": "m s**-1"}
    times = pd.date_range("2021-01-01", periods=5, freq="h")
    xarray.Dataset(
        {"u100": (dimensions, -3 * by_cell, unit), "v100": (dimensions, 4 * by_cell, unit)},
        {"valid_time": times, "latitude": [60.25, 60.0], "longitude": [358.75, 359.0], "number": 0},
    ).to_netcdf(tmp_path / "era5.nc")
    return tmp_path / "era5.nc"


def test_netcdf_takes_the_nearest_cell(grid):
    assert mcrisk.inspect(grid, "wind", at=(60.05, -1.2)).summary()["mean"] == 15


@pytest.mark.parametrize(
    ("at", "words"), [(None, "several cells.*weather.at"), ((-1.2, 60), "latitude comes first")]
)
def test_netcdf_needs_a_site_on_its_grid(grid, at, words):
    with pytest.raises(mcrisk.InputError, match=words):
        mcrisk.inspect(grid, "wind", at=at)


def test_a_site_is_said_to_be_unused_only_where_there_are_no_cells(grid, tmp_path):
    def is_unused(file, at):
        warnings = mcrisk.inspect(file, "wind", at=at).summary()["warnings"]
        return any("no grid of cells" in warning for warning in warnings)

    assert not is_unused(grid, (60, -1))
    for provider, expected in (("ERA5 as CSV", False), ("WIND Toolkit", True)):
        (tmp_path / "wind").write_text(LAYOUTS[provider][0], encoding="utf-8")
        assert is_unused(tmp_path / "wind", (64, 9)) == expected


def test_netcdf_with_heights(tmp_path):
    import xarray

    speeds = (("time", "height"), np.ones((3, 1)) * [4.0, 8.0], {"units": "m/s"})
    coordinates = {"time": pd.date_range("2021-01-01", periods=3, freq="h"), "height": [25, 100]}
    xarray.Dataset({"wind_speed": speeds}, coordinates).to_netcdf(tmp_path / "nora3.nc")
    found = mcrisk.inspect(tmp_path / "nora3.nc", "wind", height_m=100).summary()
    assert (found["mean"], found["shear_exponent"]) == pytest.approx((8, 0.5))
