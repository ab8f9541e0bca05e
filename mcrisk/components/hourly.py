"""What a kind's `rules.py` is written with. `docs/architecture.md` lists the functions it may have.

The step is an hour, so kW and kWh are the same number. A rule that is handed zero power must leave
every result exactly as it was. Only then may it be skipped when no lane needs it, without making
one life depend on its neighbours.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple, TypeAlias, get_args

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.compiling import inlined
from mcrisk.simd import Lanes, block_view, packed_array

NEVER = 1e18  # an hour that no life reaches
HOURS_AHEAD = 64  # of weather at a time: they fit the nearest cache, and the bits of an integer

# A slot is one number for each life. One that is declared as plain `Lanes` has none of these roles.
Total: TypeAlias = Annotated[Lanes, "total"]  # a sum that starts from zero each year
Peak: TypeAlias = Annotated[Lanes, "peak"]  # the same, but it means nothing for a single hour
Stock: TypeAlias = Annotated[Lanes, "stock"]  # it is shown in the hourly trace
Derated: TypeAlias = Annotated[Lanes, "derated"]  # it is scaled by the share of machines that work

SlotValues: TypeAlias = Mapping[str, Floats | float]

# Features switch rules on where any life of a group needs them. These hold for the whole plant:
BEYOND_NEED = 1 << 0  # a machine may give more than the load lacks
CYCLE_CHARGING = 1 << 1
FROM_GRID = 1 << 2  # of a converter: it also takes what the load leaves of the grid
ACCESS_AHEAD = 1 << 3  # a rule reads `record_wind_ms`
HOLD_BACK = 1 << 6  # some stored energy waits until all else is at its limit
REFILL = 1 << 7  # and spare power brings batteries back to that
_FIRST_FREE_BIT = 8
# Rare features are compiled into the most general form of the hour alone.
COMMON_FEATURES = (1 << 20) - 1
RESERVE, GRID_CHARGES, EXPORT, HOURLY_PRICES, TANK = (1 << bit for bit in range(20, 25))
FAILED_STARTS = 1 << 25  # a rule may bring `next_event_hour` forward
RARE = 1 << 26  # one for each kind, which only its own rules know
FORECAST = 1 << 27  # more is held back ahead of a lull, or room is left ahead of a gale
FUEL_REFILL = 1 << 28  # spare power runs converters, to bring back what their stores hold back
SPARED_STORAGE = 1 << 29  # a machine that draws on a store goes ahead of batteries that are low
ROOM = 1 << 30  # converters go ahead of the batteries that are to leave that room
START_LUCK_MODULUS = 2.0**31 - 1


def kind_features(count: int) -> list[int]:
    """Features that only one kind's rules know."""
    return [1 << (_FIRST_FREE_BIT + number) for number in range(count)]


class Unit:
    """The slots that every component starts with."""

    units_up: Stock  # those that work, or 0 while anything stops it
    breakdowns: Total
    units_working: Lanes
    failed_starts: Lanes  # whose machines' clocks have not yet been told
    stops: Lanes  # how many things do: events, or being out of service


class Machine(Unit):
    """One that can give more than the load lacks. A pool keeps these in its first member.

    Its `settle` books the hour, and sets what the kernel has added to these back to zero.
    """

    output_kw: Lanes  # in this hour
    to_storage_kw: Lanes  # the part of that which charges batteries
    dumped_kw: Lanes  # and the part that nothing takes
    stop_hour: Lanes  # when its last run ended; each member of a pool has this


class Bus:
    """The slots of the plant as a whole. Kinds add theirs as `Shared`.

    Hours count from the start of the life. A state is held as the hour at which it ends, so that it
    needs no upkeep while nothing happens.
    """

    curtailed_kwh: Total
    unserved_kwh: Total
    lost_load_hours: Total
    blackout_hours: Total
    outages: Total
    longest_outage_hours: Peak
    outage_end_hour: Lanes
    outage_hours: Lanes
    next_event_hour: Lanes  # a breakdown or a repair
    held_until_hour: Lanes  # until then a machine runs even with no deficit

    load_factor: Lanes
    speed_scale: Lanes
    access_max_ms: Lanes

    deficit_kw: Lanes  # as the hour began; kept only under cycle charging
    # The kernel tells a machine these before it runs, under cycle charging.
    discharge_kw: Lanes  # what batteries give in this hour so far
    charge_wanted_kw: Lanes  # that, and what they can take up to their set point
    # A machine tells the kernel what it gives beyond the deficit, under `BEYOND_NEED`.
    charging_kw: Lanes  # on purpose, for batteries
    excess_kw: Lanes  # because it cannot run lower
    # The kernel tells a converter this, under `FROM_GRID`.
    spare_kw: Lanes
    import_price: Lanes  # in this hour, under `HOURLY_PRICES`
    refill_kw: Lanes  # the part of the deficit that refills, under `REFILL`
    # Under `FUEL_REFILL`: the part of that which is for converters, and its share of what is given.
    fuel_refill_kw: Lanes
    fuel_refill_share: Lanes
    # Under `SPARED_STORAGE`: how full batteries are to stay, and what they give from below that.
    spared_fill: Lanes
    overdrawn_kw: Lanes
    forecast_margin: Lanes
    forecast_room: Lanes
    # Under `RESERVE`: first the spare power to hold, and then the rating that is still to start.
    reserve_kw: Lanes
    reserve_of_load: Lanes


