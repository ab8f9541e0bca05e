"""`results.xlsx`: a run's summary, assumptions and cash flows, and its analyses' sheets."""

import io
from collections.abc import Iterator, Mapping
from dataclasses import astuple, replace
from datetime import UTC, datetime
from typing import Any

from xlsxwriter import Workbook

from mcrisk.analyses.corrections import corrected
from mcrisk.analyses.for_reader import with_certainty
from mcrisk.analyses.plugin import analysis_named
from mcrisk.analyses.results import Results
from mcrisk.analyses.risk.bank import OptionBank
from mcrisk.analyses.risk.compute import Risk
from mcrisk.analyses.risk.section.bank import basis_sentences, wind_notes
from mcrisk.catalogue import Catalogue
from mcrisk.presentation import assumptions, terms
from mcrisk.presentation.cells import metric_unit, npv_warning, scale_of_money, target_words
from mcrisk.presentation.components import cost_entries
from mcrisk.presentation.numbers import Scale, undefined_note
from mcrisk.presentation.scope import risks_of, shown_metrics, typical_values
from mcrisk.presentation.sheet import PERCENT, Content, Sheet, Styled, in_unit
from mcrisk.presentation.text_table import Cell
from mcrisk.registry import DEFAULT_ANALYSES
from mcrisk.report.answer import answer
from mcrisk.report.cash_sheet import add_cash_sheet
from mcrisk.report.caveats import run_caveats
from mcrisk.report.page import provenance_table
from mcrisk.stats.by_component import PRESENT_COST
from mcrisk.stats.estimates import Chance, Summary
from mcrisk.study.model import Study

_CREATED = datetime(2000, 1, 1, tzinfo=UTC)  # so that the same results give the same bytes
_STATISTICS = (
    *("Mean", "Standard error of the mean", "Exceeded in 90% of lives", "Median"),
    *("Exceeded in 10% of lives", "Mean of the worst 10%", "Lives with none"),
)


def workbook_of(results: Results) -> bytes:
    results, stream = with_certainty(corrected(results)), io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        _add_summary(book, results)
        _add_assumptions(book, results)
        _add_analyses(book, results)
        add_cash_sheet(book, results.study, results.catalogue, results.base_case)
        _add_components(book, results)
    return stream.getvalue()


def _add_summary(book: Any, results: Results) -> None:
    study, risk, catalogue = results.study, results.risk, results.catalogue
    sheet = Sheet(book, "Summary", [24, 32, *[18] * (9 if risk else 2), 40])
    sheet.title(study.name)
    basis = " ".join(basis_sentences(study))
    for sentence in (*answer(results), *results.notices, *run_caveats(results), basis):
        sheet.note(sentence)
    if risk:
        sheet.title(f"Chances in a life, from {risk.life_count:,} lives")
        sheet.headings(["Option", "Event"], ["Chance", "95% interval, from", "to"])
        for name, event, chance in _chances(
            study, catalogue, risk, scale_of_money(study, results.base_case)
        ):
            sheet.add([study.label_of(name), event, *astuple(chance)], number_format=PERCENT)
        _add_wind(sheet, study, risk.bank)

    sheet.title("Metrics")
    statistics = _STATISTICS if risk else ()
    sheet.headings(["Option", "Metric", "Unit"], ["Base case", *statistics, "Terms"])
    for name, base in results.base_case.metrics.items():
        typical = typical_values(risk.options[name].metrics) if risk else base
        for metric in shown_metrics(study, catalogue, {"base": base, "lives": typical}):
            cells = in_unit(catalogue, metric, [base[metric]])
            words = [
                terms.metric_terms(study, catalogue, metric),
                npv_warning(results.verdict, name, metric),
            ]
            if risk:
                over_lives = risk.options[name].metrics[metric]
                cells += _statistic_cells(catalogue, metric, over_lives)
                words.append(undefined_note(over_lives) if over_lives.is_partly_defined else "")
            unit = metric_unit(study, catalogue, metric)
            labels = [study.label_of(name), catalogue.metrics[metric].label, unit]
            sheet.add([*labels, *cells, Styled("; ".join(filter(None, words)), "", "right")])


def _chances(
    study: Study, catalogue: Catalogue, risk: Risk, money: Scale
) -> Iterator[tuple[str, str, Chance]]:
    for name, option_risk in risk.options.items():
        chances = {
            catalogue.risks[event].heading: option_risk.risks.get(event)
            for event in risks_of(study, catalogue, name)
        }
        chances["Breaches the covenant"] = risk.bank[name].covenant_breach
        for goal in study.targets:
            chances[f"Meets {target_words(goal, study, catalogue, money)}"] = option_risk.targets[
                goal.label
            ]
        yield from ((name, event, chance) for event, chance in chances.items() if chance)


