"""A whole run: the analyses that were asked for, gathered."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from mcrisk.analysis.base_case import BaseCase, simulate_base_case
from mcrisk.analysis.decision import Decision, analyse_decision
from mcrisk.analysis.precision import run_lives
from mcrisk.analysis.risk import Risk, analyse_risk
from mcrisk.analysis.sobol import analyse_sobol, not_converged
from mcrisk.analysis.tornado import analyse_tornado
from mcrisk.analysis.trials import calm_spells, month_pairings
from mcrisk.analysis.verdict import Verdict
from mcrisk.engine.runner import Runner
from mcrisk.provenance import versions
from mcrisk.run_settings import RunSettings
from mcrisk.sampling.draws import random_draws
from mcrisk.study.model import Study
from mcrisk.study.notices import short_of_peak

_MOST_LIVES_FOR_PEAKS = 10_000


@dataclass(frozen=True, repr=False)
class Results:
    """What `mcrisk run` finds. An analysis that was not asked for is None.

    Attributes:
        base_case: one life at the base values, as `simulate` gives it.
        sobol, tornado: the tables of `sobol.csv` and `tornado.csv`.
        tornado_se: row for row, the standard errors of the tornado's results.
        spider: `option`, `factor`, `input`, its `change` from the base as a share, and `npv`.
        month_pairings, calm_spells: with the risk analysis, where there are turbines.
        notices: what the user should know about the study and the run.
        versions: of mcrisk and its libraries, when the run was made.
    """

    study: Study
    settings: RunSettings
    base_case: BaseCase
    risk: Risk | None
    decision: Decision | None
    sobol: pd.DataFrame | None
    tornado: pd.DataFrame | None
    tornado_se: pd.DataFrame | None
    spider: pd.DataFrame | None
    month_pairings: pd.DataFrame | None
    calm_spells: pd.DataFrame | None
    notices: tuple[str, ...]
    versions: dict[str, str]

    def __repr__(self) -> str:
        return f"<Results of {self.study.name!r}: {', '.join(self.settings.analyses)}>"

    @cached_property
    def lives(self) -> pd.DataFrame | None:
        """The table of `lives.csv`. It is put together on first use, at 500 bytes a row."""
        return pd.concat(self.risk.lives_in_parts(), ignore_index=True) if self.risk else None

    @property
    def years(self) -> pd.DataFrame | None:
        """The table of `years.csv`."""
        return self.risk.years if self.risk else None

    @property
    def outages(self) -> pd.DataFrame | None:
        """The table of `outages.csv`."""
        return self.risk.outages if self.risk else None

    @property
    def scenarios(self) -> pd.DataFrame | None:
        """The table of `scenarios.csv`."""
        return self.risk.scenarios if self.risk else None

    @property
    def verdict(self) -> Verdict:
        return (self.risk or self.base_case).verdict

    @property
    def sobol_not_converged(self) -> list[tuple[str, str]]:
        """Each option and metric whose Sobol indices should not be relied on."""
        return [] if self.sobol is None else not_converged(self.sobol)


def run_analyses(runner: Runner, settings: RunSettings) -> Results:
    study, seed, base = runner.study, settings.seed, settings.sobol_base
    base_case = simulate_base_case(study)
    risk = decision = sobol = tornado = tornado_se = spider = pairings = calms = None
    notices = list(study.notices)
    if "risk" in settings.analyses:
        lived, precision = run_lives(runner, settings)
        risk = analyse_risk(runner, lived, precision, seed)
        if "decision" in settings.analyses:
            decision = analyse_decision(study, lived, risk.verdict, seed)
        if any(option.curve for option in study.options.values()):
            pairings, calms = month_pairings(study), calm_spells(study)
    notices += _blackout_reasons(study, base_case, risk, seed)
    if "sobol" in settings.analyses:
        sobol = analyse_sobol(runner, base, seed)
        if base.bit_count() != 1:
            notices.append(f"The Sobol base {base} is not a power of two, so it converges slowly.")
    if "tornado" in settings.analyses:
        tornado, tornado_se, spider = analyse_tornado(runner, seed)
    tables = sobol, tornado, tornado_se, spider, pairings, calms
    return Results(study, settings, base_case, risk, decision, *tables, tuple(notices), versions())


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
