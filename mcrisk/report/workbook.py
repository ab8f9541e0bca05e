"""`results.xlsx`: a run's summary, assumptions, sensitivities and cash flows."""

import io
from collections.abc import Iterator, Mapping
from dataclasses import astuple
from datetime import UTC, datetime
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

from mcrisk.analysis.bank import OptionBank
from mcrisk.analysis.corrections import corrected
from mcrisk.analysis.estimates import Chance, Summary
from mcrisk.analysis.results import Results
from mcrisk.analysis.risk import Risk
from mcrisk.metrics import METRICS
from mcrisk.report import assumptions, terms
from mcrisk.report.bank_tables import basis_sentences, wind_notes
from mcrisk.report.cash_sheet import add_cash_sheet
from mcrisk.report.comparison import npv_warning, scale_of_money, target_words
from mcrisk.report.grid import Cell
from mcrisk.report.names import RISK_HEADINGS
from mcrisk.report.numbers import NO_VALUE, Scale, undefined_note
from mcrisk.report.scope import risks_of, shown_metrics, typical_values
from mcrisk.report.sheet import PERCENT, Content, Sheet, Styled, as_percent
from mcrisk.report.summary import summary_of
from mcrisk.study.model import Study
from mcrisk.study.schema import KEYS

_CREATED = datetime(2000, 1, 1, tzinfo=UTC)  # so that the same results give the same bytes
_STATISTICS = (
    *("Mean", "Standard error of the mean", "Exceeded in 90% of lives", "Median"),
    *("Exceeded in 10% of lives", "Mean of the worst 10%", "Lives with none"),
)
_TORNADO_RESULTS = {"low": "At low", "base": "At base", "high": "At high"}


def workbook_of(results: Results) -> bytes:
    results, stream = corrected(results), io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        _add_summary(book, results)
        _add_assumptions(book, results)
        _add_sensitivities(book, results)
        add_cash_sheet(book, results.study, results.base_case)
    return stream.getvalue()


def _add_summary(book: Any, results: Results) -> None:
    study, risk, summary = results.study, results.risk, summary_of(results)
    sheet = Sheet(book, "Summary", [24, 32, *[18] * (9 if risk else 2), 40])
    sheet.title(study.name)
    basis = " ".join(basis_sentences(study))
    for sentence in (*summary["answer"], *summary["notices"], *summary["caveats"], basis):
        sheet.note(sentence)
    if risk:
        sheet.title(f"Chances in a life, from {risk.life_count:,} lives")
        sheet.headings(["Option", "Event"], ["Chance", "95% interval, from", "to"])
        for name, event, found in _chances(study, risk, scale_of_money(study, results.base_case)):
            sheet.add([name, event, *astuple(found)], number_format=PERCENT)
        _add_wind(sheet, study, risk.bank)

    sheet.title("Metrics")
    statistics = _STATISTICS if risk else ()
    sheet.headings(["Option", "Metric", "Unit"], ["Base case", *statistics, "Terms"])
    for name, base in results.base_case.metrics.items():
        typical = typical_values(risk.options[name]) if risk else base
        for metric in shown_metrics(study, {"base": base, "lives": typical}):
            cells = _in_unit(metric, [base[metric]])
            words = [terms.metric_terms(study, metric), npv_warning(results.verdict, name, metric)]
            if risk:
                over_lives = risk.options[name].metrics[metric]
                cells += _statistics(metric, over_lives)
                words.append(undefined_note(over_lives) if over_lives.is_partly_defined else "")
            labels = [name, METRICS[metric].label, _unit(study, metric)]
            sheet.add([*labels, *cells, Styled("; ".join(filter(None, words)), "", "right")])


def _chances(study: Study, risk: Risk, money: Scale) -> Iterator[tuple[str, str, Chance]]:
    for name, own in risk.options.items():
        chances = {RISK_HEADINGS[event]: own.risks[event] for event in risks_of(study, name)}
        chances["Breaches the covenant"] = risk.bank[name].covenant_breach
        for goal in study.targets:
            chances[f"Meets {target_words(goal, study, money)}"] = own.targets[goal.label]
        yield from ((name, event, found) for event, found in chances.items() if found)


def _statistics(metric: str, summary: Summary) -> list[Content]:
    percentiles = (summary.percentiles[name].value for name in ("p10", "p50", "p90"))
    undefined = Styled(summary.null_share, PERCENT) if summary.null_share else None
    values = [*astuple(summary.mean), *percentiles, summary.worst10.value]
    return [*_in_unit(metric, values), undefined]


