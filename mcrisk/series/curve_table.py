"""Finding a power curve's two columns in a table, and their units."""

import re
from dataclasses import dataclass
from itertools import compress

import numpy as np

from mcrisk.arrays import Bools, Floats
from mcrisk.errors import InputError
from mcrisk.series.air import STANDARD_KG_PER_M3
from mcrisk.series.reading import vocabulary as words
from mcrisk.series.reading.cells import look_of, usual_look
from mcrisk.series.reading.faults import HIGHEST_WIND_MS
from mcrisk.series.reading.formats.containers import Origin, open_table
from mcrisk.series.reading.numbers import numbers_in
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Body, Table
from mcrisk.series.reading.vocabulary import says, unit_in

_HIGHEST_LIKELY_KW, _LOWEST_LIKELY_KW = 30_000.0, 1.0
_HIGHEST_LIKELY_MS = 45.0
# What else a data sheet lists against wind speed.
_OTHER_QUANTITY = re.compile(
    r"\b(?:c ?[pqt]|\w*[ck]oeff\w*|thrust|force|skyv\w*|schub\w*|torque|\w*moment|pitch|rpm|tsr|tip"
    r"|(?:rotor|generator|rotational) speed|turtall|sound|noise|dba?|efficiency|gusts?|reactive"
    r"|std\w*|sd|deviation|uncertainty|error|count|(?:power|air) density$)\b"
)
# A turbine's output goes by the same words as a solar plant's.
_NAMES = {"speed": words.SPEAKS_FOR["wind"], "power": words.SPEAKS_FOR["solar"]}
_AIR_OR_MODE = re.compile(r"(?i)[\d.,]+ ?kg ?/ ?m\^?[3³]|\bmode \w+")
_SHARE_OF_RATING = re.compile(r"[(\[]-[)\]]|normali[sz]ed|relative|per.unit|fraction")


@dataclass(frozen=True)
class CurvePoints:
    """A curve as its file gives it. `places` says where each point stands, for a message."""

    speed_ms: Floats
    power_kw: Floats
    places: list[str]
    notices: list[str]
    cut_out_ms: float | None = None
    states_cut_out: bool = False

    def refuse(self, bad: Bools, reason: str) -> None:
        if bad.any():
            raise InputError(f"{self.places[int(bad.argmax())]}: {reason}")


def points_in_table(origin: Origin, is_scaled: bool) -> CurvePoints:
    table = _open(origin)
    speed, power = _columns(table)
    body = _rows_with_power(table, speed, power)
    cure = "Save it with commas between the columns, decimal points and no thousands marks."
    speed_ms = numbers_in(table, body, speed, "either", cure)
    power_kw = numbers_in(table, body, power, None, cure)
    for column, values in ((speed, speed_ms), (power, power_kw)):
        body.refuse(column, ~np.isfinite(values), "is missing. Give a value, or remove its row.")

    if (to_ms := _factor(table.headings[speed], "speed")) is None:
        raise InputError(
            f"column '{table.headings[speed]}' is not in a unit of speed that can be read. "
            "Convert it to m/s, and head it speed (m/s)."
        )
    if (to_kw := _factor(table.headings[power], "power")) is None and not is_scaled:
        raise InputError(
            f"column '{table.headings[power]}' is not in a unit of power that can be read. "
            "Convert it to kW and head it power (kW), or set wind.rated_kw."
        )
    speed_ms, power_kw = speed_ms * to_ms, power_kw * (to_kw or 1.0)

    if unit_in(table.headings[speed]):
        reason = "is too high for any wind. Correct it, or the unit in its heading."
        body.refuse(speed, speed_ms > HIGHEST_WIND_MS, reason)
    else:
        reason = "is too high for m/s. Put its unit in the heading."
        body.refuse(speed, speed_ms > _HIGHEST_LIKELY_MS, reason)
    peak_kw = power_kw.max(initial=0)
    is_unlikely = peak_kw > 0 and not _LOWEST_LIKELY_KW < peak_kw < _HIGHEST_LIKELY_KW
    if is_unlikely and not (is_scaled or unit_in(table.headings[power])):
        raise InputError(
            f"states no unit, and {peak_kw:,g} is an unlikely rating in kW. "
            "Put W, kW or MW in its heading, or set wind.rated_kw."
        )
    return CurvePoints(speed_ms, power_kw, [f"line {line}" for line in body.lines], table.facts)


