"""Generated values in ordinary layouts that belong to no one provider."""

import json

import numpy as np
import pandas as pd
import pytest

from mcrisk import InputError
from tests.series.reading.texts import VARIED, hourly

VALUES = VARIED[:72]
HOURS = range(24)


def rows(template, heading):
    return hourly(template, VALUES, heading)


def intervals(template):
    starts = pd.date_range("2021-01-20", periods=len(VALUES), freq="h")
    pairs = zip(starts, starts + pd.Timedelta(hours=1), VALUES, strict=True)
    return "Period,kW\n" + "\n".join(f"{template.format(a=a, b=b)},{v}" for a, b, v in pairs)


def days(headings, before="Date", day="2021-01-{}", unit_factor=1, after=""):
    per_hour = len(headings) // 24
    by_day = np.repeat(VALUES * unit_factor, per_hour).reshape(3, -1)
    lines = [",".join([day.format(20 + n), *map(str, by_day[n])]) for n in range(3)]
    return "\n".join(
        [",".join([before, *map(str, headings)]) + after]
        + [line + ",999" * bool(after) for line in lines]
    )


MONTHS = "\n".join(f"2021-{month:02}-01,{month * 100}" for month in range(1, 13))
LOADS = {
    "a table of months above": rows("{t},{v}", f"Month,Energy (MWh)\n{MONTHS}\n\ntime,kW"),
    "dates above": rows("{t},{v}", "2021-01-20,\n2021-01-22,\n2021-02-01,\nA\nB\nC\ntime,kW"),
    "a period above": rows("{t},{v}", "20.01.2021 - 22.01.2021\nMeter 7\nBarge\nNorth\ntime,kW"),
    "headings on each page": rows("{t},{v}", "time,kW").replace(
        "\n2021-01-20 09", "\nPage,two\ntime,kW\n2021-01-20 09"
    ),
    "a logger's three rows": rows("{t},7,{v}", "TIMESTAMP,RECORD,Load\nTS,RN,kW\n,,Avg"),
    "units over names": rows("{t},9,{v}", ",V,kW\ntime,Voltage,Load"),
    "two whole times": intervals("{a:%Y-%m-%d %H:%M} - {b:%Y-%m-%d %H:%M}"),
    "two times with points": intervals("{a:%d.%m.%Y %H:%M:%S}–{b:%d.%m.%Y %H:%M:%S}"),
    "two times and a word": intervals("{a:%m/%d/%Y %I:%M %p} to {b:%m/%d/%Y %I:%M %p}"),
    "two clocks": intervals("{a:%Y-%m-%d %H:%M} to {b:%H:%M}"),
    "two hours": intervals("{a:%d.%m.%Y} kl. {a:%H}-{b:%H}"),
    "an ISO interval": intervals("{a:%Y-%m-%dT%H:%M}Z/{b:%Y-%m-%dT%H:%M}Z"),
    "an ISO duration": intervals("{a:%Y-%m-%dT%H:%M}+00:00/PT1H"),
    "days, clocks": days([f"{h:02}:00" for h in HOURS]),
    "days, ends": days([f"{(h + 1) % 24}:00" for h in HOURS]),
    "days, AM and PM": days([f"{(h - 1) % 12 + 1} {'AP'[h // 12]}M" for h in HOURS]),
    "days, 1 to 24 and a total": days([h + 1 for h in HOURS], after=",Total"),
    "days, 0 to 23 under a title": "Load,Barge\n" + days(list(HOURS)),
    "days, a meter and a unit": days(
        [f"HE{h + 1}" for h in HOURS], "Meter ID,Unit,Date", "7,MWh,2021-01-{}", 0.001
    ),
    "days in three columns": days([f"H{h}" for h in HOURS], "Year,Month,Day", "2021,1,{}"),
    "days of half hours": days([f"kWh {n + 1}" for n in range(48)], unit_factor=0.5),
    "whole numbers with points": rows("{t:%Y.0,%m.0,%d.0,%H.0},{v}", "Year,Month,Day,Hour,kW"),
    "a tariff that is no register": rows("{t},{t:%p},{v}", "time,Tariff,kW"),
}


@pytest.mark.parametrize("text", LOADS.values(), ids=LOADS)
def test_a_load(read, text):
    inspection = read(text, "load")
    assert inspection.hourly().tolist() == pytest.approx(VALUES)
    assert inspection.summary()["first"].startswith("2021-01-20T00:00")


TWO_ROWS = {
    "heights under names": ("name,wind_speed,wind_speed\nheight,10,80\ntime,,", {"height_m": 80}),
    "units, then heights": ("name,speed,speed\nunit,m/s,m/s\nheight,10,80", {"height_m": 80}),
    "24 numbered masts": (
        "time," + ",".join(f"Mast {n}" for n in range(1, 25)),
        {"column": "Mast 2"},
    ),
    "heights over names": ("Height,10,80\ntime,Speed,Speed", {"height_m": 80}),
    "a merged name": (",Wind speed,\ntime,10 m,80 m", {"height_m": 80}),
    "masts over names": (",North,South\ntime,Speed,Speed", {"column": "South Speed"}),
    "statistics under names": ("time,Speed,Speed\n,Max,Mean", {}),
}


