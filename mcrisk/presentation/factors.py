"""Figures and tables with a row for each factor, which the sensitivity analyses share."""

from collections.abc import Callable, Hashable, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mcrisk.catalogue import Catalogue
from mcrisk.presentation.drawing import (
    panels,
    round_ticks,
    wrapped,
)
from mcrisk.presentation.names import factor_name
from mcrisk.presentation.scope import risks_of
from mcrisk.presentation.text_table import Cell, TextTable
from mcrisk.study.model import Study

MOST_FACTORS = 10
_INCHES_PER_FACTOR = 0.27


def first_rows_by_option(rows: pd.DataFrame, most: int = MOST_FACTORS) -> dict[str, pd.DataFrame]:
    return {
        str(name): option_rows.head(most)
        for name, option_rows in rows.groupby("option", sort=False)
    }


def factor_panels(study: Study, by_option: Mapping[str, pd.DataFrame]) -> tuple[Figure, list[Axes]]:
    most = max(len(table) for table in by_option.values())
    # The factors' names take half of the width.
    titles = [wrapped(study.label_of(name), 26) for name in by_option]
    figure, axes = panels(titles, 0.9 + _INCHES_PER_FACTOR * most, most_columns=2)
    for panel in axes:
        panel.set_ylim(most - 0.5, -0.5)  # bars are as thick in one panel as in the next
    return figure, axes


def label_factors(study: Study, panel: Axes, rows: pd.DataFrame, x_label: str) -> None:
    names = [wrapped(factor_name(study, factor), 28) for factor in rows["factor"]]
    panel.set_yticks(np.arange(len(rows)), names)
    panel.set(xlabel=wrapped(x_label, 44), ylabel="")
    has_long_labels = np.abs(panel.get_xlim()).max() >= 1e5
    panel.xaxis.set_major_locator(round_ticks(3 if has_long_labels else 5))
    panel.grid(axis="y", visible=False)


def colour_legend(figure: Figure, colours: dict[str, str]) -> None:
    handles = [Patch(color=colour, label=label) for label, colour in colours.items()]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))


def factor_table(
    study: Study,
    rows: pd.DataFrame,
    headings: list[Cell],
    cells: Callable[[Mapping[Hashable, float]], list[Cell]],
) -> TextTable:
    return TextTable(
        [Cell("Factor"), Cell("Option"), *headings],
        [
            [
                Cell(factor_name(study, row["factor"])),
                Cell(study.label_of(row["option"])),
                *cells(row.to_dict()),
            ]
            for _, row in rows.iterrows()
        ],
    )


def rows_by_metric(
    study: Study, catalogue: Catalogue, table: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Without the metrics that are zero by the nature of the plant."""
    return {
        str(metric): rows
        for metric, rows in table.groupby("metric", sort=False)
        if any(_can_vary(study, catalogue, name, str(metric)) for name in study.options)
    }


def options_left_out(
    study: Study, catalogue: Catalogue, shown: pd.DataFrame, metric: str
) -> list[str]:
    """The labels of options with no panel, unless the metric is zero by its nature."""
    with_panel = set(shown["option"])
    return [
        study.label_of(name)
        for name in study.options
        if name not in with_panel and _can_vary(study, catalogue, name, metric)
    ]


def _can_vary(study: Study, catalogue: Catalogue, option: str, metric: str) -> bool:
    if metric in study.against_baseline:
        return option != study.baseline
    behind = {name for name, risk in catalogue.risks.items() if risk.metric == metric}
    return not behind or not behind.isdisjoint(risks_of(study, catalogue, option))
