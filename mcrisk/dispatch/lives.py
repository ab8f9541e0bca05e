"""Whole lives: the kernel year after year, and the ledger that it leaves."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mcrisk.arrays import Floats, Ints, Values
from mcrisk.dispatch.kernel import TRACED, run_year
from mcrisk.dispatch.settings import rules_needed, starting_table
from mcrisk.dispatch.slots import SLOT, TOTALS
from mcrisk.dispatch.turbine import Segments, segments_of
from mcrisk.dispatch.wear import wear_out
from mcrisk.ledger import QUANTITIES, Ledger
from mcrisk.series.curves import PowerCurve
from mcrisk.study.schema import COMPONENTS
from mcrisk.timebase import HOURS_PER_YEAR

_KG_PER_T = 1000.0
_DUST = 1e-6  # of a year's kWh or kg: far above rounding, and far below what counts
_YEARLY_SLOTS = (*TOTALS, "h2_stored_kg")


@dataclass(frozen=True)
class Batch:
    """Lives of one option that share their hourly series.

    Attributes:
        values: each life's value for every physical path.
        load_kw: project years × hours, before each life's own factor.
        wind_pool_ms: wind years × hours, or None with no turbines.
        wind_years: lives × project years, the row of the pool that each meets.
    """

    values: Values
    load_kw: Floats
    curve: PowerCurve | None
    wind_pool_ms: Floats | None
    wind_years: Ints

    def wind(self) -> tuple[Segments, Floats, Ints]:
        """The wind as the kernel takes it. With no turbines, that is one calm year."""
        if self.curve is None or self.wind_pool_ms is None:
            nothing = segments_of(np.zeros(1), np.zeros(1))
            return nothing, np.zeros((1, HOURS_PER_YEAR)), np.zeros_like(self.wind_years)
        segments = segments_of(self.curve.speed_ms, self.curve.power_kw)
        return segments, self.wind_pool_ms, self.wind_years


def dispatch(batch: Batch, year_done: Callable[[], None] = lambda: None) -> Ledger:
    table = starting_table(batch.values, batch.curve)
    built, (segments, pool_ms, wind_years) = rules_needed(table), batch.wind()
    h2_initial_kg = table[:, SLOT["h2_stored_kg"]].copy()
    yearly = {name: np.empty(wind_years.shape) for name in _YEARLY_SLOTS}
    for year, load_kw in enumerate(batch.load_kw):
        run_year(table, built, segments, pool_ms, wind_years[:, year], load_kw)
        for name in _YEARLY_SLOTS:
            yearly[name][:, year] = table[:, SLOT[name]]
        year_done()
    for quantity in yearly.values():
        quantity[quantity < _DUST] = 0.0
    yearly |= _derived(yearly, table, batch)

    wear = {name: _wear(name, batch.values, yearly) for name in COMPONENTS}
    worn = {name: pair for name, pair in wear.items() if pair is not None}
    has_deliveries = batch.values["hydrogen_delivery.enabled"] == 1
    has_fuel_cell = table[:, SLOT["fuel_cell_kw"]] > 0
    return Ledger(
        yearly={name: yearly[name] for name in QUANTITIES},
        replacements={name: replacements for name, (replacements, _) in worn.items()},
        remaining_life={name: remaining for name, (_, remaining) in worn.items()},
        h2_initial_kg=h2_initial_kg,
        h2_store_needed_kg=np.where(
            has_deliveries & has_fuel_cell, np.nan, table[:, SLOT["h2_peak_gap_kg"]]
        ),
    )


def trace(batch: Batch) -> dict[str, Floats]:
    """Every hour of a batch of one life: its flows, and its stocks at the end of the hour."""
    table = starting_table(batch.values, batch.curve)
    built, (segments, pool_ms, wind_years) = rules_needed(table), batch.wind()
    hours = np.empty((*batch.load_kw.shape, len(TRACED)))
    for year, load_kw in enumerate(batch.load_kw):
        run_year(table, built, segments, pool_ms, wind_years[:, year], load_kw, hours[year])
    traced = {name: hours[:, :, slot].ravel() for slot, name in enumerate(TRACED)}
    return {"load_kwh": batch.load_kw.ravel() * table[0, SLOT["load_factor"]], **traced}


def _derived(yearly: dict[str, Floats], table: Floats, batch: Batch) -> dict[str, Floats]:
    """Quantities that are proportional to others, and so need no place in the hour loop."""

    def slot(name: str) -> Floats:
        return table[:, [SLOT[name]]]

    def value(path: str) -> Floats:
        return batch.values[path][:, None]

    idle_l_per_hour = value("diesel.idle_l_per_kw_hour") * slot("diesel_kw")
    diesel_l = yearly["diesel_kwh"] * value("diesel.l_per_kwh")
    diesel_l += yearly["diesel_hours"] * idle_l_per_hour
    return {
        "load_kwh": slot("load_factor") * batch.load_kw.sum(axis=1),
        "diesel_l": diesel_l,
        "co2_t": diesel_l * value("diesel.co2_kg_per_l") / _KG_PER_T,
        "h2_produced_kg": yearly["electrolyser_kwh"] * slot("electrolyser_kg_per_kwh"),
        "h2_burned_kg": yearly["fuel_cell_kwh"] * slot("fuel_cell_kg_per_kwh"),
    }


def _wear(
    component: str, values: Values, yearly: dict[str, Floats]
) -> tuple[Floats, Floats] | None:
    life_years = values[f"{component}.life_years"]
    life_hours = values.get(f"{component}.life_hours", np.full_like(life_years, np.nan))
    if np.isnan(life_years).all() and np.isnan(life_hours).all():
        return None
    hours = yearly.get(f"{component}_hours", np.zeros_like(yearly["load_kwh"]))
    built = values[f"{component}.{COMPONENTS[component].size_key}"] > 0
    replacements, remaining = wear_out(life_years, life_hours, hours)
    return replacements * built[:, None], remaining * built
