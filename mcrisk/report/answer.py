"""The answer in plain sentences, for a reader who reads no further. Every one is computed."""

from collections.abc import Iterable, Iterator

import pandas as pd

from mcrisk.analyses.certainty import with_certainty
from mcrisk.analyses.decision.section import rules_in_words
from mcrisk.analyses.decision.value_of_information import ALL
from mcrisk.analyses.plugin import analysis_named
from mcrisk.analyses.ranking.compute import RANKED, UNSEEN
from mcrisk.analyses.results import Results
from mcrisk.analyses.risk.compute import Risk
from mcrisk.analyses.risk.scenario_effects import scenario_effects
from mcrisk.analyses.tornado.compute import moving_rows
from mcrisk.catalogue import Catalogue
from mcrisk.presentation.cells import scale_of_money, target_words
from mcrisk.presentation.choice import why_not_alternatives
from mcrisk.presentation.kinds import told
from mcrisk.presentation.names import in_quotes, listed, quoted_option, the_factor
from mcrisk.presentation.numbers import Scale, chance, chance_in_life, rounded
from mcrisk.report.recommendation import on_money, recommendation
from mcrisk.stats.estimates import Z_95, Estimate
from mcrisk.study.model import Study

_NOTABLE_TOTAL_INDEX = 0.01
_MOST_DRIVERS = 3
_MOST_SCENARIOS = 3
_MOST_OF_THE_VARIANCE = 0.5
_LIKELY = 0.9
_NOTABLE_SHARE_OF_SPREAD = 0.001


def answer(results: Results) -> list[str]:
    return list(answer_by_heading(results).values())


def answer_by_heading(results: Results) -> dict[str, str]:
    """The first is the headline."""
    results = with_certainty(results)
    study, risk = results.study, results.risk
    if risk is None:
        return {
            "Recommendation": "This run left out the risk analysis. The table shows one life at "
            "the base values, and says nothing about the chance of a loss or a blackout."
        }
    money, best = scale_of_money(study, results.base_case), risk.verdict.best
    added = _added_by_analyses(results)
    parts: dict[str, Iterable[str]] = {
        "Recommendation": recommendation(study, risk),
        "Money": on_money(study, risk, results.decision, money),
        "What if": _on_scenarios(study, risk),
    }
    later: dict[str, Iterable[str]] = {
        "Reliability": on_supply(study, risk, best),
        **dict(told(study, "answers", risk)),
        "Targets": _on_targets(study, results.catalogue, risk, money),
        "What drives it": _on_drivers(results, risk),
        "Where it goes wrong": list(rules_in_words(study, results.catalogue, results.decision))[:1]
        if results.decision
        else (),
        "Find out first": _on_information(results, risk, money),
    }
    parts |= {heading: () for heading in added if heading not in parts | later} | later
    return {
        heading: text
        for heading, part in parts.items()
        if (text := " ".join([*part, *added.get(heading, ())]))
    }


def _added_by_analyses(results: Results) -> dict[str, list[str]]:
    added: dict[str, list[str]] = {}
    for name, findings in results.findings.items():
        for heading, sentence in analysis_named(name).answers(results, findings):
            added.setdefault(heading, []).append(sentence)
    return added


def _on_scenarios(study: Study, risk: Risk) -> Iterator[str]:
    effects = scenario_effects(study, risk)
    names = [name for name, effect in effects.items() if effect.words]
    names.sort(key=lambda name: not effects[name].changes_choice)
    for name in names[:_MOST_SCENARIOS]:
        yield f"In the scenario {in_quotes(name)}, {effects[name].words}."
    if others := list(map(in_quotes, names[_MOST_SCENARIOS:])):
        yield f"The choice or the chance of a loss also changes in {listed(others)}."


def _on_drivers(results: Results, risk: Risk) -> Iterator[str]:
    if drivers := dependence(results, risk.subject, "npv"):
        yield f"The NPV of {quoted_option(results.study, risk.subject)} {drivers}."
    if drivers := dependence(results, risk.verdict.best, "lolp"):
        yield f"The lost load of {quoted_option(results.study, risk.verdict.best)} {drivers}."


