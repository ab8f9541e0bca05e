"""The answer in plain sentences. Every one is computed."""

from collections.abc import Iterator

import pandas as pd

from mcrisk.analysis.estimates import Chance
from mcrisk.analysis.results import Results
from mcrisk.analysis.risk import Risk
from mcrisk.analysis.tornado import moving_rows
from mcrisk.report.comparison import scale_of_money
from mcrisk.report.names import factor_name, in_quotes, listed, options_listed
from mcrisk.report.numbers import Scale, chance, rounded
from mcrisk.study.model import Study

_NOTABLE_TOTAL_INDEX = 0.05
_MOST_DRIVERS = 3


def answer(results: Results) -> list[str]:
    study, risk = results.study, results.risk
    if risk is None:
        return [
            "This run left out the risk analysis. The table shows one life at the base values, "
            "and says nothing about the chance of a loss or a blackout."
        ]
    money, best = scale_of_money(study, results.base_case), risk.verdict.best
    sentences = [" ".join(_on_money(study, risk, money)), " ".join(_on_supply(study, risk, best))]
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

    if study.baseline is None:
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
