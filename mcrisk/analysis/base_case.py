"""One life at the base values, on the wind years in order."""

from dataclasses import dataclass

from mcrisk.analysis.verdict import Verdict, judge
from mcrisk.engine.evaluate import evaluate
from mcrisk.engine.outcomes import Outcome
from mcrisk.sampling.draws import base_draws
from mcrisk.study.model import Study


@dataclass(frozen=True)
class BaseCase:
    """`metrics` is by option and then by metric, NaN if undefined. `outcomes` has the years."""

    metrics: dict[str, dict[str, float]]
    verdict: Verdict
    outcomes: dict[str, Outcome]


def simulate_base_case(study: Study) -> BaseCase:
    outcomes = evaluate(study, base_draws(study), jobs=1)
    metrics = {
        name: {metric: float(values[0]) for metric, values in outcome.metrics.items()}
        for name, outcome in outcomes.items()
    }
    return BaseCase(metrics, judge(study, outcomes), outcomes)
