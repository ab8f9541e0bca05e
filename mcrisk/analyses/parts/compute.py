"""What each part of the two leading options is worth, and whether a smaller plant is better."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import pandas as pd

from mcrisk.analyses.parts.judging import LACKS_LIVES, Judge
from mcrisk.analyses.parts.lives import PlantLives, run_plants
from mcrisk.analyses.parts.removals import Removal, removals_of
from mcrisk.analyses.plugin import Run
from mcrisk.analyses.risk.compute import Risk
from mcrisk.analyses.risk.samples import run_samples
from mcrisk.arrays import Floats
from mcrisk.presentation.choice import why_not_alternatives
from mcrisk.results.fields import saved_table
from mcrisk.stats.estimates import Z_95, Estimate, mean_of
from mcrisk.study.model import Study

JOINER = "+"
_SHARE_OF_RISK_WORK = 0.2
_FEWEST_LIVES, _FIRST_LIVES, _MOST_LIVES = 32, 200, 1000
# With 95% confidence, as shares of a change itself and of the whole option's figure.
_ERROR_OF_CHANGE, _NEGLIGIBLE_SHARES = 0.1, {"npc": 0.001, "lole_hours_per_year": 0.05}
_MOST_CHECKED = 3
_ROUNDING = 1e-11


@dataclass(frozen=True)
class SmallerPlant:
    """An option without some components. Its changes are against the best option, whole."""

    option: str
    without: tuple[str, ...]
    lives: int
    npv_change: Estimate
    lole_change_hours_per_year: Estimate
    co2_change_t: Estimate
    pays_for_lost_load: bool


@dataclass(frozen=True)
class Parts:
    """The best option and its closest rival, each without its parts.

    Attributes:
        changes: the table of `parts.csv`.
        lives: how many of the risk analysis's first lives it rests on.
        smaller_plant: one that clearly beats the best option and is not ruled out, if any does.
    """

    changes: Annotated[pd.DataFrame, saved_table("parts")]
    lives: int
    smaller_plant: SmallerPlant | None


def analyse_parts(run: Run) -> Parts:
    runner, study, seed = run.runner, run.runner.study, run.settings.seed
    risk: Risk = run.findings["risk"]
    judge = Judge(study, risk, run_samples(runner, risk.life_count, seed))  # batches that are kept
    removals = {name: removals_of(study.options[name]) for name in _leading(risk)}
    lives = _affordable_lives(study, removals, risk.life_count)

    def plants_on(*rounds: range) -> dict[str, dict[Removal, PlantLives]]:
        return {
            name: run_plants(runner, "parts", name, [(), *removed], rounds, seed)
            for name, removed in removals.items()
            if removed
        }

    first = min(lives, _FIRST_LIVES)
    by_option = plants_on(range(first))
    if first < lives and not all(_is_settled(study, plants) for plants in by_option.values()):
        by_option = plants_on(range(first), range(first, lives))
    else:
        lives = first
    rows, leads = [], {}
    for name, plants in by_option.items():
        whole = plants.pop(())
        for removal, plant in plants.items():
            objection = judge.objection(name, plant, whole)
            rows.append(_row(name, removal, plant, whole) | {"ruled_out": objection})
            lead = _against_best(name, removal, plant, judge).npv_change
            if objection in ("", LACKS_LIVES) and judge.is_clear_gain(lead):
                leads[name, removal] = lead.value, plant, whole
    smaller = None
    hopefuls = sorted(leads, key=lambda hopeful: -leads[hopeful][0])[:_MOST_CHECKED]
    for number, hopeful in enumerate(() if why_not_alternatives(study, risk.verdict) else hopefuls):
        if smaller := _checked(run, judge, f"parts-check{number}", *hopeful, *leads[hopeful][1:]):
            break
    columns = list(rows[0]) if rows else ["option", "without", "npv_change", "npv_change_se"]
    return Parts(pd.DataFrame(rows, columns=columns), lives, smaller)


def _leading(risk: Risk) -> list[str]:
    """The best option and its runner-up. If all others are ruled out, the richest of those."""
    verdict = risk.verdict
    others = [name for name in risk.options if name not in verdict.identical_to(verdict.best)]
    others.sort(key=lambda name: -risk.options[name].metrics["npv"].mean.value)
    return [verdict.best, *([verdict.runner_up] if verdict.runner_up else others[:1])]


def _affordable_lives(
    study: Study, removals: Mapping[str, Sequence[Removal]], risk_lives: int
) -> int:
    """A life's work goes roughly by its components, and one more for the load."""
    work = {name: len(option.components) + 1 for name, option in study.options.items()}
    work_here = sum(work[name] * (len(removed) + 1) for name, removed in removals.items())
    lives = _SHARE_OF_RISK_WORK * risk_lives * sum(work.values()) / work_here
    return min(max(int(lives) // 100 * 100, _FEWEST_LIVES), _MOST_LIVES, risk_lives)


def _is_settled(study: Study, plants: Mapping[Removal, PlantLives]) -> bool:
    """Whether every change in cost and in lost load is known well enough."""
    whole, smaller = plants[()].metrics, (plants[removal].metrics for removal in plants if removal)
    may_lose_load = study.chance_factors and whole["load_kwh"].any()
    if may_lose_load and not all(metrics["unserved_kwh"].any() for metrics in smaller):
        return False  # a rare blackout may be yet to come
    changes = (
        (_change(plant.metrics[metric], whole[metric]), negligible * abs(whole[metric].mean()))
        for plant in plants.values()
        for metric, negligible in _NEGLIGIBLE_SHARES.items()
    )
    return all(
        Z_95 * change.se <= max(_ERROR_OF_CHANGE * abs(change.value), negligible)
        for change, negligible in changes
    )


def _checked(
    run: Run,
    judge: Judge,
    stage: str,
    option: str,
    removal: Removal,
    plant: PlantLives,
    whole: PlantLives,
) -> SmallerPlant | None:
    """On more lives, since few can miss a rare blackout; on all, if a target needs them."""
    risk_lives = judge.risk.life_count
    for lives in (min(_MOST_LIVES, risk_lives), risk_lives):
        if lives > len(plant.metrics["npc"]):
            (plant,) = run_plants(
                run.runner, stage, option, [removal], [range(lives)], run.settings.seed
            ).values()
        if (objection := judge.objection(option, plant, whole)) != LACKS_LIVES:
            break
    smaller = _against_best(option, removal, plant, judge)
    return smaller if not objection and judge.is_clear_gain(smaller.npv_change) else None


def _against_best(option: str, removal: Removal, plant: PlantLives, judge: Judge) -> SmallerPlant:
    lives = len(plant.metrics["npc"])

    def best(metric: str) -> Floats:
        return judge.first_lives(judge.risk.verdict.best, metric, lives)

    return SmallerPlant(
        option,
        removal,
        lives,
        _change(best("npc"), plant.metrics["npc"]),
        _change(plant.metrics["lole_hours_per_year"], best("lole_hours_per_year")),
        _change(plant.metrics["co2_t"], best("co2_t")),
        pays_for_lost_load=plant.pays_for_lost_load,
    )


def _row(option: str, removal: Removal, plant: PlantLives, whole: PlantLives) -> dict[str, Any]:
    # By cost, since the baseline's NPV is 0 whatever it holds.
    npv = _change(whole.metrics["npc"], plant.metrics["npc"])
    lole, unserved, co2 = (
        _change(plant.metrics[name], whole.metrics[name])
        for name in ("lole_hours_per_year", "unserved_kwh", "co2_t")
    )

    def price_of(quantity: str) -> float:
        """What the part costs for each unit that it avoids, if it clearly does both."""
        avoided = _change(plant.discounted[quantity], whole.discounted[quantity])
        return npv.value / avoided.value if is_above_0(npv) and is_above_0(avoided) else math.nan

    return {
        "option": option,
        "without": JOINER.join(removal),
        "npv_change": npv.value,
        "npv_change_se": npv.se,
        "lole_change_hours_per_year": lole.value,
        "co2_change_t": co2.value,
        "lole_change_hours_per_year_se": lole.se,
        "co2_change_t_se": co2.se,
        "unserved_change_kwh": unserved.value,
        "cost_per_t_avoided": price_of("co2_t"),
        "cost_per_lost_hour_avoided": price_of("lost_load_hours"),
    }


def is_above_0(change: Estimate) -> bool:
    return change.value > Z_95 * change.se


def _change(after: Floats, before: Floats) -> Estimate:
    change, rounding = mean_of(after - before), _ROUNDING * float(np.abs(before).mean())
    return Estimate(*(0.0 if abs(x) <= rounding else x for x in (change.value, change.se)))
