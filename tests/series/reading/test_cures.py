"""Every cure that a message names is followed here, or in test_doubts.py and test_units.py."""

import re

import numpy as np
import pytest

import mcrisk
from mcrisk import InputError
from tests.series.reading.texts import VARIED, hourly

FOUR = [5, 7, 5, 7]
NOON = np.tile([0, 0, 0.4, 0.8, 0.4, 0], 2)


def message_of(read, text, kind, keys):
    with pytest.raises(InputError) as refusal:
        read(text, kind, **keys)
    return str(refusal.value)


def listing(heading, *labels):
    """A row for each label at each time. The first holds 1, the next 2, and so on."""
    rows = [f"{{t}},{label},{n + 1}" for n, label in enumerate(labels)]
    return hourly("\n".join(rows), range(8), heading)


CHOICES = {
    "columns": (hourly("{t},1,2", FOUR, "time,A (kW),B (kW)"), "load", 2),
    "equal headings": (hourly("{t},1,2", FOUR, "time,kW,kW"), "load", 2),
    "stations": (listing("time,station,speed", "A", "B"), "wind", 2),
    "registers": (listing("time,Direction,kW", "In", "Out"), "load", 2),
    "numbered channels": (listing("time,Channel,kW", "1", "2"), "load", 2),
    "OBIS codes": (listing("time,OBIS,kW", "1.8.0", "2.8.0"), "load", 2),
    "meters with registers": (
        listing("time,Meter ID,Register,kW", "A,In", "A,Out", "B,In", "B,Out"),
        "load",
        4,
    ),
    "elements": (listing("time,element,value", "wind_speed", "mean(wind_speed PT1H)"), "wind", 2),
}


@pytest.mark.parametrize(("text", "kind", "count"), CHOICES.values(), ids=CHOICES)
def test_each_choice_that_is_offered_gives_a_series_of_its_own(read, text, kind, count):
    def means(keys):
        try:
            return [read(text, kind, **keys).summary()["mean"]]
        except InputError as error:
            key, offered = re.search(r"Set (\w+) .* one of: (.*)\.$", str(error)).groups()
        return [mean for choice in offered.split(", ") for mean in means(keys | {key: choice})]

    assert sorted(means({})) == list(range(1, count + 1))


SPRING = hourly("{t},{v}", FOUR, start="2021-03-28")
# The text, its kind, the keys that are refused, the words of the cure, and the keys after it.
NEW_KEYS = [
    (listing("time,level,speed", "10", "80"), "wind", {}, "Set height_m", {"height_m": 80}),
    (hourly("{t},{v},9", FOUR, "time,a,b"), "wind", {}, "set column", {"column": "a"}),
    (hourly("{t},{v}", [5, 7, 80]), "wind", {}, "set unit", {"unit": "km/h"}),
    (hourly("{t},{v}", FOUR, "time,mph"), "wind", {"unit": "m/s"}, "Remove unit", {}),
    (hourly("{t},{v}", FOUR), "wind", {"station": "A"}, "Remove station", {}),
    (hourly("{t},{v}", FOUR), "wind", {"sheet": "A"}, "Remove sheet", {}),
    (hourly("{t},{v}", FOUR), "wind", {"step_minutes": 15}, "Remove step_minutes", {}),
    (hourly("{t}Z,{v}", FOUR), "wind", {"timezone": "CET"}, "Remove timezone", {}),
    (hourly("{t:%Y%m%d:%H%M},{v}", FOUR), "wind", {"timezone": "CET"}, "Remove timezone", {}),
    (SPRING, "wind", {"timezone": "Europe/Oslo"}, "such as +01:00", {"timezone": "+01:00"}),
    (
        hourly("{t},{v}", ["5,CET", "7,CEST"], "time,speed,tz"),
        "wind",
        {},
        "Set timezone",
        {"timezone": "Europe/Oslo"},
    ),
    (hourly("{t},,{v}", FOUR, "time,speed,b"), "wind", {}, "another with column", {"column": "b"}),
    (hourly("{t},{v}", NOON * 5, "time,PV"), "solar", {}, "Set file_kw", {"file_kw": 5}),
    (hourly("{t},{v}", NOON * 1000, "time,PV"), "solar", {}, "set unit", {"unit": "W"}),
    (hourly("{t},{v}", NOON, "time,PV (kW/kWp)"), "solar", {"file_kw": 5}, "remove it", {}),
]


