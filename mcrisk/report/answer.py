"""The answer in plain sentences. Every one is computed."""

import math
from collections.abc import Iterator

import pandas as pd

from mcrisk.analysis.estimates import Chance
from mcrisk.analysis.results import Results
from mcrisk.analysis.risk import Risk
from mcrisk.analysis.tornado import moving_rows
from mcrisk.report.comparison import scale_of_money
from mcrisk.report.names import factor_name, in_quotes, listed, options_listed
from mcrisk.report.numbers import Scale, chance, rounded
from mcrisk.report.scope import MOST_PANELS, needing_oxygen
from mcrisk.study.model import Study
from mcrisk.timebase import DAYS_IN_MONTH

_NOTABLE_TOTAL_INDEX = 0.05
_MOST_DRIVERS = 3
_LIKELY = 0.9


def answer(results: Results) -> list[str]:
    study, risk = results.study, results.risk
    if risk is None:
        return [
            "This run left out the risk analysis. The table shows one life at the base values, "
            "and says nothing about the chance of a loss or a blackout."
        ]
    money, best = scale_of_money(study, results.base_case), risk.verdict.best
    paragraphs = (
        _on_money(study, risk, money),
        _on_supply(study, risk, best) if study.options[best].has_load else (),
        _on_oxygen(study, risk),
        _on_targets(study, risk, money),
    )
    sentences = list(filter(None, map(" ".join, paragraphs)))
    # The baseline's NPV is always zero, so tell what moves its closest rival's.
    rivals = [name for name in risk.options if name != study.baseline]
    rivals.sort(key=lambda name: (name != best, -risk.options[name].metrics["npv"].mean.value))
    darkest = max(risk.options, key=lambda name: risk.options[name].metrics["lolp"].mean.value)
    drivers = [
        f"{subject} {dependence}."
        for option, metric, subject in (
            *((name, "npv", f"The NPV of {in_quotes(name)}") for name in rivals[:1]),
            (darkest, "lolp", f"Lost load, which is highest with {in_quotes(darkest)},"),
        )
        if (dependence := _dependence(results, option, metric))
    ]
    return [*sentences, " ".join(drivers)] if drivers else sentences


def _on_money(study: Study, risk: Risk, money: Scale) -> Iterator[str]:
    verdict = risk.verdict
    best, own = verdict.best, risk.options[verdict.best]
    mean_npv = {name: other.metrics["npv"].mean.value for name, other in risk.options.items()}
    richer = [name for name in verdict.sheds_unpriced_load if mean_npv[name] > mean_npv[best]]
    among = " without shedding more load" if richer else ""

    def outlook(name: str) -> str:
        npv, loss = risk.options[name].metrics["npv"], risk.options[name].risks["npv_negative"]
        return (
            f"its mean NPV is {money.show(npv.mean)} {money.unit}, "
            f"and its chance of losing money is {chance(loss)}"
        )

    if study.baseline is None and study.sells:
        pays = "pays best" if mean_npv[best] > 0 else "loses least"
        rank = f" {pays}{among}:" if len(risk.options) > 1 else " stands alone:"
        yield f"Option {in_quotes(best)}{rank} {outlook(best)}."
    elif study.baseline is None:
        cost = f"{money.show(own.metrics['npc'].mean)} {money.unit}"
        rank = f" costs least{among}: it" if len(risk.options) > 1 else ""
        yield f"Option {in_quotes(best)}{rank} has a mean net present cost of {cost}."
        yield "The study has no baseline, so nothing here says whether that pays."
    elif best != study.baseline:
        yield (
            f"Option {in_quotes(best)} pays best{among}: "
            f"against {in_quotes(study.baseline)}, {outlook(best)}."
        )
    elif len(risk.options) == 1:
        yield f"The baseline, {in_quotes(best)}, is the only option: nothing is compared."
    else:
        yield f"No option is expected to beat the baseline {in_quotes(best)}{among}."
        if second := verdict.runner_up:
            passed = any(mean_npv[name] > mean_npv[second] for name in verdict.sheds_unpriced_load)
            which = " that sheds no more load" if passed else ""
            yield f"The closest{which} is {in_quotes(second)}: {outlook(second)}."
    if verdict.too_close and verdict.runner_up:
        pair = options_listed([best, verdict.runner_up])
        yield f"It is too close to call between {pair}: the lead is within sampling error."
    if verdict.more_reliable:
        yield (
            f"That is on money alone: {in_quotes(best)} loses more load than "
            f"{options_listed(verdict.more_reliable)}, and pays nothing for it."
        )
    if richer:
        yield (
            f"The NPV is higher with {options_listed(richer)}, "
            "but that leaves load unserved and pays nothing for it."
        )


