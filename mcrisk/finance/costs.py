"""What an option costs in each year. Real terms, before any loan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcrisk.arrays import Floats, Values, all_zero, first_if_repeated, from_year_0
from mcrisk.components.base import ComponentValues, CostLine, PlantValues
from mcrisk.finance.prices import compounded, real_discount_rate, yearly_price
from mcrisk.finance.tax import tax_on_profit
from mcrisk.finance.turton_costs import labour_per_year
from mcrisk.ledger import Ledger
from mcrisk.timebase import HOURS_PER_YEAR

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Costs:
    """Arrays of lives × years 0…T.

    Attributes:
        items: by cost line. The grant, the salvage and the sales are negative, and
            so is the tax wherever costs exceed sales.
        discount: what one unit of money in that year is worth in year 0.
        fuel_lines: the items that pay for fuel or power.
    """

    items: Mapping[str, Floats]
    discount: Floats
    fuel_lines: tuple[str, ...] = ()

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
    values, shape = plant.values, (ledger.lives, ledger.years + 1)
    items: dict[str, Floats] = defaultdict(lambda: np.zeros(shape))
    parts = [part for part in plant.components.values() if part.is_built.any()]
    _add_investment(items, values, parts)
    items["upkeep"][:, 1:] = values["finance.fixed_opex_per_year"][:, None]
    for part in parts:
        for name, years, cost in running_costs(part, ledger):
            items[name][:, years] += cost

    for name, line in lines.items():
        if (amount := _amount(line, plant, ledger)) is not None:
            if line.price:
                shocks = price_shocks.get(f"{line.price}.path")
                amount = amount * yearly_price(line.price, plant.plant, values, shocks)
            items[name] = 0.0 - amount if line.is_sale else amount
    if (labour := labour_per_year(values)).any():
        items["labour"][:, 1:] = labour[:, None]
    if values["finance.tax.rate"].any():
        items["tax"] = tax_on_profit(items, values)
    discount = 1 / compounded(real_discount_rate(values), ledger.years)
    fuels = tuple(name for name, line in lines.items() if line.is_fuel)
    return Costs(
        {name: items.get(name, all_zero(shape, discount)) for name in lines}, discount, fuels
    )


def bought(part: ComponentValues) -> Floats:
    """What a component adds to the investment, before installation."""
    return _capex(part) * (1 - part["existing"])


def running_costs(part: ComponentValues, ledger: Ledger) -> Iterator[tuple[str, slice, Floats]]:
    """A component's upkeep, replacements and salvage: each line, its years and their costs."""
    capex, every_year = _capex(part), slice(1, None)
    upkeep = capex * part["opex_share"] + part.rating * part.get("opex_per_kw_year", 0.0)
    yield "upkeep", every_year, ((upkeep + part["opex_per_year"]) * part.is_built)[:, None]
    if (per_hour := part["opex_per_hour"] * part.is_built).any():
        stops = "unit_hours" in part.kind.quantities
        hours = part.yearly(ledger, "unit_hours") if stops else part.units[:, None] * HOURS_PER_YEAR
        yield "upkeep", every_year, hours * per_hour[:, None]
    if part.name in ledger.replacements:
        unit_cost = (capex * part["replacement_share"])[:, None]
        unit_cost = unit_cost * compounded(part["replacement_growth"], ledger.years)
        yield "replacements", every_year, ledger.replacements[part.name] * unit_cost[:, 1:]
        unworn = ledger.remaining_life[part.name] * part.values["finance.salvage"]
        yield "salvage", slice(-1, None), -unworn[:, None] * unit_cost[:, -1:]


def _amount(line: CostLine, plant: PlantValues, ledger: Ledger) -> Floats | None:
    if not isinstance(line.amount, str):
        return line.amount(plant, ledger) if line.amount else None
    yearly = ledger.yearly[line.amount]
    return from_year_0(yearly) if first_if_repeated(yearly).any() else None


def _add_investment(items: dict[str, Floats], values: Values, parts: list[ComponentValues]) -> None:
    grant_share = values["finance.grant_share"]
    equipment, further_grant = values["finance.fixed_capex"].copy(), np.zeros(len(grant_share))
    for part in parts:
        equipment += (cost := bought(part))
        further_grant += cost * np.nan_to_num(part["grant_share"] - grant_share)
    equipment_share = 1 - values["finance.installation_share"]
    items["investment"][:, 0] = equipment / equipment_share
    grant = items["investment"][:, 0] * grant_share + further_grant / equipment_share
    items["grant"][:, 0] -= np.where(grant > _ROUNDING * items["investment"][:, 0], grant, 0.0)


def _capex(part: ComponentValues) -> Floats:
    """Whether or not it is there already; 0 where it is not built."""
    return np.where(part.is_built, part.kind.capex(part), 0.0)
