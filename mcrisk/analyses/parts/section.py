"""Which part earns its keep, in the report."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mcrisk.analyses.parts.compute import Parts
from mcrisk.analyses.parts.judging import LACKS_LIVES
from mcrisk.analyses.parts.words import answers, parts_named
from mcrisk.analyses.results import Results
from mcrisk.presentation.cells import scale_of_money
from mcrisk.presentation.drawing import (
    BLUE,
    INK,
    MUTED,
    ORANGE,
    PALE_GREY,
    as_image,
    panels,
    wrapped,
)
from mcrisk.presentation.factors import colour_legend
from mcrisk.presentation.html import Section, render_section
from mcrisk.presentation.names import quoted_option
from mcrisk.presentation.numbers import Scale, rounded, with_error
from mcrisk.presentation.text_table import Cell, TextTable
from mcrisk.stats.estimates import Z_95, Estimate
from mcrisk.study.model import Study

_MOST_BARS = 12
_MEANINGS = {
    "Pays, while the rest stays": BLUE,
    "Costs more than it saves": ORANGE,
    "Needed: ruled out without it": PALE_GREY,
    "No clear change": MUTED,
}


def sections(results: Results, parts: Parts) -> list[Section]:
    if parts.changes.empty:
        return []
    study, money = results.study, scale_of_money(results.study, results.base_case)
    section = render_section(
        Path(__file__).with_suffix(".html"),
        lives=parts.lives,
        finding=dict(answers(results, parts)).get("Recommendation", "").removeprefix("But a"),
        has_baseline=study.baseline in set(parts.changes["option"]),
        most_bars=_MOST_BARS // 2
        if parts.changes["option"].value_counts().max() > _MOST_BARS
        else None,
        chart=as_image(parts_figure(study, parts.changes, money)),
        changes=parts_table(study, parts.changes, money),
    )
    return [section]


def parts_figure(study: Study, changes: pd.DataFrame, money: Scale) -> Figure:
    by_option = {
        str(name): _shown(rows).sort_values("npv_change", ascending=False)
        for name, rows in changes.groupby("option", sort=False)
    }
    heights = [1.1 + 0.4 * len(rows) for rows in by_option.values()]
    titles = [f"{study.label_of(name)}, without its…" for name in by_option]
    figure, axes = panels(titles, float(np.mean(heights)), most_columns=1)
    if grid := axes[0].get_gridspec():
        grid.set_height_ratios([len(rows) + 0.4 for rows in by_option.values()])
    used = set()
    for (name, rows), panel in zip(by_option.items(), axes, strict=True):
        colours = [_colour(row) for row in rows.itertuples()]
        used |= set(colours)
        places, npv = np.arange(len(rows)), rows["npv_change"] / money.divisor
        bars = panel.barh(places, npv, 0.6, color=colours, linewidth=0)
        amounts = [money.show(_estimate(row, "npv_change")) for row in rows.itertuples()]
        panel.bar_label(bars, amounts, padding=4)
        panel.axvline(0, color=INK, linewidth=1)
        panel.set_yticks(places, [wrapped(parts_named(study, name, n)) for n in rows["without"]])
        panel.set_ylim(len(rows) - 0.3, -0.7)
        panel.grid(axis="y", visible=False)
        panel.use_sticky_edges = False
        panel.margins(x=0.1)
        panel.set_xlabel(f"Change in NPV when the part is taken away ({money.unit})")
    colour_legend(figure, {words: colour for words, colour in _MEANINGS.items() if colour in used})
    return figure


def parts_table(study: Study, changes: pd.DataFrame, money: Scale) -> TextTable:
    def change(row: Any, column: str) -> Cell:
        estimate = _estimate(row, column)
        return Cell(with_error(estimate.value, estimate.se))

    def price(amount: float) -> Cell:
        return Cell(rounded(amount, np.nan))  # two digits, as for any unknown error

    rows = [
        [
            Cell(
                parts_named(study, str(row.option), str(row.without)),
                f"from {quoted_option(study, str(row.option))}",
                str(row.ruled_out) if _estimate(row, "npv_change").value > 0 else "",
            ),
            Cell(money.show(_estimate(row, "npv_change"), error=True)),
            change(row, "lole_change_hours_per_year"),
            change(row, "co2_change_t"),
            price(cost_per_t),
            price(cost_per_hour),
        ]
        for row, cost_per_t, cost_per_hour in zip(
            changes.itertuples(),
            changes["cost_per_t_avoided"],
            changes["cost_per_lost_hour_avoided"],
            strict=True,
        )
    ]
    headings = [
        Cell("Taken away"),
        Cell("Change in NPV", money.unit),
        Cell("Change in lost load", "hours a year"),
        Cell("Change in CO2", "t in a life"),
        Cell("Price of a tonne avoided", study.currency),
        Cell("Price of a lost hour avoided", study.currency),
    ]
    return TextTable(headings, rows)


def _shown(rows: pd.DataFrame) -> pd.DataFrame:
    """Of many, those at both ends."""
    ranked, half = rows.sort_values("npv_change"), _MOST_BARS // 2
    return rows if len(rows) <= _MOST_BARS else pd.concat([ranked[:half], ranked[-half:]])


def _estimate(row: Any, column: str) -> Estimate:
    return Estimate(getattr(row, column), getattr(row, f"{column}_se"))


def _colour(row: Any) -> str:
    if abs(row.npv_change) <= Z_95 * row.npv_change_se:
        return MUTED
    if row.npv_change < 0:
        return BLUE
    return ORANGE if row.ruled_out in ("", LACKS_LIVES) else PALE_GREY
