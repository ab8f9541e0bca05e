"""The rules of every kind, and where their slots lie."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any

from mcrisk.components import KINDS
from mcrisk.components.hourly import Bus, Unit, slot_roles
from mcrisk.simd import block_view

# Each of these is called once for a kind, with all its components; the others once for each step.
KIND_RULES = ("start_hour", "want_charge", "end_hour", "end_month")
STEP_RULES = (
    *("look_ahead", "produce", "charge", "supply", "ease", "take_over", "last_stop"),
    *("settle", "explain_loss", "spare", "convert", "feed_converter", "supply_first"),
    *("can_give", "refill", "cancel_refill", "last_resort", "credit_refill"),
    *("spare_for_storage", "take_load", "feed_storage", "export"),
    *("firm", "expect", "release", "hold_fuel", "hold_charge", "intake", "leave_room"),
    *("would_charge", "would_convert", "would_refill", "overdrawn", "relieve", "drain"),
)
LAST_FIRST = ("ease", "take_over", "cancel_refill", "credit_refill", "leave_room", "relieve")
RULE_NUMBER = {name: number for number, name in enumerate(KIND_RULES + STEP_RULES)}
KIND_NUMBER = {name: number for number, name in enumerate(KINDS)}
MODULES: dict[str, Any] = {
    name: import_module(kind.rules or f"{kind.__module__}.rules") for name, kind in KINDS.items()
}

SLOT_ROLES = {kind: slot_roles(getattr(rules, "Slots", Unit)) for kind, rules in MODULES.items()}
BUS_ROLES = {
    name: role
    for rules in MODULES.values()
    for name, role in slot_roles(getattr(rules, "Shared", Bus)).items()
}
BUS_SLOT = {name: number for number, name in enumerate(BUS_ROLES)}
bus_in = block_view(list(BUS_ROLES))


@cache
def rules_named(name: str) -> Mapping[str, Any]:
    """By kind, for those that have it."""
    if name == "supply_first":  # of those that neither store nor start and stop
        return {
            kind: rule
            for kind, rule in rules_named("supply").items()
            if KINDS[kind].role == "supplier" and not KINDS[kind].is_machine
        }
    return {kind: getattr(rules, name) for kind, rules in MODULES.items() if hasattr(rules, name)}


def weather_rows(kind: str) -> int:
    """Those that each of its components looks ahead in."""
    return int(getattr(MODULES[kind], "WEATHER_ROWS", hasattr(MODULES[kind], "look_ahead")))


def first_places(counts: Mapping[str, int]) -> tuple[dict[str, int], dict[str, int], int, int]:
    """Each kind's first slot and first row of the weather, and how many of the two there are.

    Every kind has room for one component, so all plants with no more than that lie alike.
    """
    slots, rows, slot, row = {}, {}, len(BUS_ROLES), 1
    for kind, roles in SLOT_ROLES.items():
        slots[kind], rows[kind], count = slot, row, max(counts.get(kind, 0), 1)
        slot += count * len(roles)
        row += count * weather_rows(kind)
    return slots, rows, slot, row
