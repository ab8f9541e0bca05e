"""The tables behind the figures."""

import math
from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter

from mcrisk.analyses.risk.compute import OptionRisk, Risk, WorstLife
from mcrisk.analyses.risk.plots.shared import energy_origins
from mcrisk.catalogue import Catalogue
from mcrisk.presentation.cells import mean_cell, metric_scale, npv_warning, option_cell
from mcrisk.presentation.components import components_by_path, cost_table
from mcrisk.presentation.names import component_name
from mcrisk.presentation.numbers import (
    NO_VALUE,
    PERCENT,
    Scale,
    chance,
    chance_interval,
    counted,
    rounded,
    undefined_note,
)
from mcrisk.presentation.scope import shown_metrics, typical_values
from mcrisk.presentation.terms import irr_terms, metric_terms
from mcrisk.presentation.text_table import Cell, TextTable
from mcrisk.stats.by_component import PRESENT_COST, present_cost_of
from mcrisk.stats.estimates import Estimate
from mcrisk.study.model import Study
from mcrisk.study.option import Option

_PERCENTILE_HEADINGS = {
    "p10": "Exceeded in 90% of futures",
    "p50": "Median",
    "p90": "Exceeded in 10% of futures",
}


def spread_table(
    study: Study, catalogue: Catalogue, risk: Risk, money: Scale, metric: str, options: list[str]
) -> TextTable:
    """One metric, with a row for each option."""
    if metric not in catalogue.metrics:
        return TextTable([], [])
    scale, rows = metric_scale(metric, study, catalogue, money), []
    for name in options:
        cells = _spread_cells(risk.options[name], metric, scale)
        cells[0] = Cell(cells[0].text, cells[0].detail, npv_warning(risk.verdict, name, metric))
        rows.append([option_cell(study, name), *cells])
    return TextTable([_metric_heading(study, catalogue, metric, scale), *_spread_headings()], rows)


def all_metrics_table(
    study: Study, catalogue: Catalogue, risk: Risk, money: Scale, option: str
) -> TextTable:
    rows = []
    for metric in shown_metrics(
        study, catalogue, {option: typical_values(risk.options[option].metrics)}
    ):
        scale = metric_scale(metric, study, catalogue, money)
        rows.append(
            [
                _metric_heading(study, catalogue, metric, scale),
                *_spread_cells(risk.options[option], metric, scale),
            ]
        )
    return TextTable([Cell("Over the project"), *_spread_headings()], rows)


def chance_table(
    study: Study, catalogue: Catalogue, risk: Risk, event: str, label: str, options: list[str]
) -> TextTable:
    rows = []
    for name in options if event in catalogue.risks else ():
        chances = risk.options[name].risks[event], risk.options[name].risks_per_year[event]
        rows.append(
            [option_cell(study, name), *(Cell(chance(c), chance_interval(c)) for c in chances)]
        )
    interval = "95% interval"
    return TextTable(
        [Cell(label), Cell("Over the project", interval), Cell("In an average year", interval)],
        rows,
    )


def returns_table(study: Study, risk: Risk, options: list[str]) -> TextTable:
    rows = []
    for name in options:
        option_risk = risk.options[name]
        year, rate, loss = (
            option_risk.metrics["break_even_year"],
            option_risk.metrics["irr"],
            option_risk.risks["npv_negative"],
        )
        years = [year.percentiles[which].value for which in ("p50", "p90")]
        rows.append(
            [
                option_cell(study, name),
                Cell(chance(loss), chance_interval(loss)),
                *(Cell("never" if math.isnan(at) else str(math.ceil(at))) for at in years),
                Cell(
                    Scale("")
                    .show(option_risk.metrics["payback_years"].percentiles["p50"])
                    .replace(NO_VALUE, "never")
                ),
                Cell(PERCENT.show(rate.percentiles["p50"], error=True), undefined_note(rate)),
            ]
        )
    headings = [
        Cell("Option"),
        Cell("Loses money", "95% interval"),
        Cell("Breaks even by year", "in half of futures"),
        Cell("Breaks even by year", "in 90% of futures"),
        Cell("Median simple payback", "years"),
        Cell("Median IRR", f"%, {irr_terms(study)}"),
    ]
    return TextTable(headings, rows)


def means_table(
    study: Study, catalogue: Catalogue, risk: Risk, money: Scale, metrics: Sequence[str]
) -> TextTable:
    """Empty if none of the metrics is given."""
    scales = {metric: metric_scale(metric, study, catalogue, money) for metric in metrics}
    headings = [
        _metric_heading(study, catalogue, metric, scale) for metric, scale in scales.items()
    ]
    rows = [
        [
            option_cell(study, name),
            *(mean_cell(option_risk.metrics[metric], scale) for metric, scale in scales.items()),
        ]
        for name, option_risk in risk.options.items()
    ]
    return TextTable([Cell("Option", "mean"), *headings], rows if metrics else [])


