"""What is repaired is told, and what is ambiguous stops and names the key that settles it."""

import gzip

import numpy as np
import pandas as pd
import pytest

import mcrisk
from tests.series.reading.texts import VARIED, hourly

QUARTERS = 50 + 20 * np.sin(np.arange(35040) * 2 * np.pi / 96)
AMBIGUOUS = [
    (hourly("{t:%d/%m/%Y %H:%M},{v}", [5, 7], start="2021-02-01"), "wind", {"day_first": True}, 6),
    (hourly("{t},{v},9", [5, 7], "time,speed_10m,speed_100m"), "wind", {"height_m": 10}, 6),
    (hourly("{t},{v},9", [5, 7], "time,Barge (kW),Pens (kW)"), "load", {"column": "barge"}, 6),
    (hourly("A,{t},{v}\nB,{t},9", [5, 7], "Stasjon,Tid,Middelvind"), "wind", {"station": "a"}, 6),
    (hourly("{t},{v}", VARIED * 3.6), "wind", {"unit": "km/h"}, VARIED.mean()),
    (hourly("{t},{v}", VARIED * 1e5, "time,load"), "load", {"unit": "W"}, VARIED.mean() * 100),
    (hourly("{t},{v}", [2] * 8, "time,forbruk", step="15min"), "load", {"unit": "kWh"}, 8),
    (hourly("{t};{v}", ["1.200", "1.400"], "time;kW"), "load", {"decimal": ","}, 1300),
    (hourly('{t},"{v}"', ["1,200", "1,400"], "time,kW"), "load", {"decimal": "."}, 1300),
    ("kW\n" + "\n".join(map(str, QUARTERS)), "load", {"step_minutes": 15}, 50),
    (hourly("{t},{v},60,9\n{t},9,61,9", [5, 7], "time,speed,lat,lon"), "wind", {"at": (60, 9)}, 6),
]


@pytest.mark.parametrize(
    ("text", "kind", "keys", "mean"), AMBIGUOUS, ids=[str(c[2]) for c in AMBIGUOUS]
)
def test_the_key_that_is_named_settles_it(read, text, kind, keys, mean):
    (key,) = keys
    with pytest.raises(mcrisk.InputError, match=rf"file\.csv: .*\.{key}\b"):
        read(text, kind)
    assert read(text, kind, **keys).summary()["mean"] == pytest.approx(mean)


@pytest.mark.parametrize(
    ("heading", "mean_kw"),
    [
        ("Forbruk (k Wh)", 6),
        ("load k_W", 6),
        ("LoadKiloWatts", 6),
        ("load (kilo-watt hours)", 6),
        ("load (M Wh)", 6000),
        ("Tank W", 0.006),
    ],
)
def test_a_prefix_that_stands_apart_from_its_unit_still_counts(read, heading, mean_kw):
    found = read(hourly("{t},{v}", [5, 7], f"time,{heading}"), "load")
    assert found.summary()["mean"] == pytest.approx(mean_kw)


def test_a_workbook_with_two_sheets_of_data(tmp_path):
    with pd.ExcelWriter(tmp_path / "load.xlsx") as workbook:
        for name, kw in (("2021", 1), ("2022", 2)):
            pd.DataFrame({"kW": [kw] * 50}).to_excel(workbook, sheet_name=name, index=False)
    with pytest.raises(mcrisk.InputError, match=r"load\.sheet.*2021, 2022"):
        mcrisk.inspect(tmp_path / "load.xlsx", "load")
    assert mcrisk.inspect(tmp_path / "load.xlsx", "load", sheet="2022").summary()["mean"] == 2


@pytest.mark.parametrize(
    "mark", ["", "NaN", "-999", "-9999.0", "99.0", "999.9", "MM", "-", "#N/A", "9.97e36"]
)
def test_a_mark_for_missing_is_a_gap_and_never_a_value(read, mark):
    found = read(hourly("{t},{v}", [*VARIED[:9], mark, *VARIED[9:]])).summary()
    assert (found["hours"], found["missing_hours"]) == (300, 1)
    assert found["mean"] == pytest.approx(VARIED.mean())


