"""Which lives need a dispatch of their own, and which of them can be dispatched together."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from mcrisk.arrays import Floats, Ints, Values, is_constant
from mcrisk.components.base import IS_CYCLED
from mcrisk.components.component import PlantValues
from mcrisk.components.service import AGE_YEARS, FIRST_YEAR, LAST_YEAR, STOP_HOUR, start_hours_path
from mcrisk.kernel.dispatch import SHARED_KEYS, Group
from mcrisk.sampling.draws import Draws
from mcrisk.study.model import Study
from mcrisk.study.option import Option
from mcrisk.study.schema import is_under
from mcrisk.study.tables.order import in_dispatch_order

PHYSICAL_ROLES = ("physical", "shaping")
_OF_SERVICE = (FIRST_YEAR, STOP_HOUR, AGE_YEARS)

# The kernel fills its lanes with lives that meet the same wind year, so big groups are fast.
_MOST_LIVES_IN_GROUP = 20_000


@dataclass(frozen=True)
class Plan:
    """An option's work.

    Attributes:
        groups: each is made by the worker that runs it, since it holds a whole hourly load.
        weathers: equal for groups of different options that can be dispatched together.
        rows: for each life, its row among those of the groups laid end to end.
    """

    groups: list[Callable[[], Group]]
    weathers: list[Hashable]
    sizes: list[int]
    rows: Ints


def plan_dispatch(study: Study, option: Option, values: Values, draws: Draws, reuse: bool) -> Plan:
    physical = paths_dispatched(option, values)
    shaping_paths = list(filter(option.builds, option.schema.paths_with_role("shaping")))
    paths = [p for p in physical if option.meets_wind or not p.startswith("weather.")]
    columns = [values[path] for path in paths if not is_constant(values[path])]
    wind_years, failures = draws.wind_years, np.full(draws.lives, np.nan)
    if option.meets_wind or option.series:
        columns += list(wind_years.T)
    else:
        wind_years = np.broadcast_to(np.int64(0), (draws.lives, study.years))
    if option.breakable and draws.failures is not None:
        failures = np.asarray(draws.failures, dtype=np.float64)
        columns.append(failures)
    if not reuse:
        columns.append(np.arange(len(wind_years), dtype=np.float64))
    distinct, twin_of = _distinct(columns, len(wind_years))

    # Lives of like speed scale stay on the same piece of the power curve, and in the same mode.
    _, load_of = _distinct([values[path][distinct] for path in shaping_paths], len(distinct))
    # Otherwise neighbours stay together, since the designs of one life share its weather.
    ranked = np.lexsort((distinct, values["weather.speed_scale"][distinct], load_of))
    alike = np.split(distinct[ranked], np.flatnonzero(np.diff(load_of[ranked])) + 1)
    parts = [
        part
        for rows in alike
        for part in np.array_split(rows, -(-len(rows) // _MOST_LIVES_IN_GROUP))
    ]
    wind_pool_ms = study.wind.speed_ms if option.meets_wind and study.wind else None
    order = in_dispatch_order(option.plant.dispatch.order, option.components)

    def group_of(rows: Ints) -> Group:
        shaping = {path: float(values[path][rows[0]]) for path in shaping_paths}
        return Group(
            plant=PlantValues(option, {path: values[path][rows] for path in physical}, study.pool),
            order=order,
            kinds=study.kinds,
            load_kw=option.load.make(shaping),
            wind_pool_ms=wind_pool_ms,
            wind_years=wind_years[rows],
            failures=failures[rows],
        )

    def weather_of(rows: Ints) -> Hashable:
        if not (option.runs_on_wind or option.series):
            return object()  # it has nothing to share
        shared = [*(values[path] for path in SHARED_KEYS), *PlantValues(option, values).span]
        return option.meets_wind, rows.tobytes(), *(column[rows].tobytes() for column in shared)

    return Plan(
        groups=[partial(group_of, rows) for rows in parts],
        weathers=[*map(weather_of, parts)],
        sizes=[len(rows) for rows in parts],
        rows=np.argsort(ranked)[twin_of],
    )


def paths_dispatched(option: Option, values: Values) -> list[str]:
    """Those of an option's values that the kernel is given."""
    service = [part.path(key) for part in option.components.values() for key in _OF_SERVICE]
    service += [FIRST_YEAR, LAST_YEAR, *map(start_hours_path, option.interruptions)]
    return [*filter(option.builds, _physical_paths(option)), *(p for p in service if p in values)]


def _physical_paths(option: Option) -> list[str]:
    """An event acts on a plant through what it comes to in each life, and by its `hours`."""
    paths = option.schema.paths_with_role(*PHYSICAL_ROLES)
    hours = [f"events.{name}.hours" for name in option.interruptions]
    return [path for path in paths if not is_under(path, "events")] + [IS_CYCLED, *hours]


def has_same_physics(study: Study, other: Study, changed: Iterable[str]) -> bool:
    """Whether two studies, which differ in the `changed` paths, give the same ledgers."""

    def physics(variant: Study) -> list[float]:
        """A money key can change the plant too: a price for deliveries turns them on."""
        options = variant.options.values()
        return [option.base[path] for option in options for path in _physical_paths(option)]

    def is_money(path: str) -> bool:
        if is_under(path, "events") and not path.endswith(".cost"):
            return all(moves_only_money(variant, path.split(".")[1]) for variant in (study, other))
        return path in study.schema.keys and study.schema.keys[path].fact("role") == "money"

    return (
        all(map(is_money, changed))
        and [kind.name for kind in study.kinds] == [kind.name for kind in other.kinds]
        and study.correlated == other.correlated
        and (study.sampler == other.sampler or not study.sampler.is_scrambled)
        and np.array_equal(physics(study), physics(other), equal_nan=True)
    )


def moves_only_money(study: Study, name: str) -> bool:
    event, options = study.events.get(name), study.options.values()
    causes = (part.keys.from_event for option in options for part in option.components.values())
    return not (event and (event.stops or event.ends_project or name in causes))


def _distinct(columns: list[Floats], lives: int) -> tuple[Ints, Ints]:
    """The first life of each kind, and for every life which of those it equals."""
    table = np.column_stack([np.zeros(lives), *columns])
    rows = table.view(np.dtype((np.void, table.shape[1] * table.itemsize))).ravel()
    _, first, twin_of = np.unique(rows, return_index=True, return_inverse=True)
    return first, twin_of
