"""Diesel generators, and their fuel."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import AfterValidator

from mcrisk.arrays import Floats
from mcrisk.components.base import CostLine, Kind, Quantity, Total, running_hours
from mcrisk.components.component import PlantValues
from mcrisk.components.equipment import Running, check_pairs_by_load
from mcrisk.components.prices import Price
from mcrisk.keys import key, money
from mcrisk.ledger import Ledger
from mcrisk.metrics import Metric

if TYPE_CHECKING:
    from mcrisk.finance.costs import Costs
    from mcrisk.study.model import Study


_MOST_L_PER_KWH = 5.0
_HIGHEST_LISTED_LOAD = 1.1  # data sheets give an hour's overload too
_BEYOND_FULL_LOAD = 2.0
_LOWEST_LIKELY_CO2_TAX = 10.0
_ROUNDING = 1e-9


def _checked_fuel_curve(points: list[list[float]]) -> list[list[float]]:
    check_pairs_by_load(points, "litres for each kWh, such as [[0.25, 0.36], [1.0, 0.28]]")
    if not all(0 < load <= _HIGHEST_LISTED_LOAD for load, _ in points):
        raise ValueError("each load is a share of the rating, above 0. Write 0.25 for 25%.")
    if not all(0 < l_per_kwh <= _MOST_L_PER_KWH for _, l_per_kwh in points):
        raise ValueError(
            "fuel is in litres for each kWh, such as 0.3. Divide litres an hour by the kW at that "
            "load, or g/kWh by 840."
        )
    if any(math.prod(first) > math.prod(second) for first, second in pairwise(points)):
        raise ValueError("it would burn fewer litres an hour at a higher load. Check the figures.")
    return points


class DieselKeys(Running):
    """A generator. Give `fuel_curve`, or else `l_per_kwh` and any idle fuel."""

    power_kw: float = key(0.0, "kW", "Electrical rating", ge=0)
    l_per_kwh: float = key(0.3, "l/kWh", "Fuel for the energy delivered", ge=0)
    idle_l_per_kw_hour: float = key(
        0.0, "l/kW an hour", "Fuel by rated kW of each running machine", ge=0
    )
    fuel_curve: Annotated[list[list[float]], AfterValidator(_checked_fuel_curve)] | None = key(
        None,
        "share, l/kWh",
        "`[[load, l_per_kwh], …]` of one machine, as on a data sheet. Litres an hour are linear "
        "between the pairs, and go on along the outer segments beyond them",
    )
    curve_scale: float = key(1.0, "", "Multiplies that fuel, and can be uncertain", gt=0)
    co2_kg_per_l: float = key(2.67, "kg/l", "Emission factor", ge=0)
    min_load: float = key(0.0, "share", "The least that a running machine gives", ge=0, le=1)
    min_run_hours: float = key(0.0, "h", "The shortest run after a start", ge=0)
    start_failure: float = key(
        0.0, "share", "Chance that a start fails. That is a breakdown, for `mttr_hours`", ge=0, le=1
    )

    def litres_per_kw_hour(self) -> list[list[float]] | None:
        """By load, for each kW of rating, from standstill to beyond full load."""
        if self.fuel_curve is None:
            return None
        load, l_per_kwh = np.transpose(self.fuel_curve)
        litres = load * l_per_kwh
        slope = np.diff(litres) / np.diff(load)
        idle = [0.0, litres[0] - slope[0] * load[0]]
        beyond = [_BEYOND_FULL_LOAD, litres[-1] + slope[-1] * (_BEYOND_FULL_LOAD - load[-1])]
        return [idle, *np.column_stack([load, litres]).tolist(), beyond]


class DieselPrice(Price):
    base_key, is_required = "per_l", True

    per_l: float | None = money(
        None, "{currency}/l", "Diesel, without CO2 tax", unset="required with a generator", ge=0
    )


class Co2Price(Price):
    base_key = "per_t"

    per_t: float = money(0.0, "{currency}/t", "CO2 tax, on what generators emit", ge=0)


class Diesel(Kind):
    name, role, table = "diesel", "supplier", DieselKeys
    label, one = "generator", "a generator"
    colour = "#6b7785"
    in_every_study = is_bought_in = is_machine = is_pooled = True
    prices = {"diesel": DieselPrice, "co2": Co2Price}
    alternatives = (
        (("{}.l_per_kwh",), ("{}.fuel_curve", "{}.curve_scale")),
        (("{}.idle_l_per_kw_hour",), ("{}.fuel_curve", "{}.curve_scale")),
    )
    quantities = {
        "kwh": Quantity("Energy from generators", "kWh", "diesel_kwh"),
        "to_battery_kwh": Quantity(
            "The part of that which charged batteries",
            "kWh",
            "diesel_to_battery_kwh",
            label="To batteries",
        ),
        "to_electrolyser_kwh": Quantity(
            "The part of it that fed electrolysers", "kWh", label="To electrolysers"
        ),
        "dumped_kwh": Quantity(
            "The part of it that nothing could take", "kWh", "dumped_kwh", label="Dumped"
        ),
        **running_hours("diesel", "a generator"),
        "starts": Quantity("Starts of its machines", "number", label="Starts"),
        "fuel_l": Quantity("Diesel burned", "l", "diesel_l", label="Fuel"),
        "co2_t": Quantity(
            "CO2 from generators, which is taxed", "t", "diesel_co2_t", "co2_t", label="CO2"
        ),
    }
    shared_quantities = {"diesel_worst_month_l": "Diesel burned in the year's worst month"}
    cost_lines = {
        "diesel": CostLine("Diesel", "diesel_l", "prices.diesel", is_fuel=True, colour="#6b7785"),
        "co2_tax": CostLine("CO2 tax", "diesel_co2_t", "prices.co2", colour="#1d2733"),
    }
    in_pairings = ("kwh", "hours")
    emission_metrics = ("diesel_l", "diesel_kwh")
    metrics = {
        "diesel_kwh": Metric("Diesel energy", "kWh", "low", "Delivered to the bus"),
        "diesel_l": Metric("Diesel burned", "l", "low", "With idle fuel"),
        "diesel_worst_month_l": Metric(
            "Worst month of diesel", "l", "low", "In one calendar month"
        ),
        "dumped_kwh": Metric("Dumped energy", "kWh", "low", "Generator output that nothing took"),
        "diesel_hours": Metric(
            "Generator hours",
            "h",
            "low",
            "Hours in which a generator ran, summed over the components",
        ),
    }

    def measure(
        self, _: PlantValues, ledger: Ledger, _costs: Costs, _total: Total
    ) -> dict[str, Floats]:
        return {"diesel_worst_month_l": ledger.yearly["diesel_worst_month_l"].max(axis=1)}

    def notices(self, study: Study) -> Iterator[str]:
        for option in study.options.values():
            prices: Any = option.plant.prices
            schedule = prices.co2.by_year
            path = f"prices.co2.{'by_year' if schedule else 'per_t'}"
            if 0 < (tax := max(schedule or [option.base[path]])) < _LOWEST_LIKELY_CO2_TAX:
                yield (
                    f"{path} is {tax:g} a tonne, which looks like a tax per kg. "
                    f"Write {1000 * tax:g}."
                )
        for _, generator in study.of_kind(self.name):
            keys = generator.keys
            if (litres := keys.litres_per_kw_hour()) and litres[0][1] < -_ROUNDING:
                yield (
                    f"{generator.path('fuel_curve')} is so steep at its start that it burns "
                    "nothing at a low load. Check its figures, or add a lower load."
                )
            if keys.idle_l_per_kw_hour and "l_per_kwh" not in keys.model_fields_set:
                yield (
                    f"{generator.path('idle_l_per_kw_hour')} is set without l_per_kwh, so it adds "
                    f"to the default of {keys.l_per_kwh:g} L/kWh, and no fuel_curve is used. "
                    f"Set {generator.path('l_per_kwh')} too."
                )

    def doubts(self, study: Study) -> Iterator[str]:
        for option, generator in study.of_kind(self.name):
            path = generator.path("idle_l_per_kw_hour")
            has_none = option.base[path] == 0 and generator.keys.fuel_curve is None
            if option.of_role("storage") and has_none:
                yield (
                    f"Option '{option.label}' has a battery and a generator with no idle fuel, so "
                    f"the battery gets no credit for stopping it. Set {path}."
                )
