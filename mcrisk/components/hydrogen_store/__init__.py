"""Hydrogen stores, and the deliveries that fill them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from mcrisk.arrays import NOISE_SHARE, Floats, first_if_repeated, from_year_0
from mcrisk.components.base import CostLine, Quantity, Stock, Total, nothing_to_hold_back_for
from mcrisk.components.component import ComponentValues, PlantValues
from mcrisk.components.equipment import Delivery, HoldingBack
from mcrisk.components.gas_store import (
    GasStore,
    GasStoreKeys,
    capacity_kg,
    cost_of_trips,
    fill_kg,
    running_out,
    share_of_capacity,
    when_filled,
)
from mcrisk.components.prices import Price
from mcrisk.gases import H2_KG_PER_NM3
from mcrisk.keys import key, money
from mcrisk.ledger import Ledger
from mcrisk.metrics import Metric
from mcrisk.series.file_keys import HourlyFile

if TYPE_CHECKING:
    from mcrisk.finance.costs import Costs
    from mcrisk.stats.verdict import Judged
    from mcrisk.study.model import Study
    from mcrisk.study.option import Option

_NOTABLE_SHARE_FROM_FILL = 0.05
_YEARS_OF_DECLINE = 5
_NOTABLE_YEARLY_DECLINE = 0.01  # of the initial fill


class HydrogenStoreKeys(GasStoreKeys, HoldingBack):
    """Holds hydrogen. Several stores share a manifold, and are equally full.

    The initial fill is bought with it.
    """

    kg_per_nm3 = H2_KG_PER_NM3

    leakage_per_day: float = key(0.0, "share a day", "Loss, of the content", ge=0, lt=1)


class HydrogenDelivery(Delivery):
    """Fills the stores with bought hydrogen. Without this table there are no deliveries."""


class HydrogenDemand(HourlyFile):
    """Hydrogen that is drawn from the stores for others, such as boats."""

    is_optional = True
    kind, base_key, title = "hydrogen", "kg_per_day", "hydrogen demand"

    kg_per_day: float | None = key(
        None, "kg a day", "An even demand", unset="required, or `file`", ge=0
    )
    scale: float = key(1.0, "", "Multiplies the demand", ge=0)


class HydrogenPrice(Price):
    base_key, is_required = "per_kg", True

    per_kg: float | None = money(
        None, "{currency}/kg", "Hydrogen that is bought", unset="required with a store", ge=0
    )


def _bought_kg(plant: PlantValues, ledger: Ledger) -> Floats | None:
    delivered_kg = ledger.yearly["h2_delivered_kg"]
    if not (ledger.h2_initial_kg.any() or first_if_repeated(delivered_kg).any()):
        return None
    fills_kg = when_filled(plant.of_kind("hydrogen_store"), ledger.h2_initial_kg, ledger.years)
    return fills_kg + from_year_0(delivered_kg)


def _filled_kg(store: ComponentValues, ledger: Ledger) -> Floats:
    """A store pays for its initial fill, and for deliveries by its capacity."""
    in_service = store.span.by_year(ledger.years)
    return fill_kg(store, ledger.years) + in_service * capacity_kg(store)[:, None]


def has_deliveries(option: Option) -> bool:
    return option.has("hydrogen_delivery.enabled")


def _lives_off_fill(option: Option, lives: Judged) -> bool:
    """The fill gave a notable share of what was burned, or is still running down at the end."""
    bought_kg = lives.metrics["h2_bought_kg"].mean()
    if has_deliveries(option) or not bought_kg:
        return False
    stored_kg = np.append(bought_kg, lives.yearly_mean("h2_stored_kg"))
    notable_kg = _NOTABLE_SHARE_FROM_FILL * lives.yearly_mean("h2_burned_kg").sum()
    declines = -np.diff(stored_kg)[-_YEARS_OF_DECLINE:] > _NOTABLE_YEARLY_DECLINE * stored_kg[0]
    # The yearly means also fall as lives end early.
    may_end = any(event.ends_project for event in option.plant.events.values())
    runs_down = declines.sum() == _YEARS_OF_DECLINE and not may_end
    return bool(bought_kg - lives.metrics["h2_final_kg"].mean() > notable_kg or runs_down)


class HydrogenStore(GasStore):
    name, table = "hydrogen_store", HydrogenStoreKeys
    label, one, carrier = "hydrogen store", "a hydrogen store", "hydrogen"
    tables = {"hydrogen_delivery": HydrogenDelivery, "hydrogen_demand": HydrogenDemand}
    prices = {"hydrogen": HydrogenPrice}
    quantities = {
        "kwh": Quantity(
            "Hydrogen given to fuel cells, by its lower heating value",
            "kWh",
            label="Energy in hydrogen given",
        ),
        "leaked_kg": Quantity("Hydrogen that leaked", "kg", label="Leaked"),
    }
    shared_quantities = {
        "h2_produced_kg": "Hydrogen made",
        "h2_burned_kg": "Hydrogen used by fuel cells",
        "h2_leaked_kg": "Hydrogen that leaked from the stores",
        "h2_sold_kg": "Hydrogen sold",
        "h2_delivered_kg": "Hydrogen delivered, without the initial fill",
        "deliveries": "Number of deliveries",
        "h2_shortfall_kg": "Hydrogen that fuel cells wanted and the stores lacked",
        "h2_shortfall_unserved_kg": "The part of that which would have served lost load",
        "h2_demand_unmet_kg": "Hydrogen that boats wanted and did not get",
        "h2_stored_kg": "Hydrogen in the stores at the end of the year",
    }
    cost_lines = {
        "hydrogen": CostLine(
            "Hydrogen bought",
            _bought_kg,
            "prices.hydrogen",
            is_fuel=True,
            colour="#009e73",
            weight=_filled_kg,
        ),
        "deliveries": CostLine(
            "Delivery trips",
            cost_of_trips("hydrogen_delivery", "deliveries"),
            is_fuel=True,
            colour="#999933",
            weight=_filled_kg,
        ),
    }
    stock = Stock("h2", "h2_stored_kg", "h2_shortfall_kg", "h2_store_needed_kg", ("h2_bought_kg",))
    risks = {"any_h2_shortfall": running_out("hydrogen", stock.shortfall)}
    risks_in_every_study = True
    only_with = {"h2_demand_unmet_kg": "hydrogen_demand."}
    origins = {"delivered_hydrogen": ("Delivered hydrogen", "#009e73")}
    metrics = {
        "h2_shortfall_kg": Metric(
            "Storage shortfall",
            "kg",
            "low",
            "Hydrogen that the fuel cell would have burned, within its rating, "
            "but the store lacked",
        ),
        "h2_shortfall_unserved_kg": Metric(
            "Shortfall that lost load", "kg", "low", "The part that would have served lost load"
        ),
        "h2_shortfall_covered_kg": Metric(
            "Shortfall that diesel covered", "kg", "low", "The rest of the storage shortfall"
        ),
        "h2_store_needed_kg": Metric(
            "Store needed",
            "kg",
            "low",
            "The smallest store that, starting full, never runs dry; empty with deliveries",
        ),
        "h2_demand_unmet_kg": Metric("Unmet hydrogen demand", "kg", "low", "Of `hydrogen_demand`"),
        "h2_bought_kg": Metric("Hydrogen bought", "kg", "low", "Deliveries and the initial fill"),
        "h2_leaked_kg": Metric("Hydrogen leaked", "kg", "low", "From the store"),
        "h2_final_kg": Metric("Hydrogen left", "kg", "high", "In the store at the end of the life"),
        "deliveries": Metric("Deliveries", "number", "low", "Without the initial fill"),
    }

    def needs_access(self, option: Option) -> bool:
        return has_deliveries(option)

    def brought_in(self, store: ComponentValues, total: Total) -> dict[str, Floats]:
        share = share_of_capacity(store)
        return {
            "made": np.maximum(total("h2_produced_kg") - total("h2_sold_kg"), 0) * share,
            "delivered_hydrogen": total("h2_delivered_kg") * share,
            "initial_fill": capacity_kg(store) * store["initial_fill"],
        }

    def measure(
        self, plant: PlantValues, ledger: Ledger, _costs: Costs, total: Total
    ) -> dict[str, Floats]:
        shortfall_kg = total("h2_shortfall_kg")
        covered_kg = shortfall_kg - total("h2_shortfall_unserved_kg")
        return {
            "h2_shortfall_covered_kg": np.where(
                covered_kg > NOISE_SHARE * shortfall_kg, covered_kg, 0
            ),
            "h2_store_needed_kg": ledger.h2_store_needed_kg,
            "h2_bought_kg": ledger.h2_initial_kg + total("h2_delivered_kg"),
            "h2_final_kg": ledger.yearly["h2_stored_kg"][
                np.arange(ledger.lives), plant.span.last.astype(np.int64) - 1
            ],
        }

    def notices(self, study: Study) -> Iterator[str]:
        yield from super().notices(study)
        delivered_to = list(filter(self.needs_access, study.options.values()))
        if delivered_to and not any(option.of_kind(self.name) for option in delivered_to):
            yield (
                "hydrogen_delivery has no effect, since no option that has it has a hydrogen store."
            )

    def mismatches(self, option: Option) -> Iterator[str]:
        is_refilled = option.of_kind("electrolyser") or self.needs_access(option)
        if option.of_kind(self.name) and option.of_kind("fuel_cell") and not is_refilled:
            yield (
                f"Nothing refills the hydrogen store of option '{option.label}': it has no "
                "electrolyser or deliveries."
            )
        has_other = len(option.of_kind("fuel_cell")) < sum(
            p.kind.supplies for p in option.components.values()
        )
        for store in option.of_kind(self.name):
            is_needed = option.of_kind("fuel_cell") and (has_other or option.plant.hydrogen_demand)
            if option.uses(store.path("hold_back")) and not is_needed:
                yield nothing_to_hold_back_for(store, option)

    def problems(self, option: Option) -> Iterator[str]:
        yield from super().problems(option)
        prices: Any = option.plant.prices
        price = prices.hydrogen_sale
        if self.sells(option) and price.per_kg is None and not price.by_year:
            yield "prices.hydrogen_sale.per_kg: is required with hydrogen_demand. Add it."

    def sells(self, option: Option) -> bool:
        return bool(option.plant.hydrogen_demand and option.of_kind(self.name))

    def at_risk(self, option: Option) -> bool:
        return bool(option.of_kind("fuel_cell"))

    def given_kwh(self, option: Option, lives: Judged) -> float | None:
        is_buffer_for_sales = self.sells(option) or (
            option.plant.sales.hydrogen and not self.at_risk(option)
        )
        return None if is_buffer_for_sales else float(lives.yearly_mean("fuel_cell_kwh").sum())

    def flatteries(self, option: Option, lives: Judged) -> dict[str, bool]:
        return {"lives_off_initial_fill": _lives_off_fill(option, lives)}
