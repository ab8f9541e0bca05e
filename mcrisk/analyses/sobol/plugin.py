"""The Sobol analysis as a plug-in."""

from typing import Any

from mcrisk.analyses.plugin import Analysis
from mcrisk.analyses.sobol.compute import Sobol, analyse_sobol
from mcrisk.analyses.sobol.section import sections


def _summary(sobol: Sobol) -> dict[str, Any]:
    doubtful = [{"option": option, "metric": metric} for option, metric in sobol.not_converged]
    return {"sobol_not_converged": doubtful}


ANALYSIS = Analysis(
    Sobol, analyse_sobol, lambda _study: ["sobol"], sections, position=50, summary=_summary
)
