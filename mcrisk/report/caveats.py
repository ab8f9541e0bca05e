"""What a reader must know before trusting the figures."""

import math
from collections.abc import Iterable, Iterator

from mcrisk.analysis.estimates import Z_95
from mcrisk.analysis.record_error import is_bootstrapped
from mcrisk.analysis.results import Results
from mcrisk.analysis.risk import Risk
from mcrisk.analysis.verdict import Verdict
from mcrisk.report.comparison import scale_of_money
from mcrisk.report.names import component_name, in_quotes, listed, options_listed
from mcrisk.report.numbers import chance, chance_range, rounded
from mcrisk.report.recommendation import are_identical, why_not_alternatives
from mcrisk.study.model import FAILURES_FACTOR, Option, Study
from mcrisk.study.notices import FEW_WIND_YEARS
from mcrisk.study.schema import BREAKABLE

_ROUNDING_NOISE = 1e-12
_EVENTS = {
    "npv_negative": "loses money",
    "any_lost_load": "blacks out",
    "any_h2_shortfall": "runs dry",
    "any_o2_shortfall": "runs out of oxygen",
}


def run_caveats(results: Results) -> list[str]:
    return [*_on_precision(results), *caveats(results.study, results.verdict, results.risk)]


def caveats(study: Study, verdict: Verdict, risk: Risk | None = None) -> list[str]:
    """With no `risk`, they are those of the one life at the base values."""
    return [
        *(next(iter(study.options.values())).plant.caveats or ()),
        *on_weather(study, in_order=risk is None or study.weather.resample == "historical"),
        *on_load(study),
        *_on_other_records(study, risk),
        *_on_fairness(study, verdict),
        *(
            are_identical(group)
            for group in verdict.identical
            if not risk or verdict.best not in group
        ),
        *on_idle_components(verdict, study.options),
        *on_chance(study, has_risk=risk is not None),
        *on_store_needed(study),
    ]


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
        if "fuel_cell" in option.built and not option.has_deliveries
    }
    if every_cause := tuple(dict.fromkeys(cause for own in causes.values() for cause in own)):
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
    fewest = min((own.solar.years for own in study.options.values() if own.solar), default=None)
    if fewest is None or fewest >= real_years_used(study, in_order=False):
        return None
    few = " That is too few to show how years differ." if fewest < FEW_WIND_YEARS else ""
    return f"The sunshine rests on only {fewest} year(s) of record.{few}"


def _feedbacks(option: Option) -> Iterator[str]:
    uses = option.uses
    if uses("hydrogen_store.leakage_per_day"):
        yield "leakage"
    steered = option.plant.dispatch.strategy == "cycle_charging" and "battery" in option.built
    steered = steered or uses("diesel.min_load") or uses("diesel.min_run_hours")
    by_use = {"electrolyser": "hours", "fuel_cell": "hours", "battery": "cycles" * steered}
    if any(
        measure and uses(f"{name}.degradation_per_year") and uses(f"{name}.life_{measure}")
        for name, measure in by_use.items()
    ):
        yield "ageing"
    if steered:
        yield "the running of the generator or fuel cell"


def _on_precision(results: Results) -> Iterator[str]:
    if results.risk is None or results.risk.precision is None:
        return
    widest, asked = results.risk.precision.widest, results.settings.precisions
    money = scale_of_money(results.study, results.base_case)
    for kind in results.risk.precision.missed:
        what, unit, divisor = (
            ("mean NPV", money.unit, money.divisor)
            if kind == "money"
            else ("the risks", "percentage points", 0.01)
        )
        found = f"± {widest[kind] / divisor:,.3g}" if widest[kind] > 0 else "unknown"
        yield (
            f"The precision on {what} was not reached by life {results.risk.life_count:,}: it is "
            f"{found}, against ± {asked[kind] / divisor:,.3g} {unit}. Raise --max-lives."
        )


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
    elif perfect := [
        component_name(name)
        for name in BREAKABLE
        if any(name in own.built and name not in own.breakable for own in study.options.values())
    ]:
        yield f"Without mtbf_hours, these never break down, which flatters them: {listed(perfect)}."


def _on_fairness(study: Study, verdict: Verdict) -> Iterator[str]:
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


def _on_other_records(study: Study, risk: Risk | None) -> Iterator[str]:
    """The chance that depends most on which years we have, if more than on the lives."""
    errors = [
        (own.wind_years_se[event], name, event, found)
        for name, own in (risk.options.items() if risk else ())
        for event, found in own.risks.items()
        if found and Z_95 * own.wind_years_se.get(event, 0.0) > found.high - found.low
    ]
    if risk and errors:
        _, name, event, found = max(errors, key=lambda each: round(each[0], 3))
        other = "another record" if is_bootstrapped(study) else "other years"
        yield (
            f"Intervals cover only the number of lives. With {other} from the same climate, the "
            f"chance that {in_quotes(name)} {_EVENTS[event]}, {chance(found)} here, could be "
            f"about {chance_range(*risk.options[name].record_ranges[event])}."
        )


def on_load(study: Study) -> Iterator[str]:
    if generated := [name for name, option in study.options.items() if option.load.generated]:
        whose = "" if len(generated) == len(study.options) else f" of {options_listed(generated)}"
        yield f"The load{whose} is generated from monthly figures, not metered."
