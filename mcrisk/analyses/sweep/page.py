"""A sweep as a table, a figure and a page."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mcrisk.analyses.sweep.compute import Sweep
from mcrisk.presentation.cells import metric_scale
from mcrisk.presentation.drawing import (
    INK,
    PLAIN_NUMBER,
    as_image,
    colour_of,
    panels,
    style,
    wrapped,
)
from mcrisk.presentation.html import render
from mcrisk.presentation.numbers import (
    PERCENT,
    Scale,
    as_given,
    money_scale,
    rounded,
    share_of_lives,
)
from mcrisk.presentation.scope import MOST_PANELS
from mcrisk.presentation.text_table import Cell, TextTable
from mcrisk.stats.estimates import Estimate

_MOST_TICKS = 9


def sweep_tables(sweep: Sweep) -> Iterator[tuple[str, TextTable]]:
    """Titled tables: one in all for one path, and one for each option for two."""
    scale, first = _scale_of(sweep), sweep.paths[0]
    title = _title_of(sweep)

    def table_of(rows: pd.DataFrame, across: str) -> TextTable:
        names = [
            sweep.study.label_of(value) if across == "option" else as_given(value)
            for value in rows[across].unique()
        ]
        corner = Cell(first, "" if across == "option" else f"against {across}")
        body = [
            [Cell(as_given(group[first].iloc[0])), *(cell(row) for _, row in group.iterrows())]
            for _, group in rows.groupby(first)
        ]
        return TextTable([corner, *map(Cell, names)], body)

    def cell(row: "pd.Series[float]") -> Cell:
        text = scale.show(Estimate(row[sweep.statistic], row[f"{sweep.statistic}_se"]), error=True)
        undefined = f"none in {share_of_lives(row['null_share'])}" if row["null_share"] else ""
        return Cell(f"{text} *" if row["sheds_load"] else text, undefined)

    if len(sweep.paths) == 1:
        yield title, table_of(sweep.table, "option")
    else:
        for name, rows in sweep.table.groupby("option", sort=False):
            yield f"{sweep.study.label_of(str(name))}: {title}", table_of(rows, sweep.paths[1])


def render_sweep(sweep: Sweep) -> str:
    with style():
        figure = _lines(sweep) if len(sweep.paths) == 1 else _heat_maps(sweep)
        return render(
            Path(__file__).with_suffix(".html"),
            title=sweep.study.name,
            sweep=sweep,
            label=_label_of(sweep),
            image=as_image(figure),
            grids=list(sweep_tables(sweep)),
            most_panels=MOST_PANELS,
        )


def _shown(sweep: Sweep) -> dict[str, pd.DataFrame]:
    by_option = sweep.table.groupby("option", sort=False)
    return dict([(str(name), rows) for name, rows in by_option][:MOST_PANELS])


def _lines(sweep: Sweep) -> Figure:
    shown, scale, (path,) = _shown(sweep), _scale_of(sweep), sweep.paths
    figure, axes = panels(list(map(sweep.study.label_of, shown)), 3.0, share="y")
    for (name, rows), panel in zip(shown.items(), axes, strict=True):
        colour = colour_of(name, list(shown), sweep.study.baseline)
        if sweep.metric in sweep.catalogue.metrics:
            low, high = (rows[at] / scale.divisor for at in ("p10", "p90"))
            panel.fill_between(rows[path], low, high, color=colour, alpha=0.2, linewidth=0)
        panel.plot(
            rows[path], rows[sweep.statistic] / scale.divisor, "o-", color=colour, markersize=4
        )
        panel.update_datalim([(x, 0) for x in rows[path]], updatey=False)  # empty points too
        if sweep.metric == "npv" and sweep.study.can_pay:
            panel.axhline(0, color=INK, linewidth=1)
        panel.set(xlabel=_axis_label(sweep, path), ylabel=f"{_label_of(sweep)} ({scale.unit})")
    return figure


def _heat_maps(sweep: Sweep) -> Figure:
    shown, scale, (down, across) = _shown(sweep), _scale_of(sweep), sweep.paths
    figure, axes = panels(list(map(sweep.study.label_of, shown)), 3.6, most_columns=2)
    for rows, panel in zip(shown.values(), axes, strict=True):
        points = rows.pivot(index=down, columns=across, values=sweep.statistic) / scale.divisor
        values, is_signed = points.to_numpy(), sweep.metric == "npv" and sweep.study.can_pay
        reach = float(np.abs(np.nan_to_num(values)).max()) or 1.0
        image = panel.imshow(values, origin="lower", aspect="auto", interpolation="none")
        image.set_cmap("RdBu" if is_signed else "cividis")
        if is_signed:
            image.set_clim(-reach, reach)
            if min(values.shape) > 1 and values.min() < 0 < values.max():
                panel.contour(values, [0], colors=INK, linewidths=1.5)
        for axis, labels in ((panel.xaxis, points.columns), (panel.yaxis, points.index)):
            every = math.ceil(len(labels) / _MOST_TICKS)
            axis.set_ticks(
                range(0, len(labels), every), [rounded(float(tick)) for tick in labels[::every]]
            )
        panel.set(xlabel=_axis_label(sweep, across), ylabel=_axis_label(sweep, down))
        panel.grid(visible=False)
        label = _title_of(sweep)
        figure.colorbar(image, ax=panel, format=PLAIN_NUMBER, label=label)
    return figure


def _title_of(sweep: Sweep) -> str:
    statistic = "Mean" if sweep.statistic == "mean" else "Median"
    return f"{statistic} {_label_of(sweep)} ({_scale_of(sweep).unit})"


def _label_of(sweep: Sweep) -> str:
    return (sweep.catalogue.metrics.get(sweep.metric) or sweep.catalogue.risks[sweep.metric]).label


def _scale_of(sweep: Sweep) -> Scale:
    money = money_scale(sweep.study.currency, sweep.table[sweep.statistic])
    return (
        PERCENT
        if sweep.metric in sweep.catalogue.risks
        else metric_scale(sweep.metric, sweep.study, sweep.catalogue, money)
    )


def _axis_label(sweep: Sweep, path: str) -> str:
    unit = sweep.units[path]
    return wrapped(f"{path} ({unit})" if unit else path, 44)