def _in_unit(metric: str, values: list[float]) -> list[Content]:
    """A share shows in percent, as it does in the report."""
    return [as_percent(value) if METRICS[metric].is_share else value for value in values]


def _add_wind(sheet: Sheet, study: Study, bank: Mapping[str, OptionBank]) -> None:
    spans = "One of the first ten years", "Mean of the first ten years"
    rows: list[list[Content]] = [
        [name, span, *astuple(found.p50_kwh), *astuple(found.p90_kwh)]
        for name, own in bank.items()
        for span, found in zip(spans, (own.wind_one_year, own.wind_ten_years), strict=True)
        if found
    ]
    if rows:
        sheet.title("Wind energy, kWh a year")
        sheet.note(" ".join(["P90 is exceeded with a chance of 90%.", *wind_notes(study)]))
        sheet.headings(["Option", "Span"], ["P50", "Standard error", "P90", "Standard error"])
    for row in rows:
        sheet.add(row)


def _add_assumptions(book: Any, results: Results) -> None:
    study = results.study
    sheet = Sheet(book, "Assumptions", [40, 34, *[28] * max(len(study.options), 5)])
    sheet.title("What is uncertain")
    sheet.note("This sheet is a record: no formula reads it.")
    sheet.headings(["Factor", "Path", "Distribution"])
    for factor, how in assumptions.uncertain_grid(study).rows:
        sheet.add([factor.text, factor.detail, ", ".join(filter(None, [how.text, how.detail]))])

    given, defaults, differing = assumptions.values_grids(study)
    if differing.rows:
        sheet.title("Base values that differ between the options")
        sheet.headings(["Key", "Unit", *study.options])
    for key, *values in differing.rows:
        sheet.add([key.text, key.detail, *(_value(key.text, value) for value in values)])
    sheet.title("Base values that hold wherever they apply, defaults included")
    sheet.headings(["Key", "Unit", "Value", "Meaning"])
    for key, value, meaning in (*given.rows, *defaults.rows):
        sheet.add([key.text, key.detail, _value(key.text, value), meaning.text])

    sheet.title("This run")
    for name, fact in assumptions.provenance_grid(results).rows:
        sheet.add([", ".join(filter(None, [name.text, name.detail])), fact.text])


def _value(path: str, cell: Cell) -> Content:
    """A number is one in the sheet too."""
    if cell.text == NO_VALUE or not (KEYS[path].holds(float) or KEYS[path].holds(int)):
        return cell.text
    return Styled(float(cell.text.replace(",", "")), "General", "left")


def _add_sensitivities(book: Any, results: Results) -> None:
    study = results.study
    sheet = Sheet(book, "Sensitivities", [24, 20, 18, 56, *[16] * 5])
    sheet.title("Tornado")
    sheet.note(
        "One factor at a time goes to its 10th and its 90th percentile. That misses interactions, "
        f"and events rarer than one in ten. NPV is {terms.npv_terms(study)}."
    )
    ends = {"low_input": "Low input", "high_input": "High input"}
    _add_factors(sheet, study, results.tornado, ends | _TORNADO_RESULTS)

    sheet.title("Sobol indices")
    sheet.note("Each factor's share of a metric's variance. Empty where the metric does not vary.")
    for option, metric in results.sobol_not_converged:
        sheet.note(f"Not converged, so do not rank by them: {METRICS[metric].label} of {option}.")
    indices = {"s1": "Alone (S1)", "s1_conf": "± 95%", "st": "In all (ST)", "st_conf": "± 95%"}
    _add_factors(sheet, study, results.sobol, indices)


def _add_factors(
    sheet: Sheet, study: Study, table: pd.DataFrame | None, columns: Mapping[str, str]
) -> None:
    if table is None or table.empty:
        sheet.note("This analysis was not run." if table is None else "Nothing is uncertain.")
        return
    sheet.headings(["Option", "Metric", "Unit of the metric", "Factor"], columns.values())
    for row in table.to_dict("records"):
        metric = METRICS[row["metric"]].label, _unit(study, row["metric"])
        cells = [
            _in_unit(row["metric"], [row[name]])[0] if name in _TORNADO_RESULTS else row[name]
            for name in columns
        ]
        sheet.add([row["option"], *metric, row["factor"], *cells])


def _unit(study: Study, metric: str) -> str:
    return METRICS[metric].unit.replace("{currency}", study.currency)
