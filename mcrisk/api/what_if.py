"""Quick answers to one change after another, as a slider needs them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from mcrisk.analyses.results import Results
from mcrisk.api import Place
from mcrisk.api.studies import as_study
from mcrisk.catalogue import catalogue_of
from mcrisk.components.base import IS_CYCLED
from mcrisk.components.component import PlantValues
from mcrisk.engine.ledger_cache import LedgerCache
from mcrisk.engine.outcomes import Outcome
from mcrisk.engine.pilot import under_rule, with_chosen_rules
from mcrisk.errors import InputError
from mcrisk.presentation.labels import with_labels
from mcrisk.progress import OnProgress
from mcrisk.provenance import versions
from mcrisk.report.recommendation import recommendation_from
from mcrisk.run_settings import RunSettings
from mcrisk.sampling.draws import Draws, random_draws
from mcrisk.stats.base_case import simulate_base_case
from mcrisk.stats.estimates import Estimate, chance_of, mean_of
from mcrisk.stats.verdict import judge
from mcrisk.study.checks.feasibility import impossible_inputs
from mcrisk.study.model import Study
from mcrisk.study.tables.uncertain import Uncertain

_LEDGERS_KEPT = 4  # of each option


@dataclass(frozen=True)
class Answer:
    """The headlines of a study on some lives.

    Attributes:
        study: with the changes.
        table: a row for each option: its `label`; `npv` with `npv_se`, `npv_p10` and `npv_p90`;
            `p_loss` with its 95% interval from `p_loss_low` to `p_loss_high`, which are NaN where
            nothing can be lost; `lole_hours_per_year` and `co2_t_per_year` with their `_se`; and
            why it is `ruled_out`, if it is.
        best: the name of the option with the highest mean NPV that is not ruled out.
        recommendation: in the report's words.
    """

    study: Study
    lives: int
    table: pd.DataFrame
    best: str
    recommendation: str
    outcomes: Mapping[str, Outcome] = field(repr=False)


class WhatIf:
    """Answers for a study with some values changed. What a change leaves alone is not run again.

    An `auto` option keeps the rule that was chosen for the study as written, unless a change builds
    or removes a component. `run` chooses anew, and can so give a slightly better figure.

    Args:
        study: a `Study`, or the name of its file.
        seed, jobs, sampler: as for `run`.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"years": 2, "weather.pool_years": 2})
        >>> what_if = mcrisk.WhatIf(study)
        >>> cheap, dear = (what_if.at({"prices.diesel.per_l": price}) for price in (10, 30))
        >>> bool(cheap.table.npv["wind"] < dear.table.npv["wind"])
        True
    """

    study: Study

    def __init__(
        self,
        study: Study | Place,
        *,
        seed: int = RunSettings.seed,
        jobs: int | None = None,
        sampler: str | None = None,
    ) -> None:
        asked = RunSettings(seed=seed, jobs=jobs, sampler=sampler)
        self.study, self._settings = as_study(study).with_settings(asked)
        self._cache = LedgerCache(jobs, _LEDGERS_KEPT)
        self._base_case: Results | None = None

    def base_case(self) -> Results:
        """Give the study as written, at its base values and with no analysis, for `mcrisk.plot`.

        Returns:
            `Results` with only a `base_case`.

        Example:
            >>> what_if = mcrisk.WhatIf(mcrisk.init("site", template="delivered_hydrogen"))
            >>> what_if.base_case().risk is None
            True
        """
        if self._base_case is None:
            study = with_chosen_rules(self.study, self._settings.jobs)
            measured = catalogue_of(study), self._settings, simulate_base_case(study)
            self._base_case = Results(study, *measured, {}, study.notices, versions())
        return self._base_case

    def at(
        self,
        settings: Mapping[str, Any] | None = None,
        lives: int = 64,
        *,
        keep_uncertain: bool = False,
        on_progress: OnProgress | None = None,
    ) -> Answer:
        """Give the headlines with some values changed. Call it from one thread at a time.

        Args:
            settings: values by path, by the rules of `--set`.
            lives: the first so many of a run's. Those that were asked for before are reused.
            keep_uncertain: an uncertain input that is set stays uncertain, and its draws move in
                proportion. Otherwise it is pinned.
            on_progress: told the share that is dispatched. If it raises, the work stops.

        Returns:
            An `Answer`.

        Example:
            >>> what_if = mcrisk.WhatIf(mcrisk.init("site", template="delivered_hydrogen"))
            >>> what_if.at({"options.fuel_cell.fuel_cell.power_kw": 400}, lives=32).lives
            32
        """
        lives = replace(self._settings, lives=lives).lives
        settings = dict(settings or {})
        drawn = (item for item in self.study.uncertain if not item.distribution.relative)
        moved = {
            i.name: settings.pop(i.name) for i in drawn if keep_uncertain and i.name in settings
        }
        study = self._with_rules(self.study.vary(settings) if settings else self.study)
        draws = random_draws(study, lives, self._settings.seed)
        for item in study.uncertain:
            if item.name in moved:
                study, draws = _moved(study, draws, item, moved[item.name])
        for problem in impossible_inputs(study, draws.inputs, draws.lives) if moved else ():
            raise InputError(f"{', '.join(moved)}: the draws cannot move so far, since {problem}")
        outcomes = self._cache.evaluate(study, draws, on_progress)
        verdict, worded = judge(study, outcomes), with_labels(study)
        table = pd.DataFrame(
            [
                {"label": worded.label_of(name), **_headlines(study, name, outcome)}
                | {"ruled_out": verdict.ruled_out(name)}
                for name, outcome in outcomes.items()
            ],
            pd.Index(outcomes, name="option"),
        )
        npv = {name: Estimate(table["npv"][name], table["npv_se"][name]) for name in outcomes}
        words = " ".join(recommendation_from(worded, verdict, npv))
        return Answer(study, int(lives), table, verdict.best, words, outcomes)

    def _with_rules(self, study: Study) -> Study:
        written, options = with_chosen_rules(self.study, self._settings.jobs), dict(study.options)
        for name, option in options.items():
            before, chosen = self.study.options[name], written.options[name]
            is_open = np.isnan(option.base[IS_CYCLED]) and np.isnan(before.base[IS_CYCLED])
            if is_open and option.components.keys() == before.components.keys():
                paths = {IS_CYCLED, *option.rule_paths} - option.given_rule
                options[name] = under_rule(option, {p: np.array([chosen.base[p]]) for p in paths})
        return with_chosen_rules(replace(study, options=options), self._settings.jobs)


def _moved(study: Study, draws: Draws, item: Uncertain, value: float) -> tuple[Study, Draws]:
    """With a new base value for an uncertain input, and its draws in proportion."""
    path, options = item.target.path, dict(study.options)
    bases = {options[name].base[path] for name in item.options}
    if len(bases) > 1 or not (base := bases.pop()) or math.isnan(base):
        raise InputError(f"{item.name}: has no one base value for its draws to move with.")
    values = draws.inputs[item.name] * (value / base)
    for name in item.options:
        options[name] = replace(options[name], base={**options[name].base, path: value})
    study = replace(study, options=options, settings={**study.settings, item.name: value})
    return study, replace(draws, inputs={**draws.inputs, item.name: values})


def _headlines(study: Study, name: str, outcome: Outcome) -> dict[str, float]:
    npv, years = outcome.metrics["npv"], PlantValues(study.options[name], outcome.values).span.years
    by_life = {
        "npv": npv,
        "lole_hours_per_year": outcome.metrics["lole_hours_per_year"],
        "co2_t_per_year": outcome.metrics["co2_t"] / years.mean(),
    }
    row = dict(zip(("npv_p10", "npv_p90"), np.quantile(npv, [0.1, 0.9]).tolist(), strict=True))
    for column, values in by_life.items():
        mean = mean_of(values, study.sampler)
        row |= {column: mean.value, f"{column}_se": mean.se}
    loss = chance_of(npv < 0, study.sampler)
    loss = loss if study.factors else loss.exact()
    chances = {"p_loss": loss.p, "p_loss_low": loss.low, "p_loss_high": loss.high}
    can_lose = study.can_pay and name != study.baseline
    return row | (chances if can_lose else dict.fromkeys(chances, np.nan))
