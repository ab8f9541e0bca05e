"""Calling the kinds' rules. One compiled kernel serves every plant, by following its `Program`.

numba cannot loop over functions, so the few lines that call each kind are written out as text.
"""

from collections.abc import Callable, Mapping
from enum import IntEnum
from textwrap import indent
from typing import Any, NamedTuple, TypeAlias

from mcrisk.arrays import Ints
from mcrisk.components.hourly import Arrays, Hour, Machine, Step
from mcrisk.kernel.kinds import (
    KIND_NUMBER,
    KIND_RULES,
    LAST_FIRST,
    MODULES,
    RULE_NUMBER,
    SLOT_ROLES,
    first_places,
    rules_named,
)
from mcrisk.simd import Lanes, block_view, inline_always, inlined, part_of

# Features that only the kernel reads: two of the plant, and one of a step that is a `Machine`.
LIMITED_ACCESS, SUPPLIES_FIRST, MACHINE = 1 << 3, 1 << 4, 1 << 5
_FIELDS = len(Step._fields)


class Form(IntEnum):
    """The hour is compiled in three forms from the same rules. They give the same bits.

    The first two are for plants with at most one component of a kind, in the default order. The
    compiler then knows where every slot lies, which saves up to half the time.
    """

    PLAIN = 0  # with no feature but each kind's `PLAIN_FEATURES`
    SINGLE = 1
    ANY = 2


class Program(NamedTuple):
    """A plant as the kernel reads it.

    Attributes:
        steps: rows of a `Step` each, end to end. Those of the n-th rule start at `edges[n]`. Ahead
            of them, for the simpler forms, each kind has two: its component, and the kind.
        kinds: a bit for each kind that it has.
    """

    steps: Ints
    edges: Ints
    arrays: Arrays
    features: int
    kinds: int
    form: int


# Hands a power from step to step, and returns what the last one made of it. A last argument
# may be given: then only the steps ahead of that place in the order are taken.
ForEach: TypeAlias = Callable[..., Lanes]
# Does something before or after a step's rule, and may change the power.
Around: TypeAlias = Callable[[Program, Hour, Step, Lanes], Lanes]


@inlined
def step_at(program: Program, row: int) -> Step:
    at = part_of(program.steps, row * _FIELDS, (row + 1) * _FIELDS)
    return Step(at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7])


def is_machine(kind: str) -> bool:
    return issubclass(getattr(MODULES[kind], "Slots", object), Machine)


def for_each(
    rule: str, form: Form, before: Around | None = None, after: Around | None = None
) -> ForEach:
    """`before` and `after` are for each step of a converter or a machine."""
    kinds = list(rules_named(rule))[:: -1 if rule in LAST_FIRST else 1]
    is_wrapped = {kind: rule == "convert" or is_machine(kind) for kind in kinds}

    def around(call: str, is_wanted: bool) -> str:
        if rule == "ease":
            return f"if step.place < place:\n{indent(call, '    ')}"
        first = "power_kw = before(program, hour, step, power_kw)\n" * bool(is_wanted and before)
        last = "power_kw = after(program, hour, step, power_kw)\n" * bool(is_wanted and after)
        return first + call + last

    calls = {
        kind: f"power_kw = {kind}({kind}_at(hour.bus, step.first_slot), hour, step, power_kw)\n"
        for kind in kinds
    }
    if form is Form.ANY:
        body = _loop(rule, around(_switch(calls), True))
    else:
        body = "".join(
            f"if program.kinds & {1 << KIND_NUMBER[kind]}:\n"
            + indent(_known_step(rule, kind, form) + around(call, is_wrapped[kind]), "    ")
            for kind, call in calls.items()
        )
    views = {f"{kind}_at": block_view(list(SLOT_ROLES[kind])) for kind in kinds}
    names = {**rules_named(rule), **views, "before": before, "after": after}
    arguments = "program, hour, power_kw" + ", place" * (rule == "ease")
    return _compiled(arguments, f"{body}return power_kw", names)


def look_ahead_of_sources() -> Callable[..., None]:
    """It takes the program, the whole `ahead`, and then what each source's `look_ahead` takes."""
    rules = rules_named("look_ahead")
    given = "ahead[step.weather_row][:hours], block, program.arrays, step, wind_ms, years, start"
    body = _loop("look_ahead", _switch({kind: f"{kind}({given})\n" for kind in rules}))
    return _compiled("program, ahead, hours, block, wind_ms, years, start", body, rules)


def _loop(rule: str, body: str) -> str:
    rows = f"range(program.edges[{RULE_NUMBER[rule]}], program.edges[{RULE_NUMBER[rule] + 1}])"
    return f"for row in {rows}:\n    step = step_at(program, row)\n{indent(body, '    ')}"


def _switch(calls: Mapping[str, str]) -> str:
    cases = (f"if step.kind == {KIND_NUMBER[kind]}:\n    {call}" for kind, call in calls.items())
    return "el".join(cases)


def _known_step(rule: str, kind: str, form: Form) -> str:
    number, is_of_kind, (slots, rows, _, _) = (
        KIND_NUMBER[kind],
        rule in KIND_RULES,
        first_places({}),
    )

    def read(field: str) -> str:
        return f"program.steps[{(2 * number + is_of_kind) * _FIELDS + Step._fields.index(field)}]"

    features, arrays = read("features"), [read("first_array"), read("group_array")]
    if form is Form.PLAIN:
        allowed = getattr(MODULES[kind], "PLAIN_FEATURES", 0) * is_of_kind
        features, arrays = f"{features} & {allowed}" if allowed else "0", ["0", "0"]
    fields = number, features, slots[kind], 1, *arrays, rows[kind], number
    return f"step = Step({', '.join(map(str, fields))})\n"


def _compiled(arguments: str, body: str, names: Mapping[str, Any]) -> Callable[..., Any]:
    """The text holds nothing but the names of kinds, which are this package's own."""
    scope = {"__name__": __name__, "Step": Step, "step_at": step_at, **names}
    exec(f"def for_each({arguments}):\n{indent(body, '    ')}", scope)
    function: Callable[..., Any] = scope["for_each"]
    return inline_always(function)
