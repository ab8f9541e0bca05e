"""From a plant's components to what the kernel runs: a table of slots, and a program."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from mcrisk.arrays import Floats, Ints, power
from mcrisk.components import KINDS
from mcrisk.components.component import ComponentValues, PlantValues
from mcrisk.components.hourly import (
    ACCESS_AHEAD,
    BEYOND_NEED,
    COMMON_FEATURES,
    CYCLE_CHARGING,
    FORECAST,
    FROM_GRID,
    RESERVE,
    ROOM,
    Setup,
    SlotValues,
    Step,
    if_any,
    packed,
)
from mcrisk.kernel.kinds import (
    BUS_ROLES,
    KIND_NUMBER,
    KIND_RULES,
    LAST_FIRST,
    MODULES,
    RULE_NUMBER,
    SLOT_ROLES,
    first_places,
    rules_named,
    weather_rows,
)
from mcrisk.kernel.program import MACHINE, SUPPLIES_FIRST, Form, Program
from mcrisk.study.schema import is_under
from mcrisk.study.sources import load_factor

NO_LIMIT_MS = 1e9


@dataclass(frozen=True)
class Columns:
    """Some named slots of a table of lives × slots."""

    table: Floats
    first: int
    roles: Mapping[str, str]

    def __getitem__(self, name: str) -> Floats:
        return self.table[:, self.number(name)]

    def number(self, name: str) -> int:
        return self._numbers[name]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.roles, start=self.first)}

    def named(self, *roles: str) -> dict[str, int]:
        return {name: self._numbers[name] for name, role in self.roles.items() if role in roles}

    @cached_property
    def reported(self) -> dict[str, int]:
        return self.named("total", "peak", "stock")

    @cached_property
    def derated(self) -> list[int]:
        return list(self.named("derated").values())

    def fill(self, slots: SlotValues) -> None:
        for name, values in slots.items():
            self[f"full_{name}" if self.roles[name] == "derated" else name][:] = values


class Fleet:
    """Lives of one plant, as the first hour finds them but for breakdowns.

    Attributes:
        table: lives × slots.
        bus, columns: its slots for the whole plant, and those of each component by name.
        weather_rows: how many the hour's weather has.
    """

    def __init__(self, plant: PlantValues, order: Sequence[Sequence[str]]) -> None:
        """`order` is the dispatch order, with the names of a pool together."""
        self.plant, self.parts = plant, plant.components
        in_order = [[self.parts[name] for name in names] for names in order]
        apart = [[part] for part in self.parts.values() if not part.kind.supplies]
        groups = [*sorted(apart, key=lambda group: KIND_NUMBER[group[0].kind.name]), *in_order]
        counts = Counter(part.kind.name for part in self.parts.values())
        self._first_slots, self._first_rows, slots, self.weather_rows = first_places(counts)
        self.table = np.zeros((plant.lives, slots))
        self.bus, self.columns = Columns(self.table, 0, BUS_ROLES), dict[str, Columns]()
        self._arrays: list[Floats | Ints] = []
        self._read_ahead: list[object] = []
        self._placed: Counter[str] = Counter()
        self._load_factor = load_factor(plant.values)

        limit_ms = plant.values["access.max_wind_ms"]
        reserves = [
            plant.values[path] for path in plant.values if is_under(path, "dispatch.reserve")
        ]
        self._features = if_any(np.nan_to_num(reserves), RESERVE | BEYOND_NEED)
        self._features |= if_any(plant.values["dispatch.forecast_margin"], FORECAST)
        self._features |= if_any(plant.values["dispatch.forecast_room"], FORECAST | ROOM)
        self.bus.fill(
            {
                "forecast_margin": plant.values["dispatch.forecast_margin"],
                "forecast_room": plant.values["dispatch.forecast_room"],
                "reserve_of_load": plant.values["dispatch.reserve.of_load"],
                "speed_scale": plant.values["weather.speed_scale"],
                "access_max_ms": np.nan_to_num(limit_ms, nan=NO_LIMIT_MS),
                "outage_end_hour": -1.0,
            }
        )
        steps = [self._add_step(group, place) for place, group in enumerate(groups, start=1)]
        self.program = self._program(steps, list(self._add_kinds()))
        every = (self.bus, *self.columns.values())
        self.slots_in_use = np.array([one.number(n) for one in every for n in one.roles], np.uint16)

    def age(self, years_gone: int, age_years: Mapping[str, Floats]) -> None:
        """Set what the load's growth and the components' ages change."""
        growth = power(1 + self.plant.values["load.growth"], years_gone)
        self.bus.fill({"load_factor": self._load_factor * growth})
        for name, part in self.parts.items():
            if aged := getattr(MODULES[part.kind.name], "aged", None):
                self.columns[name].fill(aged(part, part.share_left(age_years[name])))

    def derate(self) -> None:
        for name, columns in self.columns.items():
            share_up = columns["units_up"] / np.maximum(self.parts[name].units, 1)
            for slot in columns.derated:
                self.table[:, slot] = self.table[:, slot + 1] * share_up

    def sort_key(self) -> Floats:
        """Lives that are close in it share blocks."""
        return next(self._slots_read_ahead(), self._load_factor)

    def weather_inputs(self) -> list[object]:
        """All that the components' `look_ahead` reads, but for the weather itself."""
        return [*self._read_ahead, *(slot.tobytes() for slot in self._slots_read_ahead())]

    def _slots_read_ahead(self) -> Iterator[Floats]:
        for name, part in self.parts.items():
            for slot in getattr(MODULES[part.kind.name], "READ_AHEAD", ()):
                yield self.columns[name][slot]

    def _add_step(self, group: Sequence[ComponentValues], place: int) -> Step:
        kind = group[0].kind.name
        rules, roles, earlier = MODULES[kind], SLOT_ROLES[kind], self._placed[kind]
        first_slot, first_array = self._first_slots[kind] + earlier * len(roles), len(self._arrays)
        self._placed[kind] += len(group)
        features = MACHINE * KINDS[kind].is_machine
        for number, part in enumerate(group):
            columns = Columns(self.table, first_slot + number * len(roles), roles)
            self.columns[part.name] = columns
            columns.fill({"units_up": part.units * part.is_built})
            features |= self._take(rules.setup(part), columns) if hasattr(rules, "setup") else 0
        group_array = len(self._arrays)
        if hasattr(rules, "setup_pool"):
            features |= self._take(rules.setup_pool(group), self.columns[group[0].name])
        self._features |= features & FROM_GRID
        row = self._first_rows[kind] + earlier * weather_rows(kind)
        if weather_rows(kind):
            self._read_ahead += [
                kind,
                row,
                *(part.tobytes() for part in self._arrays[first_array:]),
            ]
        return Step(
            KIND_NUMBER[kind],
            features,
            first_slot,
            len(group),
            first_array,
            group_array,
            row,
            place,
        )

    def _add_kinds(self) -> Iterator[Step]:
        for kind, rules in MODULES.items():
            parts, group_array = self.plant.of_kind(kind), len(self._arrays)
            setup = Setup() if parts else None
            if hasattr(rules, "setup_shared"):
                setup = rules.setup_shared(self.plant, parts)
            if setup is not None:
                features, slot = self._take(setup, self.bus), self._first_slots[kind]
                row = self._first_rows[kind]
                yield Step(KIND_NUMBER[kind], features, slot, len(parts), 0, group_array, row, 0)

    def _take(self, setup: Setup, columns: Columns) -> int:
        columns.fill(setup.slots)
        self._arrays += setup.arrays
        self._features |= setup.plant_features
        return setup.features

    def _program(self, steps: Sequence[Step], of_kinds: Sequence[Step]) -> Program:
        is_cycled = self._features & CYCLE_CHARGING
        for_all = self._features & ~(FROM_GRID | ACCESS_AHEAD)
        steps, of_kinds = (
            [step._replace(features=step.features | for_all) for step in some]
            for some in (steps, of_kinds)
        )
        first_rows = np.zeros((len(KINDS), 2, len(Step._fields)), np.int64)
        for column, some in enumerate((steps, of_kinds)):
            for step in some:
                first_rows[step.kind, column] = np.array(step)
        by_rule = [
            _steps_with(rule, of_kinds if rule in KIND_RULES else steps) for rule in RULE_NUMBER
        ]
        starts = np.cumsum([2 * len(KINDS), *map(len, by_rule)])
        return Program(
            steps=np.array([*starts, *first_rows.flat, *chain(*chain(*by_rule))], np.int64),
            arrays=packed(self._arrays),
            features=self._features
            | SUPPLIES_FIRST * bool(is_cycled and _steps_with("supply_first", steps)),
            kinds=sum(1 << step.kind for step in of_kinds),
            form=int(simplest_form(steps, of_kinds)),
        )


