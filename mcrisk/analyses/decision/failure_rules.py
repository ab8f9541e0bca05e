"""Where it goes wrong: plain rules on the inputs, found on half the lives and tried on the rest."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mcrisk.arrays import Bools, Floats
from mcrisk.stats.estimates import Chance, chance_of

_CUTS = np.linspace(0.05, 0.95, 19)
_MOST_RULES, _FEWEST_EVENTS, _MOST_LIVES_SEARCHED = 3, 20, 10_000
_GAIN_FROM_A_SECOND_CONDITION = 1.05
_LEAST_SHARE_CAUGHT = 0.1


@dataclass(frozen=True)
class Condition:
    input: str
    is_over: bool
    limit: float

    def holds(self, inputs: Mapping[str, Floats]) -> Bools:
        values = inputs[self.input]
        return values > self.limit if self.is_over else values < self.limit


@dataclass(frozen=True)
class Rule:
    """All of its conditions at once. The chances are from lives that did not help to find it.

    Attributes:
        caught: the share of the events in which it holds.
        within, outside: the chance of the event where it holds, and where it does not.
    """

    conditions: tuple[Condition, ...]
    caught: Chance
    within: Chance
    outside: Chance


def find_rules(inputs: Mapping[str, Floats], happened: Bools) -> list[Rule]:
    """Each next rule is sought among the lives that those before it leave."""
    seen, unseen = slice(0, 2 * _MOST_LIVES_SEARCHED, 2), slice(1, None, 2)
    known, fresh = (
        {name: column[half] for name, column in inputs.items()} for half in (seen, unseen)
    )
    conditions = [
        Condition(name, is_over, limit)
        for name, values in known.items()
        for limit in _round_limits(values)
        for is_over in (False, True)
    ]
    holds = np.array([condition.holds(known) for condition in conditions], dtype=np.float32)
    events, tried = happened[seen], happened[unseen]
    rules: list[Rule] = []
    fresh_left = np.ones(len(tried), dtype=bool)
    while conditions and len(rules) < _MOST_RULES and _are_enough(events):
        alone, pair = _best_conditions(holds, events)
        each = [conditions[row].holds(fresh)[fresh_left] for row in pair]
        best = pair if pair and _both_count(each[0], each[1], tried[fresh_left]) else (alone,)
        inside = np.all([conditions[row].holds(fresh) for row in best], axis=0)
        if not _is_borne_out(inside[fresh_left], tried[fresh_left], all_events=int(tried.sum())):
            break
        chances = (
            chance_of(outcomes) for outcomes in (inside[tried], tried[inside], tried[~inside])
        )
        rules.append(Rule(tuple(conditions[row] for row in best), *chances))
        left = ~holds[list(best)].all(axis=0)
        holds, events, fresh_left = holds[:, left], events[left], fresh_left & ~inside
    return rules


def _round_limits(values: Floats) -> list[float]:
    """To the digit that a reader can use, so that the rule is tried just as it is told."""
    if np.array_equal(np.unique(values), [0, 1]):  # whether an event happened
        return [0.5]
    cuts = np.quantile(values, _CUTS)
    if cuts[-1] == cuts[0]:
        return []
    digits = -math.floor(math.log10((cuts[-1] - cuts[0]) / 10))
    return sorted({round(float(cut), digits) for cut in cuts})


def _are_enough(events: Bools) -> bool:
    return min(int(events.sum()), int((~events).sum())) >= _FEWEST_EVENTS


def _best_conditions(
    holds: np.typing.NDArray[np.float32], events: Bools
) -> tuple[int, tuple[int, ...]]:
    """The row that goes together most closely with the events, and any pair that does better."""
    lives, share = len(events), events.mean()
    inside = (holds @ holds.T).astype(np.float64)  # counts, and so exact in any order
    caught = holds[:, events] @ holds[:, events].T
    correlation = (caught - inside * share) / np.sqrt(np.maximum(inside * (lives - inside), 1))
    alone = int(np.diag(correlation).argmax())
    if correlation.max() <= _GAIN_FROM_A_SECOND_CONDITION * correlation[alone, alone]:
        return alone, ()
    return alone, divmod(int(correlation.argmax()), len(holds))


def _both_count(first: Bools, second: Bools, events: Bools) -> bool:
    """Whether each condition raises the chance among the lives in which the other holds."""
    return _raises_chance(first[second], events[second]) and _raises_chance(
        second[first], events[first]
    )


def _is_borne_out(inside: Bools, events: Bools, all_events: int) -> bool:
    is_common = events[inside].sum() >= _LEAST_SHARE_CAUGHT * all_events
    return bool(is_common) and _raises_chance(inside, events)


def _raises_chance(inside: Bools, events: Bools) -> bool:
    if inside.all() or not inside.any():
        return False
    return chance_of(events[inside]).low > chance_of(events[~inside]).high
