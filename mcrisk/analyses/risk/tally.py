"""One batch of random lives, cut down to what the analyses read. `samples` reads it back.

The years of a million lives would fill tens of gigabytes, so only a digest of them is kept.
"""

from collections.abc import Iterator, Mapping
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mcrisk.arrays import Floats, compact
from mcrisk.catalogue import catalogue_of
from mcrisk.components.component import Component, PlantValues
from mcrisk.components.gathered import wind_energy
from mcrisk.engine.evaluate import evaluate_in_turns
from mcrisk.engine.outcomes import LIVES_WORTH_THREADS, Outcome, price_options
from mcrisk.engine.plans import has_same_physics
from mcrisk.engine.spool import Arrays, Key
from mcrisk.engine.threads import in_threads
from mcrisk.finance.loan import cash_in_years_run
from mcrisk.progress import OnProgress
from mcrisk.sampling.draws import Draws, random_draws
from mcrisk.stats.by_component import component_figures, costs_of_the_whole
from mcrisk.stats.energy import by_route, by_source, shares_of_load
from mcrisk.stats.headlines import changed_by, figures_of
from mcrisk.stats.pooling import digest_of, moments_of
from mcrisk.study.model import Study

LONG_TERM_YEARS = 10
WIND_YEARS = ("wind_years",)

_Entries: TypeAlias = Iterator[tuple[Key, NDArray[Any]]]


def tally(
    seed: int, lives: range, study: Study, jobs: int, on_progress: OnProgress | None
) -> Arrays:
    """Each key but `WIND_YEARS` starts with an option and a kind of array."""
    draws = random_draws(study, len(lives), seed, first=lives.start)
    arrays: dict[Key, NDArray[Any]] = {WIND_YEARS: compact(draws.wind_years.astype(np.uint16))}
    repriced = {
        label: random_draws(scenario, len(lives), seed, first=lives.start)
        for label, scenario in study.scenarios.items()
        if has_same_physics(scenario, study, scenario.changed)
    }
    for outcomes in evaluate_in_turns(study, draws, jobs, on_progress):
        # The baseline is in every turn.
        new = [name for name in outcomes if (name, "lost_hours") not in arrays]
        entries = [_of_option(study, name, outcomes[name]) for name in new]
        entries += [_of_scenario(study, *again, outcomes, jobs) for again in repriced.items()]
        cores = jobs if len(lives) >= LIVES_WORTH_THREADS else 1
        works = [partial(dict[Key, NDArray[Any]], one) for one in entries]
        for some in in_threads(works, cores):
            arrays.update(some)
        del outcomes, entries, works  # before the next turn's are made
    return arrays


def _of_scenario(
    study: Study, label: str, draws: Draws, outcomes: Mapping[str, Outcome], jobs: int
) -> _Entries:
    scenario = study.scenarios[label]
    again = price_options(
        scenario, draws, {name: outcome.ledger for name, outcome in outcomes.items()}, jobs
    )
    for name in outcomes:
        before, after = figures_of(study, outcomes, name), figures_of(scenario, again, name)
        for kind, values in changed_by(before, after).items():
            yield from _means((name, kind, label), values)
        # What the verdict reads, of all that prices can move.
        for metric in ("npv", "npc", *(goal.metric for goal in scenario.targets)):
            yield (name, f"metric in {label}", metric), compact(again[name].metrics[metric])
        yield (name, "cost_unserved", label), again[name].yearly_mean("cost_unserved")


def _of_option(study: Study, name: str, outcome: Outcome) -> _Entries:
    ledger, costs = outcome.ledger, outcome.costs
    plant = PlantValues(study.options[name], outcome.values)
    by_life: dict[str, Mapping[str, NDArray[Any]]] = {
        "metric": outcome.metrics,
        "input": study.inputs_used(name, outcome.values),
        "years_with": {
            label: risk.happens(outcome.yearly[risk.yearly_quantity])
            for label, risk in catalogue_of(study).risks.items()
            if risk.yearly_quantity
        },
        "bank": {
            "wind_yield": _first_years_of_wind(study, plant, outcome),
            "borrowed": outcome.debt.schedule.drawn.sum(axis=1) if outcome.debt else np.zeros(1),
            "worst_year": cash_in_years_run(outcome.cash, plant).argmin(axis=1).astype(np.uint8),
        },
        "span": {"years": plant.span.years},
    }
    for kind, columns in by_life.items():
        yield from (((name, kind, label), compact(values)) for label, values in columns.items())
    yield from (
        ((name, "yearly", label), digest_of(values)) for label, values in outcome.yearly.items()
    )
    yield (name, "lost_hours"), ledger.lost_hours.sum(axis=0, dtype=np.int64)
    total = cache(ledger.total)
    components = component_figures(study, name, outcome)
    for part_name, figures in components.items():
        yield from _means((name, "component", part_name), figures)
        yield (
            (name, "component", part_name, "digest"),
            digest_of(np.column_stack([*figures.values()])),
        )

    def counted(part: Component, quantity: str) -> Floats:
        return components[part.name].get(quantity, np.zeros(ledger.lives))

    for kind, traced in (("energy_shares", by_route), ("energy_sources", by_source)):
        yield from _means((name, kind), shares_of_load(traced(plant, total, counted), total))
    present = {item: costs.present_value(cost) for item, cost in costs.items.items()}
    yield from _means((name, "present_costs"), present)
    yield from _means(
        (name, "costs_of_the_whole"), costs_of_the_whole(present, components.values())
    )


def _first_years_of_wind(study: Study, plant: PlantValues, outcome: Outcome) -> Floats:
    """Lives × up to ten years from the first with wind power; NaN where none is in service."""
    kwh = wind_energy(study.kinds, outcome.ledger.yearly)
    wind_driven = [part for part in plant.components.values() if part.kind.needs_wind]
    if not (any(part.can_stop for part in wind_driven) or (plant.span.years < study.years).any()):
        return kwh[:, :LONG_TERM_YEARS]
    serves = np.zeros(kwh.shape, np.bool_)
    for part in wind_driven:
        serves |= part.span.by_year(study.years)[:, 1:]
    kwh = np.pad(np.where(serves, kwh, np.nan), [(0, 0), (0, study.years)], constant_values=np.nan)
    years = serves.argmax(axis=1)[:, None] + np.arange(min(LONG_TERM_YEARS, study.years))
    return np.take_along_axis(kwh, years, axis=1)


def _means(key: Key, values: Mapping[str, Floats]) -> _Entries:
    yield (*key, "labels"), np.array(list(values))
    yield (*key, "moments"), np.array([moments_of(column) for column in values.values()])