def _open(origin: Origin) -> Table:
    try:
        return open_table(origin, ReadOptions("wind"), one_column_will_do=False)
    except InputError as error:
        # The keys that choose a sheet or a column of a wind record do nothing for a curve.
        cure = "Save the curve alone, as a CSV file."
        problems = (re.sub(r"[A-Z][^.]*\bweather\.\w.*", cure, text) for text in error.problems)
        raise InputError(*problems) from None


def _columns(table: Table) -> tuple[int, int]:
    """The speed's and the power's: by their headings, or else the only two, in that order."""
    headings = table.headings
    numeric = [n for n, cells in enumerate(table.samples) if usual_look(cells) == "number"]
    possible = [n for n in numeric if not says(_OTHER_QUANTITY, headings[n])]

    def named(measures: str) -> list[int]:
        units = {n: unit_in(headings[n]) for n in possible}
        by_unit = [n for n, unit in units.items() if unit and unit.measures == measures]
        return by_unit or [
            n for n in possible if not units[n] and says(_NAMES[measures], headings[n])
        ]

    powers = named("power")
    speeds = [n for n in named("speed") if n not in powers]  # "wind power" is a power
    if len(numeric) == len(possible) == 2 and len(speeds) < 2 and len(powers) < 2:
        speed = speeds[0] if speeds else next(n for n in numeric if n not in powers)
        (power,) = set(numeric) - {speed}
        return speed, power
    speeds = [n for n in speeds if _factor(headings[n], "speed") == 1] or speeds  # m/s beside mph
    if len(powers) > 1:
        standard = [n for n in powers if str(STANDARD_KG_PER_M3) in headings[n].replace(",", ".")]
        powers = standard or powers
        table.facts.append(f"Read the column “{headings[powers[0]]}”.")
    if len(speeds) == len(powers) == 1:
        return speeds[0], powers[0]
    raise InputError(
        "needs one column of wind speed and one of power. Keep those two, and head them speed "
        f"(m/s) and power (kW), or with the units they are in. Its columns of numbers are: "
        f"{', '.join(headings[n] for n in numeric) or 'none'}."
    )


def _rows_with_power(table: Table, speed: int, power: int) -> Body:
    """Data sheets leave the power empty below cut-in and above cut-out."""
    body = table.take([speed, power])
    for column in (speed, power):
        is_text = body.where(column, lambda cell: look_of(cell) not in ("number", "missing"))
        body.refuse(column, is_text, "is not a number. Mend it, or remove its row.")
    has_speed, has_power = (
        body.where(column, lambda cell: look_of(cell) == "number") for column in (speed, power)
    )
    is_inside = np.maximum.accumulate(has_power) & np.maximum.accumulate(has_power[::-1])[::-1]
    if empty := list(compress(body.cells[speed], has_speed & ~is_inside)):
        table.facts.append(
            f"It gives no power at the speed(s) {', '.join(empty)}, and none counts."
        )
    return body.keep(is_inside & (has_speed | has_power))


def _factor(heading: str, measures: str) -> float | None:
    """To m/s or kW, which are the default. None if the heading states any other kind of unit."""
    if unit := unit_in(heading):
        fits = unit.measures == measures and not says(words.PER_AREA, heading)
        return unit.factor if fits else None
    # A lone word may be a speed's unit in another language. Watts go by one name everywhere.
    is_strict = measures == "speed" and any(map(str.isalpha, words.unknown_words_in(heading)))
    is_unknown = words.unknown_unit_in(_AIR_OR_MODE.sub("", heading), is_strict)
    return None if is_unknown or says(_SHARE_OF_RATING, heading) else 1.0
