"""The Sobol indices in the report."""

from collections.abc import Collection, Hashable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mcrisk.analyses.featured import featured_rows
from mcrisk.analyses.results import Results
from mcrisk.analyses.sobol.compute import WIDEST_CONVERGED_HALF_WIDTH, Sobol
from mcrisk.presentation.drawing import BLUE, INK, MUTED, RED, SKY, as_image
from mcrisk.presentation.factors import (
    MOST_FACTORS,
    colour_legend,
    factor_panels,
    factor_table,
    first_rows_by_option,
    label_factors,
    options_left_out,
    rows_by_metric,
)
from mcrisk.presentation.html import Section, render_section
from mcrisk.presentation.numbers import with_error
from mcrisk.presentation.text_table import Cell, TextTable
from mcrisk.stats.estimates import Z_95
from mcrisk.study.model import Study

_WIDEST_SHOWN_INDICES = (-0.3, 1.5)


def sections(results: Results, sobol: Sobol) -> list[Section]:
    study, catalogue, parts = results.study, results.catalogue, []
    for metric, rows in rows_by_metric(study, catalogue, sobol.indices).items():
        varying = rows.dropna(subset="st")
        doubtful = [option for option, which in sobol.not_converged if which == metric]
        parts.append(
            {
                "label": catalogue.metrics[metric].label,
                "figure": as_image(sobol_figure(study, featured_rows(results, varying), doubtful)),
                "table": sobol_table(study, varying),
                "unmoved": options_left_out(study, catalogue, varying, metric),
                "doubtful": list(map(study.label_of, doubtful)),
                "is_ranked": results.ranking is not None
                and metric in set(results.ranking["metric"]),
            }
        )
    template, widest = Path(__file__).with_suffix(".html"), WIDEST_CONVERGED_HALF_WIDTH
    return [render_section(template, study=study, sobol=parts, widest_half_width=widest)]


def sobol_figure(study: Study, rows: pd.DataFrame, doubtful: Collection[str]) -> Figure | None:
    """`rows` are one metric's. `doubtful` names the options that have not converged."""
    moving = rows[rows["st"] > 0]
    by_option = {
        name: option_rows.sort_values("st", ascending=False).head(MOST_FACTORS)
        for name, option_rows in first_rows_by_option(moving, len(moving)).items()
    }
    if not by_option:
        return None
    figure, axes = factor_panels(study, by_option)
    for (name, option_rows), panel in zip(by_option.items(), axes, strict=True):
        rows_shown = panel.get_ylim()
        for index, offset, colour in (("st", -0.2, BLUE), ("s1", 0.2, SKY)):
            places, half_widths = (
                np.arange(len(option_rows)) + offset,
                option_rows[f"{index}_conf"].fillna(0),
            )
            panel.barh(places, option_rows[index], 0.4, color=colour, linewidth=0)
            panel.errorbar(
                option_rows[index], places, xerr=half_widths, fmt="none", ecolor=INK, lw=1
            )
        lowest, highest = np.clip(panel.dataLim.intervalx, *_WIDEST_SHOWN_INDICES)
        panel.set(xlim=(min(lowest, 0), max(highest, 1)), ylim=rows_shown)
        panel.axvline(0, color=MUTED, linewidth=0.8)
        doubt = ": NOT CONVERGED" if name in doubtful else ""
        label_factors(study, panel, option_rows, f"Share of variance{doubt}")
        if doubt:
            panel.xaxis.label.set_color(RED)
    colour_legend(figure, {"In all, with its interactions": BLUE, "Alone": SKY})
    return figure


def sobol_table(study: Study, rows: pd.DataFrame) -> TextTable:
    def index(value: float, half_width: float) -> Cell:
        if value == 0 and half_width == 0:
            return Cell("0")
        # Indices are shares of one: finer than a thousandth says nothing.
        return Cell(with_error(value, max(half_width / Z_95, 0.001)))

    def cells(row: Mapping[Hashable, float]) -> list[Cell]:
        return [index(row[name], row[f"{name}_conf"]) for name in ("s1", "st")]

    return factor_table(study, rows, [Cell("Alone", "S1"), Cell("In all", "ST")], cells)