@pytest.mark.parametrize(("text", "kind", "before", "cure", "after"), NEW_KEYS, ids=range(15))
def test_a_key_that_is_to_be_set_or_removed(read, text, kind, before, cure, after):
    assert cure in message_of(read, text, kind, before)
    assert read(text, kind, **after).summary()["hours"] >= 2


# The text, its kind, the words of the cure, and the edit that follows it.
EDITS = [
    (hourly("{t},{v}", [5, "ice", 7, 6]), "wind", "leave it empty", ("ice", "")),
    (hourly("{t},{v}", [5, -2.5, 7, 6]), "wind", "leave it empty", ("-2.5", "")),
    (hourly("{t},{v}", [5, 88, 7], "time,m/s"), "wind", "correct its unit", ("m/s", "km/h")),
    (hourly("{t},{v}", FOUR, "time,load (GW)"), "load", "write their new unit", ("GW", "MW")),
    (hourly("{t},{v}", NOON * 1000, "time,PV (kW)"), "solar", "correct the unit", ("kW", "W")),
    (hourly("{t},{v},5", FOUR), "wind", "semicolons", (r"(?<=:00),|(?<=time),", ";")),
    (hourly("{t},{v}", [5, 6, "7,5", 8, 9]), "wind", "needs quotes", ("7,5", '"7,5"')),
    (hourly("{t:%H:%M},{v}", FOUR), "wind", "remove the column", (r"(?m)^.*,", "")),
    (hourly("{t:%H:%M},{v}", FOUR), "wind", "Add the date", (r"(?m)^0", "2021-01-01 0")),
    (hourly("{t},{v}\n{t},9.5", FOUR), "wind", "Keep one series", (r"\n.*9\.5", "")),
    (hourly("{t}Z,{v}", FOUR).replace("Z", "", 1), "wind", "Give it on all", ("0,", "0Z,")),
    (hourly("{t},{v}", ["5,kW", "7,MW"], "time,load,unit"), "load", "one unit", ("MW", "kW")),
    ("speed\n5\n\n6\n7\n", "wind", "write NaN", ("\n\n", "\nNaN\n")),
    ("speed\n5\n\n6\n7\n", "wind", "Remove them", ("\n\n", "\n")),
]


@pytest.mark.parametrize(("text", "kind", "cure", "edit"), EDITS, ids=range(14))
def test_an_edit_to_the_file(read, text, kind, cure, edit):
    assert cure in message_of(read, text, kind, {})
    assert read(re.sub(*edit, text), kind).summary()["hours"] >= 2


@pytest.mark.parametrize(("gap_hours", "helps"), [(100, True), (800, False)])
def test_longer_gaps_are_offered_only_where_that_gives_the_year_back(read, gap_hours, helps):
    values = np.resize(VARIED, 8760)
    values[3000 : 3000 + gap_hours] = np.nan
    text = hourly("{t},{v}", values, start="2021")
    assert ("raise max_gap_hours" in read(text).warnings[0]) == helps
    assert read(text, max_gap_hours=744).complete_years == helps


def test_parts_of_a_year_with_no_times_are_pasted_together(tmp_path, read):
    half = "".join(f"{value}\n" for value in np.resize(VARIED, 4380))
    for name in "ab":
        (tmp_path / name).write_text(half)
    with pytest.raises(InputError, match="Paste them into one file"):
        mcrisk.inspect([tmp_path / "a", tmp_path / "b"], "wind")
    assert read(half * 2).complete_years == 1


def test_a_running_total_with_no_unit_is_not_taken_for_power(read):
    assert "running total" in message_of(
        read, hourly("{t},{v}", VARIED.cumsum(), "t,x"), "load", {}
    )
