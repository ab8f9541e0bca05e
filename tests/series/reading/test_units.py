"""A stated unit is understood or refused. It never gives way to the default."""

import pytest

from mcrisk import InputError
from mcrisk.series.reading.vocabulary import unit_in, unknown_unit_in
from tests.series.reading.texts import hourly

MILE_M, NAUTICAL_MILE_M, FOOT_M = 1609.344, 1852, 0.3048
SPELLINGS = {
    MILE_M / 3600: ["miles-per-hour", "mile_per_hour", "miles/hour", "mi/hr", "mi h-1", "MPH"],
    NAUTICAL_MILE_M / 3600: ["kn", "KN", "nautical miles per hour"],
    1000 / 3600: ["kilometres-per-hour", "km·h⁻¹", "km.h-1", "km pr. time"],
    FOOT_M: ["ft/s", "feet per second"],
    0.01: ["cm s-1"],
    1: ["metres-per-second", "m·s⁻¹", "meter/second"],
}


@pytest.mark.parametrize("in_ms", SPELLINGS)
def test_every_spelling_of_a_speed(read, in_ms):
    for unit in SPELLINGS[in_ms]:
        for heading in (f"time,speed [{unit}]", f"time,speed {unit}", f"time,speed\n,{unit}"):
            summary = read(hourly("{t},{v}", [5, 7], heading)).summary()
            assert summary["mean"] == pytest.approx(6 * in_ms), heading
            assert summary["unit_in_file"]


UNKNOWN = {
    "wind": ("speed", "m/s", ["Knoten", "kN", "0.1 m/s", "m/s x 10", "m/h", "Bft"]),
    "load": ("load", "kW", ["GW", "A", "1000 kWh", "kWh/day", "MMBtu", "Kilowattstunden"]),
    "solar": ("PV", "kW", ["%", "MJ", "kVA"]),
}


@pytest.mark.parametrize("kind", UNKNOWN)
def test_an_unknown_unit_is_refused_wherever_it_stands_until_the_user_names_it(read, kind):
    name, default, units = UNKNOWN[kind]
    for unit in units:
        for text in (
            hourly("{t},{v}", [0.5, 0.7] * 3, f"time,{name} ({unit})"),
            hourly("{t},{v}", [0.5, 0.7] * 3, f"time,{name} in {unit}"),
            hourly("{t},{v}", [0.5, 0.7] * 3, f"Unit: {unit}\n\ntime,{name}"),
            hourly("{t},{v}," + unit, [0.5, 0.7] * 3, f"time,{name},unit"),
        ):
            with pytest.raises(InputError, match=r"not a known unit.*\.unit"):
                read(text, kind)
            assert read(text, kind, unit=default).summary()["mean"] == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("title", "kind"), [("Hourly wind, in 0.1 m/s", "wind"), ("Site demand, GWh", "load")]
)
def test_an_unknown_unit_in_a_title_is_refused(read, title, kind):
    with pytest.raises(InputError, match="not a known unit"):
        read(hourly("{t};{v}", [5, 7] * 4, f"{title}\ntime;value"), kind)


def test_a_size_in_a_title_is_no_unit(read):
    text = hourly("{t};{v}", [5, 7] * 4, "Demand at the 500 kVA transformer\ntime;value")
    assert read(text, "load").summary()["mean"] == 6


def test_one_row_in_an_unknown_unit_is_enough(read):
    with pytest.raises(InputError, match="'gwh'"):
        read(hourly("{t},{v}", ["5,kWh", "7,GWh"], "time,load,unit"), "load")


@pytest.mark.parametrize(
    "heading", ["Speed (100 m)", "Middelvind (1 t)", "mean(wind_speed PT1H)", "Load (hourly mean)"]
)
def test_a_remark_in_brackets_is_no_unit(heading):
    assert (unit_in(heading), unknown_unit_in(heading)) == (None, None)


