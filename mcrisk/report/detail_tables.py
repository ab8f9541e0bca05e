"""The tables behind the figures."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from operator import attrgetter

import pandas as pd

from mcrisk.analysis.estimates import Z_95, Estimate
from mcrisk.analysis.risk import OptionRisk, Risk, WorstLife
from mcrisk.finance.costs import COST_ITEMS
from mcrisk.metrics import METRICS
from mcrisk.report.comparison import mean_cell, metric_scale, npv_warning, option_cell
from mcrisk.report.grid import Cell, Grid
from mcrisk.report.names import factor_name
from mcrisk.report.numbers import (
    NO_VALUE,
    PERCENT,
    Scale,
    chance,
    chance_interval,
    rounded,
    undefined_note,
)
from mcrisk.report.numbers import with_error as value_with_error
from mcrisk.report.risk_figures import SOURCE_LABELS
from mcrisk.report.scope import shown_metrics, typical_values
from mcrisk.report.terms import irr_terms, metric_terms
from mcrisk.study.model import Study

_PERCENTILE_HEADINGS = {
    "p10": "Exceeded in 90% of lives",
    "p50": "Median",
    "p90": "Exceeded in 10% of lives",
}
_ROUTES = {
    "battery": "Passed through the battery",
    "fuel_cell": "Passed through the fuel cell",
    "curtailed": "Curtailed",
    "dumped": "Dumped",
}


def spread_grid(study: Study, risk: Risk, money: Scale, metric: str, options: list[str]) -> Grid:
    """One metric, with a row for each option."""
    scale, rows = metric_scale(metric, study, money), []
    for name in options:
        cells = _spread_cells(risk.options[name], metric, scale)
        cells[0] = Cell(cells[0].text, cells[0].detail, npv_warning(risk.verdict, name, metric))
        rows.append([option_cell(study, name), *cells])
    return Grid([_heading(study, metric, scale), *_spread_headings()], rows)


def all_metrics_grid(study: Study, risk: Risk, money: Scale, option: str) -> Grid:
    rows = []
    for metric in shown_metrics(study, {option: typical_values(risk.options[option])}):
        scale = metric_scale(metric, study, money)
        rows.append(
            [_heading(study, metric, scale), *_spread_cells(risk.options[option], metric, scale)]
        )
    return Grid([Cell("Over a life"), *_spread_headings()], rows)


def chance_grid(study: Study, risk: Risk, event: str, label: str, options: list[str]) -> Grid:
    rows = []
    for name in options:
        found = risk.options[name].risks[event], risk.options[name].risks_per_year[event]
        rows.append(
            [option_cell(study, name), *(Cell(chance(c), chance_interval(c)) for c in found)]
        )
    interval = "95% interval"
    return Grid(
        [Cell(label), Cell("In a life", interval), Cell("In an average year", interval)], rows
    )


def returns_grid(study: Study, risk: Risk, options: list[str]) -> Grid:
    rows = []
    for name in options:
        own = risk.options[name]
        year, rate, loss = (
            own.metrics["break_even_year"],
            own.metrics["irr"],
            own.risks["npv_negative"],
        )
        years = [year.percentiles[which].value for which in ("p50", "p90")]
        rows.append(
            [
                option_cell(study, name),
                Cell(chance(loss), chance_interval(loss)),
                *(Cell("never" if math.isnan(at) else str(math.ceil(at))) for at in years),
                Cell(
                    Scale("")
                    .show(own.metrics["payback_years"].percentiles["p50"])
                    .replace(NO_VALUE, "never")
                ),
                Cell(PERCENT.show(rate.percentiles["p50"], error=True), undefined_note(rate)),
            ]
        )
    headings = [
        Cell("Option"),
        Cell("Loses money", "95% interval"),
        Cell("Breaks even by year", "in half of lives"),
        Cell("Breaks even by year", "in 90% of lives"),
        Cell("Median simple payback", "years"),
        Cell("Median IRR", f"%, {irr_terms(study)}"),
    ]
    return Grid(headings, rows)


def means_grid(study: Study, risk: Risk, money: Scale, metrics: Sequence[str]) -> Grid:
    """Empty if none of the metrics is given."""
    scales = {metric: metric_scale(metric, study, money) for metric in metrics}
    headings = [_heading(study, metric, scale) for metric, scale in scales.items()]
    rows = [
        [
            option_cell(study, name),
            *(mean_cell(own.metrics[metric], scale) for metric, scale in scales.items()),
        ]
        for name, own in risk.options.items()
    ]
    return Grid([Cell("Option", "mean"), *headings], rows if metrics else [])


def energy_grid(study: Study, risk: Risk) -> Grid:
    unit = "% of the load"
    return _parts_grid(study, risk, unit, SOURCE_LABELS, PERCENT, attrgetter("energy_sources"))


def energy_routes_grid(study: Study, risk: Risk) -> Grid:
    """Empty if nothing is stored or thrown away."""
    unit = "% of the load"
    grid = _parts_grid(study, risk, unit, _ROUTES, PERCENT, attrgetter("energy_shares"))
    return grid if grid.headings[1:] else Grid([], [])


def costs_grid(study: Study, risk: Risk, money: Scale) -> Grid:
    labels = COST_ITEMS | {"npc": "Net present cost"}

    def parts(own: OptionRisk) -> dict[str, Estimate]:
        return own.present_costs | {"npc": own.metrics["npc"].mean}

    return _parts_grid(study, risk, money.unit, labels, money, parts)


def tornado_grid(rows: pd.DataFrame, scale: Scale) -> Grid:
    def cells(row: Mapping[Hashable, float]) -> list[Cell]:
        inputs = [Cell(rounded(row[end])) for end in ("low_input", "high_input")]
        results = (Estimate(row[end], row[f"{end}_se"]) for end in ("low", "base", "high"))
        return [*inputs, *(Cell(scale.show(result, error=True)) for result in results)]

    results = (Cell(end, scale.unit) for end in ("At low", "At base", "At high"))
    return _factor_grid(rows, [Cell("Low input"), Cell("High input"), *results], cells)


def spider_grid(rows: pd.DataFrame, money: Scale) -> Grid:
    def cells(row: Mapping[Hashable, float]) -> list[Cell]:
        change = rounded(round(100 * row["change"], 1))
        return [Cell(rounded(row["input"])), Cell(change), Cell(money.show(row["npv"]))]

    return _factor_grid(rows, [Cell("Input"), Cell("Change", "%"), Cell("NPV", money.unit)], cells)


def cash_grid(risk: Risk, money: Scale, options: list[str]) -> Grid:
    """The median, and under it the range that holds eight lives in ten."""
    cash = risk.years[risk.years["quantity"] == "cumulative_discounted_cash"]
    cells = {
        (row["option"], row["year"]): Cell(
            money.show(row["p50"]), " to ".join(money.show(row[at]) for at in ("p10", "p90"))
        )
        for row in cash.to_dict("records")
    }
    rows = [[Cell(str(n)), *(cells[name, n] for name in options)] for n in cash["year"].unique()]
    return Grid([Cell("Year", money.unit), *map(Cell, options)], rows)


def worst_life_grid(study: Study, risk: Risk, gas: str) -> Grid:
    lives = {n: own.worst_lives[gas] for n, own in risk.options.items() if gas in own.worst_lives}

    def cell(life: WorstLife, year: int) -> Cell:
        days = life.ran_dry.reshape(study.years, -1)[year].sum()
        lowest_kg = life.lowest_kg.reshape(study.years, -1)[year].min()
        return Cell(rounded(round(lowest_kg)), f"dry on {days} day(s)" if days else "")

    rows = [
        [Cell(str(n + 1)), *(cell(own, n) for own in lives.values())] for n in range(study.years)
    ]
    return Grid([Cell("Year", "lowest content, kg"), *map(Cell, lives)], rows if lives else [])


def sobol_grid(rows: pd.DataFrame) -> Grid:
    def index(value: float, half_width: float) -> Cell:
        if value == 0 and half_width == 0:
            return Cell("0")
        # Indices are shares of one: finer than a thousandth says nothing.
        return Cell(value_with_error(value, max(half_width / Z_95, 0.001)))

    def cells(row: Mapping[Hashable, float]) -> list[Cell]:
        return [index(row[name], row[f"{name}_conf"]) for name in ("s1", "st")]

    return _factor_grid(rows, [Cell("Alone", "S1"), Cell("In all", "ST")], cells)


def _factor_grid(
    rows: pd.DataFrame,
    headings: list[Cell],
    cells: Callable[[Mapping[Hashable, float]], list[Cell]],
) -> Grid:
    return Grid(
        [Cell("Factor"), Cell("Option"), *headings],
        [
            [Cell(factor_name(row["factor"])), Cell(row["option"]), *cells(row.to_dict())]
            for _, row in rows.iterrows()
        ],
    )


def _heading(study: Study, metric: str, scale: Scale) -> Cell:
    return Cell(
        METRICS[metric].label, ", ".join(filter(None, [scale.unit, metric_terms(study, metric)]))
    )


def _spread_headings() -> list[Cell]:
    return [Cell("Mean"), *map(Cell, _PERCENTILE_HEADINGS.values()), Cell("Mean of the worst 10%")]


def _spread_cells(own: OptionRisk, metric: str, scale: Scale) -> list[Cell]:
    summary = own.metrics[metric]
    others = [*(summary.percentiles[name] for name in _PERCENTILE_HEADINGS), summary.worst10]
    return [
        mean_cell(summary, scale, error=True),
        *(Cell(scale.show(estimate, error=True)) for estimate in others),
    ]


def _parts_grid(
    study: Study,
    risk: Risk,
    unit: str,
    labels: Mapping[str, str],
    scale: Scale,
    parts_of: Callable[[OptionRisk], Mapping[str, Estimate]],
) -> Grid:
    parts = {name: parts_of(own) for name, own in risk.options.items()}
    shown = [part for part in labels if any(abs(own[part].value) > 0 for own in parts.values())]
    return Grid(
        [Cell("Option", unit), *(Cell(labels[part]) for part in shown)],
        [
            [
                option_cell(study, name),
                *(Cell(scale.show(own[part]) if own[part].value else NO_VALUE) for part in shown),
            ]
            for name, own in parts.items()
        ],
    )
