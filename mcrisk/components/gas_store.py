"""What the stores of hydrogen and of oxygen share. Those of one gas are equally full."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from mcrisk.arrays import Floats, from_year_0
from mcrisk.components.base import Kind
from mcrisk.components.component import ComponentValues, PlantValues
from mcrisk.components.equipment import Equipment
from mcrisk.components.service import in_year
from mcrisk.keys import key, money
from mcrisk.ledger import Ledger
from mcrisk.metrics import SHORTFALL_COUNTS_ABOVE_KG, RiskEntry

if TYPE_CHECKING:
    from mcrisk.study.model import Study
    from mcrisk.study.option import Option


_COST_INDEX_OF_2001 = 394
_TURTON_LOW_KW, _TURTON_HIGH_KW = 450.0, 3000.0


class GasStoreKeys(Equipment):
    """A tank, with the compressor that fills it."""

    size_key = "capacity_kg"
    rating_keys = ("capacity_kg",)
    capex_key = "capex_per_kg"
    kg_per_nm3: ClassVar[float]

    capacity_kg: float = key(0.0, "kg", "Usable capacity", ge=0)
    initial_fill: float = key(1.0, "share", "Content at the start", ge=0, le=1)
    capex_per_kg: float = money(0.0, "{currency}/kg", "Investment", ge=0)
    capex_per_nm3: float = money(0.0, "{currency}/Nm³", "Investment, by normal volume", ge=0)
    compressor_kw: float = money(
        0.0,
        "kW",
        "Adds a compressor's cost, by Turton's correlation for 450–3,000 kW. It takes no power",
        ge=0,
    )
    compressor_factor: float = money(
        2.7, "", "Its bare-module factor: 2.7 in carbon steel, 5.7 in stainless", gt=0
    )


class GasStore(Kind):
    role, in_every_study = "store", True
    needs = {
        "{}.compressor_factor": ("{}.compressor_kw",),
        "finance.cost_index": ("{}.compressor_kw",),
        "finance.per_usd": ("{}.compressor_kw",),
    }
    investment_keys = (*Kind.investment_keys, "capex_per_nm3", "compressor_kw")

    def capex(self, store: ComponentValues) -> Floats:
        by_volume = store.priced_rating / store.keys.kg_per_nm3 * store["capex_per_nm3"]
        return np.asarray(super().capex(store) + by_volume + _compressor_capex(store))

    def problems(self, option: Option) -> Iterator[str]:
        if any(option.uses(store.path("compressor_kw")) for store in option.of_kind(self.name)):
            for name in ("cost_index", "per_usd"):
                if getattr(option.plant.finance, name) is None:
                    yield f"finance.{name}: is required with a compressor. Add it under [finance]."

    def notices(self, study: Study) -> Iterator[str]:
        for path in dict.fromkeys(
            store.path("compressor_kw") for _, store in study.of_kind(self.name)
        ):
            yield from _outside_the_correlation(path, study.likely_values(path))


def cost_of_trips(table: str, quantity: str) -> Callable[[PlantValues, Ledger], Floats | None]:
    def cost(plant: PlantValues, ledger: Ledger) -> Floats | None:
        per_trip = np.nan_to_num(plant.values[f"{table}.cost_per_delivery"])
        return from_year_0(ledger.yearly[quantity] * per_trip[:, None]) if per_trip.any() else None

    return cost


def running_out(gas: str, shortfall: str) -> RiskEntry:
    """`shortfall` is both a metric and a yearly quantity."""
    return RiskEntry(
        label=f"chance of running out of {gas}",
        heading=f"{gas.capitalize()} runs out",
        verb=f"runs out of {gas}",
        metric=shortfall,
        side="above",
        threshold=SHORTFALL_COUNTS_ABOVE_KG,
        yearly_quantity=shortfall,
    )


def capacity_kg(store: ComponentValues) -> Floats:
    return store.rating * store.is_built


def initial_kg(plant: PlantValues, kind: str) -> Floats:
    fills_kg = map(_bought_kg, plant.of_kind(kind))
    return sum(fills_kg, np.zeros(plant.lives))


def share_of_capacity(store: ComponentValues, year: Floats | None = None) -> Floats:
    """Among the stores of its gas; with a `year`, among those that are in service then."""

    def counted_kg(one: ComponentValues) -> Floats:
        return capacity_kg(one) * (year is None or one.span.holds(year))

    whole_kg = np.sum([counted_kg(other) for other in store.of_kind()], axis=0)
    return np.asarray(counted_kg(store) / np.where(whole_kg > 0, whole_kg, np.inf))


def fill_kg(store: ComponentValues, years: int) -> Floats:
    """Lives × years 0…T: its initial content, in the year in which it is paid for."""
    return in_year(_bought_kg(store), store.span.first - 1, years)


def when_filled(stores: Sequence[ComponentValues], in_all_kg: Floats, years: int) -> Floats:
    """The stores' initial content, shared out over those years."""
    fills_kg = sum((fill_kg(store, years) for store in stores), np.zeros((1, years + 1)))
    whole_kg = fills_kg.sum(axis=1, keepdims=True)
    shares = fills_kg / np.where(whole_kg > 0, whole_kg, np.inf)
    return in_all_kg[:, None] * np.where(whole_kg > 0, shares, np.arange(years + 1) == 0)


def _bought_kg(store: ComponentValues) -> Floats:
    """One that is taken over from another plant comes with its content."""
    return capacity_kg(store) * store["initial_fill"] * (store.first_year >= store.whole.span.first)


def _compressor_capex(store: ComponentValues) -> Floats:
    """The bare-module cost by Turton et al., as Røstbø and Torgersen (2022) apply it."""
    power_kw, values = store["compressor_kw"], store.values
    if not power_kw.any():
        return np.zeros(len(power_kw))
    size = np.log10(np.where(power_kw > 0, power_kw, 1.0))
    usd_of_2001 = np.exp(np.log(10) * (2.2897 + 1.3604 * size - 0.1027 * size**2))
    to_today = values["finance.cost_index"] / _COST_INDEX_OF_2001 * values["finance.per_usd"]
    return np.where(power_kw > 0, usd_of_2001 * store["compressor_factor"] * to_today, 0)


def _outside_the_correlation(path: str, sizes_kw: Floats) -> Iterator[str]:
    for side, outside_kw in (
        ("below", sizes_kw[(sizes_kw > 0) & (sizes_kw < _TURTON_LOW_KW)]),
        ("above", sizes_kw[sizes_kw > _TURTON_HIGH_KW]),
    ):
        if outside_kw.size:
            span = " to ".join(
                dict.fromkeys(f"{round(kw, 1):,g}" for kw in np.sort(outside_kw)[[0, -1]])
            )
            yield (
                f"{path} is {span} kW, {side} the {_TURTON_LOW_KW:,.0f}–{_TURTON_HIGH_KW:,.0f} kW "
                "that Turton's correlation was fitted to, so its cost is an extrapolation. If you "
                f"have a quote, add it to {path.replace('compressor_kw', 'capex_fixed')} instead."
            )
