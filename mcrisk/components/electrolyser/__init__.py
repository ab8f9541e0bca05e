"""Electrolysers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from mcrisk.arrays import Floats, from_year_0
from mcrisk.components.base import CostLine, Quantity, StackKind, Total, running_hours
from mcrisk.components.component import PlantValues
from mcrisk.components.electrolyser import sales
from mcrisk.components.electrolyser.alkaline import efficiency_curve
from mcrisk.components.equipment import Stack
from mcrisk.components.grid import needing_price_file
from mcrisk.gases import O2_KG_PER_H2_KG
from mcrisk.keys import Table, key
from mcrisk.ledger import Ledger
from mcrisk.metrics import Metric

if TYPE_CHECKING:
    from mcrisk.finance.costs import Costs
    from mcrisk.study.model import Study
    from mcrisk.study.option import Option


class AlkalineCell(Table):
    """The stack's efficiency by load, from the cell model of Sánchez et al. for alkaline cells.

    It takes the place of `kwh_per_kg`. Allow for the rest of the plant with `curve_scale`.
    """

    temperature_c: float = key(75.0, "°C", "Of the stack", role="shaping", ge=40, le=90)
    pressure_bar: float = key(7.0, "bar", "Of the stack", role="shaping", ge=1, le=35)
    rated_a_per_m2: float = key(
        4000.0, "A/m²", "Current density at full load", role="shaping", ge=1000, le=10_000
    )


class ElectrolyserKeys(Stack):
    """Turns the surplus that batteries leave into hydrogen and oxygen."""

    power_kw: float = key(
        0.0, "kW", "Rating at the bus, with compression and water treatment", ge=0
    )
    kwh_per_kg: float = key(55.0, "kWh/kg", "Energy taken from the bus for each kg made", gt=0)
    alkaline: AlkalineCell | None = None
    min_load: float = key(0.1, "share", "A machine starts only with this much load", ge=0, le=1)
    from_grid: bool = key(False, "", "Whether it also takes what the load leaves of the grid")
    max_price: float | None = key(
        None,
        "{currency}/kWh",
        "It takes from the grid only in hours whose price in the file is at most this",
        unset="any",
    )
    availability: float = key(1.0, "share", "Of the year, outside planned stops", ge=0, le=1)
    stops_per_year: int = key(
        12, "", "Planned stops, equal and evenly spaced", role="shaping", ge=1, le=365
    )

    def efficiency_points(self, values: Mapping[str, float]) -> list[list[float]] | None:
        if self.alkaline is None:
            return self.efficiency_curve
        return efficiency_curve(
            **{key: values[f"alkaline.{key}"] for key in AlkalineCell.model_fields}
        )


_sale = partial(
    CostLine, is_sale=True, weight=lambda stack, ledger: from_year_0(stack.yearly(ledger, "kwh"))
)


class Electrolyser(StackKind):
    name, role, table = "electrolyser", "converter", ElectrolyserKeys
    label, one = "electrolyser", "an electrolyser"
    in_every_study, carrier = True, "hydrogen"
    tables = {"sales": sales.Sales}
    prices = {
        "hydrogen_sale": sales.HydrogenSalePrice,
        "oxygen": sales.OxygenPrice,
        "heat": sales.HeatPrice,
    }
    serves = ("sales", "prices.heat", "prices.oxygen")
    alternatives = (
        (
            ("{}.kwh_per_kg",),
            ("{}.efficiency_curve", "{}.curve_scale"),
            ("{}.alkaline", "{}.curve_scale"),
        ),
    )
    needs = {
        "{}.stops_per_year": ("{}.availability",),
        "{}.max_price": ("{}.from_grid",),
        "sales.reserve_fill": ("sales.hydrogen",),
        "sales.heat_share": ("prices.heat.per_kwh", "prices.heat.by_year"),
        "sales.heat_sold_share": ("sales.heat_share",),
        "sales.oxygen_surplus_share": ("prices.oxygen.per_kg", "prices.oxygen.by_year"),
        "prices.hydrogen_sale.per_kg": (
            "sales.hydrogen",
            "hydrogen_demand.kg_per_day",
            "hydrogen_demand.file",
        ),
        "prices.heat.per_kwh": ("sales.heat_share",),
        "prices.heat.by_year": ("sales.heat_share",),
    }
    quantities = {
        "kwh": Quantity(
            "Energy that electrolysers took from the bus",
            "kWh",
            "electrolyser_kwh",
            label="Energy taken",
        ),
        **running_hours("electrolyser", "an electrolyser"),
    }
    cost_lines = {
        "hydrogen_sales": _sale(
            "Hydrogen sold", "h2_sold_kg", "prices.hydrogen_sale", colour="#aaddcc"
        ),
        "oxygen_sales": _sale(
            "Oxygen sold", sales.oxygen_sold_kg, "prices.oxygen", colour="#cccccc"
        ),
        "heat_sales": _sale("Heat sold", sales.heat_sold_kwh, "prices.heat", colour="#ddcc77"),
    }
    metrics = {
        "lcoh": Metric(
            "LCOH",
            "{currency}/kg",
            "low",
            "All discounted costs, less any grant but before sales and tax / "
            "discounted hydrogen sold",
        ),
        "lcoh_without_grant": Metric("LCOH without the grant", "{currency}/kg", "low", "The same"),
        "h2_production_cost": Metric(
            "Hydrogen production cost",
            "{currency}/kg",
            "low",
            "All costs, less any grant and sales of oxygen and heat / hydrogen sold, undiscounted",
        ),
        "h2_production_cost_without_grant": Metric(
            "Production cost without the grant", "{currency}/kg", "low", "The same"
        ),
        "h2_produced_kg": Metric("Hydrogen made", "kg", "high", "By electrolysers"),
        "h2_sold_kg": Metric("Hydrogen sold", "kg", "high", "With `sales.hydrogen`"),
        "o2_produced_kg": Metric("Oxygen made", "kg", "high", "By electrolysers, used or not"),
    }

    def problems(self, option: Option) -> Iterator[str]:
        for stack in option.of_kind(self.name):
            if stack.keys.from_grid and not option.of_kind("grid"):
                yield (
                    f"grid.power_kw: is required with {stack.path('from_grid')}. "
                    "Add it under [grid]."
                )
            yield from needing_price_file(stack, "max_price", option)
        prices: Any = option.plant.prices
        price = prices.hydrogen_sale
        if option.plant.sales.hydrogen and price.per_kg is None and not price.by_year:
            yield "prices.hydrogen_sale.per_kg: is required with sales.hydrogen. Add it."

    def mismatches(self, option: Option) -> Iterator[str]:
        for stack in option.of_kind(self.name):
            if not (option.of_role("source") or stack.keys.from_grid):
                yield (
                    f"Nothing can feed the {stack.label} of option '{option.label}': only surplus "
                    f"from a source does, or the grid with {stack.path('from_grid')}."
                )
            if not (option.of_kind("hydrogen_store") or option.plant.sales.hydrogen):
                yield (
                    f"Option '{option.label}' has no hydrogen store, so its {stack.label} can "
                    "never run."
                )

    def sells(self, option: Option) -> bool:
        prices: Any = option.plant.prices
        oxygen = option.uses("prices.oxygen.per_kg") or prices.oxygen.by_year
        heat = option.uses("sales.heat_share") and (
            option.uses("prices.heat.per_kwh") or prices.heat.by_year
        )
        return bool(option.of_kind(self.name) and (option.plant.sales.hydrogen or oxygen or heat))

    def measure(
        self, _: PlantValues, ledger: Ledger, costs: Costs, total: Total
    ) -> dict[str, Floats]:
        per_kg = sales.hydrogen_costs(costs, ledger, self.cost_lines)
        return per_kg | {"o2_produced_kg": total("h2_produced_kg") * O2_KG_PER_H2_KG}

    def leading_metrics(self, study: Study) -> tuple[str, ...]:
        options = study.options.values()
        all_sell = all(
            option.plant.sales.hydrogen and option.of_kind(self.name) for option in options
        )
        return ("lcoh",) if all_sell else ()
