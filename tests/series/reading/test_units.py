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
