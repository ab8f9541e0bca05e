"""Running the analyses that were asked for."""

from mcrisk.analyses.plugin import Run, analyses_to_run, analysis_named
from mcrisk.analyses.results import Results
from mcrisk.analyses.risk.compute import Risk
from mcrisk.catalogue import catalogue_of
from mcrisk.engine.runner import Runner
from mcrisk.provenance import versions
from mcrisk.run_settings import RunSettings
from mcrisk.sampling.draws import random_draws
from mcrisk.stats.base_case import BaseCase, simulate_base_case
from mcrisk.study.checks.notices import short_of_peak
from mcrisk.study.model import Study

_MOST_LIVES_FOR_PEAKS = 10_000


def run_analyses(runner: Runner, settings: RunSettings) -> Results:
    study, run = runner.study, Run(runner, settings)
    base_case = simulate_base_case(study)
    for name in analyses_to_run(study, settings.analyses):
        run.findings[name] = analysis_named(name).run(run)
    reasons = _blackout_reasons(study, base_case, run.findings.get("risk"), settings.seed)
    notices = (*study.notices, *reasons, *run.notices)
    return Results(
        study, catalogue_of(study), settings, base_case, run.findings, notices, versions()
    )


def _blackout_reasons(study: Study, base_case: BaseCase, risk: Risk | None, seed: int) -> list[str]:
    """Found during the run, since saved results hold no hourly load."""
    if risk is None:
        dark = [name for name, metrics in base_case.metrics.items() if metrics["lolp"]]
        return list(short_of_peak(study, dark, {}))
    dark = [name for name, option in risk.options.items() if option.metrics["lolp"].mean.value]
    inputs = random_draws(study, min(risk.life_count, _MOST_LIVES_FOR_PEAKS), seed).inputs
    reasons = list(short_of_peak(study, dark, inputs))
    if risk.scenarios is not None:
        darker = risk.scenarios.query("figure == 'lolp' and change > 0")
        for name, rows in darker.groupby("scenario", sort=False):
            further = short_of_peak(study.scenarios[str(name)], rows["option"], {})
            reasons += [f"Scenario '{name}': {text}" for text in further if text not in reasons]
    return reasons
