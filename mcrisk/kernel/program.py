"""Calling the kinds' rules. One compiled kernel serves every plant, by following its `Program`.

numba cannot loop over functions, so the calls to each kind are written with LLVM's builder.
"""

from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from mcrisk.arrays import Ints
from mcrisk.compiling import Typed, call
from mcrisk.components import KINDS
from mcrisk.components.hourly import COMMON_FEATURES, Hour, Step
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
from mcrisk.simd import Lanes, block_view, constant_at

# Features that only the kernel reads: one of the plant, and one of a step that is a `Machine`.
SUPPLIES_FIRST, MACHINE = 1 << 4, 1 << 5
_FIELDS = len(Step._fields)
_STEP = types.NamedUniTuple(types.int64, _FIELDS, Step)
_SLOTS_OF = {kind: block_view(list(roles)) for kind, roles in SLOT_ROLES.items()}
_FIRST_STEP = len(RULE_NUMBER) + 1


class Form(IntEnum):
    """The hour is compiled in three forms from the same rules. They give the same bits.

    The first two are for plants with at most one component of a kind, in the default order. The
    compiler then knows where every slot lies, which saves up to half the time.
    """

    PLAIN = 0  # with no feature but each kind's `PLAIN_FEATURES`
    SINGLE = 1  # with no rare feature
    ANY = 2


class Program(NamedTuple):
    """A plant as the kernel reads it.

    Attributes:
        steps: the row at which each rule's steps start, and then rows of a `Step` each. Ahead of
            the rules' steps, for the simpler forms, each kind has two: its component, and the kind.
        arrays: as `hourly.packed` lays them out.
        kinds: a bit for each kind that it has.
    """

    steps: Ints
    arrays: Ints
    features: int
    kinds: int
    form: int


# Takes the hour and a power, which it hands from step to step, and returns what the last one made
# of it. For `ease` it also takes a place in the order, and stops short of that.
ForEach: TypeAlias = Callable[..., Lanes]
# Does something before or after a step's rule, and may change the power.
Around: TypeAlias = Callable[[Hour, Step, Lanes], Lanes]


def for_each(
    rule: str, form: Form, before: Around | None = None, after: Around | None = None
) -> ForEach:
    """`before` and `after` are for each step of a converter or a machine."""
    rules = rules_named(rule)

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        hour, lanes = (args[0], signature.args[0]), signature.args[1]
        code, power_kw = _Code(context, builder, hour), cgutils.alloca_once_value(builder, args[1])

        def hand_on(function: Any, *given: Typed) -> None:
            if function is not None:
                returned, _ = code.call(function, *given, (builder.load(power_kw), lanes))
                builder.store(returned, power_kw)

        for step, kinds in code.steps(rule, form):
            is_wrapped = rule == "convert" or any(KINDS[kind].is_machine for kind in kinds)
            is_ahead = cgutils.true_bit
            if rule == "ease":
                is_ahead = builder.icmp_signed("<", code.field(step, "place")[0], args[2])
            with builder.if_then(is_ahead):
                hand_on(before if is_wrapped else None, hour, step)
                for kind in code.kind_of(step, kinds):
                    bus, first_slot = code.field(hour, "bus"), code.field(step, "first_slot")
                    hand_on(rules[kind], code.call(_SLOTS_OF[kind], bus, first_slot), hour, step)
                hand_on(after if is_wrapped else None, hour, step)
        return builder.load(power_kw)

    def typed(_context: Any, hour: Any, power_kw: Any) -> Any:
        return power_kw(hour, power_kw), lower

    def typed_with_place(_context: Any, hour: Any, power_kw: Any, place: Any) -> Any:
        return power_kw(hour, power_kw, place), lower

    function: ForEach = intrinsic(typed_with_place if rule == "ease" else typed)
    return function


def _look_ahead_of_sources(_context: Any, hour: Any, ahead: Any, block: Any, coming: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> None:
        hour, *given = zip(args, signature.args, strict=True)
        code = _Code(context, builder, hour)
        for step, kinds in code.steps("look_ahead", Form.ANY):
            for kind in code.kind_of(step, kinds):
                code.call(MODULES[kind].look_ahead, *given, code.field(hour, "arrays"), step)

    return types.none(hour, ahead, block, coming), lower


# Takes the hour, and then the first three arguments of each source's `look_ahead`.
look_ahead_of_sources: Callable[..., None] = intrinsic(_look_ahead_of_sources)


class _Code:
    """Writes instructions. What is written while one of its iterators waits goes in that branch."""

    def __init__(self, context: Any, builder: Any, hour: Typed) -> None:
        self.context, self.builder, self.hour = context, builder, hour

    def call(self, function: Any, *given: Typed) -> Typed:
        return call(self.context, self.builder, function, *given)

    def field(self, named_tuple: Typed, name: str) -> Typed:
        value, kind = named_tuple
        number = kind.fields.index(name)
        return self.builder.extract_value(value, number), kind[number]

    def steps(self, rule: str, form: Form) -> Iterator[tuple[Typed, list[str]]]:
        """Each step that has the rule, with the kinds that it can be of."""
        builder, steps = self.builder, self.field(self.hour, "steps")[0]
        kinds = list(rules_named(rule))[:: -1 if rule in LAST_FIRST else 1]
        if form is Form.ANY:
            first, end = (constant_at(builder, steps, RULE_NUMBER[rule] + n) for n in (0, 1))
            with cgutils.for_range(builder, end, first) as loop:
                row = builder.gep(steps, [builder.mul(loop.index, first.type(_FIELDS))])
                fields = [constant_at(builder, row, _FIRST_STEP + n) for n in range(_FIELDS)]
                yield (cgutils.pack_array(builder, fields), _STEP), kinds
            return
        present = self.field(self.hour, "kinds")[0]
        for kind in kinds:
            bit = builder.and_(present, present.type(1 << KIND_NUMBER[kind]))
            with builder.if_then(cgutils.is_true(builder, bit)):
                yield self._known_step(steps, kind, rule in KIND_RULES, form), [kind]

    def kind_of(self, step: Typed, kinds: Sequence[str]) -> Iterator[str]:
        builder, number = self.builder, self.field(step, "kind")[0]
        done = builder.append_basic_block()
        for kind in kinds:
            with builder.if_then(builder.icmp_signed("==", number, number.type(KIND_NUMBER[kind]))):
                yield kind
                builder.branch(done)
        builder.branch(done)
        builder.position_at_end(done)

    def _known_step(self, steps: Any, kind: str, is_of_kind: bool, form: Form) -> Typed:
        builder, whole, number = self.builder, cgutils.intp_t, KIND_NUMBER[kind]
        start, (slots, rows, _, _) = (2 * number + is_of_kind) * _FIELDS, first_places({})
        fields = {
            name: constant_at(builder, steps, _FIRST_STEP + start + n)
            for n, name in enumerate(Step._fields)
        }
        known = {"kind": number, "first_slot": slots[kind], "size": 1, "weather_row": rows[kind]}
        fields |= {name: whole(value) for name, value in (known | {"place": number}).items()}
        plain = getattr(MODULES[kind], "PLAIN_FEATURES", 0) * is_of_kind
        allowed = plain if form is Form.PLAIN else COMMON_FEATURES
        fields["features"] = builder.and_(fields["features"], whole(allowed))
        return cgutils.pack_array(builder, list(fields.values())), _STEP
