"""What each component did and cost over a life: the quantities of `components.csv`."""

from collections.abc import Iterable, Mapping

import numpy as np

from mcrisk.arrays import NOISE_SHARE, Floats
from mcrisk.components.component import PlantValues
from mcrisk.engine.outcomes import Outcome
from mcrisk.finance.by_component import present_costs
from mcrisk.finance.lines import cost_lines_in
from mcrisk.study.model import Study

PRESENT_COST = "present_cost"


def present_cost_of(line: str) -> str:
    return f"{PRESENT_COST}_{line}"


def component_figures(study: Study, option: str, outcome: Outcome) -> dict[str, dict[str, Floats]]:
    """By component and quantity, the value in each life."""
    lines, figures = cost_lines_in(study), {}
    for name, part in PlantValues(study.options[option], outcome.values).components.items():
        present = present_costs(part, outcome.ledger, outcome.costs, lines)
        figures[name] = {
            **{quantity: part.total(outcome.ledger, quantity) for quantity in part.kind.counted},
            "capex": present["investment"],
            **_with_total(present),
        }
    return figures


def costs_of_the_whole(
    present: Mapping[str, Floats], components: Iterable[Mapping[str, Floats]]
) -> dict[str, Floats]:
    """What the components leave of each of an option's `present` costs."""
    components, left = list(components), {}
    for line, whole in present.items():
        rest = whole - sum(figures.get(present_cost_of(line), 0.0) for figures in components)
        left[line] = np.where(np.abs(rest) > NOISE_SHARE * np.abs(whole), rest, 0.0)
    return _with_total(left)


def _with_total(by_line: Mapping[str, Floats]) -> dict[str, Floats]:
    named = {present_cost_of(line): cost for line, cost in by_line.items()}
    return named | {PRESENT_COST: sum(by_line.values(), np.zeros(1))}
