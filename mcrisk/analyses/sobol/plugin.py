"""The Sobol analysis as a plug-in."""

from typing import Any

from mcrisk.analyses.factor_sheet import add_factors, sensitivities
from mcrisk.analyses.plugin import Analysis
from mcrisk.analyses.results import Results
from mcrisk.analyses.sobol.compute import Sobol, analyse_sobol
from mcrisk.analyses.sobol.section import sections
from mcrisk.presentation.sheet import Sheet


def _summary(sobol: Sobol) -> dict[str, Any]:
    doubtful = [{"option": option, "metric": metric} for option, metric in sobol.not_converged]
    return {"sobol_not_converged": doubtful}


def _write(sheet: Sheet, results: Results, sobol: Sobol) -> None:
    sheet.note("Each factor's share of a metric's variance. Empty where the metric does not vary.")
    for option, metric in sobol.not_converged:
        what = f"{results.catalogue.metrics[metric].label} of {results.study.label_of(option)}"
        sheet.note(f"Not converged, so do not rank by them: {what}.")
    headings = {"s1": "Alone (S1)", "s1_conf": "± 95%", "st": "In all (ST)", "st_conf": "± 95%"}
    add_factors(sheet, results, sobol.indices, headings)


ANALYSIS = Analysis(
    Sobol,
    analyse_sobol,
    lambda _study: ["sobol"],
    sections,
    position=50,
    summary=_summary,
    sheets=[sensitivities("Sobol indices", write=_write)],
)
