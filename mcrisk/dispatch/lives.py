"""Whole lives: the kernel year after year, and the ledger that it leaves."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from mcrisk.arrays import Floats, Ints, Values, all_zero
from mcrisk.dispatch import settings
from mcrisk.dispatch.breakdowns import wind_up
from mcrisk.dispatch.kernel import TRACED, Fleet, Months, ShareOut, on_this_core, run_months
from mcrisk.dispatch.slots import PEAKS, RUNNING, SLOT, TOTALS
from mcrisk.dispatch.turbine import segments_of
from mcrisk.dispatch.wear import Wear
from mcrisk.dispatch.weather import Pool
from mcrisk.ledger import QUANTITIES, Ledger
from mcrisk.progress import OnProgress
from mcrisk.series.curves import PowerCurve
from mcrisk.study.schema import COMPONENTS, Plant
from mcrisk.timebase import HOURS_PER_DAY, HOURS_PER_YEAR, hours_in_months

_KG_PER_T = 1000.0
_DUST = 1e-6  # of a year's kWh or kg: far above rounding, and far below what counts
_YEARLY_SLOTS = (*TOTALS, *PEAKS)
_STORES = ("h2_stored_kg", "o2_stored_kg")
_NOTHING = np.zeros((1, HOURS_PER_YEAR))


@dataclass(frozen=True)
class Group:
    """Lives of one option that share their hourly series.

    Attributes:
        values: each life's value for every physical path.
        plant: for what is no number, and so the same in every life.
        load_kw, o2_demand_kg: project years × hours, before each life's own factor.
        wind_pool_ms, solar_pool: weather years × hours, or None where they play no part.
        wind_years: lives × project years or their seasons, the row of the pool that each meets.
        failures: the number that settles each life's breakdowns, or NaN for none.
    """

    values: Values
    plant: Plant
    load_kw: Floats
    o2_demand_kg: Floats | None
    curve: PowerCurve | None
    wind_pool_ms: Floats | None
    solar_pool: Floats | None
    wind_years: Ints
    failures: Floats


def dispatch(
    group: Group, on_progress: OnProgress | None = None, share_out: ShareOut = on_this_core
) -> Ledger:
    fleet, wear = start(group)
    table, values = fleet.table, group.values
    h2_initial_kg, o2_initial_kg = (table[:, SLOT[name]].copy() for name in _STORES)
    shape = len(group.load_kw), len(table)
    by_year: dict[str, Floats] = defaultdict(lambda: np.zeros(shape))
    totals = np.empty((len(_YEARLY_SLOTS), len(table)))
    for year in _run_years(group, fleet, wear, None, share_out):
        totals[:] = table[:, : len(_YEARLY_SLOTS)].T
        found = _year_of(totals, fleet, group, year)
        for name in QUANTITIES:
            if found[name].any():  # in most plants, most quantities need no room
                by_year[name][year] = found[name]
        _wear_a_year(wear, values, found)
        if on_progress:
            on_progress((year + 1) / len(group.load_kw))

    replacements, remaining_life = {}, {}
    for name, own in wear.items():
        if own.wears_out:
            built = values[f"{name}.{COMPONENTS[name].size_key}"] > 0
            replaced, remaining = own.replacements()
            replacements[name], remaining_life[name] = replaced * built[:, None], remaining * built
    has_deliveries = values["hydrogen_delivery.enabled"] == 1
    needed_kg = np.where(has_deliveries, np.nan, table[:, SLOT["h2_peak_gap_kg"]])
    # A store whose surplus is sold is refilled only so far.
    refilled = np.where(values["sales.hydrogen"] == 1, values["sales.reserve_fill"], 1.0)
    needed_kg /= np.where(refilled > 0, refilled, np.nan)
    return Ledger(
        yearly={name: by_year.get(name, all_zero(shape, totals)).T for name in QUANTITIES},
        replacements=replacements,
        remaining_life=remaining_life,
        h2_initial_kg=h2_initial_kg,
        h2_store_needed_kg=np.where(values["fuel_cell.power_kw"] > 0, needed_kg, 0.0),
        o2_initial_kg=o2_initial_kg,
        o2_peak_gap_kg=table[:, SLOT["o2_peak_gap_kg"]].copy(),
        lost_hours=np.roll(fleet.lost_hours, group.plant.start_month - 1, axis=1),
    )


def trace(group: Group) -> dict[str, Floats]:
    """Every hour of a group of one life: its flows, and its stocks at the end of the hour."""
    fleet, wear = start(group)
    hours, load_kwh = np.empty((*group.load_kw.shape, len(TRACED))), np.empty(group.load_kw.shape)
    for year in _run_years(group, fleet, wear, hours, on_this_core):
        load_kwh[year] = group.load_kw[year] * fleet.table[0, SLOT["load_factor"]]
        totals = np.zeros((len(_YEARLY_SLOTS), 1))
        totals[: len(TOTALS), 0] = hours[year, :, : len(TOTALS)].sum(axis=0)
        _wear_a_year(wear, group.values, _year_of(totals, fleet, group, year))
    traced = dict(zip(TRACED, hours.reshape(-1, len(TRACED)).T, strict=True))
    return {"load_kwh": load_kwh.ravel(), **_with_unit_hours(traced)}


def start(group: Group) -> tuple[Fleet, dict[str, Wear]]:
    """The lives as the first hour finds them."""
    values, curve = group.values, group.curve
    wear = {name: Wear(name, values) for name in COMPONENTS}
    table = settings.starting_table(values, group.plant, curve)
    settings.fill(table, settings.yearly_slots(values, curve, 0, _ages(wear)))
    clocks = wind_up(table, values, group.failures)
    points = (curve.speed_ms, curve.power_kw) if curve else (np.zeros(1), np.zeros(1))
    curves = settings.curves_of(group.plant, values)
    fleet = Fleet(
        table=table,
        clocks=clocks,
        lost_hours=np.zeros((len(table), 12, HOURS_PER_DAY), np.uint16),
        built=settings.rules_needed(table, group.plant, curves),
        power_curve=segments_of(*points),
        curves=curves,
    )
    return fleet, wear


def _run_years(
    group: Group, fleet: Fleet, wear: Mapping[str, Wear], hours: Floats | None, share_out: ShareOut
) -> Iterator[int]:
    """Yields each year when it is run. The caller adds it to `wear`."""
    solar = _NOTHING if group.solar_pool is None else group.solar_pool
    pool = Pool(np.zeros_like(solar) if group.wind_pool_ms is None else group.wind_pool_ms, solar)
    rows = group.wind_years.reshape(len(fleet.table), len(group.load_kw), -1)
    if group.wind_pool_ms is None and group.solar_pool is None:
        rows = np.zeros_like(rows[:, :, :1])
    edges = np.cumsum([0, *hours_in_months(group.plant.start_month, 12)], dtype=np.int64)
    season_months, changes = 12 // rows.shape[2], settings.changes_by_year(group.values)
    periods = settings.periods_between_stops(group.plant.electrolyser.stops_per_year)
    for year, load_kw in enumerate(group.load_kw):
        o2_kg = _NOTHING[0] if group.o2_demand_kg is None else group.o2_demand_kg[year]
        if year and changes:
            slots = settings.yearly_slots(group.values, group.curve, year, _ages(wear))
            settings.fill(fleet.table, slots)
        fleet.table[:, : len(_YEARLY_SLOTS)] = 0.0
        traced = np.empty((0, len(TRACED))) if hours is None else hours[year]
        for season, weather_year in enumerate(rows[:, year].T):
            first, end = season * season_months, (season + 1) * season_months
            start_hour = float(year * HOURS_PER_YEAR)
            months = Months(start_hour, edges, first, end, pool, load_kw, o2_kg, periods, traced)
            run_months(fleet, months, weather_year, share_out)
        yield year


def _year_of(totals: Floats, fleet: Fleet, group: Group, year: int) -> dict[str, Floats]:
    """A year's quantities, with those that follow from others and need no place in the loop."""

    def slot(name: str) -> Floats:
        return fleet.table[:, SLOT[name]]

    totals[totals < _DUST] = 0.0
    found = _with_unit_hours(dict(zip(_YEARLY_SLOTS, totals, strict=True)))
    diesel_l = found["diesel_kwh"] * group.values["diesel.l_per_kwh"]
    diesel_l += found["diesel_unit_hours"] * slot("diesel_l_per_unit_hour")
    diesel_co2_t = diesel_l * group.values["diesel.co2_kg_per_l"] / _KG_PER_T
    grid_co2_t = found["grid_kwh"] * group.values["grid.co2_kg_per_kwh"] / _KG_PER_T
    return found | {
        "load_kwh": slot("load_factor") * group.load_kw[year].sum(),
        "diesel_l": diesel_l,
        "diesel_co2_t": diesel_co2_t,
        "co2_t": diesel_co2_t + grid_co2_t,
        **{name: np.where(slot(name) < _DUST, 0.0, slot(name)) for name in _STORES},
    }


def _with_unit_hours(found: dict[str, Floats]) -> dict[str, Floats]:
    for name in RUNNING:
        further = found.pop(f"{name}_further_unit_hours")
        found[f"{name}_unit_hours"] = found[f"{name}_hours"] + further
    return found


def _ages(wear: Mapping[str, Wear]) -> dict[str, Floats]:
    return {name: own.age_years for name, own in wear.items()}


def _wear_a_year(wear: Mapping[str, Wear], values: Values, year: Mapping[str, Floats]) -> None:
    removed_kwh = year["battery_out_kwh"] / values["battery.discharge_efficiency"]
    capacity_kwh = values["battery.capacity_kwh"]
    cycles = removed_kwh / np.where(capacity_kwh > 0, capacity_kwh, np.inf)
    for name, own in wear.items():
        hours = year[f"{name}_unit_hours"] / values[f"{name}.units"] if name in RUNNING else 0.0
        own.add_year(hours, cycles)
