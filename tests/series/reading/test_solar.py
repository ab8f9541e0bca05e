"""Generated output in the layouts of PVGIS, Renewables.ninja and plain files."""

import json

import numpy as np
import pandas as pd
import pytest

import mcrisk
from mcrisk import InputError
from mcrisk.report.inspection_figure import draw_inspection
from mcrisk.series.gaps import complete_years, usable_years
from mcrisk.series.inspection import inspect_reading
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.series import read_series
from tests.support import command, write_series

# kW for each kW: a triangle from 04:00 to 20:00 with 0.8 at noon, so 6.4 kWh a day.
DAY = np.maximum(0.8 - 0.1 * np.abs(np.arange(24) - 12), 0).round(1)
DAYS, YEAR = np.tile(DAY, 2), np.tile(DAY, 365)
CLOUDY_YEAR = (YEAR * np.repeat(1 - np.arange(365) % 10 / 20, 24)).round(3)
SOLAR = ReadOptions("solar")
RATING_CURE = r"solar\.file_kw.*correct the unit"
BOTH_CURES = r"solar\.file_kw.*solar\.unit"


@pytest.fixture
def read(tmp_path):
    def read(*texts, kind="solar", **keys):
        files = [tmp_path / f"{number}.csv" for number in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            file.write_text(text, encoding="utf-8")
        return read_series(files, ReadOptions(kind, **keys))

    return read


def times(values, start="2021", step="h"):
    return pd.date_range(start, periods=len(values), freq=step)


def plain(values, heading="PV (kW)", start="2021", step="h"):
    return pd.Series(values, times(values, start, step), name=heading).to_csv(index_label="time")


def pvgis_hours(output, kw, minute=10, start="2021"):
    return pd.DataFrame(
        {
            "time": times(output, start).strftime(f"%Y%m%d:%H{minute}"),
            "P": (output * kw * 1000).round(2),
            "G(i)": (output * 1150).round(2),
            "H_sun": (output * 50).round(2),
            "T2m": -3.5,
            "WS10m": 4.25,
            "Int": 0.0,
        }
    )


def pvgis(output=DAYS, kw=5.0, without=(), latitude=60.5, **keys):
    rating = f"Nominal power of the PV system (c-Si) (kWp):\t{kw}\nSystem losses (%):\t10.0\n"
    return (
        f"Latitude (decimal degrees):\t{latitude}\nLongitude (decimal degrees):\t-1.250\n"
        "Elevation (m):\t20\nRadiation database:\tPVGIS-ERA5\n\n\nSlope: 40 deg. \n"
        + rating * ("P" not in without)
        + pvgis_hours(output, kw, **keys).drop(columns=list(without)).to_csv(index=False)
        + "\nP: generated power (W)\nG(i): generated (W/m2)\nInt: 1 or 0\n\n\nGenerated, 2021\n"
    )


def ninja(output=DAYS, kw=250, raw=False, comments=True, without=(), title="Solar PV"):
    hours = pd.DataFrame({"time": times(output), "local_time": times(output, "2021-01-01 01:00")})
    hours["electricity"] = (output * kw).round(3)
    units = {"time": "UTC", "local_time": "Europe/Oslo", "electricity": "kW"}
    if raw:
        hours = hours.assign(irradiance_direct=output, irradiance_diffuse=0.1, temperature=-2.5)
        units |= {"irradiance_direct": "kW/m²", "irradiance_diffuse": "kW/m²"}
    settings = {"lat": "60.5", "lon": "5.25", "capacity": str(kw), "tilt": "40"}
    return (
        f"# Renewables.ninja {title} - generated values\n"
        f"# Units: {', '.join(f'{name} in {unit}' for name, unit in units.items())}\n"
        f"# {json.dumps({'units': units, 'params': settings})}\n"
    ) * comments + hours.drop(columns=list(without)).to_csv(index=False)


def pvgis_json(table="hourly", without=()):
    hours = pvgis_hours(DAYS, 5).drop(columns=list(without)).to_dict("records")
    inputs = {"location": {"latitude": 60.5, "longitude": -1.25}, "pv_module": {"peak_power": 5.0}}
    return json.dumps({"inputs": inputs, "outputs": {table: hours}})


PROVIDERS = {
    "PVGIS": (pvgis(), 5),
    "PVGIS at 11 past": (pvgis(minute=11, kw=0.5), 0.5),
    "PVGIS at 55 past": (pvgis(minute=55, kw=1000.0), 1000),
    "PVGIS, saved in Norway": (pvgis(kw=2.5).replace(",", ";").replace(".", ","), 2.5),
    "PVGIS as JSON": (pvgis_json(), 5),
    "PVGIS, the table alone": (pvgis_hours(DAYS, 1).to_csv(index=False), None),
    "ninja": (ninja(), 250),
    "ninja with weather": (ninja(kw=1.5, raw=True), 1.5),
    "ninja with no comments": (ninja(kw=1, raw=True, comments=False), None),
    "ninja with only local time": (ninja(without=["time"]), 250),
    "ninja with only UTC": (ninja(without=["local_time"]), 250),
}


@pytest.mark.parametrize(("text", "kw"), PROVIDERS.values(), ids=PROVIDERS)
def test_a_providers_file_gives_output_for_each_kw_in_utc(read, text, kw):
    reading = read(text)
    assert reading.values == pytest.approx(DAYS)
    assert (reading.time_of(0), reading.file_kw, reading.repairs) == ("2021-01-01T00:00Z", kw, ())


PLAIN = {
    "no unit or rating": (plain(DAYS, "output"), {}),
    "no times": ("".join(f"{value}\n" for value in DAYS), {}),
    "W": (plain(DAYS * 4000, "Produksjon (W)"), {"file_kw": 4}),
    "a given unit": (plain(DAYS * 2, "value"), {"file_kw": 2000, "unit": "MW"}),
    "quarters": (plain(np.repeat(DAYS, 4) * 8 / 4, "Yield (kWh)", step="15min"), {"file_kw": 8}),
    "W/kWp": (plain(DAYS * 1000, "PV (W/kWp)"), {}),
    "W/Wp": (plain(DAYS, "PV (W/Wp)"), {}),
    "among others": (
        pd.DataFrame(
            {"Solar (W/m²)": DAYS * 900, "Load (kW)": 3, "Solar (kW)": DAYS}, times(DAYS)
        ).to_csv(),
        {},
    ),
}


@pytest.mark.parametrize(("text", "keys"), PLAIN.values(), ids=PLAIN)
def test_a_plain_file_gives_output_for_each_kw(read, text, keys):
    assert read(text, **keys).values == pytest.approx(DAYS)


TMY = (
    "Latitude (decimal degrees): 60.500\nmonth,year\n1,2011\n2,2007\ntime(UTC),T2m,G(h)\n"
    + "".join(f"20110101:{hour:02}00,1.5,{1000 * value:.1f}\n" for hour, value in enumerate(DAY))
)
ALL_NIGHT = plain(np.random.default_rng(0).uniform(0, 1, 8760), "Power (kW)")
REFUSED = {
    "a larger plant": (plain(DAYS * 2), {}, f"too much.*1.6 kW for each kW.*{RATING_CURE}"),
    "W as kW": (plain(DAYS * 1000, "PV"), {}, f"too much.*{BOTH_CURES}"),
    "kW as W": (plain(DAYS, "PV"), {"unit": "W"}, f"too little.*{BOTH_CURES}"),
    "a smaller plant": (plain(YEAR), {"file_kw": 10}, f"too little.*{RATING_CURE}"),
    "a year of nothing": (plain(YEAR * 0), {}, "too little"),
    "against PVGIS": (pvgis(), {"file_kw": 1}, "for 5 kW, but solar.file_kw is 1"),
    "against ninja": (ninja(), {"file_kw": 200}, "for 250 kW, but solar.file_kw is 200"),
    "divided twice": (plain(DAYS, "PV (kW/kWp)"), {"file_kw": 2}, "for 1 kW, but"),
    "a damaged rating": (pvgis().replace("\t5.0", "\tfive"), {}, "no plain number"),
    "a rating of 0": (plain(DAYS), {"file_kw": 0}, "above 0"),
    "the site's zone": (pvgis(), {"timezone": "Europe/Oslo"}, "UTC. Remove solar.timezone"),
    "radiation only": (pvgis(without=["P"]), {}, "“PV power” ticked"),
    "a TMY": (TMY, {}, "“PV power” ticked"),
    "a TMY as JSON": (pvgis_json("tmy_hourly", ["P"]), {}, "“PV power” ticked"),
    "other JSON": ('{"data": {}}', {}, "Save it as CSV"),
    "G(i) by name": (pvgis(kw=1), {"column": "G(i)", "unit": "W"}, "is irradiance"),
    "ninja's by name": (ninja(raw=True), {"column": "irradiance_direct"}, "is irradiance"),
    "GHI": (plain(DAYS, "GHI"), {}, "is irradiance"),
    "for each m²": (plain(DAYS * 1000, "Solar power (W m-2)"), {}, "is irradiance"),
    "m² in a title": ("Unit: W/m2\n" + plain(DAYS * 1000, "Solar"), {}, "is irradiance"),
    "a turbine": (ninja(title="Wind"), {}, "wind turbine"),
    "a load": (plain(DAYS, "Load (kW)"), {}, "no column that looks like PV output"),
    "no nights": (ALL_NIGHT, {}, "too few dark hours"),
    "output as negative": (plain(-DAYS), {}, "is negative"),
    "three hours": (plain(DAYS[::3], step="3h"), {}, "every hour or more often"),
    "kW or kWh": (plain(np.repeat(DAYS, 2), "PV", step="30min"), {}, "kW and kWh differ"),
    "half hours with no times": (
        "".join(f"{value}\n" for value in np.repeat(CLOUDY_YEAR, 2)),
        {},
        "solar.step_minutes",
    ),
}


@pytest.mark.parametrize(("text", "keys", "message"), REFUSED.values(), ids=REFUSED)
def test_what_would_give_a_wrong_number_is_refused(read, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(text, **keys)


def test_the_rating_is_told_and_may_be_repeated(read):
    assert "for a plant of 5 kW" in read(pvgis(), file_kw=5).describe()
    assert "taken to be for a plant of 1 kW" in read(plain(DAYS)).describe()
    assert "0.4 kW for each kW, which is low" in read(plain(YEAR), file_kw=2).repairs[0]


def test_each_of_several_files_has_its_own_rating(read):
    joined = read(pvgis(kw=2), pvgis(kw=7, start="2021-01-03"))
    assert joined.values == pytest.approx(np.tile(DAY, 4))
    with pytest.raises(InputError, match="stations or cells"):
        read(pvgis(), pvgis(start="2021-01-03", latitude=45.5))
    with pytest.raises(InputError, match="a stated rating and none"):
        read(pvgis(), plain(DAYS, start="2021-01-03"))
    with pytest.raises(InputError, match=r"1\.csv.*too little"):
        read(plain(YEAR, "PV"), plain(YEAR / 1000, "PV", "2022"))


def test_years_of_hours_with_no_times_are_not_doubted(read):
    reading = read("".join(f"{value}\n" for value in np.tile(CLOUDY_YEAR, 2)))
    assert complete_years(reading, SOLAR, 1).values == pytest.approx(np.array([CLOUDY_YEAR] * 2))


@pytest.mark.parametrize("dark", [0, 0.001])
def test_a_polar_night_is_no_fault(read, dark):
    output = np.where(np.arange(8760) < 60 * 24, dark, CLOUDY_YEAR)
    reading = read(plain(output))
    years = complete_years(reading, SOLAR, 1)
    assert (reading.repairs, years.notices) == ((), [])
    assert years.values[0] == pytest.approx(output)


def test_output_that_is_frozen_through_a_night_is_missing(read):
    output = CLOUDY_YEAR.copy()
    output[1000:1030] = 0.333
    assert read(plain(output)).hours == 8760 - 30


def test_standby_becomes_zero_and_a_mark_missing(read):
    watts = np.where(DAYS == 0, -9, DAYS * 3000)
    watts[12] = -999
    reading = read(plain(watts, "PV (W)"), file_kw=3)
    assert np.delete(reading.values, 12) == pytest.approx(np.delete(DAYS, 12))
    assert np.isnan(reading.values[12])
    assert "18 small negative value(s)" in reading.repairs[1]  # nine dark hours a day


@pytest.mark.parametrize(("first", "hours"), [(11, 3), (12, 2), (18, 13), (6, 24), (8, 1)])
def test_a_gap_keeps_the_shape_of_the_day(read, first, hours):
    output = YEAR.copy()
    output[2400 + first :][:hours] = np.nan
    years = complete_years(read(plain(output)), SOLAR, 1)
    assert years.values[0] == pytest.approx(YEAR)
    assert ("from nearby days" in years.notices[0]) == (hours > 1)


def test_wind_in_a_pvgis_file_owes_nothing_to_solar(read):
    reading = read(pvgis(), kind="wind")
    assert (reading.column, reading.mean, reading.file_kw) == ("WS10m", 4.25, None)


@pytest.mark.parametrize("kind", ["wind", "load", "solar"])
def test_years_know_where_they_lie_in_the_calendar(read, kind):
    output = np.tile(DAY, 365 + 366 + 365 + 365)  # 2019 to 2022
    output[(365 + 200) * 24 :][:100] = np.nan  # in July 2020
    reading, options = read(plain(output, "value", "2019"), kind=kind), ReadOptions(kind)
    assert usable_years(reading, options, 1).calendar_years == (2019, 2021, 2022)
    assert usable_years(reading, options, 10).calendar_years == (2020, 2021)

    local = read(plain(YEAR, "value"), kind=kind, timezone="+01:00")  # from 23:00 in 2020
    assert usable_years(local, options, 1).calendar_years == (2021,)
    assert usable_years(read(plain(DAYS, "value"), kind=kind), options, 1).calendar_years == ()
    undated = read("".join(f"{value}\n" for value in YEAR), kind=kind)
    assert usable_years(undated, options, 1).calendar_years is None


def test_an_inspection_is_for_each_kw(read):
    inspection = inspect_reading(read(pvgis(YEAR)), SOLAR)
    expected = {"unit": "kW/kWp", "unit_in_file": "W", "file_kw": 5, "complete_years": 1}
    assert expected.items() <= inspection.summary().items()
    assert inspection.summary()["mean"] == pytest.approx(6.4 / 24)
    assert b"Solar (kW/kWp)" in draw_inspection(inspection, "svg")


def test_a_source_with_no_nights_is_inspected_as_its_kind(tmp_path):
    file = tmp_path / "waves.csv"
    write_series(file, "power_kw", 10 + 30 * (np.arange(8760) % 73) / 72)  # 25 kW on average
    done = command("inspect", file, "--as", "source", "--file-kw", 50, "--json")
    summary = json.loads(done.stdout)
    assert (summary["unit"], summary["complete_years"]) == ("kW/kW", 1)
    assert summary["mean"] == pytest.approx(0.5)
    assert mcrisk.inspect(file, "source", file_kw=50).hourly().name == "source (kW/kW)"
    with pytest.raises(InputError, match="too few dark hours"):
        mcrisk.inspect(file, "solar", file_kw=50)
    with pytest.raises(InputError, match=r"too much for a plant's.*source\.file_kw"):
        mcrisk.inspect(file, "source")
    with pytest.raises(InputError, match=r"must be wind, load, solar, source, .*, not battery"):
        mcrisk.inspect(file, "battery")
