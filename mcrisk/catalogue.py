"""What a study measures, with the words for it. Results carry their catalogue with them.

It is plain data, so that saved results are drawn by what they hold, whatever has been added since.
"""

from dataclasses import dataclass
from typing import Literal

from mcrisk.arrays import Bools, Floats
from mcrisk.components.gathered import cost_lines_of, metrics_of, quantities_of
from mcrisk.metrics import SHORTFALL_COUNTS_ABOVE_KG
from mcrisk.study.model import Study


@dataclass(frozen=True)
class MetricEntry:
    """A number that each life has. `{currency}` in its unit stands for the study's."""

    label: str
    unit: str
    good: Literal["high", "low"]
    meaning: str

    @property
    def is_share(self) -> bool:
        """A share is a fraction in files and in Python, and is shown to a reader in percent."""
        return self.unit.startswith("share")


@dataclass(frozen=True)
class RiskEntry:
    """Something that happens in a life when a metric lies beyond a threshold.

    Attributes:
        label: names its chance, as "chance of a blackout".
        heading: stands over a column, as "Blacks out".
        verb: follows the name of an option, as "blacks out".
        yearly_quantity: the quantity that shows whether it happened in one year, if any does.
    """

    label: str
    heading: str
    verb: str
    metric: str
    side: Literal["above", "below"]
    threshold: float
    yearly_quantity: str | None = None

    def happens(self, values: Floats) -> Bools:
        return values > self.threshold if self.side == "above" else values < self.threshold


@dataclass(frozen=True)
class Catalogue:
    """Each part is by name, in the order in which it is shown.

    Attributes:
        quantities: what each yearly quantity means.
        cost_lines: the label of each.
    """

    metrics: dict[str, MetricEntry]
    quantities: dict[str, str]
    cost_lines: dict[str, str]
    risks: dict[str, RiskEntry]


_RISKS = {
    "npv_negative": RiskEntry(
        "chance of losing money", "Loses money", "loses money", "npv", "below", 0.0
    ),
    "any_lost_load": RiskEntry(
        "chance of a blackout", "Blacks out", "blacks out", "lolp", "above", 0.0, "lost_load_hours"
    ),
    "any_h2_shortfall": RiskEntry(
        "chance of running out of hydrogen",
        "Hydrogen runs out",
        "runs out of hydrogen",
        "h2_shortfall_kg",
        "above",
        SHORTFALL_COUNTS_ABOVE_KG,
        "h2_shortfall_kg",
    ),
    "any_o2_shortfall": RiskEntry(
        "chance of running out of oxygen",
        "Oxygen runs out",
        "runs out of oxygen",
        "o2_shortfall_kg",
        "above",
        SHORTFALL_COUNTS_ABOVE_KG,
        "o2_shortfall_kg",
    ),
}


def catalogue_of(study: Study) -> Catalogue:
    """What a run of this study measures. To draw results, use their own `catalogue` instead."""
    metrics = {
        name: MetricEntry(metric.label, metric.unit, metric.good, metric.meaning)
        for name, metric in metrics_of(study.kinds).items()
    }
    lines = {name: line.label for name, line in cost_lines_of(study.kinds).items()}
    return Catalogue(metrics, quantities_of(study.kinds), lines, dict(_RISKS))
