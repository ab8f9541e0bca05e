"""WAsP's turbine files (.wtg): XML, with a table for each air density and mode of operation."""

import math
from typing import NoReturn
from xml.etree import ElementTree

import numpy as np

from mcrisk.errors import InputError
from mcrisk.series.air import STANDARD_KG_PER_M3, speed_factor_to_standard
from mcrisk.series.curve_table import CurvePoints
from mcrisk.series.reading.faults import HIGHEST_WIND_MS
from mcrisk.series.reading.formats.text import decode

_WATTS_PER_KW = 1000.0
_LIKELY_KG_PER_M3 = (0.5, 2.0)
_AS_CSV = "save its speeds and powers as a CSV file"


class _BuilderWithoutEntities(ElementTree.TreeBuilder):
    """Entities can blow a small file up or pull another in, and need a DOCTYPE to be declared."""

    def doctype(self, *_: object) -> NoReturn:
        raise InputError("has a DOCTYPE, which a WAsP file never needs. Remove it.")


def is_wtg(content: bytes) -> bool:
    return b"<WindTurbineGenerator" in content[:4096].replace(b"\0", b"")  # also in UTF-16


def points_in_wtg(content: bytes) -> CurvePoints:
    """Those of the first table nearest to standard air, converted to that."""
    tables = [
        table for table in _parse(content).iterfind(".//{*}PerformanceTable") if _points(table)
    ]
    if not tables:
        raise InputError(f"holds no power curve. Export it from WAsP again, or {_AS_CSV}.")
    density = min(map(_density, tables), key=lambda value: abs(value - STANDARD_KG_PER_M3))
    modes = [table for table in tables if _density(table) == density]
    speed_ms, power_w = np.array(
        [
            [_number(point, "WindSpeed"), _number(point, "PowerOutput")]
            for point in _points(modes[0])
        ]
    ).T
    strategy = modes[0].find("{*}StartStopStrategy[@HighSpeedCutOut]")
    stated_ms = 0.0 if strategy is None else _number(strategy, "HighSpeedCutOut")

    notices = []
    if len(modes) > 1:
        name = " ".join(modes[0].findtext("{*}Comments", "").split())[:60] or "which has no name"
        notices.append(
            f"It holds {len(modes)} modes of operation, and the first is used: {name}. For "
            f"another, {_AS_CSV}."
        )
    cut_out_ms = stated_ms if stated_ms > 0 else None
    if density != STANDARD_KG_PER_M3:
        notices.append(
            f"Its curve is for air of {density:g} kg/m³, and is converted to the study's "
            "wind.air_density_kg_per_m3 or wind.elevation_m."
        )
        # The turbine stops by the true speed, so that is not converted, nor the zeros beyond it.
        kept = speed_ms <= speed_ms[power_w > 0].max(initial=0)
        cut_out_ms = cut_out_ms or float(speed_ms[kept].max(initial=0))
        speed_ms, power_w = speed_ms[kept] * speed_factor_to_standard(density), power_w[kept]
    places = [f"DataPoint {number}" for number in range(1, len(speed_ms) + 1)]
    points = CurvePoints(
        speed_ms, power_w / _WATTS_PER_KW, places, notices, cut_out_ms, stated_ms > 0
    )
    points.refuse(speed_ms > HIGHEST_WIND_MS, "the wind speed is too high for m/s. Mend it.")
    return points


def _parse(content: bytes) -> ElementTree.Element:
    parser = ElementTree.XMLParser(target=_BuilderWithoutEntities())
    try:
        return ElementTree.fromstring(decode(content).lstrip(), parser)
    except ElementTree.ParseError as error:
        raise InputError(f"is a damaged WAsP file ({error}). Copy or export it again.") from None


def _points(table: ElementTree.Element) -> list[ElementTree.Element]:
    return table.findall(".//{*}DataPoint")


def _density(table: ElementTree.Element) -> float:
    density = _number(table, "AirDensity") if "AirDensity" in table.attrib else STANDARD_KG_PER_M3
    if not _LIKELY_KG_PER_M3[0] <= density <= _LIKELY_KG_PER_M3[1]:
        raise InputError(
            f"AirDensity is {density:g}, which no air has. Write it in kg/m³, as 1.225."
        )
    return density


def _number(element: ElementTree.Element, attribute: str) -> float:
    text = element.get(attribute, "")
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"a {attribute} is {text[:60]!r}. Write a number with a decimal point.")
    return number