@pytest.mark.parametrize("heading", ["Thrust [kN]", "THRUST [KN]", "thrust_kn", "Force (kN)"])
def test_kilonewtons_are_not_knots(heading):
    assert unit_in(heading) is None


def mean_and_warnings(read, text, kind, **keys):
    summary = read(text, kind, **keys).summary()
    return pytest.approx(summary["mean"]), summary["warnings"]


@pytest.mark.parametrize(
    ("heading", "kind"),
    [
        ("Load (barge)", "load"),
        ("Load (L1+L2+L3)", "load"),
        ("Demand (incl. losses)", "load"),
        ("Consumption in building A", "load"),
        ("Wind speed (ERA5)", "wind"),
        ("Wind (Sula fyr)", "wind"),
    ],
)
def test_a_heading_with_a_remark_is_read_without_a_warning(read, heading, kind):
    assert mean_and_warnings(read, hourly("{t},{v}", [5, 7], f"time,{heading}"), kind) == (6, [])


def test_a_lone_unknown_word_is_warned_of_until_the_unit_is_set(read):
    text = hourly("{t},{v}", [5, 7], "time,Wind speed (csomó)")
    assert "'csomó' in its heading" in read(text).summary()["warnings"][0]
    assert mean_and_warnings(read, text, "wind", unit="knots") == (6 * NAUTICAL_MILE_M / 3600, [])


@pytest.mark.parametrize(
    ("heading", "kind"),
    [
        ("time,Wind speed Knoten", "wind"),
        ("time,Load (2 MW site)", "load"),
        ("Peak load (MW),0.007\n\ntime,load", "load"),
        ("Month,Energy (MWh)\nJan,4\nFeb,3\n\ntime,load", "load"),
        ("Site: Building W\n\ntime,load", "load"),
    ],
)
def test_a_unit_in_doubt_is_refused_until_the_user_names_it(read, heading, kind):
    text = hourly("{t},{v}", [5, 7] * 6, heading)
    with pytest.raises(InputError, match=r"\.unit"):
        read(text, kind)
    assert read(text, kind, unit="kW" if kind == "load" else "m/s").summary()["mean"] == 6


@pytest.mark.parametrize(
    ("heading", "row", "note", "in_ms"),
    [
        ("time,speed", "{t},{v} mph", "", MILE_M / 3600),
        ("time,Wind,Wind Speed,x", "{t},NW,{v}kt,1", "", NAUTICAL_MILE_M / 3600),
        ("time,speed,of", "{t},{v},mph", "", MILE_M / 3600),
        ("time,temp,unit,speed,unit", "{t},1,°C,{v},ft/s", "", FOOT_M),
        ("time,speed", "{t},{v}", "\n\nAll values in km/h", 1 / 3.6),
        ("time,speed m.p.h.", "{t},{v}", "", MILE_M / 3600),
        ("time,wdir,wspd,wpgt", "{t},200,{v},9", "", 1 / 3.6),  # Meteostat
    ],
)
def test_a_unit_is_found_in_the_cells_beside_them_or_below(read, heading, row, note, in_ms):
    text = hourly(row, [5, 7] * 3, heading) + note
    assert mean_and_warnings(read, text, "wind") == (6 * in_ms, [])


def test_a_cell_in_another_unit_than_its_column_is_refused(read):
    with pytest.raises(InputError, match="'900 W' is not a number"):
        read(hourly("{t},{v}", ["5 kW", "7 kW", "900 W"], "time,load"), "load")


def test_a_load_for_each_square_metre_is_refused(read):
    with pytest.raises(InputError, match="Multiply its values by the area"):
        read(hourly("{t},{v}", [5, 7], "time,Load (W/m2)"), "load")


def test_a_unit_in_the_corner_of_a_table_of_days(read):
    hours = ",".join(f"{hour}:00" for hour in range(24))
    text = hourly("{t:%Y-%m-%d}" + ",{v}" * 24, [5, 7], f"Date / MW,{hours}", step="D")
    assert read(text, "load").summary()["mean"] == 6000
