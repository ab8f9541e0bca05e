"""What a reader must know before trusting the figures."""

import math
from collections.abc import Iterator

from mcrisk.analysis.estimates import Z_95
from mcrisk.analysis.risk import Risk
from mcrisk.analysis.verdict import Verdict
from mcrisk.report.names import in_quotes, listed
from mcrisk.report.numbers import chance, rounded
from mcrisk.study.model import Study

_FEW_WIND_YEARS = 10
_EVENTS = {
    "npv_negative": "loses money",
    "any_lost_load": "blacks out",
    "any_h2_shortfall": "runs dry",
}


def caveats(study: Study, verdict: Verdict, risk: Risk | None = None) -> list[str]:
    found = [*_on_wind(study), *_on_other_wind_years(risk), *_on_load(study)]
    if shedders := verdict.sheds_unpriced_load:
        reference = "the most reliable option" if study.baseline is None else "the baseline"
        found.append(
            f"More load is lost with {listed([in_quotes(name) for name in shedders])} than with "
            f"{reference}, and lost load has no price here. That flatters the NPV, so such an "
            "option is never recommended. Set prices.unserved.per_kwh to count it."
        )
    for name in verdict.lives_off_initial_fill:
        found.append(
            f"Option {in_quotes(name)} lives off the store's initial fill: it burns more "
            "hydrogen than it makes, and could not go on as it does."
        )
    return [*found, "No machine ever breaks down in this model, so real blackouts are more likely."]


def _on_wind(study: Study) -> Iterator[str]:
    wind = study.wind
    if wind and wind.generated:
        yield (
            f"The wind is generated, not measured: {wind.years:,} years from a climate fitted to "
            f"{wind.real_years} real ones. Check the result on a real record before deciding."
        )
    elif wind:
        count = f"{wind.years} years" if wind.years > 1 else "one year"
        few = " That is too few to show how years differ." if wind.years < _FEW_WIND_YEARS else ""
        yield f"The wind rests on {count} of record: no life meets a worse lull than theirs.{few}"
    if wind and study.resample == "historical":
        yield "Every life meets the same wind years in order, so weather adds no spread."


def _on_other_wind_years(risk: Risk | None) -> Iterator[str]:
    """The chance that depends most on which wind years we have, if more than on the lives."""
    reaches = [
        (Z_95 * own.wind_years_se[event], name, event, found)
        for name, own in (risk.options.items() if risk else ())
        for event, found in own.risks.items()
        if found and Z_95 * own.wind_years_se.get(event, 0.0) > found.high - found.low
    ]
    if reaches:
        reach, name, event, found = max(reaches, key=lambda each: round(each[0], 3))
        yield (
            "Intervals cover only the number of lives. With other wind years from the same "
            f"climate, the chance that {in_quotes(name)} {_EVENTS[event]}, {chance(found)} here, "
            f"could move by about {rounded(100 * reach, se=math.nan)} percentage points."
        )


def _on_load(study: Study) -> Iterator[str]:
    if generated := [name for name, option in study.options.items() if option.load.generated]:
        whose = "" if len(generated) == len(study.options) else f" of {listed(generated)}"
        yield f"The load{whose} is generated from monthly figures, not metered."
