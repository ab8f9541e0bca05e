"""The tornado and the spider in the report."""

from collections.abc import Hashable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mcrisk.analyses.featured import featured_rows
from mcrisk.analyses.results import Results
from mcrisk.analyses.tornado.compute import CHANCE_LIVES, Tornado, averaged_over, moving_rows
from mcrisk.presentation.cells import metric_scale, scale_of_money
from mcrisk.presentation.drawing import (
    BLUE,
    GREEN,
    INK,
    MUTED,
    ORANGE,
    PURPLE,
    SKY,
    as_image,
    panels,
    wrapped,
)
from mcrisk.presentation.factors import (
    colour_legend,
    factor_panels,
    factor_table,
    first_rows_by_option,
    label_factors,
    options_left_out,
    rows_by_metric,
)
from mcrisk.presentation.html import Section, render_section
from mcrisk.presentation.names import factor_name
from mcrisk.presentation.numbers import Scale, rounded
from mcrisk.presentation.text_table import Cell, TextTable
from mcrisk.stats.estimates import Estimate
from mcrisk.study.model import Study

_SPIDER_STYLES = tuple(zip((BLUE, ORANGE, GREEN, PURPLE, SKY, INK), "osD^vX", strict=True))


def sections(results: Results, tornado: Tornado) -> list[Section]:
    study, catalogue = results.study, results.catalogue
    money, parts, spider = scale_of_money(study, results.base_case), [], None
    for metric, rows in rows_by_metric(study, catalogue, tornado.swings).items():
        label, scale = (
            catalogue.metrics[metric].label,
            metric_scale(metric, study, catalogue, money),
        )
        moving = moving_rows(rows)
        parts.append(
            {
                "label": label,
                "figure": as_image(
                    tornado_figure(study, featured_rows(results, moving), scale, label)
                ),
                "table": tornado_table(study, moving.join(tornado.errors), scale),
                "unmoved": options_left_out(study, catalogue, moving, metric),
            }
        )
    if not tornado.spider.empty:
        spider = {
            "figure": as_image(spider_figure(study, featured_rows(results, tornado.spider), money)),
            "table": spider_table(study, tornado.spider, money),
        }
    section = render_section(
        Path(__file__).with_suffix(".html"),
        study=study,
        tornado=parts,
        spider=spider,
        chance_lives=CHANCE_LIVES,
        averaged_over=[
            *dict.fromkeys(
                name.replace("failures", "breakdowns").partition(".")[0]
                for name in averaged_over(study)
            )
        ],
    )
    return [section]


def tornado_figure(study: Study, rows: pd.DataFrame, scale: Scale, label: str) -> Figure | None:
    """`rows` are one metric's, the widest swing first."""
    by_option = first_rows_by_option(rows)
    if not by_option:
        return None
    figure, axes = factor_panels(study, by_option)
    for option_rows, panel in zip(by_option.values(), axes, strict=True):
        base, places = option_rows["base"].iloc[0] / scale.divisor, np.arange(len(option_rows))
        # Side by side, since both ends can lie on the same side of the base.
        for end, colour, offset in (("low", ORANGE, -0.2), ("high", BLUE, 0.2)):
            swing = option_rows[end] / scale.divisor - base
            panel.barh(places + offset, swing, 0.4, base, color=colour, linewidth=0)
        panel.axvline(base, color=INK, linewidth=1)
        panel.use_sticky_edges = False
        panel.autoscale_view()
        label_factors(study, panel, option_rows, f"{label} ({scale.unit})")
    low, high = (", or without the event", ", or with it") if study.event_factors else ("", "")
    colour_legend(
        figure, {f"At its 10th percentile{low}": ORANGE, f"At its 90th percentile{high}": BLUE}
    )
    return figure


def spider_figure(study: Study, rows: pd.DataFrame, money: Scale) -> Figure | None:
    if rows.empty:
        return None
    by_option = {str(name): option_rows for name, option_rows in rows.groupby("option", sort=False)}
    figure, axes = panels(list(map(study.label_of, by_option)), 3.0)
    swings = rows.groupby(["factor", "option"])["npv"].agg(np.ptp).groupby("factor").max()
    factors, lines = list(swings.nlargest(len(_SPIDER_STYLES)).index), {}
    for option_rows, panel in zip(by_option.values(), axes, strict=True):
        for factor, (colour, marker) in zip(factors, _SPIDER_STYLES, strict=False):
            points = option_rows[option_rows["factor"] == factor]
            x, y = 100 * points["change"], points["npv"] / money.divisor
            (lines[factor],) = panel.plot(x, y, color=colour, marker=marker, markersize=4)
        panel.axvline(0, color=MUTED, linewidth=0.8)
        panel.set(xlabel="Change of the input (%)", ylabel=f"NPV ({money.unit})")
    labels = [wrapped(factor_name(study, factor), 40) for factor in lines]
    figure.legend(list(lines.values()), labels, loc="outside upper center", ncols=3)
    return figure


def tornado_table(study: Study, rows: pd.DataFrame, scale: Scale) -> TextTable:
    def cells(row: Mapping[Hashable, float]) -> list[Cell]:
        inputs = [Cell(rounded(row[end])) for end in ("low_input", "high_input")]
        results = (Estimate(row[end], row[f"{end}_se"]) for end in ("low", "base", "high"))
        return [*inputs, *(Cell(scale.show(result, error=True)) for result in results)]

    results = (Cell(end, scale.unit) for end in ("At low", "At base", "At high"))
    return factor_table(study, rows, [Cell("Low input"), Cell("High input"), *results], cells)


def spider_table(study: Study, rows: pd.DataFrame, money: Scale) -> TextTable:
    def cells(row: Mapping[Hashable, float]) -> list[Cell]:
        change = rounded(round(100 * row["change"], 1))
        return [Cell(rounded(row["input"])), Cell(change), Cell(money.show(row["npv"]))]

    return factor_table(
        study, rows, [Cell("Input"), Cell("Change", "%"), Cell("NPV", money.unit)], cells
    )
