"""What a reader must know before trusting the figures."""

import math
from collections.abc import Iterable, Iterator

from mcrisk.components.equipment import Breakable
from mcrisk.presentation.choice import why_not_alternatives
from mcrisk.presentation.names import component_name, in_quotes, listed, options_listed
from mcrisk.presentation.numbers import rounded
from mcrisk.stats.verdict import Verdict
from mcrisk.study.model import FAILURES_FACTOR, Option, Study
from mcrisk.study.notices import FEW_WIND_YEARS

_ROUNDING_NOISE = 1e-12


def on_idle_components(verdict: Verdict, options: Iterable[str]) -> Iterator[str]:
    """One remark for each kind of component."""
    shares: dict[str, dict[str, float]] = {}
    for option in options:
        for component, share in verdict.idle_components.get(option, {}).items():
            shares.setdefault(component, {})[option] = share
    for component, by_option in shares.items():
        most = max(by_option.values())
        work = "nothing"
        if most > _ROUNDING_NOISE:
            at_most = "at most " if len(by_option) > 1 else ""
            work = f"next to nothing: {at_most}{rounded(100 * most, math.nan)}% of the demand"
        yield (
            f"In {options_listed(by_option)}, the work of the {component_name(component)} comes to "
            f"{work}. Unless that is meant as a reserve, check the study or try without."
        )


def on_store_needed(study: Study) -> Iterator[str]:
    """Where the size of the store feeds back into how it is used."""
    causes = {
        name: list(_feedbacks(option))
        for name, option in study.options.items()
        if bool(option.of_kind("fuel_cell")) and not option.has("hydrogen_delivery.enabled")
    }
    if every_cause := tuple(
        dict.fromkeys(cause for option_causes in causes.values() for cause in option_causes)
    ):
        yield (
            f"The store needed is approximate for {options_listed(filter(causes.get, causes))}: "
            f"with a store of another size, {listed(every_cause)} could differ."
        )


def real_years_used(study: Study, in_order: bool) -> int:
    pool = study.pool
    if pool is None or pool.generated:
        return pool.real_years if pool else 0
    return min(pool.years, study.years) if in_order else pool.years


def on_solar_years(study: Study) -> str | None:
    fewest = min(
        (output.years for option in study.options.values() for output in option.series.values()),
        default=None,
    )
    if fewest is None or fewest >= real_years_used(study, in_order=False):
        return None
    few = " That is too few to show how years differ." if fewest < FEW_WIND_YEARS else ""
    return f"The sunshine rests on only {fewest} year(s) of record.{few}"


def _feedbacks(option: Option) -> Iterator[str]:
    uses = option.uses
    if uses("hydrogen_store.leakage_per_day"):
        yield "leakage"
    steered = option.plant.dispatch.strategy == "cycle_charging" and bool(option.of_kind("battery"))
    steered = steered or uses("diesel.min_load") or uses("diesel.min_run_hours")
    by_use = {"electrolyser": "hours", "fuel_cell": "hours", "battery": "cycles" * steered}
    if any(
        measure and uses(f"{name}.degradation_per_year") and uses(f"{name}.life_{measure}")
        for name, measure in by_use.items()
    ):
        yield "ageing"
    if steered:
        yield "the running of the generator or fuel cell"


def on_chance(study: Study, has_risk: bool) -> Iterator[str]:
    if has_risk and not study.factors:
        yield "Nothing is uncertain, so every life is the same."
    if not has_risk and study.price_paths:
        yield "In this one life, prices keep to their trend. A risk analysis lets them move."
    if FAILURES_FACTOR not in study.factors:
        yield (
            "No machine ever breaks down in this study, so a real plant fails more often. "
            "Set mtbf_hours and mttr_hours."
        )
    elif not has_risk:
        yield "This one life leaves out the breakdowns. A risk analysis has them."
    elif perfect := tuple(
        dict.fromkeys(
            part.label
            for option in study.options.values()
            for part in option.components.values()
            if isinstance(part.keys, Breakable) and not option.has(part.path("mtbf_hours"))
        )
    ):
        yield f"Without mtbf_hours, these never break down, which flatters them: {listed(perfect)}."


def on_fairness(study: Study, verdict: Verdict) -> Iterator[str]:
    if shedders := verdict.sheds_unpriced_load:
        reference = "the most reliable option" if study.baseline is None else "the baseline"
        yield (
            f"More load is lost with {options_listed(shedders)} than with {reference}, and lost "
            "load has no price here. That flatters the NPV, so such an option is never "
            "recommended. Set prices.unserved.per_kwh to count it."
        )
    if verdict.more_reliable:
        yield (
            f"Less load is lost with {options_listed(verdict.more_reliable)} than with "
            f"{in_quotes(verdict.best)}, and the NPV gives no credit for that. "
            "Set prices.unserved.per_kwh to count it."
        )
    reference = in_quotes(study.baseline or next(iter(study.options)))
    savers = [
        name
        for name in verdict.other_load
        if any(map(study.options[name].uses, ("load.peak_saving", "load.base_saving")))
    ]
    if savers:
        yield (
            f"Efficiency measures cut the demand of {options_listed(savers)}, and the NPV counts "
            f"that against {reference}."
        )
    if others := [name for name in verdict.other_load if name not in savers]:
        yield (
            f"The demand of {options_listed(others)} is not that of {reference}. "
            "An option with less to supply looks cheaper."
        )
    if reason := why_not_alternatives(study, verdict):
        yield f"The options {reason}, so they are not alternatives for one farm."
    if verdict.lacks_unpriced_oxygen:
        yield (
            f"The fish of {options_listed(verdict.lacks_unpriced_oxygen)} can lack oxygen, which "
            "has no price here. That flatters the NPV. Set prices.oxygen_shortfall.per_kg."
        )
    for name in verdict.lives_off_initial_fill:
        yield (
            f"Option {in_quotes(name)} lives off the store's initial fill, at least in part: "
            "over the project it burns more hydrogen than it makes."
        )


def on_weather(study: Study, in_order: bool) -> Iterator[str]:
    pool, what = study.pool, "wind" if study.wind else "sunshine"
    if pool is None:
        return
    used = min(pool.years, study.years) if in_order else pool.years
    count = f"{used:,} years" if used > 1 else "one year"
    if pool.generated:
        yield (
            f"The wind is generated, not measured: {count} from a climate fitted to "
            f"{pool.real_years} real ones. Check the result on a real record before deciding."
        )
    else:
        few = " That is too few to show how years differ." if used < FEW_WIND_YEARS else ""
        yield f"The {what} rests on {count} of record, and the future can hold a worse one.{few}"
    if solar := on_solar_years(study):
        yield solar
    if study.weather.resample == "historical":
        yield "Every life meets the same weather years in order, so weather adds no spread."


def on_load(study: Study) -> Iterator[str]:
    if generated := [name for name, option in study.options.items() if option.load.generated]:
        whose = "" if len(generated) == len(study.options) else f" of {options_listed(generated)}"
        yield f"The load{whose} is generated from monthly figures, not metered."
