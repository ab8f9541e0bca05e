"""Solar panels: a source whose file is known to hold sunshine."""

from __future__ import annotations

from mcrisk.components.base import Quantity
from mcrisk.components.source import Source, SourceKeys
from mcrisk.keys import key
from mcrisk.metrics import Metric


class SolarKeys(SourceKeys):
    """Solar panels. `file` holds their hourly output, as from PVGIS or Renewables.ninja."""

    has_nights = True

    power_kw: float = key(0.0, "kW", "Peak rating", ge=0)


class Solar(Source):
    name, table = "solar", SolarKeys
    label, one, driven_by = "solar panels", "solar panels", "Sun"
    record = "sunshine"
    colour = "#f0e442"
    rules = "mcrisk.components.source.rules"
    in_every_study = True
    quantities = {"kwh": Quantity("Solar energy at the bus", "kWh", "solar_kwh")}
    metrics = {"solar_kwh": Metric("Solar energy", "kWh", "high", "At the bus, used or not")}
