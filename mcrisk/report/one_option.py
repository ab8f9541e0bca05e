"""One option at a time: what it is, and how it fares."""

from typing import Any

from mcrisk.analyses.results import Results
from mcrisk.analyses.risk.compute import Risk
from mcrisk.analyses.risk.section.tables import all_metrics_table
from mcrisk.presentation.cells import target_words, waiver
from mcrisk.presentation.choice import why_not_alternatives
from mcrisk.presentation.names import component_name, listed
from mcrisk.presentation.numbers import Scale, chance, rounded
from mcrisk.report.answer import dependence, on_supply
from mcrisk.report.recommendation import outlook
from mcrisk.study.model import Option


def option_sections(results: Results, risk: Risk, money: Scale) -> list[dict[str, Any]]:
    """The best comes first."""
    study, verdict, sections = results.study, risk.verdict, []
    for name in sorted(study.options, key=lambda name: name != verdict.best):
        option_risk = risk.options[name]
        told = [f"It has {listed(_parts_of(study.options[name])) or 'no plant'}."]
        told.append(
            f"Its mean investment is {money.show(option_risk.metrics['capex'].mean)} {money.unit}."
        )
        if study.can_pay and name != study.baseline:
            told.append(f"It {outlook(study, risk, name, money)}.")
        if drivers := dependence(results, name, "npv"):
            told.append(f"Its NPV {drivers}.")
        chances = [
            f"Its chance of the target “{target_words(goal, study, results.catalogue, money)}” is "
            f"{chance(option_risk.targets[goal.label])}"
            + (", but that is not asked of it." if waiver(study, name, goal.label) else ".")
            for goal in study.targets
        ]
        roles = {
            "the best choice": name in verdict.identical_to(verdict.best)
            and len(verdict.identical_to(verdict.best)) < max(len(study.options), 2)
            and not (verdict.none_qualifies or verdict.too_close)
            and not why_not_alternatives(study, verdict),
            "the baseline": name == study.baseline,
        }
        sections.append(
            {
                "name": study.label_of(name),
                "role": ", ".join(
                    filter(None, [*filter(roles.get, roles), verdict.ruled_out(name)])
                ),
                "paragraphs": [" ".join(told), " ".join([*on_supply(study, risk, name), *chances])],
                "metrics": all_metrics_table(study, results.catalogue, risk, money, name),
            }
        )
    return sections


def _parts_of(option: Option) -> list[str]:
    parts = []
    for part in option.components.values():
        paths = [part.path(key) for key in part.kind.table.rating_keys]
        size = " × ".join(rounded(option.base[path]) for path in paths)
        unit = option.schema.keys[paths[-1]].fact("unit")
        parts.append(f"{size} {unit} of {component_name(part)}")
    return parts
