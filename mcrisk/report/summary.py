"""`summary.json`: a run's statistics, and what it takes to repeat the run."""

import json
import math
from dataclasses import asdict
from typing import Any

from mcrisk.analysis.estimates import Summary
from mcrisk.analysis.record_error import is_bootstrapped
from mcrisk.analysis.results import Results
from mcrisk.metrics import METRICS
from mcrisk.report.answer import answer
from mcrisk.report.caveats import run_caveats
from mcrisk.study.model import Study

RESULTS_FORMAT = 1


def summary_of(results: Results) -> dict[str, Any]:
    """The content of `summary.json`, with None for what is undefined."""
    study, settings = results.study, results.settings
    options: dict[str, dict[str, Any]] = {
        name: {"base_case": metrics} for name, metrics in results.base_case.metrics.items()
    }
    for name, own in results.risk.options.items() if results.risk else ():
        options[name] |= {
            "metrics": {metric: _flat(summary) for metric, summary in own.metrics.items()},
            "risks": {risk: found and asdict(found) for risk, found in own.risks.items()},
            "targets": {label: asdict(found) for label, found in own.targets.items()},
            "bank": asdict(results.risk.bank[name]) if results.risk else None,
            "wind_years_se": own.wind_years_se,
            "record_ranges": own.record_ranges,
            "risks_per_year": {risk: asdict(found) for risk, found in own.risks_per_year.items()},
        }
    summary = {
        "format": RESULTS_FORMAT,
        "name": study.name,
        "currency": study.currency,
        "years": study.years,
        "baseline": study.baseline,
        "answer": answer(results),
        "caveats": run_caveats(results),
        "notices": results.notices,
        "verdict": asdict(results.verdict) if results.risk else None,
        "rules": _rules(results),
        "options": options,
        "units": {
            name: metric.unit.replace("{currency}", study.currency)
            for name, metric in METRICS.items()
        },
        "sobol_not_converged": [
            {"option": option, "metric": metric} for option, metric in results.sobol_not_converged
        ],
        "analyses": settings.analyses,
        "lives": results.risk.life_count if results.risk else None,
        "precision": _precision(results),
        "weather": _weather(study),
        "sobol_base": None if results.sobol is None else settings.sobol_base,
        "seed": settings.seed,
        "set": study.settings,
        "input_sha256": study.input_hashes,
        "versions": results.versions,
    }
    return dict(_with_nulls(summary))


def as_json(content: Any) -> str:
    return json.dumps(_with_nulls(content), indent=2, allow_nan=False)


def _rules(results: Results) -> list[dict[str, Any]]:
    decision = results.decision
    return [
        {"option": decision.subject, "risk": risk, **asdict(rule)}
        for risk, rules in (decision.rules.items() if decision else ())
        for rule in rules
        if decision
    ]


def _precision(results: Results) -> dict[str, Any] | None:
    found = results.risk.precision if results.risk else None
    if found is None:
        return None
    return {
        "asked": results.settings.precisions,
        "widest": found.widest,
        "reached": not found.missed,
    }


def _weather(study: Study) -> dict[str, Any] | None:
    if study.pool is None:
        return None
    return {
        "years": study.pool.years,
        "real_years": study.pool.real_years,
        "generated": study.pool.generated,
        "resample": study.weather.resample,
        "bootstrapped": is_bootstrapped(study),
    }


def _flat(summary: Summary) -> dict[str, float]:
    flat: dict[str, float] = {}
    estimates = {"mean": summary.mean, **summary.percentiles, "worst10": summary.worst10}
    estimates["mean_where_defined"] = summary.mean_where_defined
    for name, estimate in estimates.items():
        flat |= {name: estimate.value, f"{name}_se": estimate.se}
    nulls = {"null_share": summary.null_share, "best_null_share": summary.best_null_share}
    return flat | {"sd": summary.sd, **nulls}


def _with_nulls(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _with_nulls(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_with_nulls(value) for value in content]
    return None if isinstance(content, float) and not math.isfinite(content) else content