def test_99_is_a_value_where_it_is_among_its_like(read):
    assert read(hourly("{t},{v}", [*(VARIED * 6), 99], "time,kW"), "load").summary()["hours"] == 301


def test_a_stuck_sensor_is_a_gap_unless_the_user_says_not(read):
    text = hourly("{t},{v}", [*VARIED, *[7.3] * 30, *VARIED])
    assert read(text).summary()["missing_hours"] == 30
    assert "stuck sensor" in read(text).warnings[0]
    assert read(text, stuck_hours=0).summary()["missing_hours"] == 0


def test_a_level_load_is_kept_and_told(read):
    found = read(hourly("{t},{v}", [*VARIED, *[0] * 60, *VARIED], "time,kW"), "load")
    assert found.summary()["missing_hours"] == 0
    assert "60 hours at 0" in found.warnings[0]


def test_repeated_rows_are_dropped(read):
    found = read(hourly("{t},{v}\n{t},{v}", [5, 7]))
    assert (found.hourly().tolist(), found.warnings) == (
        [5, 7],
        ("2 repeated row(s) were dropped.",),
    )


@pytest.mark.parametrize(
    ("heading", "expected"),
    [("kW", [3, 4, 5, 6, 8, 10, 12, 12, 12]), ("kWh", [1, 1, 1, 2, 2, 2, 4, 4, 4])],
)
def test_three_hour_steps_become_hours_with_a_warning(read, heading, expected):
    found = read(hourly("{t},{v}", [3, 6, 12], f"time,{heading}", step="3h"), "load")
    assert found.hourly().tolist() == pytest.approx(expected)
    assert "3 hours apart" in found.warnings[0]


def test_energy_follows_a_change_of_step_but_a_gap_is_no_step(read):
    quarters = hourly("{t},{v}", [10] * 40, "", "2021-01-20 10:00", "15min").splitlines()
    text = "\n".join([hourly("{t},{v}", [40] * 10, "time,kWh"), *quarters[1:10], *quarters[20:]])
    found = read(text, "load")
    assert set(found.hourly().dropna()) == {40}
    assert found.summary()["missing_hours"] == 1


@pytest.mark.parametrize(
    "text",
    [
        "Dato;Time;kWh\n" + "\n".join(f"20.01.2021;{hour};{hour % 5}" for hour in range(1, 25)),
        "Til;kWh\n"
        + "\n".join(
            f"{pd.Timestamp('2021-01-20') + pd.Timedelta(hours=h)};{h % 5}" for h in range(1, 25)
        ),
        "Dato;Periode;kWh\n"
        + "\n".join(f"20.01.2021;{h - 1:02}:00-{h:02}:00;{h % 5}" for h in range(1, 25)),
        "time,kWh\n" + "\n".join(f"{44216 + (h - 1) / 24:.6f},{h % 5}" for h in range(1, 25)),
        "time,kWh\n" + "\n".join(f"{1611100800 + 3600 * (h - 1)},{h % 5}" for h in range(1, 25)),
        "time,kWh\n" + "\n".join(f"20210120{h - 1:02},{h % 5}" for h in range(1, 25)),
        "time kWh\n" + "\n".join(f"2021-01-20 {h - 1}:00   {h % 5}" for h in range(1, 25)),
    ],
    ids=["hours 1-24", "ends", "ranges", "Excel days", "Unix", "digits", "spaces"],
)
def test_other_ways_to_give_the_hour(read, text):
    found = read(text, "load")
    assert found.summary()["first"].startswith("2021-01-20T00:00")
    assert found.hourly().tolist() == [hour % 5 for hour in range(1, 25)]


