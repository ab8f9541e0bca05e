"""Risk: how each metric is spread over random lives, and the chance that things go wrong."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from mcrisk.analysis.bank import OptionBank, analyse_bank
from mcrisk.analysis.estimates import (
    Chance,
    Estimate,
    Summary,
    chance_of,
    chance_per_year,
    exceedance,
    summarise_metric,
)
from mcrisk.analysis.headlines import YEARLY_RISKS, events_of, headlines_of, targets_met
from mcrisk.analysis.lived import Lived
from mcrisk.analysis.precision import Precision
from mcrisk.analysis.record_error import ranges_of, record_errors
from mcrisk.analysis.scenarios import analyse_scenarios
from mcrisk.analysis.tables import lives_in_parts, outages_table, years_table
from mcrisk.analysis.verdict import Verdict, judge, subject_of
from mcrisk.arrays import Bools, Floats, Ints
from mcrisk.engine.evaluate import trace_life
from mcrisk.engine.runner import Runner
from mcrisk.engine.threads import cores, for_each
from mcrisk.metrics import METRICS, SHORTFALL_COUNTS_ABOVE_KG, rankable
from mcrisk.sampling.draws import random_draws
from mcrisk.study.model import Study
from mcrisk.timebase import HOURS_PER_DAY

_HISTOGRAM_BINS = 50
_MOST_LIVES_AT_ONCE = 1_000_000  # over all options, for the sake of memory


@dataclass(frozen=True)
class WorstLife:
    """The life that was hardest on a store, day by day."""

    life: int
    lowest_kg: Floats
    ran_dry: Bools


@dataclass(frozen=True)
class OptionRisk:
    """One option over all lives.

    Attributes:
        risks: the chance in a life. `npv_negative` is None with neither baseline nor sales.
        targets: the chance of meeting each.
        risks_per_year: the chance in one project year.
        wind_years_se: for mean `npv` and each chance in a life, the standard error that comes from
            having only so many wind years. NaN if too small to measure with these lives, and
            empty unless the record is bootstrapped or its years are drawn with replacement.
        record_ranges: the 95% ranges that those errors give.
        exceedance: for a metric that is ever above 0, levels and the share of lives above each.
        npv_histogram: the lives in each bin, and the edges of the bins. None if NPV is certain.
        energy_shares: what met the load, and what was curtailed or dumped, as shares of the load.
        present_costs: the present value of each cost item.
        worst_lives: under `h2` and `o2`, for each store that something draws on.
        energy_sources: the load's shares by where the energy first came from, before any store.
            Empty in results saved by 0.1.0.
    """

    metrics: dict[str, Summary]
    risks: dict[str, Chance | None]
    targets: dict[str, Chance]
    risks_per_year: dict[str, Chance]
    wind_years_se: dict[str, float]
    record_ranges: dict[str, tuple[float, float]]
    exceedance: dict[str, tuple[Floats, Floats]]
    npv_histogram: tuple[Ints, Floats] | None
    energy_shares: dict[str, Estimate]
    present_costs: dict[str, Estimate]
    worst_lives: dict[str, WorstLife]
    energy_sources: dict[str, Estimate] = field(default_factory=dict)


@dataclass(frozen=True)
class Risk:
    """All options over all lives.

    Attributes:
        life_count: for each option.
        precision: None unless one was asked for.
        lives_in_parts: gives the table of `lives.csv` in parts, which fit in memory.
    """

    options: dict[str, OptionRisk]
    verdict: Verdict
    subject: str  # the best option, or the baseline's closest rival
    bank: dict[str, OptionBank]
    life_count: int
    precision: Precision | None
    lives_in_parts: Callable[[], Iterator[pd.DataFrame]] = field(repr=False)
    years: pd.DataFrame
    outages: pd.DataFrame
    scenarios: pd.DataFrame | None


def analyse_risk(
    runner: Runner, lived: Mapping[str, Lived], precision: Precision | None, seed: int
) -> Risk:
    study, lives = runner.study, next(iter(lived.values())).count
    jobs = min(cores(runner.jobs), max(_MOST_LIVES_AT_ONCE // lives, 1))
    verdict, errors = judge(study, lived), record_errors(runner, lived, seed)
    return Risk(
        options=for_each(lived, lambda n: _option_risk(study, lived, n, errors[n], seed), jobs),
        verdict=verdict,
        subject=subject_of(study, lived, verdict),
        bank=for_each(lived, lambda name: analyse_bank(study, lived[name]), jobs),
        life_count=lives,
        precision=precision,
        lives_in_parts=partial(lives_in_parts, lived),
        years=years_table(lived, study.years, jobs),
        outages=outages_table(lived, study.years),
        scenarios=analyse_scenarios(runner, lived, seed) if study.scenarios else None,
    )


def _option_risk(
    study: Study, lived: Mapping[str, Lived], name: str, record_se: dict[str, float], seed: int
) -> OptionRisk:
    option, own = study.options[name], lived[name]
    drawn_on = {"h2": {"hydrogen_store", "fuel_cell"} <= option.built, "o2": option.needs_oxygen}
    events = events_of(study, own)
    metrics = {metric: summarise_metric(own.metrics, metric) for metric in METRICS}
    npv_varies = metrics["npv"].sd > 1e-9 * abs(metrics["npv"].mean.value)
    return OptionRisk(
        metrics=metrics,
        risks={"npv_negative": None} | {risk: chance_of(met) for risk, met in events.items()},
        wind_years_se=record_se,
        record_ranges=ranges_of(record_se, headlines_of(study, own)),
        targets={label: chance_of(met) for label, met in targets_met(study, lived, name).items()},
        risks_per_year={
            risk: chance_per_year(own.by_life("years_with")[risk])
            for risk in YEARLY_RISKS
            if risk in events
        },
        exceedance={
            metric: exceedance(own.metrics[metric])
            for metric in ("lole_hours_per_year", "h2_store_needed_kg", "o2_store_needed_kg")
            if (own.metrics[metric] > 0).any()
        },
        npv_histogram=np.histogram(own.metrics["npv"], _HISTOGRAM_BINS) if npv_varies else None,
        energy_shares=own.means("energy_shares"),
        energy_sources=own.means("energy_sources"),
        present_costs=own.means("present_costs"),
        worst_lives={
            gas: _worst_life(study, own, gas, seed) for gas in filter(drawn_on.get, drawn_on)
        },
    )


def _worst_life(study: Study, lived: Lived, gas: str, seed: int) -> WorstLife:
    last_first = ("h2_bought_kg", f"{gas}_store_needed_kg", f"{gas}_shortfall_kg")
    life = int(np.lexsort([-rankable(lived.metrics, metric) for metric in last_first])[0])
    hours = trace_life(study, lived.option, random_draws(study, 1, seed, first=life), 0)
    daily_shortfall_kg = hours[f"{gas}_shortfall_kg"].reshape(-1, HOURS_PER_DAY).sum(axis=1)
    return WorstLife(
        life=life,
        lowest_kg=hours[f"{gas}_stored_kg"].reshape(-1, HOURS_PER_DAY).min(axis=1),
        ran_dry=daily_shortfall_kg > SHORTFALL_COUNTS_ABOVE_KG,
    )