def simplest_form(steps: Sequence[Step], of_kinds: Sequence[Step]) -> Form:
    order = _steps_with("supply", steps)
    is_rare = any(step.features & ~COMMON_FEATURES for step in (*steps, *of_kinds))
    if is_rare or any(step.size > 1 for step in of_kinds) or order != sorted(order):
        return Form.ANY
    allowed = [getattr(rules, "PLAIN_FEATURES", 0) for rules in MODULES.values()]
    has_features = any(step.features & ~MACHINE for step in steps) or any(
        step.features & ~allowed[step.kind] for step in of_kinds
    )
    return Form.SINGLE if has_features else Form.PLAIN


def _steps_with(rule: str, steps: Sequence[Step]) -> list[Step]:
    """In the order in which that rule is called."""
    having = {KIND_NUMBER[kind] for kind in rules_named(rule)}
    chosen = [step for step in steps if step.kind in having]
    if rule == "supply_first":
        storage = min((step.place for step in _steps_with("take_over", steps)), default=len(steps))
        last_machine = max((step.place for step in steps if step.features & MACHINE), default=0)
        return [step for step in chosen if storage < step.place < last_machine]
    if rule == "last_stop" and (idled := _steps_with("supply_first", steps)):
        return [step for step in chosen if step.place > idled[0].place]
    return chosen[::-1] if rule in LAST_FIRST else chosen
