"""One published figure against ours, and tables of them."""

import math
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[1]
EXPERIMENTS = ROOT / "experiments"


def published(name):
    return pd.read_csv(ROOT / "data" / "published" / f"{name}.csv")


@dataclass(frozen=True)
class Row:
    """`within` is a tolerance in the figure's own unit, and `share` one of the published figure.

    With neither, the row is for information. `reason` is needed where a tolerance is missed.
    """

    label: str
    published: float
    ours: float
    digits: int = 2
    within: float | None = None
    share: float | None = None
    reason: str = ""

    @property
    def misses(self):
        if math.isnan(self.published) or math.isnan(self.ours):
            return math.isnan(self.published) != math.isnan(self.ours)
        allowed = self.within if self.share is None else self.share * abs(self.published)
        return allowed is not None and abs(self.ours - self.published) > allowed

    def cells(self):
        if self.misses and not self.reason:
            raise ValueError(f"{self.label}: {self.ours} misses {self.published}, with no reason.")
        difference = self.ours - self.published
        if self.share is not None:
            told, allowed = (
                _number(100 * difference / self.published, 2, "+") + "%",
                f"{self.share:.1%}",
            )
        else:
            told = "" if math.isnan(difference) else _number(difference, self.digits, "+")
            allowed = "" if self.within is None else f"{self.within:,g}"
        allowed = f"**misses** {allowed}" if self.misses else allowed
        figures = (_number(value, self.digits) for value in (self.published, self.ours))
        is_explained = self.misses or not allowed
        return [self.label, *figures, told, allowed, self.reason if is_explained else ""]


@dataclass(frozen=True)
class Section:
    heading: str
    text: str
    rows: list[Row]

    def markdown(self):
        lines = [
            ["Figure", "Published", "Ours", "Difference", "Tolerance", "Reason"],
            ["---", "---:", "---:", "---:", "---:", "---"],
            *(row.cells() for row in self.rows),
        ]
        table = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
        return "\n\n".join(filter(None, [self.heading, self.text, table]))


def _number(value, digits, sign=""):
    if math.isnan(value):
        return "never"
    return f"{round(value, digits) + 0.0:{sign},.{digits}f}".replace("-", "−")