def _on_information(results: Results, risk: Risk, money: Scale) -> Iterator[str]:
    if results.decision is None or len(risk.verdict.candidates) < 2:
        return
    if why_not_alternatives(results.study, risk.verdict):
        return
    table = results.decision.information.set_index("factor")
    if len(table) == 1 or table["value"].isna().all():
        return
    least = _NOTABLE_SHARE_OF_SPREAD * risk.options[risk.subject].metrics["npv"].sd
    worth = {
        str(factor): money.show(Estimate(row["value"], row["value_se"]))
        for factor, row in table.iterrows()
        if row["value"] > max(Z_95 * row["value_se"], least)
    }
    first = next((factor for factor in worth if factor != ALL), None)
    # The value of information knows nothing of the scenarios.
    effects = scenario_effects(results.study, risk).values()
    is_steady = all(effect.changes_choice is False and not effect.words for effect in effects)
    if first is not None:
        everything = f", of {worth[ALL]} for all that can be learned" if ALL in worth else ""
        yield (
            f"Knowing {the_factor(results.study, first)} before choosing is worth up to "
            f"{worth[first]} {money.unit}{everything if len(table) > 2 else ''}."
        )
    elif worth:
        if is_steady:
            yield "No one factor is likely to change the choice."
        yield (
            f"Knowing all that can be learned beforehand is worth up to {worth[ALL]} {money.unit}."
        )
    elif is_steady:
        yield "Nothing that can be learned beforehand is likely to change the choice."
    if results.study.can_pay and results.study.baseline is None:
        yield "Building nothing is not among the options. To weigh it, add it as the baseline."


def on_supply(study: Study, risk: Risk, name: str) -> Iterator[str]:
    option_risk, lost = risk.options[name], "any_lost_load"
    if not study.options[name].has_load:
        return
    blackout = chance_in_life(
        study.years, option_risk.risks[lost], option_risk.risks_per_year[lost]
    )
    yield f"With {quoted_option(study, name)}, the chance of a blackout {blackout}"
    if option_risk.risks_per_year[lost].p:
        hours = option_risk.metrics["lole_hours_per_year"].mean
        against = ""
        if study.baseline not in (None, name):
            usual = risk.options[study.baseline or name].metrics["lole_hours_per_year"].mean
            against = f", against {rounded(usual.value, usual.se)} with the baseline"
        yield f"On average, load is lost in {rounded(hours.value, hours.se)} hours a year{against}."
    yield from told(study, "on_supply", risk, name)


def _on_targets(study: Study, catalogue: Catalogue, risk: Risk, money: Scale) -> Iterator[str]:
    for goal in study.targets:
        label, asked = (
            in_quotes(target_words(goal, study, catalogue, money)),
            goal.probability or _LIKELY,
        )
        chances = {
            name: option_risk.targets[goal.label]
            for name, option_risk in risk.options.items()
            if goal.label not in study.options[name].waived_targets
        }
        held = "" if len(chances) == len(risk.options) else " that it is asked of"
        likely = [name for name, estimate in chances.items() if estimate.p >= asked]
        if not likely:
            name = max(chances, key=lambda name: chances[name].p)
            yield (
                f"No option{held} is sure of the target {label}; the best chance is "
                f"{chance(chances[name])}"
                + (f", with {quoted_option(study, name)}." if chances[name].p else ".")
            )
            continue
        yield (
            f"The target {label} is met in at least {100 * asked:g}% of the lives by "
            f"{len(likely)} of {len(chances)} options{held}."
        )
        npv = {name: risk.options[name].metrics["npv"].mean for name in likely}
        name = max(likely, key=lambda name: (not risk.verdict.ruled_out(name), npv[name].value))
        if not (risk.verdict.ruled_out(name) or why_not_alternatives(study, risk.verdict)):
            among = " that are not ruled out" if any(map(risk.verdict.ruled_out, likely)) else ""
            yield (
                f"Of those{among}, {quoted_option(study, name)} has the highest mean NPV, "
                f"{money.show(npv[name])} {money.unit}."
            )


def dependence(results: Results, option: str, metric: str) -> str:
    """What a metric depends on: by Sobol if converged, else by the lives, else by the tornado."""

    def rows_of(table: pd.DataFrame) -> pd.DataFrame:
        return table[(table["option"] == option) & (table["metric"] == metric)]

    def named(rows: pd.DataFrame, most: int | None = _MOST_DRIVERS) -> str:
        return listed([the_factor(results.study, factor) for factor in rows["factor"][:most]])

    if results.sobol is not None and (option, metric) not in results.sobol_not_converged:
        rows = rows_of(results.sobol).sort_values("st", ascending=False)
        if names := named(rows[rows["st"] >= _NOTABLE_TOTAL_INDEX]):
            return f"depends most on {names}"
    is_all_noise = False
    if results.ranking is not None and len(rows := rows_of(results.ranking)):
        if names := named(ranked := rows[rows["status"] == RANKED]):
            words, explained = (
                f"depends most on {names}, as ranked from the lives",
                ranked["s1"].sum(),
            )
            if explained < _MOST_OF_THE_VARIANCE:
                share = max(round(100 * explained), 1)
                words += f", though the ranking explains only about {share}% of its variance"
            unseen = named(rows[rows["status"] == UNSEEN], most=None)
            if unseen and 1 - explained > ranked["s1"][:_MOST_DRIVERS].min():
                words += f". The ranking cannot see {unseen}, which may matter more"
            return words
        is_all_noise = True
    if results.tornado is not None and (names := named(moving_rows(rows_of(results.tornado)))):
        return f"moves most with {names}, when inputs change one at a time"
    return "has no driver that these lives can tell from noise" if is_all_noise else ""
