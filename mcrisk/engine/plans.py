"""Which lives need a dispatch of their own, and which of them can be dispatched together."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from mcrisk.arrays import Floats, Ints, Values, is_constant
from mcrisk.dispatch.lives import Group
from mcrisk.sampling.draws import Draws
from mcrisk.study.model import Option, Study
from mcrisk.study.schema import KEYS

PHYSICAL_PATHS = [
    path
    for path, key in KEYS.items()
    if key.is_number and key.fact("role") in ("physical", "shaping")
]
SHAPING_PATHS = [path for path, key in KEYS.items() if key.fact("role") == "shaping"]

# The kernel fills its lanes with lives that meet the same wind year, so big groups are fast.
_MOST_LIVES_IN_GROUP = 20_000


@dataclass(frozen=True)
class Plan:
    """An option's work.

    Attributes:
        groups: each is made by the worker that runs it, since it holds a whole hourly load.
        rows: for each life, its row among those of the groups laid end to end.
    """

    groups: list[Callable[[], Group]]
    sizes: list[int]
    rows: Ints


def plan_dispatch(study: Study, option: Option, values: Values, draws: Draws, reuse: bool) -> Plan:
    paths = [p for p in PHYSICAL_PATHS if option.meets_wind or not p.startswith("weather.")]
    columns = [values[path] for path in paths if not is_constant(values[path])]
    wind_years, failures = draws.wind_years, np.full(draws.lives, np.nan)
    if option.meets_wind or option.solar:
        columns += list(wind_years.T)
    if option.breakable and draws.failures is not None:
        failures = np.asarray(draws.failures, dtype=np.float64)
        columns.append(failures)
    if not reuse:
        columns.append(np.arange(len(wind_years), dtype=np.float64))
    distinct, twin_of = _distinct(columns, len(wind_years))

    # Lives of like speed scale stay on the same piece of the power curve, and in the same mode.
    _, load_of = _distinct([values[path][distinct] for path in SHAPING_PATHS], len(distinct))
    # Otherwise neighbours stay together, since the designs of one life share its weather.
    order = np.lexsort((distinct, values["weather.speed_scale"][distinct], load_of))
    alike = np.split(distinct[order], np.flatnonzero(np.diff(load_of[order])) + 1)
    parts = [
        part for own in alike for part in np.array_split(own, -(-len(own) // _MOST_LIVES_IN_GROUP))
    ]
    wind_pool_ms = study.wind.speed_ms if option.meets_wind and study.wind else None
    solar_pool = option.solar.beside(study.pool) if option.solar and study.pool else None

    def group_of(rows: Ints) -> Group:
        shaping = {path: float(values[path][rows[0]]) for path in SHAPING_PATHS}
        return Group(
            values={path: values[path][rows] for path in PHYSICAL_PATHS},
            plant=option.plant,
            load_kw=option.load.make(shaping),
            o2_demand_kg=option.plant.fish.oxygen_kg(shaping["fish.start_g"], study.years)
            if option.needs_oxygen
            else None,
            curve=option.curve,
            wind_pool_ms=wind_pool_ms,
            solar_pool=solar_pool,
            wind_years=wind_years[rows],
            failures=failures[rows],
        )

    return Plan(
        groups=[partial(group_of, rows) for rows in parts],
        sizes=[len(rows) for rows in parts],
        rows=np.argsort(order)[twin_of],
    )


def has_same_physics(study: Study, other: Study, changed: Iterable[str]) -> bool:
    """Whether two studies, which differ in the `changed` paths, give the same ledgers."""

    def physics(own: Study) -> list[list[float]]:
        """A money key can change the plant too: a price for deliveries turns them on."""
        return [[option.base[path] for path in PHYSICAL_PATHS] for option in own.options.values()]

    return (
        all(path in KEYS and KEYS[path].fact("role") == "money" for path in changed)
        and study.correlated == other.correlated
        and np.array_equal(physics(study), physics(other), equal_nan=True)
    )


def _distinct(columns: list[Floats], lives: int) -> tuple[Ints, Ints]:
    """The first life of each kind, and for every life which of those it equals."""
    table = np.column_stack([np.zeros(lives), *columns])
    rows = table.view(np.dtype((np.void, table.shape[1] * table.itemsize))).ravel()
    _, first, twin_of = np.unique(rows, return_index=True, return_inverse=True)
    return first, twin_of
