"""`dispatch.order`: who meets a deficit, and in what turn."""

from collections.abc import Iterator, Mapping, Sequence

from mcrisk.components import DEFAULT_ORDER, KINDS
from mcrisk.components.component import Component
from mcrisk.errors import suggest
from mcrisk.study.schema import Schema


def in_dispatch_order(
    order: Sequence[str] | None, built: Mapping[str, Component]
) -> list[list[str]]:
    """The names in each step: one, or those of a pool."""
    steps: list[list[str]] = []
    for entry in order or DEFAULT_ORDER:
        if entry not in KINDS:
            steps += [[entry]] if entry in built else []
            continue
        apart = set(order or ()) - {entry}
        names = [
            name for name, part in built.items() if part.kind.name == entry and name not in apart
        ]
        steps += [names] if names and KINDS[entry].is_pooled else [[name] for name in names]
    return steps


def order_problems(
    order: Sequence[str] | None, built: Mapping[str, Component], schema: Schema, option: str
) -> Iterator[str]:
    if order is None:
        return
    suppliers = [name for name, kind in schema.kinds.items() if kind.supplies]
    if not order:
        yield "dispatch.order: names nothing. List who meets a deficit, or remove it."
    for number, entry in enumerate(order):
        if entry not in schema.kinds:
            advice = suggest(entry, suppliers)
            yield f"dispatch.order: there is no component or kind '{entry}'. {advice}"
        elif entry not in suppliers:
            yield f"dispatch.order: '{entry}' is not dispatched to meet a deficit. Remove it."
        elif entry in order[:number]:
            yield f"dispatch.order: names '{entry}' twice. Keep one."
    is_readable = order and set(order) <= set(suppliers)
    placed = {name for step in in_dispatch_order(order, built) for name in step}
    left_out = [f"'{name}'" for name in built if name in suppliers and name not in placed]
    if is_readable and left_out:
        yield (
            f"dispatch.order: leaves out {' and '.join(left_out)} of option '{option}', which "
            f"would never run. Add {'each' if left_out[1:] else 'it'} by name or kind."
        )
