"""Results saved by 0.1.0, with the figures that misled recomputed from its lives and years."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mcrisk.analyses.decision.compute import rules_of
from mcrisk.analyses.results import Results
from mcrisk.analyses.risk.compute import Risk
from mcrisk.arrays import Floats
from mcrisk.catalogue import Catalogue, catalogue_of
from mcrisk.components.component import Component, PlantValues
from mcrisk.errors import InputError
from mcrisk.stats.energy import by_source, shares_of_load
from mcrisk.stats.estimates import PERCENTILES, UNDEFINED, Estimate, Summary, summarise_metric
from mcrisk.stats.verdict import judge, mean_totals
from mcrisk.study.model import Study

_WITHOUT_LIVES = (
    "These results are from mcrisk 0.1.0, and their table of futures is gone or changed. The "
    "rules of where it goes wrong, and statistics of what only some futures have, cannot be "
    "corrected and are left out. Run the study again."
)


@dataclass(frozen=True)
class _SavedLives:
    """One option's rows of `lives.csv` and `years.csv`."""

    metrics: Mapping[str, Floats]
    inputs: Mapping[str, Floats]
    years: pd.DataFrame

    def yearly_mean(self, quantity: str) -> Floats:
        return self.years.loc[self.years["quantity"] == quantity, "mean"].to_numpy(float)

    def mean_total(self, part: Component, quantity: str) -> float:
        """That release had one component of each kind, so the plant's total is the component's."""
        totals = part.kind.counted[quantity].totals
        if not totals or totals[0] in part.kind.only_with:  # 0.1.0 had no such flow
            return 0.0
        return float(self.yearly_mean(totals[0]).sum())


def corrected(results: Results) -> Results:
    """The results to show. Those of a later version need no correction."""
    study, risk, decision = results.study, results.risk, results.decision
    if not results.needs_correction:
        return results
    catalogue, base_case = results.catalogue, results.base_case
    base_lives = {
        name: _SavedLives(
            metrics={metric: np.array([value]) for metric, value in metrics.items()},
            inputs={},
            years=base_case.years[base_case.years["option"] == name].rename(
                columns={"value": "mean"}
            ),
        )
        for name, metrics in base_case.metrics.items()
    }
    # Release 0.1.0 did not tell of storage that starts with free energy.
    storage = (kind for kind in study.kinds if kind.role == "storage")
    notices = [text for kind in storage for text in kind.notices(study)]
    results = replace(
        results,
        base_case=replace(base_case, verdict=judge(study, base_lives)),
        needs_correction=False,
        notices=tuple(dict.fromkeys([*results.notices, *notices])),
    )
    if risk is None:
        return results
    try:
        lives = _saved_lives(study, catalogue, risk)
    except InputError:
        lives, results = {}, replace(results, notices=(*results.notices, _WITHOUT_LIVES))
    findings = results.findings | {"risk": _corrected_risk(study, catalogue, risk, lives)}
    if decision:
        rules = rules_of(study, catalogue, lives, decision.subject) if lives else {}
        findings["decision"] = replace(decision, rules=rules)
    return replace(results, findings=findings)


def _saved_lives(study: Study, catalogue: Catalogue, risk: Risk) -> dict[str, _SavedLives]:
    table, inputs = pd.concat(risk.lives_in_parts()), sorted(item.name for item in study.uncertain)
    return {
        str(name): _SavedLives(
            metrics={metric: rows[metric].to_numpy(float) for metric in catalogue.metrics},
            inputs={item: rows[item].to_numpy(float) for item in inputs},
            years=risk.years[risk.years["option"] == name],
        )
        for name, rows in table.groupby("option", sort=False)
    }


def _corrected_risk(
    study: Study, catalogue: Catalogue, risk: Risk, lives: Mapping[str, _SavedLives]
) -> Risk:
    options, banks = {}, {}
    can_rank = catalogue_of(study).metrics if lives else {}  # the rules for ranking are in the code
    scenarios = None if risk.scenarios is None else risk.scenarios.copy()
    for name, option in risk.options.items():
        metrics = {
            metric: summarise_metric(catalogue, lives[name].metrics, metric)
            if metric in can_rank
            else _blanked(summary)
            for metric, summary in option.metrics.items()
        }
        sources = _mean_sources(study, name, risk.years[risk.years["option"] == name])
        options[name] = replace(option, metrics=metrics, energy_sources=sources)
        banks[name] = risk.bank[name]
        if banks[name].borrowed:
            banks[name] = replace(
                banks[name], min_dscr=metrics["min_dscr"], equity_irr=metrics["equity_irr"]
            )
        if scenarios is not None:
            partial = [metric for metric in metrics if metrics[metric].is_partly_defined]
            rows = (scenarios["option"] == name) & scenarios["figure"].isin(partial)
            scenarios.loc[rows, ["mean", "change"]] = np.nan
    verdict = judge(study, lives) if lives else risk.verdict
    return replace(risk, options=options, bank=banks, scenarios=scenarios, verdict=verdict)


def _blanked(summary: Summary) -> Summary:
    blank = dict.fromkeys(PERCENTILES, UNDEFINED)
    if summary.is_partly_defined:
        return Summary(UNDEFINED, np.nan, blank, UNDEFINED, summary.null_share)
    return summary


def _mean_sources(study: Study, option: str, years: pd.DataFrame) -> dict[str, Estimate]:
    """Traced through the mean life, since the flows of single lives were not saved."""
    total, counted = mean_totals(_SavedLives({}, {}, years))
    plant = PlantValues(study.options[option], study.values(option, {}, 1))
    shares = shares_of_load(by_source(plant, total, counted), total)
    return {name: Estimate(float(share.sum()), np.nan) for name, share in shares.items()}