@pytest.mark.parametrize(("day", "hours"), [("2021-03-28", 23), ("2021-10-31", 25)])
def test_the_days_on_which_clocks_change(read, day, hours):
    times = pd.date_range(day, periods=hours, freq="h", tz="Europe/Oslo")
    text = "\n".join(["Tid;kW", *(f"{time:%d.%m.%Y %H:%M};{n}" for n, time in enumerate(times))])
    assert read(text, "load", timezone="europe/oslo").hourly().tolist() == list(range(hours))
    as_it_stands = read(text, "load")
    assert as_it_stands.summary()["missing_hours"] == (hours == 23)
    assert ("load.timezone" in "".join(as_it_stands.warnings)) == (hours == 25)


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ("", {}, "no numbers"),
        ("time,speed\n", {}, "no numbers"),
        (hourly("{t},{v}", [5, "about 6", 7, 8]), {}, "line 3.*not a number"),
        (hourly("{t},{v}", [5, -2, 7]), {}, "line 3.*negative"),
        (hourly("{t},{v}", [5, 88, 7]), {}, "line 3.*too high"),
        (hourly("{t},{v}", ["", "NaN"]), {}, "no values"),
        (hourly("{t},{v},5", [5, 6]), {}, "decimal commas"),
        (hourly("{t},{v}", [5, 6, "7,5", 8, 9]), {}, "line 4 has 3 cells"),
        (hourly("{t},{v}\n{t},9", [5, 6]), {}, "lines 2 and 3 give different values"),
        (hourly("{t},{v}", [5, 6, 7], step="6h"), {}, "6 hours apart.*too coarse"),
        (hourly("{t},{v}", [5, 6, 7], "time,temperature"), {}, "no column.*temperature"),
        (hourly("{t},{v}", [5, 6, 7], "time,speed (Beaufort)"), {}, "beaufort"),
        (
            hourly("{t},{v}", [5, 6, 7], "time,speed (mph)"),
            {"unit": "m/s"},
            "both in m/s and in mph",
        ),
        (hourly("{t},{v}", [5, 6, 7], "time,speed_10m"), {"height_m": 80}, "say 10 m"),
        (hourly("{t},{v}", [5, 6, 7]), {"timezone": "Oslo"}, "Europe/Oslo"),
        (hourly("{t}Z,{v}", [5, 6, 7]), {"timezone": "UTC"}, "Remove timezone"),
        (hourly("{t},{v}", [5] * 4, start="2021-03-28"), {"timezone": "Europe/Oslo"}, "skipped"),
        (hourly("{t},{v}", [5] * 9) + "\n2021-02-30 00:00,5", {}, "line 11.*no time"),
        (hourly("{t},{v}", [5] * 9) + "\n1021-01-21 00:00,5", {}, "limit is 200"),
        (hourly("{t},{v}", [5] * 4) + "\n,6\n2021-01-20 05:00,5", {}, "line 6.*not a time"),
        (hourly("{t:%H:%M},{v}", [5] * 4), {}, "no whole date"),
        (hourly("week {t:%W %a %H},{v}", [5] * 4), {}, "cannot be read as a time"),
        ("speed\n5\n\n6\n7\n", {}, "empty row"),
        ("speed\nabout 5.5\n6\n7\n8\n9\n", {}, "first row of values"),
        (hourly("{t},{v}", [5, 6]), {"scale": 2}, "does not apply"),
    ],
    ids=range(25),
)
def test_what_cannot_be_read_safely_is_refused(read, text, keys, words):
    with pytest.raises(mcrisk.InputError, match=words):
        read(text, **keys)


def test_a_meters_running_total_is_refused(read):
    with pytest.raises(mcrisk.InputError, match="running total"):
        read(hourly("{t},{v}", VARIED.cumsum(), "time,kWh"), "load")


def test_with_no_times_the_count_of_rows_tells_what_an_empty_row_is(read):
    values = list(map(str, np.resize(VARIED, 8760)))
    gap = read("\n".join(["speed", *values[:5], "", *values[6:]])).summary()
    spacing = read("\n".join(["speed", *values[:5], "", *values[5:]])).summary()
    assert (gap["missing_hours"], spacing["missing_hours"], spacing["hours"]) == (1, 0, 8760)