def energy_table(study: Study, risk: Risk) -> TextTable:
    unit = "% of the load"
    labels = {origin: label for origin, (label, _) in energy_origins(study).items()}
    return _parts_table(study, risk, unit, labels, PERCENT, attrgetter("energy_sources"))


def energy_routes_table(study: Study, risk: Risk) -> TextTable:
    """Empty if nothing is stored or thrown away."""
    unit = "% of the load"
    labels = {
        path: f"Passed through the {component_name(part)}"
        for path, (part, _) in components_by_path(study).items()
        if part.kind.role == "storage" or (part.kind.supplies and part.kind.carrier)
    }
    labels |= {"curtailed": "Curtailed", "dumped": "Dumped"}
    grid = _parts_table(study, risk, unit, labels, PERCENT, attrgetter("energy_shares"))
    return grid if grid.headings[1:] else TextTable([], [])


def costs_table(study: Study, catalogue: Catalogue, risk: Risk, money: Scale) -> TextTable:
    labels = catalogue.cost_lines | {"npc": "Net present cost"}

    def parts(option_risk: OptionRisk) -> dict[str, Estimate]:
        return option_risk.present_costs | {"npc": option_risk.metrics["npc"].mean}

    return _parts_table(study, risk, money.unit, labels, money, parts)


def component_costs_table(
    option: Option, catalogue: Catalogue, option_risk: OptionRisk, money: Scale
) -> TextTable:
    in_all = {present_cost_of(line): cost for line, cost in option_risk.present_costs.items()}
    closing_rows = {
        "The plant as a whole": option_risk.costs_of_the_whole,
        "In all": in_all | {PRESENT_COST: option_risk.metrics["npc"].mean},
    }
    return cost_table(option, catalogue, option_risk.components, closing_rows, money)


def cash_table(study: Study, risk: Risk, money: Scale, options: list[str]) -> TextTable:
    """The median, and under it the range that holds eight lives in ten."""
    cash = risk.years[risk.years["quantity"] == "cumulative_discounted_cash"]
    cells = {
        (row["option"], row["year"]): Cell(
            money.show(row["p50"]), " to ".join(money.show(row[at]) for at in ("p10", "p90"))
        )
        for row in cash.to_dict("records")
    }
    rows = [[Cell(str(n)), *(cells[name, n] for name in options)] for n in cash["year"].unique()]
    return TextTable(
        [Cell("Year", money.unit), *(Cell(study.label_of(name)) for name in options)], rows
    )


def worst_life_table(study: Study, risk: Risk, stock: str, options: list[str]) -> TextTable:
    lives = {
        n: option_risk.worst_lives[stock]
        for n, option_risk in risk.options.items()
        if stock in option_risk.worst_lives and n in options
    }

    def cell(life: WorstLife, year: int) -> Cell:
        days = int(life.ran_dry.reshape(study.years, -1)[year].sum())
        lowest_kg = life.lowest_kg.reshape(study.years, -1)[year].min()
        return Cell(rounded(round(lowest_kg)), f"dry on {counted(days, 'day')}" if days else "")

    rows = [
        [Cell(str(n + 1)), *(cell(worst, n) for worst in lives.values())]
        for n in range(study.years)
    ]
    return TextTable(
        [Cell("Year", "lowest content, kg"), *(Cell(study.label_of(name)) for name in lives)],
        rows if lives else [],
    )


def _metric_heading(study: Study, catalogue: Catalogue, metric: str, scale: Scale) -> Cell:
    return Cell(
        catalogue.metrics[metric].label,
        ", ".join(filter(None, [scale.unit, metric_terms(study, catalogue, metric)])),
    )


def _spread_headings() -> list[Cell]:
    return [Cell("Mean"), *map(Cell, _PERCENTILE_HEADINGS.values()), Cell("Mean of the worst 10%")]


def _spread_cells(option_risk: OptionRisk, metric: str, scale: Scale) -> list[Cell]:
    summary = option_risk.metrics[metric]
    others = [*(summary.percentiles[name] for name in _PERCENTILE_HEADINGS), summary.worst10]
    return [
        mean_cell(summary, scale, error=True),
        *(Cell(scale.show(estimate, error=True)) for estimate in others),
    ]


def _parts_table(
    study: Study,
    risk: Risk,
    unit: str,
    labels: Mapping[str, str],
    scale: Scale,
    parts_of: Callable[[OptionRisk], Mapping[str, Estimate]],
) -> TextTable:
    nothing = dict.fromkeys(labels, Estimate(0.0, 0.0))
    parts = {
        name: {**nothing, **parts_of(option_risk)} for name, option_risk in risk.options.items()
    }
    shown = [
        part
        for part in labels
        if any(abs(estimates[part].value) > 0 for estimates in parts.values())
    ]
    return TextTable(
        [Cell("Option", unit), *(Cell(labels[part]) for part in shown)],
        [
            [
                option_cell(study, name),
                *(
                    Cell(scale.show(estimates[part]) if estimates[part].value else NO_VALUE)
                    for part in shown
                ),
            ]
            for name, estimates in parts.items()
        ],
    )
