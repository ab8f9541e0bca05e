"""Risk: how each metric is spread over random lives, and the chance that things go wrong."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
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
    mean_of,
    summarise,
)
from mcrisk.analysis.headlines import events_of, headlines_of, targets_met
from mcrisk.analysis.precision import Lived, Precision
from mcrisk.analysis.record_error import ranges_of, record_errors
from mcrisk.analysis.scenarios import analyse_scenarios
from mcrisk.analysis.tables import lives_table, outages_table, years_table
from mcrisk.analysis.verdict import Verdict, judge, subject_of
from mcrisk.arrays import Bools, Floats
from mcrisk.engine.evaluate import trace_life
from mcrisk.engine.outcomes import Outcome
from mcrisk.engine.threads import for_each
from mcrisk.metrics import METRICS, SHORTFALL_COUNTS_ABOVE_KG
from mcrisk.run_settings import RunSettings
from mcrisk.sampling.draws import Draws
from mcrisk.study.model import Study
from mcrisk.timebase import HOURS_PER_DAY

_DUST_SHARE = 1e-9
_YEARLY_RISKS = {
    "any_lost_load": "lost_load_hours",
    "any_h2_shortfall": "h2_shortfall_kg",
    "any_o2_shortfall": "o2_shortfall_kg",
}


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
        energy_shares: what met the load, and what was curtailed or dumped, as shares of the load.
        present_costs: the present value of each cost item.
        worst_lives: under `h2` and `o2`, for each store that something draws on.
    """

    metrics: dict[str, Summary]
    risks: dict[str, Chance | None]
    targets: dict[str, Chance]
    risks_per_year: dict[str, Chance]
    wind_years_se: dict[str, float]
    record_ranges: dict[str, tuple[float, float]]
    exceedance: dict[str, tuple[Floats, Floats]]
    energy_shares: dict[str, Estimate]
    present_costs: dict[str, Estimate]
    worst_lives: dict[str, WorstLife]


@dataclass(frozen=True)
class Risk:
    """`life_count` is for each option. `precision` is None unless one was asked for."""

    options: dict[str, OptionRisk]
    verdict: Verdict
    subject: str  # the best option, or the baseline's closest rival
    bank: dict[str, OptionBank]
    life_count: int
    precision: Precision | None
    lives: pd.DataFrame
    years: pd.DataFrame
    outages: pd.DataFrame
    scenarios: pd.DataFrame | None


def analyse_risk(
    study: Study, lived: Lived, settings: RunSettings, on_progress: Callable[[str, float], None]
) -> Risk:
    draws, outcomes, precision = lived
    verdict = judge(study, outcomes)
    errors = record_errors(study, draws, outcomes, settings, partial(on_progress, "bootstrap"))
    return Risk(
        options=for_each(
            outcomes,
            lambda name: _option_risk(study, name, draws, outcomes, errors[name]),
            settings.jobs,
        ),
        verdict=verdict,
        subject=subject_of(study, outcomes, verdict),
        bank=analyse_bank(study, outcomes),
        life_count=draws.lives,
        precision=precision,
        lives=lives_table(study, outcomes),
        years=years_table(study, outcomes, settings.jobs),
        outages=outages_table(outcomes),
        scenarios=analyse_scenarios(study, outcomes, settings, partial(on_progress, "scenarios"))
        if study.scenarios
        else None,
    )


def _option_risk(
    study: Study,
    name: str,
    draws: Draws,
    outcomes: Mapping[str, Outcome],
    record_se: dict[str, float],
) -> OptionRisk:
    option, outcome = study.options[name], outcomes[name]
    metrics, yearly, costs = outcome.metrics, outcome.ledger.yearly, outcome.costs
    drawn_on = {"h2": {"hydrogen_store", "fuel_cell"} <= option.built, "o2": option.needs_oxygen}
    events = events_of(study, outcome)
    return OptionRisk(
        metrics={metric: summarise(metrics[metric], METRICS[metric]) for metric in METRICS},
        risks={"npv_negative": None} | {risk: chance_of(met) for risk, met in events.items()},
        wind_years_se=record_se,
        record_ranges=ranges_of(record_se, headlines_of(study, outcome)),
        targets={
            label: chance_of(met) for label, met in targets_met(study, outcomes, name).items()
        },
        risks_per_year={
            risk: chance_per_year(yearly[quantity] > SHORTFALL_COUNTS_ABOVE_KG)
            for risk, quantity in _YEARLY_RISKS.items()
            if risk in events
        },
        exceedance={
            metric: exceedance(metrics[metric])
            for metric in ("lole_hours_per_year", "h2_store_needed_kg", "o2_store_needed_kg")
            if (metrics[metric] > 0).any()
        },
        energy_shares=_energy_shares(outcome),
        present_costs={
            item: mean_of(costs.present_value(cost)) for item, cost in costs.items.items()
        },
        worst_lives={
            gas: _worst_life(study, name, draws, outcome, gas)
            for gas in filter(drawn_on.get, drawn_on)
        },
    )


def _energy_shares(outcome: Outcome) -> dict[str, Estimate]:
    total = outcome.ledger.total
    load_kwh = total("load_kwh")
    from_fuel_kwh = total("fuel_cell_to_battery_kwh") + total("diesel_to_battery_kwh")
    from_grid_kwh = total("grid_to_electrolyser_kwh")
    stored_kwh = total("battery_in_kwh") - from_fuel_kwh + total("electrolyser_kwh") - from_grid_kwh
    direct_kwh = total("wind_kwh") + total("solar_kwh") - total("curtailed_kwh") - stored_kwh
    energy_kwh = {
        "wind": np.where(direct_kwh > _DUST_SHARE * load_kwh, direct_kwh, 0.0),
        "battery": total("battery_out_kwh"),
        "grid": total("grid_kwh") - from_grid_kwh,
        "fuel_cell": total("fuel_cell_kwh") - total("fuel_cell_to_battery_kwh"),
        "diesel": total("diesel_kwh") - total("diesel_to_battery_kwh") - total("dumped_kwh"),
        "unserved": total("unserved_kwh"),
        "curtailed": total("curtailed_kwh"),
        "dumped": total("dumped_kwh"),
    }
    loaded = load_kwh > 0
    return {name: mean_of(kwh[loaded] / load_kwh[loaded]) for name, kwh in energy_kwh.items()}


def _worst_life(study: Study, name: str, draws: Draws, outcome: Outcome, gas: str) -> WorstLife:
    last_first = ("h2_bought_kg", f"{gas}_store_needed_kg", f"{gas}_shortfall_kg")
    life = int(np.lexsort([-np.nan_to_num(outcome.metrics[metric]) for metric in last_first])[0])
    hours = trace_life(study, name, draws, life)
    daily_shortfall_kg = hours[f"{gas}_shortfall_kg"].reshape(-1, HOURS_PER_DAY).sum(axis=1)
    return WorstLife(
        life=life,
        lowest_kg=hours[f"{gas}_stored_kg"].reshape(-1, HOURS_PER_DAY).min(axis=1),
        ran_dry=daily_shortfall_kg > SHORTFALL_COUNTS_ABOVE_KG,
    )