class Step(NamedTuple):
    """What a rule is to work on: one component, a pool, or all components of a kind.

    Attributes:
        first_slot: of the first component. The others follow it.
        size: the number of components.
        first_array: of the first component's arrays, which the others' follow.
        group_array: the first array of the pool or the kind.
        weather_row: a source's row in the hour's weather.
        place: in the dispatch order.
    """

    kind: int
    features: int
    first_slot: int
    size: int
    first_array: int
    group_array: int
    weather_row: int
    place: int


Arrays: TypeAlias = Any  # the address of all components' arrays, for `floats_of` and `integers_of`


class Coming(NamedTuple):
    """The hours that a source's `look_ahead` works out.

    Attributes:
        wind_ms: weather years × hours.
        years: each life's, in rising order.
        start: the first of the hours, in the year.
    """

    wind_ms: Floats
    years: Ints
    start: int
    hours: int


class Hour(NamedTuple):
    """What a block of lives meets in one hour.

    Attributes:
        now, of_year: hours since the life began, and since the year did.
        bus: `Bus`, with every kind's `Shared`.
        weather: for `looked_ahead` and `record_wind_ms`.
        features, kinds, steps: of the whole plant, from its `Program`.
    """

    now: float
    of_year: np.uint64
    bus: Any
    weather: Any
    features: int
    kinds: int
    steps: Any
    arrays: Arrays


@dataclass(frozen=True)
class Setup:
    """How a component, a pool or a kind starts a life.

    Attributes:
        slots: the value of each that is not zero. For a `Derated` one, with every machine working.
        features: for its own rules.
        plant_features: for all rules.
        arrays: of floats or integers, the same for every life. Give as many for each component.
    """

    slots: SlotValues = field(default_factory=dict)
    features: int = 0
    plant_features: int = 0
    arrays: Sequence[Floats | Ints] = ()


def slot_roles(slots: type) -> dict[str, str]:
    """In the order in which they lie. The derated come last, each followed by its full value."""
    roles = {
        name: "".join(get_args(annotation)[1:])
        for base in reversed(slots.__mro__)
        for name, annotation in inspect.get_annotations(base).items()
    }
    for name in [name for name, role in roles.items() if role == "derated"]:
        roles |= {name: roles.pop(name), f"full_{name}": ""}
    return roles


def members(slots: type) -> Callable[[Any, int], Any]:
    """A compiled function that gives the n-th component of a step, from the first."""
    names = list(slot_roles(slots))
    view, size = block_view(names), len(names)
    return inlined(lambda first, number: view(first, number * size))


row_of = block_view(("values",))


@inlined
def looked_ahead(hour: Hour, step: Step, row: int) -> Lanes:
    """What a component's `look_ahead` worked out for this hour, in one of its rows."""
    values: Lanes = row_of(hour.weather, (step.weather_row + row) * HOURS_AHEAD).values
    return values


@inlined
def record_wind_ms(hour: Hour) -> Lanes:
    """The highest of the window for access, before `speed_scale`.

    It is filled in only under `ACCESS_AHEAD`.
    """
    values: Lanes = row_of(hour.weather, 0).values
    return values


def packed(arrays: Sequence[Floats | Ints]) -> Ints:
    """Where each starts and the last ends, and then the bits of each."""
    offsets = np.cumsum([len(arrays) + 1, *map(len, arrays)], dtype=np.int64)
    return np.concatenate([offsets, *(array.view(np.int64) for array in arrays)])


floats_of: Callable[[Arrays, int], Floats] = packed_array(np.float64)
integers_of: Callable[[Arrays, int], Ints] = packed_array(np.int64)


def if_any(holds: Any, feature: int) -> int:
    """The feature, if the condition holds in any life."""
    return feature if np.any(holds) else 0
