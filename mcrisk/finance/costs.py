"""What an option costs in each year. Real terms, before any loan."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mcrisk.arrays import Floats, Values, all_zero, first_if_repeated, from_year_0, power
from mcrisk.components.base import CostLine
from mcrisk.components.component import ComponentValues, PlantValues
from mcrisk.finance.changes import as_events_set_them
from mcrisk.finance.prices import compounded, real_discount_rate, yearly_price
from mcrisk.finance.tax import Tax, tax_of
from mcrisk.finance.turton_costs import labour_per_year
from mcrisk.ledger import Ledger
from mcrisk.timebase import HOURS_PER_YEAR


@dataclass(frozen=True)
class Costs:
    """Arrays of lives × years 0…T.

    Attributes:
        items: by cost line. The grant, the salvage and the sales are negative, and
            so is the tax wherever costs exceed sales.
        discount: what one unit of money in that year is worth in year 0.
        fuel_lines: the items that pay for fuel or power.
        tax: how that item came about; None with no tax.
    """

    items: Mapping[str, Floats]
    discount: Floats
    fuel_lines: tuple[str, ...] = ()
    tax: Tax | None = None

    @cached_property
    def before_tax(self) -> Floats:
        net = np.zeros_like(self.discount)
        for name, item in self.items.items():
            if name != "tax":
                net += item
        return net

    @cached_property
    def net(self) -> Floats:
        tax = self.items["tax"]
        return self.before_tax + tax if first_if_repeated(tax).any() else self.before_tax

    def present_value(self, yearly: Floats) -> Floats:
        return np.asarray((yearly * self.discount).sum(axis=1))


def price_ledger(
    plant: PlantValues,
    ledger: Ledger,
    lines: Mapping[str, CostLine],
    price_shocks: Mapping[str, Floats],
) -> Costs:
    return with_tax(items_before_tax(plant, ledger, lines, price_shocks), plant, lines)


def items_before_tax(
    plant: PlantValues,
    ledger: Ledger,
    lines: Mapping[str, CostLine],
    price_shocks: Mapping[str, Floats],
) -> Mapping[str, Floats]:
    """Those that are zero may be left out."""
    return as_events_set_them(plant, lambda changed: _items(changed, ledger, lines, price_shocks))


def with_tax(
    items: Mapping[str, Floats], plant: PlantValues, lines: Mapping[str, CostLine]
) -> Costs:
    discount = 1 / compounded(real_discount_rate(plant.values), items["investment"].shape[1] - 1)
    if tax := tax_of(items, plant):
        items = {**items, "tax": tax.paid}
    fuels = tuple(name for name, line in lines.items() if line.is_fuel)
    zero = all_zero(discount.shape, discount)
    return Costs({name: items.get(name, zero) for name in lines}, discount, fuels, tax)


def with_losses_carried(costs: Costs, baseline: Costs | None, plant: PlantValues) -> Costs:
    """If the study asks for it. The project's profit is what it saves and sells."""
    is_baseline = plant.option.name == plant.plant.baseline  # also while it is sized by itself
    if is_baseline or not (costs.tax and plant.plant.finance.tax.carry_forward):
        return costs
    avoided = baseline.tax.deducted if baseline and baseline.tax else np.zeros_like(costs.discount)
    tax = replace(costs.tax, avoided=avoided)
    return replace(costs, items={**costs.items, "tax": tax.paid}, tax=tax)


def _items(
    plant: PlantValues,
    ledger: Ledger,
    lines: Mapping[str, CostLine],
    price_shocks: Mapping[str, Floats],
) -> Mapping[str, Floats]:
    values, is_run = plant.values, plant.span.by_year(ledger.years)
    items: dict[str, Floats] = defaultdict(lambda: np.zeros((ledger.lives, ledger.years + 1)))
    fixed = values["finance.fixed_capex"] * (plant.span.years > 0)
    _invest(items, values, fixed, plant.span.first, values["finance.grant_share"])
    items["upkeep"] += values["finance.fixed_opex_per_year"][:, None] * is_run
    for part in (part for part in plant.components.values() if part.is_built.any()):
        add_costs_of(part, ledger, items)

    for name, line in lines.items():
        if (amount := _amount(line, plant, ledger)) is not None:
            if line.price:
                shocks = price_shocks.get(f"{line.price}.path")
                amount = amount * yearly_price(line.price, plant.plant, values, shocks)
            items[name] = 0.0 - amount if line.is_sale else amount
    if (labour := labour_per_year(values)).any():
        items["labour"] += labour[:, None] * is_run
    return dict(items)


def add_costs_of(part: ComponentValues, ledger: Ledger, items: dict[str, Floats]) -> None:
    """A component's investment, grant, upkeep, replacements and salvage."""
    values, years, span = part.values, ledger.years, part.span
    grant_share = part["grant_share"]
    grant_share = np.where(np.isnan(grant_share), values["finance.grant_share"], grant_share)
    bought = capex_for(part, span.first) * (1 - part["existing"])
    _invest(items, values, bought, span.first, grant_share)

    capex, in_service = capex_for(part, part.first_year), span.by_year(years)
    upkeep = capex * part["opex_share"] + part.rating * part.get("opex_per_kw_year", 0.0)
    items["upkeep"] += ((upkeep + part["opex_per_year"]) * part.is_built)[:, None] * in_service
    if (per_hour := part["opex_per_hour"] * part.is_built).any():
        hours = part.units[:, None] * HOURS_PER_YEAR * in_service
        if "unit_hours" in part.kind.quantities:
            hours = from_year_0(part.yearly(ledger, "unit_hours"))
        items["upkeep"] += hours * per_hour[:, None]
    if (per_repair := part.get("repair_cost", 0.0)).any():
        items["upkeep"][:, 1:] += part.yearly(ledger, "breakdowns") * per_repair[:, None]
    if part.name in ledger.replacements:
        life, growth = np.arange(ledger.lives), compounded(part["replacement_growth"], years)
        when_bought = growth[life, np.minimum(part.first_year - 1, years).astype(np.int64)]
        unit_cost = (capex * part["replacement_share"] / when_bought)[:, None] * growth
        items["replacements"][:, 1:] += ledger.replacements[part.name] * unit_cost[:, 1:]
        # What an event has stopped for good is worth nothing.
        is_sold = values["finance.salvage"] * (part.stop_hour >= part.planned.last * HOURS_PER_YEAR)
        last = span.last.astype(np.int64)
        unworn = ledger.remaining_life[part.name] * is_sold
        items["salvage"][life, last] -= unworn * unit_cost[life, last]


def capex_for(part: ComponentValues, first_year: Floats) -> Floats:
    """If it is bought to run from that year, or is there already; 0 where it is not built."""
    capex = np.where(part.is_built, part.kind.capex(part), 0.0)
    if not part["capex_growth"].any():
        return capex
    return capex * power(1 + part["capex_growth"], np.where(part.is_built, first_year - 1, 0))


def _invest(
    items: dict[str, Floats], values: Values, equipment: Floats, first_year: Floats, grant: Floats
) -> None:
    investment = equipment / (1 - values["finance.installation_share"])
    when = np.arange(len(equipment)), np.where(investment > 0, first_year - 1, 0).astype(np.int64)
    items["investment"][when] += investment
    items["grant"][when] -= investment * grant


def _amount(line: CostLine, plant: PlantValues, ledger: Ledger) -> Floats | None:
    if not isinstance(amount := line.amount_in(plant.option), str):
        return amount(plant, ledger) if amount else None
    yearly = ledger.yearly[amount]
    return from_year_0(yearly) if first_if_repeated(yearly).any() else None
