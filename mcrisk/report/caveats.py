"""What a reader must know before trusting the figures."""

import math
from collections.abc import Iterator

from mcrisk.analysis.estimates import Z_95
from mcrisk.analysis.pool_error import range_of_chance
from mcrisk.analysis.risk import Risk
from mcrisk.analysis.verdict import Verdict
from mcrisk.report.names import in_quotes, options_listed
from mcrisk.report.numbers import chance, rounded
from mcrisk.study.model import Study
from mcrisk.study.notices import FEW_WIND_YEARS

_EVENTS = {
    "npv_negative": "loses money",
    "any_lost_load": "blacks out",
    "any_h2_shortfall": "runs dry",
}


def caveats(study: Study, verdict: Verdict, risk: Risk | None = None) -> list[str]:
    """With no `risk`, they are those of the one life at the base values."""
    return [
        *_on_wind(study, in_order=risk is None or study.resample == "historical"),
        *_on_load(study),
        *_on_other_wind_years(risk),
        *_on_fairness(study, verdict),
        *(
            ["Nothing is uncertain, so every life is the same."]
            if risk and not study.factors
            else []
        ),
        "No machine ever breaks down in this model, so real blackouts are more likely.",
    ]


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
    if verdict.other_load:
        reference = in_quotes(study.baseline or next(iter(study.options)))
        yield (
            f"The demand of {options_listed(verdict.other_load)} is not that of {reference}. "
            "An option with less to supply looks cheaper."
        )
    for name in verdict.lives_off_initial_fill:
        yield (
            f"Option {in_quotes(name)} lives off the store's initial fill, at least in part: "
            "over the project it burns more hydrogen than it makes."
        )


def _on_wind(study: Study, in_order: bool) -> Iterator[str]:
    wind = study.wind
    if wind is None:
        return
    used = min(wind.years, study.years) if in_order else wind.years
    count = f"{used:,} years" if used > 1 else "one year"
    if wind.generated:
        yield (
            f"The wind is generated, not measured: {count} from a climate fitted to "
            f"{wind.real_years} real ones. Check the result on a real record before deciding."
        )
    else:
        few = " That is too few to show how years differ." if used < FEW_WIND_YEARS else ""
        yield f"The wind rests on {count} of record, and the future can hold a worse one.{few}"
    if study.resample == "historical":
        yield "Every life meets the same wind years in order, so weather adds no spread."


def _on_other_wind_years(risk: Risk | None) -> Iterator[str]:
    """The chance that depends most on which wind years we have, if more than on the lives."""
    errors = [
        (own.wind_years_se[event], name, event, found)
        for name, own in (risk.options.items() if risk else ())
        for event, found in own.risks.items()
        if found and Z_95 * own.wind_years_se.get(event, 0.0) > found.high - found.low
    ]
    if errors:
        se, name, event, found = max(errors, key=lambda each: round(each[0], 3))
        low, high = (rounded(100 * end, math.nan) for end in range_of_chance(found.p, se))
        yield (
            "Intervals cover only the number of lives. With other wind years from the same "
            f"climate, the chance that {in_quotes(name)} {_EVENTS[event]}, {chance(found)} here, "
            f"could be from about {low}% to {high}%."
        )


def _on_load(study: Study) -> Iterator[str]:
    if generated := [name for name, option in study.options.items() if option.load.generated]:
        whose = "" if len(generated) == len(study.options) else f" of {options_listed(generated)}"
        yield f"The load{whose} is generated from monthly figures, not metered."
