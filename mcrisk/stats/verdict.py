"""Which option is best, and which figures flatter an option."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Protocol

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components.base import Total
from mcrisk.components.component import Component
from mcrisk.engine.outcomes import Measured
from mcrisk.metrics import COUNTS_ABOVE_KWH
from mcrisk.stats.energy import Counted, shares_of_demand
from mcrisk.stats.estimates import Z_95, Chance, chance_of, mean_of
from mcrisk.stats.headlines import targets_met
from mcrisk.study.model import Study
from mcrisk.study.option import Option
from mcrisk.study.tables.targets import Target

SHEDS_LOAD = "loses more load, unpriced"
CLEAR_OF_NOISE = 3  # standard errors
_NEXT_TO_NOTHING = 0.001  # of the demand


class Judged(Measured, Protocol):
    """An `Outcome`, or an option's lives in batches."""

    def yearly_mean(self, quantity: str) -> Floats: ...

    def mean_total(self, part: Component, quantity: str) -> float: ...


@dataclass(frozen=True)
class Verdict:
    """The options compared on the same lives.

    Attributes:
        candidates: the options that are not ruled out. If that leaves none, targets are let go.
        best: the highest mean NPV among them.
        runner_up: the next such that is not identical to it, if any.
        too_close: whether the lead is within its own 95% sampling error.
        sheds_unpriced_load: options that lose more load than the baseline and pay nothing for it.
            With no baseline, more than the most reliable option.
        misses_target: options that are not shown to meet a target with its required probability.
        lacks_lives: those of them that met it often enough, but in too few futures to show it.
        more_reliable: options that lose less load than the best, if it pays nothing for its own.
        other_load: options whose demand is not that of the baseline, or else of the first option.
        flattered: by each key of `Kind.flatteries`, the options to which it applies.
        identical: each group of options that have the same results in every life.
        idle_components: by option, the components that do next to nothing, each with the share of
            the demand that it handles.
    """

    candidates: tuple[str, ...]
    none_qualifies: bool
    best: str
    runner_up: str | None
    too_close: bool
    sheds_unpriced_load: tuple[str, ...]
    misses_target: tuple[str, ...]
    lacks_lives: tuple[str, ...]
    more_reliable: tuple[str, ...]
    other_load: tuple[str, ...]
    flattered: dict[str, tuple[str, ...]]
    identical: tuple[tuple[str, ...], ...] = ()
    idle_components: dict[str, dict[str, float]] = field(default_factory=dict)

    def identical_to(self, option: str) -> tuple[str, ...]:
        """It, and the options that have its results."""
        return next((group for group in self.identical if option in group), (option,))

    def ruled_out(self, option: str) -> str:
        """Why it is never recommended, or nothing."""
        if option in self.sheds_unpriced_load:
            return SHEDS_LOAD
        if option in self.lacks_lives:
            return "too few futures to show a target"
        return "misses a required target" if option in self.misses_target else ""


def judge(study: Study, outcomes: Mapping[str, Judged]) -> Verdict:
    baseline = study.baseline
    unserved_kwh = {
        name: outcome.metrics["unserved_kwh"].mean() for name, outcome in outcomes.items()
    }

    def sheds_unpriced(name: str, than: str) -> bool:
        is_priced = outcomes[name].yearly_mean("cost_unserved").any()
        return not is_priced and loses_more_load(
            outcomes[name].metrics["unserved_kwh"], outcomes[than].metrics["unserved_kwh"]
        )

    most_reliable = min(outcomes, key=unserved_kwh.__getitem__)
    shedders = tuple(name for name in outcomes if sheds_unpriced(name, baseline or most_reliable))
    load_kwh = {name: outcome.metrics["load_kwh"].mean() for name, outcome in outcomes.items()}
    usual_kwh = load_kwh[baseline or next(iter(outcomes))]
    required = {name: _required_chances(study, outcomes, name) for name in outcomes}
    missing = tuple(
        n for n in outcomes if not all(chance.shows(asked) for chance, asked in required[n])
    )
    fair = tuple(name for name in outcomes if name not in shedders)
    qualified = tuple(name for name in fair if name not in missing)
    npv = {name: outcomes[name].metrics["npv"].mean() for name in qualified or fair}
    best, *rest = sorted(npv, key=lambda name: (-npv[name], name != baseline))
    identical = _identical(study, outcomes)
    rest = [name for name in rest if not any({best, name} <= set(group) for group in identical)]
    idle = {name: _idle_components(study.options[name], outcomes[name]) for name in outcomes}
    lead = (
        mean_of(outcomes[best].metrics["npv"] - outcomes[rest[0]].metrics["npv"], study.sampler)
        if rest
        else None
    )
    return Verdict(
        candidates=tuple(npv),
        none_qualifies=not qualified,
        misses_target=missing,
        lacks_lives=tuple(
            n for n in missing if all(chance.p >= asked for chance, asked in required[n])
        ),
        best=best,
        runner_up=rest[0] if rest else None,
        too_close=lead is not None and not lead.value > Z_95 * lead.se,
        sheds_unpriced_load=shedders,
        more_reliable=tuple(name for name in outcomes if sheds_unpriced(best, than=name)),
        other_load=tuple(n for n in outcomes if not math.isclose(load_kwh[n], usual_kwh)),
        flattered=_flattered(study, outcomes),
        identical=identical,
        idle_components={name: shares for name, shares in idle.items() if shares},
    )