def _statistic_cells(catalogue: Catalogue, metric: str, summary: Summary) -> list[Content]:
    percentiles = (summary.percentiles[name].value for name in ("p10", "p50", "p90"))
    undefined = Styled(summary.null_share, PERCENT) if summary.null_share else None
    values = [*astuple(summary.mean), *percentiles, summary.worst10.value]
    return [*in_unit(catalogue, metric, values), undefined]


def _add_wind(sheet: Sheet, study: Study, bank: Mapping[str, OptionBank]) -> None:
    spans = "One of the first ten years", "Mean of the first ten years"
    rows: list[list[Content]] = [
        [study.label_of(name), span, *astuple(wind_yield.p50_kwh), *astuple(wind_yield.p90_kwh)]
        for name, option_bank in bank.items()
        for span, wind_yield in zip(
            spans, (option_bank.wind_one_year, option_bank.wind_ten_years), strict=True
        )
        if wind_yield
    ]
    if rows:
        sheet.title("Wind energy, kWh a year")
        sheet.note(" ".join(["P90 is exceeded with a chance of 90%.", *wind_notes(study)]))
        sheet.headings(["Option", "Span"], ["P50", "Standard error", "P90", "Standard error"])
    for row in rows:
        sheet.add(row)


def _add_components(book: Any, results: Results) -> None:
    study, catalogue, table = results.study, results.catalogue, results.components
    if not results.base_case.components:  # release 0.1.0 saved none
        return
    sheet = Sheet(book, "Components", [24, 22, 26, 16, 34, 12, *[18] * 5])
    sheet.title("Each component over a life")
    sheet.note(
        "Costs are real and before tax. What no one component causes, such as lost load and tax, "
        "is only in the cash flows. Rows of zeros are left out."
    )
    names = ["Option", "Component", "Label", "Kind", "Quantity", "Unit"]
    spread = () if table is None else (_STATISTICS[0], *_STATISTICS[2:5])
    sheet.headings(names, ["Base case", *spread])
    rows = () if table is None else table.itertuples(index=False)
    over_lives = {(option, name, quantity): rest for option, name, _, quantity, *rest in rows}
    costs = {
        quantity: replace(
            entry, label=f"Present cost: {entry.label}" if quantity != PRESENT_COST else entry.label
        )
        for quantity, entry in cost_entries(catalogue, study.currency).items()
    }
    for option, components in results.base_case.components.items():
        for name, part in study.options[option].components.items():
            for quantity, entry in (catalogue.counted[part.kind.name] | costs).items():
                figures = [
                    components[name].get(quantity, 0.0),
                    *over_lives.get((option, name, quantity), ()),
                ]
                if any(figures):
                    words = [study.label_of(option), name, part.title, part.kind.name]
                    sheet.add([*words, entry.label, entry.unit, *figures])


def _add_assumptions(book: Any, results: Results) -> None:
    study = results.study
    sheet = Sheet(book, "Assumptions", [40, 34, *[28] * max(len(study.options), 5)])
    sheet.title("What is uncertain")
    sheet.note("This sheet is a record: no formula reads it.")
    sheet.headings(["Factor", "Path", "Distribution"])
    for factor, how in assumptions.uncertain_table(study).rows:
        sheet.add([factor.text, factor.detail, ", ".join(filter(None, [how.text, how.detail]))])

    given, defaults, differing = assumptions.values_tables(study)
    if differing.rows:
        sheet.title("Base values that differ between the options")
        sheet.headings(["Key", "Unit", *map(study.label_of, study.options)])
    for key, *values in differing.rows:
        sheet.add([key.text, key.detail, *(_value(value) for value in values)])
    sheet.title("Base values that hold wherever they apply, defaults included")
    sheet.headings(["Key", "Unit", "Value", "Meaning"])
    for key, value, meaning in (*given.rows, *defaults.rows):
        sheet.add([key.text, key.detail, _value(value), meaning.text])

    sheet.title("This run")
    for name, fact in provenance_table(results).rows:
        sheet.add([", ".join(filter(None, [name.text, name.detail])), fact.text])


def _value(cell: Cell) -> Content:
    return cell.text if cell.number is None else Styled(cell.number, "General", "left")


def _add_analyses(book: Any, results: Results) -> None:
    """Those that run by default keep their place if they were not run, so the sheets are stable."""
    analyses = {name: analysis_named(name) for name in (*DEFAULT_ANALYSES, *results.findings)}
    sheets: dict[str, Sheet] = {}
    for name in sorted(analyses, key=lambda name: analyses[name].position):
        for part in analyses[name].sheets:
            if part.sheet not in sheets:
                sheets[part.sheet] = Sheet(book, part.sheet, part.widths)
            sheets[part.sheet].title(part.title)
            if name in results.findings:
                part.write(sheets[part.sheet], results, results.findings[name])
            else:
                sheets[part.sheet].note("This analysis was not run.")
