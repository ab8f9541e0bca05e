"""Figures of the tornado and of the Sobol indices: one metric each, a panel for each option."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mcrisk.report.drawing import (
    BLUE,
    GREEN,
    INK,
    MUTED,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    panels,
    round_ticks,
    wrapped,
)
from mcrisk.report.names import factor_name
from mcrisk.report.numbers import Scale

_SPIDER_STYLES = tuple(zip((BLUE, ORANGE, GREEN, PURPLE, SKY, INK), "osD^vX", strict=True))
_MOST_FACTORS = 10
_INCHES_PER_FACTOR = 0.27
_WIDEST_SHOWN_INDICES = (-0.3, 1.5)


def tornado_figure(rows: pd.DataFrame, scale: Scale, label: str) -> Figure | None:
    """`rows` are one metric's, the widest swing first."""
    by_option = _first_few(rows)
    if not by_option:
        return None
    figure, axes = _panels(list(by_option), by_option.values())
    for own, panel in zip(by_option.values(), axes, strict=True):
        base, places = own["base"].iloc[0] / scale.divisor, np.arange(len(own))
        # Side by side, since both ends can lie on the same side of the base.
        for end, colour, offset in (("low", ORANGE, -0.2), ("high", BLUE, 0.2)):
            swing = own[end] / scale.divisor - base
            panel.barh(places + offset, swing, 0.4, base, color=colour, linewidth=0)
        panel.axvline(base, color=INK, linewidth=1)
        panel.use_sticky_edges = False
        panel.autoscale_view()
        _label_factors(panel, own, f"{label} ({scale.unit})")
    _legend(figure, {"At its 10th percentile": ORANGE, "At its 90th percentile": BLUE})
    return figure


def spider_figure(rows: pd.DataFrame, money: Scale) -> Figure | None:
    if rows.empty:
        return None
    by_option = {str(name): own for name, own in rows.groupby("option", sort=False)}
    figure, axes = panels(list(by_option), 3.0)
    swings = rows.groupby(["factor", "option"])["npv"].agg(np.ptp).groupby("factor").max()
    factors, lines = list(swings.nlargest(len(_SPIDER_STYLES)).index), {}
    for own, panel in zip(by_option.values(), axes, strict=True):
        for factor, (colour, marker) in zip(factors, _SPIDER_STYLES, strict=False):
            points = own[own["factor"] == factor]
            x, y = 100 * points["change"], points["npv"] / money.divisor
            (lines[factor],) = panel.plot(x, y, color=colour, marker=marker, markersize=4)
        panel.axvline(0, color=MUTED, linewidth=0.8)
        panel.set(xlabel="Change of the input (%)", ylabel=f"NPV ({money.unit})")
    labels = [wrapped(factor_name(factor), 40) for factor in lines]
    figure.legend(list(lines.values()), labels, loc="outside upper center", ncols=3)
    return figure


def sobol_figure(rows: pd.DataFrame, doubtful: Collection[str]) -> Figure | None:
    """`rows` are one metric's. `doubtful` names the options that have not converged."""
    moving = rows[rows["st"] > 0]
    by_option = {
        name: own.sort_values("st", ascending=False).head(_MOST_FACTORS)
        for name, own in _first_few(moving, len(moving)).items()
    }
    if not by_option:
        return None
    figure, axes = _panels(list(by_option), by_option.values())
    for (name, own), panel in zip(by_option.items(), axes, strict=True):
        rows_shown = panel.get_ylim()
        for index, offset, colour in (("st", -0.2, BLUE), ("s1", 0.2, SKY)):
            places, half_widths = np.arange(len(own)) + offset, own[f"{index}_conf"].fillna(0)
            panel.barh(places, own[index], 0.4, color=colour, linewidth=0)
            panel.errorbar(own[index], places, xerr=half_widths, fmt="none", ecolor=INK, lw=1)
        lowest, highest = np.clip(panel.dataLim.intervalx, *_WIDEST_SHOWN_INDICES)
        panel.set(xlim=(min(lowest, 0), max(highest, 1)), ylim=rows_shown)
        panel.axvline(0, color=MUTED, linewidth=0.8)
        doubt = ": NOT CONVERGED" if name in doubtful else ""
        _label_factors(panel, own, f"Share of variance{doubt}")
        if doubt:
            panel.xaxis.label.set_color(RED)
    _legend(figure, {"In all, with its interactions": BLUE, "Alone": SKY})
    return figure


def _first_few(rows: pd.DataFrame, most: int = _MOST_FACTORS) -> dict[str, pd.DataFrame]:
    return {str(name): own.head(most) for name, own in rows.groupby("option", sort=False)}


def _panels(titles: list[str], tables: Collection[pd.DataFrame]) -> tuple[Figure, list[Axes]]:
    most = max(len(table) for table in tables)
    titles = [wrapped(title, 26) for title in titles]  # the factors' names take half of the width
    figure, axes = panels(titles, 0.9 + _INCHES_PER_FACTOR * most, most_columns=2)
    for panel in axes:
        panel.set_ylim(most - 0.5, -0.5)  # bars are as thick in one panel as in the next
    return figure, axes


def _label_factors(panel: Axes, rows: pd.DataFrame, x_label: str) -> None:
    names = [wrapped(factor_name(factor), 28) for factor in rows["factor"]]
    panel.set_yticks(np.arange(len(rows)), names)
    panel.set(xlabel=wrapped(x_label, 44), ylabel="")
    has_long_labels = np.abs(panel.get_xlim()).max() >= 1e5
    panel.xaxis.set_major_locator(round_ticks(3 if has_long_labels else 5))
    panel.grid(axis="y", visible=False)


def _legend(figure: Figure, colours: dict[str, str]) -> None:
    handles = [Patch(color=colour, label=label) for label, colour in colours.items()]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))
