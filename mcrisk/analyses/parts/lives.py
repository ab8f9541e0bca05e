"""Running an option without some of its components, on the first lives of the risk analysis."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcrisk.analyses.parts.removals import Removal, without
from mcrisk.arrays import Bools, Floats
from mcrisk.engine.dispatching import dispatch_values
from mcrisk.engine.evaluate import dispatch_draws
from mcrisk.engine.outcomes import Outcome, price_options
from mcrisk.engine.pilot import with_chosen_rules
from mcrisk.engine.runner import Runner
from mcrisk.engine.spool import Arrays, Key
from mcrisk.progress import OnProgress
from mcrisk.sampling.draws import random_draws
from mcrisk.sampling.events import values_in
from mcrisk.study.model import Study
from mcrisk.study.option import Option

_METRICS = ("npc", "lole_hours_per_year", "unserved_kwh", "co2_t", "load_kwh")
_DISCOUNTED = ("co2_t", "lost_load_hours")


@dataclass(frozen=True)
class PlantLives:
    """One plant. Each array has a value for each life.

    Attributes:
        discounted: yearly quantities, summed as money is.
        targets: by label, whether each is met.
        pays_for_lost_load: whether it does in any life.
        flatteries: the keys of `Kind.flatteries` that apply to it.
    """

    metrics: Mapping[str, Floats]
    discounted: Mapping[str, Floats]
    targets: Mapping[str, Bools]
    pays_for_lost_load: bool
    flatteries: frozenset[str]


def run_plants(
    runner: Runner,
    stage: str,
    option: str,
    removals: Sequence[Removal],
    rounds: Sequence[range],
    seed: int,
) -> dict[Removal, PlantLives]:
    """An empty removal gives the whole option. No round of lives is run twice in a stage."""
    # Names of options and components need not be valid in a file name.
    name = f"{stage}-{list(runner.study.options).index(option)}"
    work = partial(_batch, option, removals, seed)
    shown_as = stage.partition("-")[0]
    batches = [one for lives in rounds for one in runner.run_spans(shown_as, name, work, lives)]

    def columns(number: int, group: str) -> dict[str, NDArray[Any]]:
        keys = [key for key in batches[0] if key[:2] == (str(number), group)]
        return {key[2]: np.concatenate([batch[key] for batch in batches]) for key in keys}

    return {
        removal: PlantLives(
            columns(number, "metric"),
            columns(number, "discounted"),
            columns(number, "target"),
            bool(columns(number, "priced")["lost_load"].any()),
            frozenset(key for key, applies in columns(number, "flattery").items() if applies.any()),
        )
        for number, removal in enumerate(removals)
    }


def _batch(
    name: str,
    removals: Sequence[Removal],
    seed: int,
    lives: range,
    study: Study,
    jobs: int,
    on_progress: OnProgress | None,
) -> Arrays:
    draws = random_draws(study, len(lives), seed, first=lives.start)
    # A change in NPV is one in the option's own cost, unless its losses wait for what it saves.
    carries_losses = study.options[name].plant.finance.tax.carry_forward
    baseline = study.baseline if study.targets or carries_losses else None
    ledgers = dispatch_draws(study, draws, jobs, True, None, [baseline]) if baseline else {}
    against = price_options(study, draws, ledgers, jobs)[baseline] if baseline else None
    arrays: dict[Key, NDArray[Any]] = {}
    variants = {}
    for number, removal in enumerate(removals):
        # It keeps its name, by which uncertain inputs reach it.
        options = {**study.options, name: without(study.options[name], removal)}
        smaller = replace(study, options=options, baseline=baseline)
        variants[str(number)] = with_chosen_rules(smaller, jobs, [name])
    together = replace(study, options={key: one.options[name] for key, one in variants.items()})
    values = {key: values_in(smaller, name, draws) for key, smaller in variants.items()}
    for key, ledger in dispatch_values(together, draws, values, jobs, True, on_progress).items():
        outcome = price_options(variants[key], draws, ledgers | {name: ledger}, jobs)[name]
        for group, label, column in _kept(study, together.options[key], outcome, against):
            arrays[key, group, label] = np.array(column, ndmin=1)
    return arrays


def _kept(
    study: Study, option: Option, outcome: Outcome, baseline: Outcome | None
) -> Iterator[tuple[str, str, Any]]:
    shortfalls = [kind.stock.shortfall for kind in study.kinds if kind.stock]
    for metric in (*_METRICS, *shortfalls):
        yield "metric", metric, outcome.metrics[metric]
    for quantity in _DISCOUNTED:
        by_year = outcome.ledger.yearly[quantity] * outcome.costs.discount[:, 1:]
        yield "discounted", quantity, by_year.sum(axis=1)
    for goal in study.targets:
        met = goal.is_met(outcome.metrics, baseline.metrics if baseline else None)
        yield "target", goal.label, met
    yield "priced", "lost_load", outcome.yearly_mean("cost_unserved").any()
    for kind in study.kinds:
        for key, applies in kind.flatteries(option, outcome).items():
            yield "flattery", key, applies and kind.at_risk(option)  # else nothing draws on it
