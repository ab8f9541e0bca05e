"""Whole lives: the kernel year after year, and the ledger that it leaves."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from scipy.ndimage import maximum_filter1d

from mcrisk.arrays import Floats, Ints, all_zero
from mcrisk.components.base import Kind
from mcrisk.components.component import PlantValues
from mcrisk.components.equipment import Breakable
from mcrisk.components.gathered import quantities_of
from mcrisk.components.hourly import FORECAST
from mcrisk.kernel.breakdowns import init_failure_clocks
from mcrisk.kernel.fleet import Columns, Fleet
from mcrisk.kernel.forecast import forecast_of
from mcrisk.kernel.kinds import MODULES, SLOT_ROLES, rules_named
from mcrisk.kernel.loop import Months, Plant, ShareOut, Trace, on_this_core, read_only, run_months
from mcrisk.kernel.wear import Wear
from mcrisk.ledger import Ledger
from mcrisk.progress import OnProgress
from mcrisk.timebase import HOURS_PER_DAY, HOURS_PER_YEAR, hours_in_months

SHARED_KEYS = ("access.window_hours", "dispatch.forecast_error_ms")
_NOISE = 1e-6  # of a year's kWh or kg: far above rounding, and far below what counts
_NO_WIND_MS = np.zeros((1, HOURS_PER_YEAR))
_NO_TRACE = Trace(np.empty((0, 0)), np.empty(0, np.int64), 0)

# Each with a value for every life, or for every hour of one.
Quantities: TypeAlias = dict[str, Floats]


@dataclass(frozen=True)
class Group:
    """Lives of one option that share their hourly series.

    Attributes:
        order: the dispatch order, with the names of a pool together.
        kinds: those whose quantities the study reports.
        load_kw: project years × hours, before each life's own factor.
        wind_pool_ms: weather years × hours, or None where the wind plays no part.
        wind_years: lives × project years or their seasons, the row of the pool that each meets.
            All are 0 where the weather plays no part.
        failures: the number that settles each life's breakdowns, or NaN for none.
    """

    plant: PlantValues
    order: Sequence[Sequence[str]]
    kinds: Sequence[Kind]
    load_kw: Floats
    wind_pool_ms: Floats | None
    wind_years: Ints
    failures: Floats


class Run:
    """A group of lives, from their first hour on."""

    def __init__(self, group: Group) -> None:
        self.group, self.fleet = group, Fleet(group.plant, group.order)
        self.parts, fleet = self.fleet.parts, self.fleet
        self.wear = {name: Wear(part) for name, part in self.parts.items()}
        self.clocks, self._stop_hours = init_failure_clocks(fleet, group.failures)
        self.lost_hours = np.zeros((len(fleet.table), 12, HOURS_PER_DAY), np.uint16)
        self._yearly, self._load_kw = self.slots("total", "peak"), read_only(group.load_kw)
        rates = [part.get("degradation_per_year", 0.0) for part in self.parts.values()]
        self._changes = np.any([group.plant.values["load.growth"], *rates])
        self._age(years_gone=0)

    def slots(self, *roles: str) -> Ints:
        every = (self.fleet.bus, *self.fleet.columns.values())
        return np.array([n for columns in every for n in columns.named(*roles).values()], np.int64)

    def begin(self, year: int, fills_ahead: int) -> Plant:
        if year and self._changes:
            self._age(year)
        fleet = self.fleet
        fleet.table[:, self._yearly] = 0.0
        state = fleet.table, fleet.slots_in_use, self.clocks, self._stop_hours, self.lost_hours
        return Plant(*state, fleet.program, fleet.weather_rows, fills_ahead, self._load_kw[year])

    def quantities(
        self, slots: Mapping[int, Floats], year: int
    ) -> tuple[Quantities, dict[str, Quantities]]:
        """The plant's and each component's, from some slots by their number."""

        def named(columns: Columns) -> Quantities:
            return {name: slots[n] for name, n in columns.reported.items() if n in slots}

        shared = named(self.fleet.bus)
        of_plant, by_component = dict(shared), {}
        for name, part in self.parts.items():
            counted = named(self.fleet.columns[name])
            if derived := getattr(MODULES[part.kind.name], "derived", None):
                counted |= derived(part, shared | counted | {"year": np.array(year + 1.0)})
            by_component[name] = counted
            for quantity in counted.keys() & part.kind.counted:
                for total in part.kind.counted[quantity].totals:
                    amount = counted[quantity]
                    of_plant[total] = of_plant[total] + amount if total in of_plant else amount
        return of_plant, by_component

    def add_wear(self, by_component: Mapping[str, Quantities]) -> None:
        for name, counted in by_component.items():
            self.wear[name].add_year(counted)

    def _age(self, years_gone: int) -> None:
        self.fleet.age(years_gone, {name: wear.age_years for name, wear in self.wear.items()})
        self.fleet.derate()


def _years(runs: Sequence[Run], traced: Trace, share_out: ShareOut) -> Iterator[int]:
    """Yields each year when it is run. The caller then adds it to the wear."""
    group, fleets = runs[0].group, [run.fleet for run in runs]
    values, years = group.plant.values, len(group.load_kw)
    wind_ms = forecast_ms = _NO_WIND_MS if group.wind_pool_ms is None else group.wind_pool_ms
    access_ms = _highest_of_window(wind_ms, int(values["access.window_hours"][0]))
    if any(fleet.program.features & FORECAST for fleet in fleets):
        forecast_ms = forecast_of(wind_ms, values["dispatch.forecast_error_ms"][0])
    winds_ms = [*map(read_only, (wind_ms, access_ms, forecast_ms))]
    rows = group.wind_years.reshape(group.plant.lives, years, -1)
    edges = np.cumsum([0, *hours_in_months(group.plant.plant.start_month, 12)], dtype=np.int64)
    season_months, sort_key = 12 // rows.shape[2], fleets[0].sort_key()
    weathers = [None, *(fleet.weather_inputs() for fleet in fleets)]
    fills_ahead = [int(before != weather) for before, weather in pairwise(weathers)]
    for year in range(years):
        plants = [run.begin(year, fills) for run, fills in zip(runs, fills_ahead, strict=True)]
        lives = np.flatnonzero(group.plant.span.holds(year + 1))
        for season, weather_year in enumerate(rows[:, year].T if len(lives) else ()):
            first, end = season * season_months, (season + 1) * season_months
            months = Months._make(
                (float(year * HOURS_PER_YEAR), edges, first, end, *winds_ms, traced)
            )
            run_months(plants, months, lives, weather_year, sort_key, share_out)
        yield year


def _highest_of_window(wind_ms: Floats, hours: int) -> Floats:
    """Of each hour and those before it. A weather year's first hours look back to its last."""
    if hours == 1:
        return wind_ms
    return np.asarray(maximum_filter1d(wind_ms, hours, mode="wrap", origin=(hours - 1) // 2))


def dispatch(
    groups: Sequence[Group],
    on_progress: OnProgress | None = None,
    share_out: ShareOut = on_this_core,
) -> list[Ledger]:
    """Up to `MOST_PLANTS` groups with the same lives, weather, years of service and `SHARED_KEYS`.

    Neighbours with the same sources share the work of turning the weather into power.
    """
    accounts = [_Account(Run(group)) for group in groups]
    for year in _years([account.run for account in accounts], _NO_TRACE, share_out):
        for account in accounts:
            account.add(year)
        if on_progress:
            on_progress((year + 1) / len(groups[0].load_kw))
    return [account.ledger() for account in accounts]


class _Account:
    """The years of a run so far."""

    def __init__(self, run: Run) -> None:
        self.run, self._stocks = run, run.fleet.bus.named("stock")
        self._reported, self._apart = quantities_of(run.group.kinds), _kept_apart(run)
        self._numbers = np.append(run.slots("total", "peak"), [*self._stocks.values()])
        self._shape = len(run.group.load_kw), run.group.plant.lives
        # By component, or "" for the plant. In most plants, most quantities need no room.
        self._by_year: dict[tuple[str, str], Floats] = defaultdict(partial(np.zeros, self._shape))

    def add(self, year: int) -> None:
        run, group = self.run, self.run.group
        slots, is_run = run.fleet.table.T[self._numbers], group.plant.span.holds(year + 1)
        np.putmask(slots, (np.abs(slots) < _NOISE) | ~is_run, 0.0)
        by_number = dict(zip(self._numbers.tolist(), slots, strict=True))
        of_plant, by_component = run.quantities(by_number, year)
        of_plant["load_kwh"] = run.fleet.bus["load_factor"] * group.load_kw[year].sum() * is_run
        for owner, names in (("", self._reported), *self._apart.items()):
            counted = by_component[owner] if owner else of_plant
            for name in names:
                if name in counted and np.count_nonzero(counted[name]):
                    self._by_year[owner, name][year] = counted[name]
        run.add_wear(by_component)

    def ledger(self) -> Ledger:
        run, plant = self.run, self.run.group.plant
        zero = all_zero(self._shape, run.fleet.table)

        def yearly(owner: str, names: Iterable[str]) -> Quantities:
            return {name: self._by_year.get((owner, name), zero).T for name in names}

        replacements, remaining_life = {}, {}
        for name, wear in run.wear.items():
            if wear.wears_out:
                replacements[name], remaining_life[name] = wear.replacements()
        last, of_life = (
            {name: run.fleet.bus[name].copy() for name in self._stocks},
            dict[str, Any](),
        )
        for whole_life in rules_named("whole_life").values():
            of_life |= whole_life(plant, last)
        return Ledger(
            yearly=yearly("", self._reported),
            replacements=replacements,
            remaining_life=remaining_life,
            lost_hours=np.roll(run.lost_hours, plant.plant.start_month - 1, axis=1),
            components={name: yearly(name, names) for name, names in self._apart.items()},
            **of_life,
        )


def _kept_apart(run: Run) -> dict[str, list[str]]:
    """By component, its quantities that no total of the plant holds alone."""
    counted = {name: part.kind.counted for name, part in run.parts.items()}
    adding = Counter(
        total for each in counted.values() for one in each.values() for total in one.totals
    )
    return {
        name: [key for key, one in each.items() if not one.totals or adding[one.totals[0]] > 1]
        for name, each in counted.items()
    }


def trace(group: Group) -> Quantities:
    """Every hour of a group of one life: its flows, and its stocks at the end of the hour."""
    run = Run(group)
    totals = run.slots("total").tolist()
    traced = [*totals, *run.slots("stock").tolist()]
    hours = np.zeros((len(traced), HOURS_PER_YEAR))
    by_year: Quantities = defaultdict(lambda: np.zeros(group.load_kw.shape))
    for year in _years([run], Trace(hours, np.array(traced), len(totals)), on_this_core):
        is_run = group.plant.span.holds(year + 1)
        if not is_run:
            hours *= 0.0
        of_plant, by_component = run.quantities(dict(zip(traced, hours, strict=True)), year)
        columns = {"load_kwh": group.load_kw[year] * run.fleet.bus["load_factor"] * is_run}
        for name, column in (columns | _trace_columns(run, of_plant, by_component)).items():
            whole = by_year[name]
            if column.view(np.uint64).any():  # zeros that are never written take no memory
                whole[year] = column
        sums = hours[: len(totals)].sum(axis=1, keepdims=True)
        sums *= np.abs(sums) >= _NOISE
        run.add_wear(run.quantities(dict(zip(totals, sums, strict=True)), year)[1])
    return {name: whole.ravel() for name, whole in by_year.items()}


def _trace_columns(
    run: Run, of_plant: Quantities, by_component: Mapping[str, Quantities]
) -> Quantities:
    """The plant's, the sums of each kind's stocks, and then each component's."""
    zero, columns, of_components = np.zeros(HOURS_PER_YEAR), dict(of_plant), Quantities()
    for kind in run.group.kinds:
        roles = SLOT_ROLES[kind.name]
        hourly = {name: one for name, one in kind.counted.items() if roles.get(name) != "peak"}
        columns = {total: zero for one in hourly.values() for total in one.totals} | columns
        stocks = [name for name, role in roles.items() if role == "stock"]
        stocks = stocks if issubclass(kind.table, Breakable) else stocks[1:]  # without `units_up`
        parts = run.group.plant.of_kind(kind.name)
        for name in stocks:
            columns[f"{kind.name}_{name}"] = sum(
                (by_component[part.name][name] for part in parts), zero
            )
        for part in parts:
            counted = by_component[part.name]
            of_components |= {
                f"components.{part.name}.{name}": counted.get(name, zero)
                for name in (*hourly, *stocks)
            }
    return columns | of_components
