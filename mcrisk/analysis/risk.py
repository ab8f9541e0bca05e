"""Risk: how each metric is spread over random lives, and the chance that things go wrong."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mcrisk.analysis.estimates import (
    Chance,
    Estimate,
    Summary,
    chance_of,
    chance_per_year,
    exceedance,
    mean_of,
    summarise,
)
from mcrisk.analysis.pool_error import pool_standard_error
from mcrisk.analysis.tables import lives_table, years_table
from mcrisk.analysis.verdict import Verdict, judge
from mcrisk.arrays import Bools, Floats
from mcrisk.engine.evaluate import OnProgress, evaluate, trace_life
from mcrisk.engine.outcomes import Outcome
from mcrisk.metrics import METRICS, SHORTFALL_COUNTS_ABOVE_KG
from mcrisk.sampling.draws import Draws, random_draws
from mcrisk.study.model import Study
from mcrisk.timebase import HOURS_PER_DAY


@dataclass(frozen=True)
class WorstLife:
    """The life that was hardest on the hydrogen store, day by day."""

    life: int
    lowest_kg: Floats
    ran_dry: Bools


@dataclass(frozen=True)
class OptionRisk:
    """One option over all lives.

    Attributes:
        risks: the chance in a life. `npv_negative` is None with no baseline.
        risks_per_year: the chance in one project year.
        wind_years_se: for mean `npv` and each chance in a life, the standard error that comes from
            having only so many wind years. NaN if too small to measure with these lives, and
            empty unless the years are drawn with replacement.
        exceedance: for a metric that is ever above 0, levels and the share of lives above each.
        energy_shares: what met the load, and the wind that was curtailed, as shares of the load.
        present_costs: the present value of each cost item.
    """

    metrics: dict[str, Summary]
    risks: dict[str, Chance | None]
    risks_per_year: dict[str, Chance]
    wind_years_se: dict[str, float]
    exceedance: dict[str, tuple[Floats, Floats]]
    energy_shares: dict[str, Estimate]
    present_costs: dict[str, Estimate]
    worst_life: WorstLife | None


@dataclass(frozen=True)
class Risk:
    options: dict[str, OptionRisk]
    verdict: Verdict
    lives: pd.DataFrame
    years: pd.DataFrame


def analyse_risk(
    study: Study, lives: int, seed: int, jobs: int | None, on_progress: OnProgress | None = None
) -> Risk:
    draws = random_draws(study, lives, seed)
    outcomes = evaluate(study, draws, jobs=jobs, on_progress=on_progress)
    return Risk(
        options={name: _option_risk(study, name, draws, own) for name, own in outcomes.items()},
        verdict=judge(outcomes, study.baseline),
        lives=lives_table(study, outcomes),
        years=years_table(study, outcomes),
    )


def _option_risk(study: Study, name: str, draws: Draws, outcome: Outcome) -> OptionRisk:
    metrics, yearly, costs = outcome.metrics, outcome.ledger.yearly, outcome.costs
    has_store = "hydrogen_store" in study.options[name].built
    events = {
        "any_lost_load": metrics["lolp"] > 0,
        "any_h2_shortfall": metrics["h2_shortfall_kg"] > SHORTFALL_COUNTS_ABOVE_KG,
    }
    if study.baseline is not None:
        events["npv_negative"] = metrics["npv"] < 0
    return OptionRisk(
        metrics={metric: summarise(metrics[metric], METRICS[metric]) for metric in METRICS},
        risks={"npv_negative": None} | {risk: chance_of(met) for risk, met in events.items()},
        wind_years_se=_wind_years_errors(study, draws, {"npv": metrics["npv"], **events}),
        risks_per_year={
            "any_lost_load": chance_per_year(yearly["lost_load_hours"] > 0),
            "any_h2_shortfall": chance_per_year(
                yearly["h2_shortfall_kg"] > SHORTFALL_COUNTS_ABOVE_KG
            ),
        },
        exceedance={
            metric: exceedance(metrics[metric])
            for metric in ("lole_hours_per_year", "h2_store_needed_kg")
            if metrics[metric].max() > 0  # NaN, as with deliveries, fails this too
        },
        energy_shares=_energy_shares(outcome),
        present_costs={
            item: mean_of(costs.present_value(cost)) for item, cost in costs.items.items()
        },
        worst_life=_worst_life(study, name, draws, outcome) if has_store else None,
    )


def _wind_years_errors(
    study: Study, draws: Draws, results: Mapping[str, Floats | Bools]
) -> dict[str, float]:
    if study.wind is None or study.resample != "years" or study.wind.years < 2:
        return {}
    return {
        name: pool_standard_error(values.astype(float), draws.wind_years, study.wind.years)
        for name, values in results.items()
    }


def _energy_shares(outcome: Outcome) -> dict[str, Estimate]:
    total = outcome.ledger.total
    load_kwh = total("load_kwh")
    energy_kwh = {
        "wind": total("wind_kwh")
        - (total("curtailed_kwh") + total("battery_in_kwh") + total("electrolyser_kwh")),
        "battery": total("battery_out_kwh"),
        "fuel_cell": total("fuel_cell_kwh"),
        "diesel": total("diesel_kwh"),
        "unserved": total("unserved_kwh"),
        "curtailed": total("curtailed_kwh"),
    }
    loaded = load_kwh > 0
    return {name: mean_of(kwh[loaded] / load_kwh[loaded]) for name, kwh in energy_kwh.items()}


def _worst_life(study: Study, name: str, draws: Draws, outcome: Outcome) -> WorstLife:
    last_first = ("h2_bought_kg", "h2_store_needed_kg", "h2_shortfall_kg")
    life = int(np.lexsort([-np.nan_to_num(outcome.metrics[metric]) for metric in last_first])[0])
    hours = trace_life(study, name, draws, life)
    daily_shortfall_kg = hours["h2_shortfall_kg"].reshape(-1, HOURS_PER_DAY).sum(axis=1)
    return WorstLife(
        life=life,
        lowest_kg=hours["h2_stored_kg"].reshape(-1, HOURS_PER_DAY).min(axis=1),
        ran_dry=daily_shortfall_kg > SHORTFALL_COUNTS_ABOVE_KG,
    )
