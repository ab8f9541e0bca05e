"""Oxygen stores, and the fish that draw on them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from mcrisk.arrays import Floats, first_if_repeated
from mcrisk.components.base import CostLine, Quantity, Stock, Total
from mcrisk.components.component import PlantValues
from mcrisk.components.gas_store import GasStore, GasStoreKeys, running_out
from mcrisk.components.oxygen_store.fish import Fish
from mcrisk.components.prices import Price
from mcrisk.components.service import Span
from mcrisk.errors import InputError
from mcrisk.gases import O2_KG_PER_H2_KG, O2_KG_PER_NM3
from mcrisk.keys import money
from mcrisk.ledger import Ledger
from mcrisk.metrics import Metric

if TYPE_CHECKING:
    from mcrisk.finance.costs import Costs
    from mcrisk.stats.verdict import Judged
    from mcrisk.study.option import Option


class OxygenStoreKeys(GasStoreKeys):
    """Holds the electrolyser's oxygen for the fish. Its initial fill is bought in year 0."""

    kg_per_nm3 = O2_KG_PER_NM3


class OxygenShortfallPrice(Price):
    base_key = "per_kg"

    per_kg: float = money(0.0, "{currency}/kg", "What oxygen that the fish lack costs", ge=0)


def has_fish(option: Option) -> bool:
    return option.uses("fish.count")


def fish_by_week(option: Option) -> Mapping[str, Floats]:
    if not has_fish(option):
        raise InputError(f"option '{option.name}' has no fish. Give it fish.count.")
    return dict(option.plant.fish.by_week())


def _costs_per_kg(costs: Costs, harvest_kg: Floats, span: Span) -> dict[str, Floats]:
    """Before tax. NaN where the study gives no harvest."""
    npc, is_run = costs.present_value(costs.before_tax), span.by_year(costs.discount.shape[1] - 1)
    fuel = sum(first_if_repeated(costs.items[name]).sum(axis=1) for name in costs.fuel_lines)
    return {
        "energy_cost_per_kg_fish": npc / (harvest_kg * (costs.discount * is_run).sum(axis=1)),
        "fuel_cost_per_kg_fish": np.asarray(fuel / (harvest_kg * span.years)),
    }


class OxygenStore(GasStore):
    name, table = "oxygen_store", OxygenStoreKeys
    label, one, carrier = "oxygen store", "an oxygen store", "oxygen"
    tables = {"fish": Fish}
    prices = {"oxygen_shortfall": OxygenShortfallPrice}
    needs = {
        **GasStore.needs,
        "prices.oxygen_shortfall.per_kg": ("fish.count",),
        "prices.oxygen_shortfall.by_year": ("fish.count",),
        **{
            f"fish.{name}": ("fish.count",)
            for name in Fish.model_fields.keys() - {"count", "harvest_kg_per_year"}
        },
    }
    quantities = {"kwh": Quantity("Always 0: oxygen carries no energy", "kWh")}
    shared_quantities = {
        "o2_demand_kg": "Oxygen that the fish needed",
        "o2_shortfall_kg": "The part of that which they lacked",
        "o2_stored_kg": "Oxygen in the store at the end of the year",
    }
    cost_lines = {
        "oxygen_shortfall": CostLine(
            "Lacking oxygen", "o2_shortfall_kg", "prices.oxygen_shortfall", colour="#663300"
        )
    }
    stock = Stock("o2", "o2_stored_kg", "o2_shortfall_kg", "o2_store_needed_kg")
    risks = {"any_o2_shortfall": running_out("oxygen", stock.shortfall)}
    metrics = {
        "energy_cost_per_kg_fish": Metric(
            "Energy cost of the fish",
            "{currency}/kg",
            "low",
            "`npc` before tax / discounted harvest",
        ),
        "fuel_cost_per_kg_fish": Metric(
            "Fuel cost of the fish",
            "{currency}/kg",
            "low",
            "Diesel, hydrogen and grid power, without CO2 tax / harvest, undiscounted",
        ),
        "o2_demand_kg": Metric("Oxygen demand", "kg", "low", "Of the fish"),
        "o2_shortfall_kg": Metric("Oxygen shortfall", "kg", "low", "Oxygen that the fish lacked"),
        "o2_store_needed_kg": Metric(
            "Oxygen store needed",
            "kg",
            "low",
            "The smallest that, starting full, never runs dry; empty if less is made than needed",
        ),
    }

    def problems(self, option: Option) -> Iterator[str]:
        yield from super().problems(option)
        for name in ("growth", "stages") if has_fish(option) else ():
            if getattr(option.plant.fish, name) is None:
                yield f"fish.{name}: is required with fish.count. Add it under [fish]."

    def mismatches(self, option: Option) -> Iterator[str]:
        if has_fish(option) and not option.of_kind("electrolyser"):
            yield (
                f"Option '{option.label}' has no electrolyser, so nothing makes its fish's oxygen."
            )

    def measure(
        self, plant: PlantValues, ledger: Ledger, costs: Costs, total: Total
    ) -> dict[str, Floats]:
        # A store that must hold a lasting deficit only puts off the day.
        is_enough = total("h2_produced_kg") * O2_KG_PER_H2_KG >= total("o2_demand_kg")
        return {
            "o2_store_needed_kg": np.where(is_enough, ledger.o2_peak_gap_kg, np.nan),
            **_costs_per_kg(costs, plant.values["fish.harvest_kg_per_year"], plant.span),
        }

    def at_risk(self, option: Option) -> bool:
        return has_fish(option)

    def given_kwh(self, option: Option, lives: Judged) -> float | None:
        is_drawn_on = lives.metrics["o2_store_needed_kg"].any()
        return None if is_drawn_on else 0.0

    def flatteries(self, option: Option, lives: Judged) -> dict[str, bool]:
        is_priced = lives.yearly_mean("cost_oxygen_shortfall").any()
        return {"lacks_unpriced_oxygen": bool(lives.metrics["o2_shortfall_kg"].any() > is_priced)}
