"""The decision in tables and words: who wins, what to find out, and where it goes wrong."""

import math
from collections.abc import Iterator

from mcrisk.analysis.decision import Decision
from mcrisk.analysis.estimates import Estimate
from mcrisk.analysis.failure_rules import Rule
from mcrisk.analysis.information import ALL
from mcrisk.analysis.verdict import Verdict
from mcrisk.report.comparison import option_cell
from mcrisk.report.grid import Cell, Grid
from mcrisk.report.names import factor_name, in_quotes
from mcrisk.report.numbers import NO_VALUE, PERCENT, Scale, as_given, chance, chance_interval
from mcrisk.study.model import Study

_EVENTS = {
    "npv_negative": "loses money",
    "any_lost_load": "blacks out",
    "any_h2_shortfall": "runs out of hydrogen",
    "any_o2_shortfall": "runs out of oxygen",
}


def choice_grid(study: Study, decision: Decision, verdict: Verdict, money: Scale) -> Grid:
    rows = []
    for row in decision.options.to_dict("records"):
        wins = PERCENT.show(Estimate(row["p_best"], row["p_best_se"]), error=True)
        regret = money.show(Estimate(row["expected_regret"], row["expected_regret_se"]), error=True)
        shown = NO_VALUE if math.isnan(row["expected_regret"]) else wins
        is_shared = row["p_best"] and verdict.identical_to(row["option"])[1:]
        shared = "split between identical options" if is_shared else ""
        cells = Cell(shown, shared, row["ruled_out"]), Cell(regret)
        rows.append([option_cell(study, row["option"]), *cells])
    return Grid([Cell("Option"), Cell("Best", "% of lives"), Cell("Mean regret", money.unit)], rows)


def information_grid(decision: Decision, money: Scale) -> Grid:
    """Empty if nothing is worth knowing."""
    rows = [
        [
            Cell("All of them" if row["factor"] == ALL else factor_name(row["factor"])),
            Cell(money.show(Estimate(row["value"], row["value_se"]), error=True)),
        ]
        for row in decision.information.to_dict("records")
    ]
    is_worth = (decision.information["value"] > 0).any()
    return Grid([Cell("If we knew"), Cell("Worth", money.unit)], rows if is_worth else [])


def rules_grid(decision: Decision) -> Grid:
    rows = [
        [
            Cell(_conditions(rule), f"it {_EVENTS[risk]}"),
            *(
                Cell(chance(c), chance_interval(c))
                for c in (rule.caught, rule.within, rule.outside)
            ),
        ]
        for risk, rules in decision.rules.items()
        for rule in rules
    ]
    headings = ("Share of such lives", "Chance where it holds", "Chance elsewhere")
    return Grid([Cell("Rule"), *(Cell(own, "95% interval") for own in headings)], rows)


def rules_in_words(decision: Decision) -> Iterator[str]:
    """The first rule of each risk."""
    for risk, rules in decision.rules.items():
        for rule in rules[:1]:
            share = "all" if rule.caught.p == 1 else f"{math.floor(100 * rule.caught.p)}%"
            yield (
                f"Of the lives in which {in_quotes(decision.subject)} {_EVENTS[risk]}, {share} "
                f"have the {_conditions(rule, ' and the ')}. The chance is then "
                f"{chance(rule.within)}, and otherwise {chance(rule.outside)}."
            )


def _conditions(rule: Rule, joiner: str = " and ") -> str:
    return joiner.join(
        f"{factor_name(own.input)} {'over' if own.is_over else 'under'} {as_given(own.limit)}"
        for own in rule.conditions
    )
