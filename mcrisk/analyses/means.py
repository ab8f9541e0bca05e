"""An option's means over the lives. Without a risk analysis, they are those of the base case."""

import math
from dataclasses import dataclass

from mcrisk.analyses.results import Results
from mcrisk.components.component import Component


@dataclass(frozen=True)
class Means:
    """What the results lack is NaN."""

    results: Results
    option: str

    @property
    def years(self) -> float:
        risk = self.results.risk
        return (risk and risk.options[self.option].mean_years_run) or self.results.study.years

    def metric(self, name: str) -> float:
        if risk := self.results.risk:
            summary = risk.options[self.option].metrics.get(name)
            return summary.mean.value if summary else math.nan
        return self.results.base_case.metrics[self.option].get(name, math.nan)

    def percentile(self, name: str, which: str) -> float:
        if risk := self.results.risk:
            return risk.options[self.option].metrics[name].percentiles[which].value
        return self.metric(name)

    def likely_range(self, name: str) -> tuple[float, float]:
        """It holds eight lives in ten."""
        return self.percentile(name, "p10"), self.percentile(name, "p90")

    def total(self, quantity: str) -> float:
        """Of a yearly quantity, over a life."""
        risk = self.results.risk
        years, column = (risk.years, "mean") if risk else (self.results.base_case.years, "value")
        rows = years[years["option"] == self.option]
        return float(rows.loc[rows["quantity"] == quantity, column].sum())

    def counted(self, part: Component, quantity: str) -> float:
        """A quantity of `components.csv`, over a life. It is 0 if the kind has no such thing."""
        if (risk := self.results.risk) and (figures := risk.options[self.option].components):
            return figures[part.name][quantity].value if quantity in figures[part.name] else 0.0
        if not risk and (exact := self.results.base_case.components.get(self.option)):
            return exact[part.name].get(quantity, 0.0)
        # Release 0.1.0 had one component of each kind, so the plant's total is the component's.
        entry = part.kind.counted.get(quantity)
        return self.total(entry.totals[0]) if entry and entry.totals else 0.0