def loses_more_load(unserved_kwh: Floats, usual_kwh: Floats) -> bool:
    """Of two plants in the same lives."""
    extra_kwh = unserved_kwh - usual_kwh
    rounding_kwh = 1e-9 * usual_kwh.mean() + COUNTS_ABOVE_KWH / len(extra_kwh)
    more = mean_of(extra_kwh)
    # Breakdowns make the difference noisy, and noise must not decide what is recommended.
    is_one_sided = (extra_kwh >= -rounding_kwh).all()
    noise_kwh = 0.0 if is_one_sided else CLEAR_OF_NOISE * more.se
    return bool(more.value > rounding_kwh + noise_kwh)


def is_asked_of(study: Study, option: str, goal: Target) -> bool:
    is_against_itself = option == study.baseline and goal.metric in study.against_baseline
    return goal.label not in study.options[option].waived_targets and not is_against_itself


def _identical(study: Study, outcomes: Mapping[str, Measured]) -> tuple[tuple[str, ...], ...]:
    mean_npc = {name: outcome.metrics["npc"].mean() for name, outcome in outcomes.items()}

    def are_same(first: str, second: str) -> bool:
        # The baseline has no figures against itself.
        skipped = study.against_baseline if study.baseline in (first, second) else ()
        one, other = outcomes[first].metrics, outcomes[second].metrics
        return math.isclose(mean_npc[first], mean_npc[second]) and all(
            np.allclose(one[metric], other[metric], rtol=1e-9, atol=0, equal_nan=True)
            for metric in one
            if metric not in skipped
        )

    groups: dict[str, list[str]] = {}
    for name in outcomes:
        first = next((first for first in groups if are_same(first, name)), name)
        groups.setdefault(first, []).append(name)
    return tuple(tuple(group) for group in groups.values() if group[1:])


def _flattered(study: Study, outcomes: Mapping[str, Judged]) -> dict[str, tuple[str, ...]]:
    flattered: dict[str, tuple[str, ...]] = {}
    for kind in study.kinds:
        for name, lives in outcomes.items():
            for key, applies in kind.flatteries(study.options[name], lives).items():
                flattered[key] = (*flattered.get(key, ()), *([name] if applies else []))
    return flattered


def mean_totals(lives: Judged) -> tuple[Total, Counted]:
    """Those of the plant and of its components, as of a single life."""

    def counted(part: Component, quantity: str) -> Floats:
        return np.array(
            [lives.mean_total(part, quantity) if quantity in part.kind.counted else 0.0]
        )

    return cache(lambda quantity: lives.yearly_mean(quantity).sum(keepdims=True)), counted


def _idle_components(option: Option, lives: Judged) -> dict[str, float]:
    total, counted = mean_totals(lives)
    by_name = shares_of_demand(option.components.values(), total, counted)
    shares = {name: float(share[0]) for name, share in by_name.items()}
    for store in option.of_role("store"):
        if (given_kwh := store.kind.given_kwh(option, lives)) is not None:
            shares[store.name] = given_kwh / (float(total("load_kwh")[0]) or math.inf)
    planned = (name for name in shares if option.components[name].keys.from_event is None)
    return {name: shares[name] for name in planned if shares[name] < _NEXT_TO_NOTHING}


def _required_chances(
    study: Study, outcomes: Mapping[str, Measured], option: str
) -> list[tuple[Chance, float]]:
    """Of each required target that applies, the chance found and the chance asked."""
    chances = {
        label: chance_of(met, study.sampler)
        for label, met in targets_met(study, outcomes, option).items()
    }
    # With nothing uncertain, every life is the same and one of them shows the chance.
    return [
        (chances[goal.label] if study.factors else chances[goal.label].exact(), goal.probability)
        for goal in study.targets
        if goal.probability is not None and is_asked_of(study, option, goal)
    ]


def subject_of(study: Study, outcomes: Mapping[str, Measured], verdict: Verdict) -> str:
    """The best option or, since the baseline's NPV is always zero, its closest rival."""
    rivals = [name for name in outcomes if name != study.baseline] or [verdict.best]
    npv = {name: float(outcomes[name].metrics["npv"].mean()) for name in rivals}
    twins = verdict.identical_to(verdict.best)
    return max(
        rivals,
        key=lambda name: (
            name == verdict.best,
            name not in twins,
            name in verdict.candidates,
            npv[name],
        ),
    )
