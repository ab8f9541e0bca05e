"""The unit of a demand for hydrogen."""

import re

from mcrisk.errors import InputError
from mcrisk.series.reading.columns import Candidate
from mcrisk.series.reading.notes import lines_above
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Table
from mcrisk.series.reading.vocabulary import Unit, is_rescaled, plain, unit_in, unknown_unit_in
from mcrisk.timebase import HOURS_PER_DAY

_KG, _PER = r"(?<![^\W\d])kg(?: ?h2)?", r" ?(?:/|per |pr\.? |an? )? ?"
# A longer spelling stands ahead of any that it contains.
_UNITS = (
    Unit("kg/day", "flow", 1 / HOURS_PER_DAY, rf"{_KG}{_PER}(?:d|day|dag|døgn)\b"),
    Unit("kg/h", "flow", 1.0, rf"{_KG}{_PER}(?:h|hr|hour|t|time)\b"),
    Unit("kg", "mass", 1.0, rf"{_KG}(?![^\W\d])"),
)
# What is left of a unit such as kg/week, or is one that cannot be converted.
_OTHER = re.compile(
    r"/|\b(?:per|pr|a|daily|s|sec|min|week|month|year|[ns]?m3|t|tonn?e?s?|g|lbs?|l|lit(?:er|re)s?)\b"
)
_CHOICES = "kg (in each step), kg/h or kg/day"


def _parted(text: str) -> tuple[Unit | None, str]:
    """The unit, and the rest of the text."""
    for unit in _UNITS:
        if re.search(unit.pattern, plain(text)):
            return unit, re.sub(unit.pattern, "", plain(text))
    return None, plain(text)


def settle_mass_unit(
    table: Table, chosen: Candidate, in_rows: set[str], options: ReadOptions
) -> Unit | None:
    """None if nothing says."""
    key = options.key("unit")
    given, rest = _parted(options.unit or "")
    if options.unit is not None and (rest or not given):
        raise InputError(f"{key} is '{options.unit}'. Choose from: {_CHOICES}.")
    texts = [chosen.name, *sorted(in_rows)]
    if not given and not any(_parted(text)[0] for text in texts):
        texts += [
            line for line in lines_above(table) if re.search(r"\b(?:kg|units?|enhet|in)\b", line)
        ]
    units = {given}
    for text in texts:
        unit, rest = _parted(text)
        is_other = _OTHER.search(rest) or is_rescaled(text) or (not unit and unknown_unit_in(text))
        if unit_in(rest) or (is_other and not given):
            raise InputError(
                f"“{text[:60]}” has no known unit of hydrogen. Convert the values to {_CHOICES}, "
                f"and write that in its place. If they are in one of those, set {key}."
            )
        units.add(unit)
    names = {unit.name: unit for unit in units if unit}
    if len(names) > 1:
        raise InputError(
            f"column '{chosen.name}' is said to be both in {' and in '.join(sorted(names))}. "
            f"Use one unit in the file and in {key}."
        )
    return next(iter(names.values()), None)