def _on_supply(study: Study, risk: Risk, name: str) -> Iterator[str]:
    own, built = risk.options[name], study.options[name].built
    life = f"{study.years} years" if study.years > 1 else "its year"

    def told(event: str, within_life: Chance | None, within_year: Chance) -> str:
        start = f"{event} in {life} is {chance(within_life)}"
        if not within_year.p:
            return f"{start}: it happened in none of the simulated lives."
        return f"{start}, and in an average year {chance(within_year)}."

    lost, dry = "any_lost_load", "any_h2_shortfall"
    yield told(
        f"With {in_quotes(name)}, the chance of a blackout",
        own.risks[lost],
        own.risks_per_year[lost],
    )
    if own.risks_per_year[lost].p:
        hours = own.metrics["lole_hours_per_year"].mean
        yield f"On average, load is lost in {rounded(hours.value, hours.se)} hours a year."
    if "fuel_cell" in built:
        yield told("The chance that the hydrogen runs out", own.risks[dry], own.risks_per_year[dry])
        if "diesel" in built and own.risks_per_year[dry].p and not own.risks_per_year[lost].p:
            yield "The generator then steps in."


def _on_oxygen(study: Study, risk: Risk) -> Iterator[str]:
    for name in needing_oxygen(study)[:MOST_PANELS]:
        own, days = risk.options[name], study.years * sum(DAYS_IN_MONTH)
        needed = own.metrics["o2_store_needed_kg"]
        store_kg, demand_kg = needed.percentiles["p90"], own.metrics["o2_demand_kg"].mean.value
        yield (
            f"With {in_quotes(name)}, the chance that the oxygen runs out is "
            f"{chance(own.risks['any_o2_shortfall'])}."
        )
        if math.isnan(store_kg.value):
            share = "every life" if needed.null_share == 1 else f"{needed.null_share:.0%} of lives"
            yield f"No store is enough in {share}, since less is made than the fish need."
        elif own.risks_per_year["any_o2_shortfall"].p and demand_kg:
            held_days = rounded(store_kg.value / demand_kg * days, math.nan)
            yield (
                f"A store of {rounded(store_kg.value, store_kg.se)} kg, or {held_days} days of "
                "demand, prevents that in nine lives of ten."
            )


def _on_targets(study: Study, risk: Risk, money: Scale) -> Iterator[str]:
    for label in (goal.label for goal in study.targets):
        chances = {name: own.targets[label] for name, own in risk.options.items()}
        likely = [name for name, found in chances.items() if found.p >= _LIKELY]
        if not likely:
            name = max(chances, key=lambda name: chances[name].p)
            yield (
                f"No option is sure of the target {in_quotes(label)}; the best chance is "
                f"{chance(chances[name])}"
                + (f", with {in_quotes(name)}." if chances[name].p else ".")
            )
            continue
        npv = {name: risk.options[name].metrics["npv"].mean for name in likely}
        name = max(likely, key=lambda name: npv[name].value)
        yield (
            f"The target {in_quotes(label)} has a chance of {_LIKELY:.0%} or more in "
            f"{len(likely)} of {len(chances)} options. Of those, {in_quotes(name)} has the highest "
            f"mean NPV, {money.show(npv[name])} {money.unit}."
        )


def _dependence(results: Results, option: str, metric: str) -> str:
    """What a metric depends on: by Sobol if that has converged, and else by the tornado."""

    def rows_of(table: pd.DataFrame) -> pd.DataFrame:
        return table[(table["option"] == option) & (table["metric"] == metric)]

    def named(rows: pd.DataFrame) -> str:
        return listed([f"the {factor_name(factor)}" for factor in rows["factor"][:_MOST_DRIVERS]])

    if results.sobol is not None and (option, metric) not in results.sobol_not_converged:
        rows = rows_of(results.sobol).sort_values("st", ascending=False)
        if names := named(rows[rows["st"] >= _NOTABLE_TOTAL_INDEX]):
            return f"depends most on {names}"
    if results.tornado is not None and (names := named(moving_rows(rows_of(results.tornado)))):
        return f"moves most with {names}, when inputs change one at a time"
    return ""
