"""Shore cables, and the tariffs on them."""

from __future__ import annotations

from mcrisk.components.base import CostLine, Kind, Quantity
from mcrisk.components.equipment import Breakable, RatedInKw
from mcrisk.components.prices import HourlyPrice, Price
from mcrisk.keys import key, money
from mcrisk.metrics import Metric


class GridKeys(RatedInKw, Breakable):
    """A shore cable. It meets a deficit, and takes no surplus.

    The connection is `capex_fixed` and `capex_per_kw`, outages are breakdowns, and the tariffs are
    `prices.electricity` and `prices.peak_power`.
    """

    power_kw: float = key(0.0, "kW", "The most that can be drawn", ge=0)
    co2_kg_per_kwh: float = key(0.0, "kg/kWh", "Counted in `co2_t`, and not taxed", ge=0)


class ElectricityPrice(HourlyPrice):
    title, is_required = "price of electricity", True

    per_kwh: float | None = money(
        None,
        "{currency}/kWh",
        "Energy from the grid",
        unset="required with a grid, or `by_year` or `file`",
        ge=0,
    )


class ExportPrice(HourlyPrice):
    title = "price of export"

    per_kwh: float | None = money(None, "{currency}/kWh", "Energy sold to the grid", ge=0)


class PeakPrice(Price):
    base_key = "per_kw_month"

    per_kw_month: float = money(
        0.0, "{currency}/kW a month", "Tariff on each month's highest hour from the grid", ge=0
    )


class Grid(Kind):
    name, role, table = "grid", "supplier", GridKeys
    label, one = "grid", "a grid"
    colour = "#cc79a7"
    in_every_study = is_bought_in = True
    prices = {"electricity": ElectricityPrice, "export": ExportPrice, "peak_power": PeakPrice}
    serves = ("prices.electricity", "prices.export", "prices.peak_power")
    quantities = {
        "kwh": Quantity("Energy from the grid", "kWh", "grid_kwh"),
        "to_electrolyser_kwh": Quantity(
            "The part of that which fed electrolysers",
            "kWh",
            "grid_to_electrolyser_kwh",
            label="To electrolysers",
        ),
        "peak_kw_months": Quantity(
            "The sum of each month's highest hour from each cable",
            "kW months",
            "grid_peak_kw_months",
            label="Monthly peaks",
        ),
        "co2_t": Quantity("CO2 from the grid", "t", "co2_t", label="CO2"),
    }
    cost_lines = {
        "electricity": CostLine(
            "Grid energy", "grid_kwh", "prices.electricity", is_fuel=True, colour="#882255"
        ),
        "peak_power": CostLine(
            "Grid peak tariff",
            "grid_peak_kw_months",
            "prices.peak_power",
            is_fuel=True,
            colour="#ffaabb",
        ),
    }
    metrics = {"grid_kwh": Metric("Grid energy", "kWh", "low", "Drawn from shore cables")}