@pytest.mark.parametrize(("heading", "keys"), TWO_ROWS.values(), ids=TWO_ROWS)
def test_two_rows_of_headings(read, heading, keys):
    template = "{t},1,{v}" + ",1" * (heading.partition("\n")[0].count(",") - 2)
    assert read(rows(template, heading), **keys).hourly().tolist() == pytest.approx(VALUES)


@pytest.mark.parametrize("heading", ["time,Wind speed\n,Knoten", ",Wind speed\nTime,0.1 m/s"])
def test_an_unknown_unit_in_a_second_row_is_refused(read, heading):
    with pytest.raises(InputError, match="not a known unit"):
        read(rows("{t},{v}", heading))


def test_a_zone_above_a_heading_that_is_only_a_unit(read):
    summary = read(rows("{t},{v}", "Timezone,UTC+1\ntime,kW"), "load").summary()
    assert summary["first"] == "2021-01-19T23:00Z"


def test_text_among_values_with_no_times_drops_none_of_them(read):
    with pytest.raises(InputError, match=r"line 7.*not a number"):
        read("\n".join(["speed", *map(str, VALUES[:5]), "wind sensor down", *map(str, VALUES)]))


def test_times_with_no_year_run_from_1_january(read):
    text = hourly(" {t:%m/%d  %H:%M:%S},{v}", VALUES, "Date/Time,Load [kW]", "2021-01-01 01:00")
    assert read(text, "load").hourly().tolist() == pytest.approx(VALUES)


@pytest.mark.parametrize("word", ["Calm", "CALM", "stille"])
def test_calm_is_zero_even_where_it_is_most_of_the_file(read, word):
    assert read(hourly("{t},{v}", [word] * 6 + [7, 9])).hourly().tolist() == [0] * 6 + [7, 9]
    with pytest.raises(InputError, match="not a number"):
        read(hourly("{t},{v}", [word, 7, 9], "time,kW"), "load")


def frost_reply(observations):
    moments = [
        {
            "sourceId": "SN1:0",
            "referenceTime": f"2021-06-01T{clock}:00.000Z",
            "observations": [
                {"elementId": "wind_speed", "value": value, "unit": "m/s"}
                | {"timeResolution": resolution, "qualityCode": code}
            ],
        }
        for clock, value, resolution, code in observations
    ]
    return json.dumps({"data": moments})


def test_of_two_resolutions_each_hour_takes_the_finer(read):
    hours = [(f"{h:02}:00", 3, "PT1H", 0) for h in range(10)]
    minutes = [(f"{h:02}:{m}0", 4 + m, "PT10M", 0) for h in (8, 9) for m in range(6)]
    assert read(frost_reply(hours + minutes)).hourly().tolist() == pytest.approx(
        [3] * 8 + [6.5] * 2
    )


def test_an_erroneous_value_is_a_gap_whatever_it_is_and_an_uncertain_one_is_told(read):
    seen = [(5, 0), (-3, 7), (480, 7), (6, 2), (7, 5)]
    inspection = read(frost_reply([(f"0{h}:00", v, "PT1H", c) for h, (v, c) in enumerate(seen)]))
    np.testing.assert_array_equal(inspection.hourly(), [5, np.nan, np.nan, 6, 7])
    assert "1 value(s) are marked as uncertain" in inspection.warnings[1]


def test_a_year_of_days_above_the_hours(read):
    days = hourly("{t:%Y-%m-%d},{v}", [144] * 365, "Day,Energy (kWh)", "2019-01-01", "D")
    hours = hourly("{t},{v}", [5, 7] * 1000, "time,load (kW)")
    summary = read(f"{days}\n\n{hours}", "load").summary()
    assert (summary["first"], summary["hours"], summary["mean"]) == ("2021-01-20T00:00", 2000, 6)


@pytest.mark.parametrize("closed", ["left", "right"])
def test_intervals_as_pandas_writes_them(read, closed):
    hours = pd.interval_range(
        pd.Timestamp("2021-01-20", tz="CET"), periods=3, freq="h", closed=closed
    )
    summary = read(pd.Series([5, 7, 6], hours, name="speed").to_csv()).summary()
    assert (summary["first"], summary["mean"]) == ("2021-01-19T23:00Z", 6)


def test_the_quality_of_another_column_makes_no_gap(read):
    heading = "time,speed,qualityCode,temperature,qualityCode"
    text = hourly("{t},{v}", ["5,0,1,7", "7,0,1,0", "90,7,1,0", "6,0,1,0"], heading)
    assert read(text).summary()["mean"] == 6


def test_exports_that_were_joined_must_share_a_unit(read):
    week = hourly("{t},{v}", [5, 7] * 84, "Timestamp,Load (kW)")
    later = hourly("{t},{v}", [5, 7] * 500, "time,load (kW)", "2021-01-27")
    assert read(f"{week}\n{later}", "load").summary()["hours"] == 168 + 1000
    with pytest.raises(InputError, match=r"line 170.*another unit"):
        read(f"{week}\n{later.replace('kW', 'MW')}", "load")
