"""What a reader must know before trusting the figures."""

import math
from collections.abc import Iterable, Iterator

from mcrisk.components.component import Component
from mcrisk.components.equipment import Breakable
from mcrisk.presentation.choice import why_not_alternatives
from mcrisk.presentation.kinds import told
from mcrisk.presentation.names import (
    component_name,
    listed,
    options_listed,
    quoted_option,
)
from mcrisk.presentation.numbers import rounded
from mcrisk.stats.verdict import Verdict
from mcrisk.study.checks.notices import FEW_WIND_YEARS
from mcrisk.study.model import FAILURES_FACTOR, Study
from mcrisk.study.schema import HOURLY_FILES

_ROUNDING_NOISE = 1e-12


def on_idle_components(study: Study, verdict: Verdict, options: Iterable[str]) -> Iterator[str]:
    """One remark for each component."""
    shares: dict[str, dict[str, float]] = {}
    for option in options:
        for component, share in verdict.idle_components.get(option, {}).items():
            plant = study.options[option]
            part = plant.components[component]
            words = component_name(part, len(plant.of_kind(part.kind.name)) > 1)
            shares.setdefault(words, {})[option] = share
    for component, by_option in shares.items():
        most = max(by_option.values())
        work = "nothing"
        if most > _ROUNDING_NOISE:
            at_most = "at most " if len(by_option) > 1 else ""
            work = f"next to nothing: {at_most}{rounded(100 * most, math.nan)}% of the demand"
        yield (
            f"In {options_listed(study, by_option)}, the work of the {component} comes to "
            f"{work}. Unless that is meant as a reserve, check the study or try without."
        )


def real_years_used(study: Study, in_order: bool) -> int:
    pool = study.pool
    if pool is None or pool.generated:
        return pool.real_years if pool else 0
    return min(pool.years, study.years) if in_order else pool.years


def on_short_records(study: Study) -> str | None:
    """Of the source or price whose record is shortest, if that is shorter than the weather's."""
    records = []
    for option in study.options.values():
        parts = {part.prefix: part for part in option.components.values()}
        for path, series in option.series.items():
            what = _record_of(parts[path]) if path in parts else HOURLY_FILES[path].title
            records.append((series.years, what))
    years, what = min(records, key=lambda record: record[0], default=(0, ""))
    if not 0 < years < real_years_used(study, in_order=False):
        return None
    few = " That is too few to show how years differ." if years < FEW_WIND_YEARS else ""
    return f"The {what} rests on only {years} year(s) of record.{few}"


def weather_name(study: Study) -> str:
    """What the pool of years is a record of."""
    if study.wind:
        return "wind"
    sources = (part for option in study.options.values() for part in option.of_role("source"))
    records = {_record_of(part) for part in sources}
    if not records:
        return "hourly price"
    return records.pop() if len(records) == 1 else "output of the sources"


def _record_of(source: Component) -> str:
    return source.kind.record or f"output of the {component_name(source)}"


def on_chance(study: Study, has_risk: bool) -> Iterator[str]:
    if has_risk and not study.factors:
        yield "Nothing is uncertain, so every future is the same."
    if not has_risk and study.price_paths:
        yield "In this one future, prices keep to their trend. A risk analysis lets them move."
    if not has_risk and study.event_factors:
        yield "In this one future no event happens. A risk analysis has them."
    if FAILURES_FACTOR not in study.factors:
        yield (
            "No machine ever breaks down in this study, so a real plant fails more often. "
            "Give each a time between breakdowns (MTBF) and a repair time (MTTR)."
        )
    elif not has_risk:
        yield "This one future leaves out the breakdowns. A risk analysis has them."
    elif perfect := tuple(
        dict.fromkeys(
            component_name(part)
            for option in study.options.values()
            for part in option.components.values()
            if isinstance(part.keys, Breakable) and not option.has(part.path("mtbf_hours"))
        )
    ):
        yield f"With no MTBF given, these never break down, which flatters them: {listed(perfect)}."


def on_fairness(study: Study, verdict: Verdict) -> Iterator[str]:
    if shedders := verdict.sheds_unpriced_load:
        reference = "the most reliable option" if study.baseline is None else "the baseline"
        yield (
            f"More load is lost with {options_listed(study, shedders)} than with {reference}, "
            "and lost load has no price here. That flatters the NPV, so such an option is never "
            "recommended. Set prices.unserved.per_kwh to count it."
        )
    if verdict.more_reliable:
        yield (
            f"Less load is lost with {options_listed(study, verdict.more_reliable)} than with "
            f"{quoted_option(study, verdict.best)}, and the NPV gives no credit for that. "
            "Set prices.unserved.per_kwh to count it."
        )
    reference = quoted_option(study, study.baseline or next(iter(study.options)))
    savers = [
        name
        for name in verdict.other_load
        if any(map(study.options[name].uses, ("load.peak_saving", "load.base_saving")))
    ]
    if savers:
        yield (
            f"Efficiency measures cut the demand of {options_listed(study, savers)}, and the "
            f"NPV counts that against {reference}."
        )
    if others := [name for name in verdict.other_load if name not in savers]:
        yield (
            f"The demand of {options_listed(study, others)} is not that of {reference}. "
            "An option with less to supply looks cheaper."
        )
    if reason := why_not_alternatives(study, verdict):
        yield f"The options {reason}, so they are not alternatives for one farm."
    yield from told(study, "on_flattery", verdict.flattered)


def on_weather(study: Study, in_order: bool) -> Iterator[str]:
    pool, what = study.pool, weather_name(study)
    if pool is None:
        return
    used = min(pool.years, study.years) if in_order else pool.years
    count = f"{used:,} years" if used > 1 else "one year"
    if pool.generated:
        yield (
            f"The wind is generated, not measured: {count} from a climate fitted to "
            f"{pool.real_years} real ones. Check the result on a real record before deciding."
        )
        if study.wind and not study.wind.has_fitted_lulls:
            yield (
                "This climate's spells of light wind tend to be too short, which flatters storage. "
                "Use the second version of the bundled climate, or fit your record again."
            )
    else:
        few = " That is too few to show how years differ." if used < FEW_WIND_YEARS else ""
        yield f"The {what} rests on {count} of record, and the future can hold a worse one.{few}"
    if short := on_short_records(study):
        yield short
    if study.weather.resample == "historical":
        yield "Every future meets the same weather years in order, so weather adds no spread."


def on_load(study: Study) -> Iterator[str]:
    if generated := [name for name, option in study.options.items() if option.load.generated]:
        whose = (
            ""
            if len(generated) == len(study.options)
            else f" of {options_listed(study, generated)}"
        )
        yield f"The load{whose} is generated from monthly figures, not metered."
