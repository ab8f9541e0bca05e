"""Outages as an operator counts them, and how far the headlines can be trusted."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from mcrisk.analyses.risk.compute import Risk
from mcrisk.arrays import Floats
from mcrisk.catalogue import Catalogue
from mcrisk.presentation.cells import option_cell
from mcrisk.presentation.drawing import (
    INK,
    PLAIN_NUMBER,
    PLAIN_PERCENT,
    colour_of,
    panels,
    round_ticks,
    wrapped,
)
from mcrisk.presentation.numbers import NO_VALUE, Scale, chance, chance_interval, rounded
from mcrisk.presentation.scope import risks_of, shown_risks
from mcrisk.presentation.text_table import Cell, TextTable
from mcrisk.study.model import Study
from mcrisk.timebase import HOURS_PER_DAY, MONTH_NAMES

_MONTHS = [name[:3] for name in MONTH_NAMES]
_POINTS = Scale("percentage points", 0.01)
_MOST_LEGEND_COLUMNS = 4


def outage_maps(study: Study, risk: Risk) -> Figure | None:
    maps = _by_month_and_hour(study, risk)
    if not maps:
        return None
    figure, axes = panels(list(maps), 2.5, most_columns=2)
    for lolp, panel in zip(maps.values(), axes, strict=True):
        extent = (0, HOURS_PER_DAY, 11.5, -0.5)
        image = panel.imshow(
            lolp, cmap="Oranges", vmin=0, aspect="auto", interpolation="none", extent=extent
        )
        panel.set_yticks(range(12), _MONTHS)
        panel.set(xticks=range(0, HOURS_PER_DAY + 1, 6), xlabel="Hour of the day")
        panel.grid(visible=False)
        figure.colorbar(image, ax=panel, format=PLAIN_PERCENT, ticks=round_ticks(4))
    return figure


def outage_tables(study: Study, risk: Risk) -> dict[str, TextTable]:
    headings = [Cell("% of hours"), *(Cell(f"{hour:02}") for hour in range(HOURS_PER_DAY))]
    return {
        name: TextTable(
            headings,
            [
                [Cell(month), *(Cell(rounded(100 * p, np.nan) if p else NO_VALUE) for p in hours)]
                for month, hours in zip(_MONTHS, lolp.tolist(), strict=True)
            ],
        )
        for name, lolp in _by_month_and_hour(study, risk).items()
    }


def record_table(study: Study, catalogue: Catalogue, risk: Risk, money: Scale) -> TextTable:
    """Each headline with its sampling error, and under it how far another record could shift it."""
    rows = []
    for name, option in risk.options.items():
        if not option.wind_years_se:
            continue
        ranges, npv = option.record_ranges, option.metrics["npv"].mean
        cells = [Cell(money.show(npv, error=True), _shift(npv.value, ranges.get("npv"), money))]
        cells = [Cell(NO_VALUE)] if name == study.baseline else cells
        for event in shown_risks(study, catalogue):
            if (estimate := option.risks.get(event)) and event in risks_of(study, catalogue, name):
                text = f"{chance(estimate)} ({chance_interval(estimate)})"
                cells.append(Cell(text, _shift(estimate.p, ranges.get(event), _POINTS)))
            else:
                cells.append(Cell(NO_VALUE))
        rows.append([option_cell(study, name), *cells])
    risks = (Cell(catalogue.risks[event].heading) for event in shown_risks(study, catalogue))
    return TextTable([Cell("Option"), Cell("Mean NPV", money.unit), *risks], rows)


def convergence_figure(
    study: Study, risk: Risk, asked: dict[str, float], money: Scale
) -> Figure | None:
    if risk.precision is None:
        return None
    table = risk.precision.convergence
    kinds = (
        ("money", table["figure"] == "npv", money),
        ("chance", table["figure"] != "npv", _POINTS),
    )
    figure, axes = panels(["Mean NPV", "The widest of the risks"], 2.9)
    for (kind, rows, scale), panel in zip(kinds, axes, strict=True):
        widest = table[rows].groupby(["option", "lives"], sort=False)["half_width"].max()
        for name in study.options:
            widths = widest[name][widest[name] > 0] / scale.divisor
            colour = colour_of(name, list(study.options), study.baseline)
            panel.plot(widths.index, widths, color=colour)
        if kind in asked:
            panel.axhline(asked[kind] / scale.divisor, color=INK, linestyle="--", linewidth=1)
        panel.set(xlabel="Lives", ylabel=f"± {scale.unit}")
        if (widest > 0).any():
            panel.loglog()
            for axis in (panel.xaxis, panel.yaxis):
                axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
                axis.set_major_formatter(PLAIN_NUMBER)
                axis.set_minor_locator(NullLocator())
    lines = axes[1].get_lines()[: len(study.options)]
    labels = [wrapped(study.label_of(name)) for name in study.options]
    figure.legend(lines, labels, loc="outside upper center", ncols=_MOST_LEGEND_COLUMNS)
    return figure


def convergence_table(risk: Risk, money: Scale) -> TextTable:
    rows = []
    for lives, at_count in risk.precision.convergence.groupby("lives") if risk.precision else ():
        widest = at_count["half_width"].groupby(at_count["figure"] == "npv").max()
        cells = (
            rounded(widest[True] / money.divisor, np.nan),
            rounded(100 * widest[False], np.nan),
        )
        rows.append([Cell(f"{lives:,}"), *map(Cell, cells)])
    return TextTable(
        [Cell("Lives"), Cell("Mean NPV", f"± {money.unit}"), Cell("Risks", "± points")], rows
    )


def _shift(value: float, ends: tuple[float, float] | None, scale: Scale) -> str:
    if ends is None:
        return "shift not measurable here"
    down, up = (rounded(abs(end - value) / scale.divisor, np.nan) for end in ends)
    return f"may shift by −{down} to +{up}" + (" points" if scale is _POINTS else "")


def _by_month_and_hour(study: Study, risk: Risk) -> dict[str, Floats]:
    """By label, the loss-of-load probability of each option that lost any load."""
    return {
        study.label_of(str(name)): rows["lolp"].to_numpy().reshape(12, HOURS_PER_DAY)
        for name, rows in risk.outages.groupby("option", sort=False)
        if name in risk.options and rows["lolp"].any()
    }
