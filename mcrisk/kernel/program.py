"""Calling the kinds' rules. One compiled kernel serves every plant, by following its `Program`."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mcrisk.arrays import Ints
from mcrisk.components.hourly import Arrays, Hour, Step
from mcrisk.kernel.kinds import (
    KIND_NUMBER,
    KIND_RULES,
    MODULES,
    RULE_NUMBER,
    SLOT_ROLES,
    first_places,
    rules_named,
)
from mcrisk.simd import Lanes, block_view, inline_always, inlined

# Features that only the kernel reads. Of the plant:
LIMITED_ACCESS = 1 << 3
# Of a step in the dispatch order: it is a `Machine`; it runs only while one goes on charging.
MACHINE, WHILE_CHARGING = 1 << 4, 1 << 5


class Program(NamedTuple):
    """A plant as the kernel reads it.

    Attributes:
        steps: a `Step` in each row. Those of the n-th rule are the rows from `edges[n]` on.
        is_plain: whether it has at most one component of a kind, in the default order, and no
            feature but its kind's `PLAIN_FEATURES`.
        plain_features: of a plain plant, for each kind, those of its `Shared` slots.
        plain_kinds: of a plain plant, a bit for each kind that it has.
    """

    steps: Ints
    edges: Ints
    arrays: Arrays
    features: int
    is_plain: bool
    plain_features: Ints
    plain_kinds: int


# Hands a power from step to step, and returns what the last one made of it.
ForEach: TypeAlias = Callable[[Program, Hour, Lanes], Lanes]
ByKind: TypeAlias = Callable[[Hour, Step, Lanes], Lanes]


@inlined
def step_at(program: Program, row: int) -> Step:
    at = program.steps[np.uint64(row)]
    return Step(at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7])


def by_kind(rule_name: str) -> ByKind:
    """Calls the rule of the step's kind."""

    def before(rest: ByKind, kind: str, rule: Any) -> ByKind:
        number, view = KIND_NUMBER[kind], block_view(list(SLOT_ROLES[kind]))

        def call(hour: Hour, step: Step, power_kw: Lanes) -> Any:
            if step.kind == number:
                return rule(view(hour.bus, step.first_slot), hour, step, power_kw)
            return rest(hour, step, power_kw)

        return inline_always(call)

    chain: ByKind = inline_always(lambda _hour, _step, power_kw: power_kw)
    for kind, rule in reversed(rules_named(rule_name).items()):
        chain = before(chain, kind, rule)
    return chain


def for_each_step(rule_name: str) -> ForEach:
    call, rule = by_kind(rule_name), RULE_NUMBER[rule_name]

    def run(program: Program, hour: Hour, power_kw: Lanes) -> Lanes:
        for row in range(program.edges[rule], program.edges[rule + 1]):
            power_kw = call(hour, step_at(program, row), power_kw)
        return power_kw

    return inlined(run)


def for_each_plain_step(rule_name: str) -> ForEach:
    """The same for a plain plant. The compiler knows where all lies, and drops what is off."""
    first_slots, weather_rows, _, _ = first_places({})

    def before(rest: ForEach, kind: str, rule: Any) -> ForEach:
        number, view = KIND_NUMBER[kind], block_view(list(SLOT_ROLES[kind]))
        slot, row = first_slots[kind], weather_rows[kind]
        allowed = getattr(MODULES[kind], "PLAIN_FEATURES", 0) * (rule_name in KIND_RULES)

        def call(program: Program, hour: Hour, power_kw: Lanes) -> Lanes:
            if program.plain_kinds & (1 << number):
                features = program.plain_features[number] & allowed
                step = Step(number, features, slot, 1, 0, 0, row, 0)
                power_kw = rule(view(hour.bus, slot), hour, step, power_kw)
            return rest(program, hour, power_kw)

        return inline_always(call)

    chain: ForEach = inline_always(lambda _program, _hour, power_kw: power_kw)
    for kind, rule in reversed(rules_named(rule_name).items()):
        chain = before(chain, kind, rule)
    return chain
