"""Monte Carlo risk and sensitivity analysis of wind, hydrogen, battery and diesel power systems."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mcrisk.errors import InputError, ServiceError
from mcrisk.version import VERSION as __version__

if TYPE_CHECKING:
    from mcrisk.analysis.break_even import BreakEven
    from mcrisk.analysis.results import Results
    from mcrisk.analysis.sizing import SizingResults
    from mcrisk.analysis.sweep import Sweep
    from mcrisk.api.data import fetch_wind, fit_climate, inspect
    from mcrisk.api.runs import redraw_report, run, run_all
    from mcrisk.api.sizing import size
    from mcrisk.api.studies import (
        calm_spells,
        fish_growth,
        init,
        month_pairings,
        simulate,
        size_for_feeding,
        trace,
    )
    from mcrisk.api.turbines import turbines
    from mcrisk.api.varying import break_even, sweep
    from mcrisk.engine.evaluate import evaluate, reprice
    from mcrisk.engine.outcomes import Outcome
    from mcrisk.ledger import Ledger
    from mcrisk.metrics import METRICS
    from mcrisk.report.output import write_results
    from mcrisk.report.saved import load_results
    from mcrisk.report.summary import summary_of
    from mcrisk.sampling.draws import Draws, base_draws, random_draws
    from mcrisk.series.climate import Climate
    from mcrisk.series.inspection import Inspection
    from mcrisk.study.json_schema import json_schema
    from mcrisk.study.loading import Findings, check_study, load_study
    from mcrisk.study.model import Study

__all__ = [
    "METRICS",
    "BreakEven",
    "Climate",
    "Draws",
    "Findings",
    "InputError",
    "Inspection",
    "Ledger",
    "Outcome",
    "Results",
    "ServiceError",
    "SizingResults",
    "Study",
    "Sweep",
    "__version__",
    "base_draws",
    "break_even",
    "calm_spells",
    "check_study",
    "evaluate",
    "fetch_wind",
    "fish_growth",
    "fit_climate",
    "init",
    "inspect",
    "json_schema",
    "load_results",
    "load_study",
    "month_pairings",
    "random_draws",
    "redraw_report",
    "reprice",
    "run",
    "run_all",
    "simulate",
    "size",
    "size_for_feeding",
    "summary_of",
    "sweep",
    "trace",
    "turbines",
    "write_results",
]

# Names are imported on first use, so that `mcrisk --help` loads none of the numeric stack.
_HOMES = {
    "analysis.break_even": ("BreakEven",),
    "analysis.results": ("Results",),
    "analysis.sizing": ("SizingResults",),
    "analysis.sweep": ("Sweep",),
    "api.data": ("fetch_wind", "fit_climate", "inspect"),
    "api.runs": ("redraw_report", "run", "run_all"),
    "api.sizing": ("size",),
    "api.studies": (
        "calm_spells",
        "fish_growth",
        "init",
        "month_pairings",
        "simulate",
        "size_for_feeding",
        "trace",
    ),
    "api.turbines": ("turbines",),
    "api.varying": ("break_even", "sweep"),
    "engine.evaluate": ("evaluate", "reprice"),
    "engine.outcomes": ("Outcome",),
    "ledger": ("Ledger",),
    "metrics": ("METRICS",),
    "report.output": ("write_results",),
    "report.saved": ("load_results",),
    "report.summary": ("summary_of",),
    "sampling.draws": ("Draws", "base_draws", "random_draws"),
    "series.climate": ("Climate",),
    "series.inspection": ("Inspection",),
    "study.json_schema": ("json_schema",),
    "study.loading": ("Findings", "check_study", "load_study"),
    "study.model": ("Study",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"mcrisk.{module}"), name)
    raise AttributeError(f"module 'mcrisk' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
