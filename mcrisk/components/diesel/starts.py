"""Starts that fail. Each is a breakdown, whose repair the machine's clock then times."""

from mcrisk.compiling import inlined, kept_apart
from mcrisk.components.diesel.slots import Slots, member
from mcrisk.components.hourly import START_LUCK_MODULUS, Bus, Hour, Step
from mcrisk.simd import Lanes, any_lane, ceil, maximum, minimum, where

# Park and Miller's generator. Its products are exact in a float, so all lanes can draw at once.
_MULTIPLIER = 48271.0


@kept_apart
def any_start_fails(first: Slots, hour: Hour, step: Step) -> bool:
    """Start those of `units_on` that have not yet been started, and take out those that fail."""
    bus: Bus = hour.bus
    has_failed = False
    for number in range(step.size):
        generator: Slots = member(first, number)
        untried = generator.units_on - generator.units_started
        while any_lane(untried > 0.0):
            luck = _next_luck(generator.start_luck)
            generator.start_luck = where(untried > 0.0, luck, generator.start_luck)
            tried = minimum(maximum(untried, 0.0), 1.0)
            failed = where(luck < generator.start_failure * START_LUCK_MODULUS, tried, 0.0)
            generator.units_started += tried - failed
            untried -= 1.0
            if any_lane(failed > 0.0):
                has_failed = True
                generator.failed_starts += failed
                generator.breakdowns += failed
                generator.units_up -= failed
                generator.kw = where(
                    failed > 0.0, generator.units_up * generator.unit_kw, generator.kw
                )
                bus.next_event_hour = where(failed > 0.0, hour.now, bus.next_event_hour)
    return has_failed


@inlined
def _next_luck(luck: Lanes) -> Lanes:
    product = luck * _MULTIPLIER
    return product - (ceil(product / START_LUCK_MODULUS) - 1.0) * START_LUCK_MODULUS
