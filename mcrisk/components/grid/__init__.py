"""Shore cables, and the tariffs on them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from mcrisk.components.base import CostLine, Kind, Quantity
from mcrisk.components.component import Component
from mcrisk.components.equipment import Breakable, RatedInKw
from mcrisk.components.prices import HourlyPrice, Price
from mcrisk.keys import key, money
from mcrisk.metrics import Metric

if TYPE_CHECKING:
    from mcrisk.study.option import Option


class GridKeys(RatedInKw, Breakable):
    """A shore cable. It meets a deficit, and can charge batteries and take surplus.

    The connection is `capex_fixed` and `capex_per_kw`, outages are breakdowns, and the tariffs are
    `prices.electricity` and `prices.peak_power`.
    """

    power_kw: float = key(0.0, "kW", "The most that can be drawn", ge=0)
    co2_kg_per_kwh: float = key(0.0, "kg/kWh", "Counted in `co2_t`, and not taxed", ge=0)
    export_kw: float = key(0.0, "kW", "The most surplus that is sold, at `prices.export`", ge=0)
    charges_battery: bool = key(False, "", "Whether its spare power charges batteries")
    charge_below: float | None = key(
        None,
        "{currency}/kWh",
        "It does so only in hours whose price in the file is at most this",
        unset="any",
    )


def needing_price_file(part: Component, limit: str, option: Option) -> Iterator[str]:
    prices: Any = option.plant.prices
    if option.has(part.path(limit)) and prices.electricity.file is None:
        yield f"{part.path(limit)}: needs a price for each hour. Give prices.electricity.file."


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
        "to_battery_kwh": Quantity("The part that charged batteries", "kWh", label="To batteries"),
        "export_kwh": Quantity("Surplus sold to the grid", "kWh", "export_kwh", label="Exported"),
        "peak_kw_months": Quantity(
            "The sum of each month's highest hour from each cable",
            "kW months",
            "grid_peak_kw_months",
            label="Monthly peaks",
        ),
        "co2_t": Quantity("CO2 from the grid", "t", "co2_t", label="CO2"),
        "bill_at_file_prices": Quantity(
            "What its energy cost at the prices of a file, before anything multiplies them",
            "money",
            "grid_bill_at_file_prices",
            label="Bill at the file's prices",
        ),
        "sales_at_file_prices": Quantity(
            "The same for what it sold",
            "money",
            "grid_sales_at_file_prices",
            label="Sales at the file's prices",
        ),
    }
    only_with = {
        "export": ".export_kw",
        "export_kwh": ".export_kw",
        "grid_bill_at_file_prices": "prices.electricity.file",
        "grid_sales_at_file_prices": "prices.export.file",
    }
    needs = {"{}.charge_below": ("{}.charges_battery",)}
    cost_lines = {
        "electricity": CostLine(
            "Grid energy",
            "grid_kwh",
            "prices.electricity",
            is_fuel=True,
            colour="#882255",
            by_file="grid_bill_at_file_prices",
        ),
        "export": CostLine(
            "Power sold",
            "export_kwh",
            "prices.export",
            is_sale=True,
            colour="#88ccee",
            by_file="grid_sales_at_file_prices",
        ),
        "peak_power": CostLine(
            "Grid peak tariff",
            "grid_peak_kw_months",
            "prices.peak_power",
            is_fuel=True,
            colour="#ffaabb",
        ),
    }
    metrics = {
        "grid_kwh": Metric("Grid energy", "kWh", "low", "Drawn from shore cables"),
        "export_kwh": Metric("Exported energy", "kWh", "high", "Surplus sold through shore cables"),
    }

    def problems(self, option: Option) -> Iterator[str]:
        prices: Any = option.plant.prices
        price = prices.export
        if self.sells(option) and price.per_kwh is None and not (price.by_year or price.file):
            yield "prices.export.per_kwh: is required with export_kw. Add it, or a file."
        for grid in option.of_kind(self.name):
            yield from needing_price_file(grid, "charge_below", option)

    def mismatches(self, option: Option) -> Iterator[str]:
        for grid in option.of_kind(self.name):
            if option.uses(grid.path("export_kw")) and not option.of_role("source"):
                yield f"Option '{option.label}' has no surplus to export: it has no wind or sun."

    def sells(self, option: Option) -> bool:
        return any(option.uses(grid.path("export_kw")) for grid in option.of_kind(self.name))