def test_a_file_that_unpacks_to_too_much_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("mcrisk.series.reading.formats.containers.MOST_FILE_MB", 1)
    (tmp_path / "wind.gz").write_bytes(gzip.compress(b"5\n" * 600_000))
    with pytest.raises(mcrisk.InputError, match="limit of 1 MB"):
        mcrisk.inspect(tmp_path / "wind.gz", "wind")


SIX = [5, 7, 6, 6]
MAY = 1_619_827_200  # 1 May 2021 in Unix time


@pytest.mark.parametrize(
    ("text", "kind", "mean", "first"),
    [
        (
            "ts,kW\n" + "\n".join(f"{MAY + 900 * n},6.5" for n in range(8)),
            "load",
            6.5,
            "05-01T00:00Z",
        ),
        (
            "x,kW\n" + "\n".join(f"{MAY + 900 * n},6.5" for n in range(8)),
            "load",
            6.5,
            "05-01T00:00Z",
        ),
        (hourly("{t},{v}", SIX, "time,LoadMW"), "load", 6000, "01-20T00:00"),
        (hourly("{t},{v}", SIX, "time,LoadkW"), "load", 6, "01-20T00:00"),
        (
            hourly("{t},{v}", SIX, "time,Use (kilowatt-hours)", step="15min"),
            "load",
            24,
            "01-20T00:00",
        ),
        (hourly("{t};{v}", SIX, "Enhet;MWh\n\nTid;Forbruk"), "load", 6000, "01-20T00:00"),
        (hourly("{t};{v}", SIX, "Near the 2 MW turbine\n\nTid;Forbruk"), "load", 6, "01-20T00:00"),
        (hourly("{t},{v}", SIX, "time,speed\n,-"), "wind", 6, "01-20T00:00"),
        (hourly("{t};{v};9", SIX, "Tid;Uttak;Innmating (kWh)"), "load", 6, "01-20T00:00"),
        (
            hourly("{t},{v},0,19", SIX, "time,u10 (m/s),v10 (m/s),i10fg (m/s)"),
            "wind",
            6,
            "01-20T00:00",
        ),
        (hourly("{t:%d.%m.%Y;%H:%M};{v}", SIX, "Dato;Tid (UTC+1);kW"), "load", 6, "01-19T23:00Z"),
        (hourly("{t},{v},Europe/Oslo", SIX, "time,kW,Timezone"), "load", 6, "01-19T23:00Z"),
        (hourly("{t},{v},+01:00", SIX, "time,kW,Timezone"), "load", 6, "01-19T23:00Z"),
        (hourly("{t},{v}", SIX, "IntervalEnd,kW"), "load", 6, "01-19T23:00"),
        (
            hourly("{t:%d.%m.%Y;%H:%M};{v}", SIX, "Dato;Kl;kWh") + "\n20.01.2021;Sum;24",
            "load",
            6,
            "01-20T00:00",
        ),
        (
            hourly("{t};{v}", ["6;Målt", "0;Mangler", "6;Målt"], "Fra;kWh;Kvalitet"),
            "load",
            6,
            "01-20T00:00",
        ),
        # The third hour has only its first quarter, which the end time shows.
        (
            "Fra;Til;kWh\n"
            + "\n".join(
                f"20.01.2021 0{h}:00;20.01.2021 {end};{kwh}"
                for h, end, kwh in [(0, "01:00", 8), (1, "02:00", 8), (2, "02:15", 2)]
            ),
            "load",
            8,
            "01-20T00:00",
        ),
    ],
    ids=range(17),
)
def test_what_a_file_states_is_not_missed(read, text, kind, mean, first):
    found = read(text, kind).summary()
    assert (found["mean"], found["first"]) == (pytest.approx(mean), f"2021-{first}")


def test_the_heights_of_an_srw_file_are_not_wind(read):
    found = read("Site 1\nFrom a mast\nTemp,Speed,Dir\n\nC,m/s,deg\n50,50,50\n4,5,200\n4,7,210\n")
    assert (found.hourly().tolist(), found.summary()["height_m"]) == ([5, 7], 50)
