"""The report and the index: single HTML files that need no network."""

from collections.abc import Mapping, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any

from mcrisk.analyses.certainty import with_certainty
from mcrisk.analyses.corrections import corrected
from mcrisk.analyses.featured import featured
from mcrisk.analyses.plugin import analysis_named
from mcrisk.analyses.results import Results
from mcrisk.presentation import terms
from mcrisk.presentation.assumptions import facts_table, uncertain_table, values_tables
from mcrisk.presentation.cells import scale_of_money
from mcrisk.presentation.drawing import style
from mcrisk.presentation.html import Section, render, render_section
from mcrisk.presentation.kinds import told
from mcrisk.presentation.numbers import as_given
from mcrisk.presentation.text_table import TextTable
from mcrisk.report.answer import answer_by_heading
from mcrisk.report.caveats import run_caveats
from mcrisk.report.comparison import comparison
from mcrisk.report.one_option import option_sections
from mcrisk.study.model import Study
from mcrisk.study.schema import HOURLY_FILES

_TEMPLATES = Path(__file__).with_name("templates")
_POSITION_OF_OPTIONS = 20  # among the sections of the analyses


def render_report(results: Results) -> str:
    results = with_certainty(corrected(results))
    with style():
        sections = _analysis_sections(results)
    sections.append(_closing_section(results, sections))
    return render(
        _TEMPLATES / "report.html",
        **opening(results),
        study=results.study,
        lives=results.risk and results.risk.life_count,
        terms=_terms_in_words(results.study),
        featured=list(map(results.study.label_of, featured(results))),
        sections=sections,
    )


def _analysis_sections(results: Results) -> list[Section]:
    placed: list[tuple[int, Sequence[Section]]] = []
    for name, findings in results.findings.items():
        analysis = analysis_named(name)
        placed.append((analysis.position, analysis.sections(results, findings)))
    if results.risk:
        options = option_sections(
            results, results.risk, scale_of_money(results.study, results.base_case)
        )
        placed.append(
            (_POSITION_OF_OPTIONS, [render_section(_TEMPLATES / "options.html", options=options)])
        )
    return [section for _, sections in sorted(placed, key=itemgetter(0)) for section in sections]


def _closing_section(results: Results, earlier: Sequence[Section]) -> Section:
    """The assumptions, the glossary of what the earlier sections show, and the run's facts."""
    given_values, default_values, differing_values = values_tables(results.study)
    return render_section(
        _TEMPLATES / "closing.html",
        study=results.study,
        uncertain=uncertain_table(results.study),
        given_values=given_values,
        default_values=default_values,
        differing_values=differing_values,
        terms_of_kinds=list(told(results.study, "glossary")),
        shown={anchor for section in earlier for anchor in section.headings},
        has_loan=results.risk and any(bank.borrowed for bank in results.risk.bank.values()),
        provenance=provenance_table(results),
    )


def opening(results: Results) -> dict[str, Any]:
    """What the first screen of a report holds, which the index repeats."""
    return {
        "title": results.study.name,
        "answer": answer_by_heading(results),
        "comparison": comparison(results),
        "caveats": [*results.notices, *run_caveats(results)],
    }


def render_index(openings: Mapping[str, Mapping[str, Any]]) -> str:
    """`openings` is by the path of each report, from the index's own folder."""
    return render(_TEMPLATES / "index.html", title="Studies", reports=openings)


def _terms_in_words(study: Study) -> str:
    rate = next(iter(study.options.values())).base[terms.discount_rate_path(study)]
    rate_words = f"{as_given(round(100 * rate, 8))}% ({terms.discount_rate_terms(study)})"
    return f"NPV is {terms.npv_terms(study)}. The base discount rate is {rate_words}."


def provenance_table(results: Results) -> TextTable:
    study, settings = results.study, results.settings
    facts = {"Seed": str(settings.seed), "Analyses": ", ".join(settings.analyses)}
    if results.risk:
        facts["Lives"] = f"{results.risk.life_count:,} for each option"
    if results.sobol is not None:
        facts["Sobol base"] = f"{settings.sobol_base:,}"
    if study.wind:
        facts["Wind"] = ("generated from " if study.wind.generated else "") + study.wind.source
    outputs: dict[str, dict[str, None]] = {}
    for option in study.options.values():
        for part in (part for part in option.components.values() if part.prefix in option.series):
            outputs.setdefault(part.title, {})[part.data.source] = None
    facts |= {f"Output: {title}": "; ".join(records) for title, records in outputs.items()}
    for path, table in HOURLY_FILES.items():
        read = (
            one.table_series[path] for one in study.options.values() if path in one.table_series
        )
        if records := dict.fromkeys(years.source for years in read):
            facts[table.title.capitalize()] = "; ".join(records)
    facts["Load"] = "; ".join(
        dict.fromkeys(option.load.source for option in study.options.values())
    )
    return facts_table(study, facts, results.versions)
