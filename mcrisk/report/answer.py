"""The answer, and what qualifies it, in plain sentences. Every one is computed."""

from collections.abc import Iterator

from mcrisk.analysis.estimates import Chance
from mcrisk.analysis.results import Results
from mcrisk.analysis.risk import Risk
from mcrisk.analysis.verdict import Verdict
from mcrisk.report.comparison import scale_of_money
from mcrisk.report.names import factor_name, listed
from mcrisk.report.numbers import Scale, chance
from mcrisk.study.model import Study

_NOTABLE_TOTAL_INDEX = 0.05
_MOST_DRIVERS = 3
_FEW_WIND_YEARS = 10


def answer(results: Results) -> list[str]:
    study, risk = results.study, results.risk
    if risk is None:
        return [
            "This run left out the risk analysis. The table shows one life at the base values, "
            "and says nothing about the chance of a loss or a blackout."
        ]
    money, best = scale_of_money(study, results.base_case), risk.verdict.best
    sentences = [" ".join(_on_money(study, risk, money)), " ".join(_on_supply(study, risk, best))]
    # The baseline's NPV is always zero, so tell what moves its closest rival's.
    rivals = [name for name in risk.options if name != study.baseline]
    rivals.sort(key=lambda name: (name != best, -risk.options[name].metrics["npv"].mean.value))
    darkest = max(risk.options, key=lambda name: risk.options[name].metrics["lolp"].mean.value)
    drivers = [
        f"{subject} depends most on {listed(names)}."
        for option, metric, subject in (
            *((name, "npv", f"The NPV of {_q(name)}") for name in rivals[:1]),
            (darkest, "lolp", f"Lost load, which is highest with {_q(darkest)},"),
        )
        if (names := _drivers(results, option, metric))
    ]
    return [*sentences, " ".join(drivers)] if drivers else sentences


def caveats(study: Study, verdict: Verdict) -> list[str]:
    """What the reader must know before trusting the figures."""
    found = [*_on_data(study)]
    if shedders := verdict.sheds_unpriced_load:
        reference = "the most reliable option" if study.baseline is None else "the baseline"
        found.append(
            f"More load is lost with {listed([_q(name) for name in shedders])} than with "
            f"{reference}, and lost load has no price here. That flatters the NPV, so such an "
            "option is never recommended. Set prices.unserved.per_kwh to count it."
        )
    for name in verdict.lives_off_initial_fill:
        found.append(
            f"Option {_q(name)} lives off the store's initial fill: it burns more hydrogen than "
            "it makes, and could not go on as it does."
        )
    return [*found, "No machine ever breaks down in this model, so real blackouts are more likely."]


def _q(name: str) -> str:
    return f"“{name}”"


def _on_money(study: Study, risk: Risk, money: Scale) -> Iterator[str]:
    verdict = risk.verdict
    best, own = verdict.best, risk.options[verdict.best]
    mean_npv = {name: other.metrics["npv"].mean.value for name, other in risk.options.items()}
    richer = [name for name in verdict.sheds_unpriced_load if mean_npv[name] > mean_npv[best]]
    among = " without shedding more load" if richer else ""

    if study.baseline is None:
        cost = f"{money.show(own.metrics['npc'].mean)} {money.unit}"
        rank = f" costs least{among}: it" if len(risk.options) > 1 else ""
        yield f"Option {_q(best)}{rank} has a mean net present cost of {cost}."
        yield "The study has no baseline, so nothing here says whether that pays."
    elif best != study.baseline:
        yield (
            f"Option {_q(best)} pays best{among}: its mean NPV against {_q(study.baseline)} is "
            f"{money.show(own.metrics['npv'].mean)} {money.unit}, and its chance of losing money "
            f"is {chance(own.risks['npv_negative'])}."
        )
    elif len(risk.options) == 1:
        yield f"The baseline, {_q(best)}, is the only option, so there is nothing to compare."
    else:
        yield f"No option is expected to beat the baseline {_q(best)}{among}."
        if verdict.runner_up:
            second = risk.options[verdict.runner_up]
            yield (
                f"The closest is {_q(verdict.runner_up)}: its mean NPV is "
                f"{money.show(second.metrics['npv'].mean)} {money.unit}, and its chance of losing "
                f"money is {chance(second.risks['npv_negative'])}."
            )
    if verdict.too_close and verdict.runner_up:
        yield f"The lead over {_q(verdict.runner_up)} is within sampling error: too close to call."
    if richer:
        yield (
            f"The NPV is higher with {listed([_q(name) for name in richer])}, "
            "but that leaves load unserved and pays nothing for it."
        )


def _on_supply(study: Study, risk: Risk, name: str) -> Iterator[str]:
    own, built = risk.options[name], study.options[name].built
    life = f"{study.years} years" if study.years > 1 else "its year"

    def told(event: str, within_life: Chance | None, within_year: Chance) -> str:
        start = f"{event} in {life} is {chance(within_life)}"
        if not within_year.p:
            return f"{start}: it happened in none of the simulated lives."
        return f"{start}, and in any one year {chance(within_year)}."

    lost, dry = "any_lost_load", "any_h2_shortfall"
    yield told(
        f"With {_q(name)}, the chance of a blackout", own.risks[lost], own.risks_per_year[lost]
    )
    if "fuel_cell" in built:
        yield told("The chance that the hydrogen runs out", own.risks[dry], own.risks_per_year[dry])
        if "diesel" in built and own.risks_per_year[dry].p:
            yield "The generator then steps in."


def _drivers(results: Results, option: str, metric: str) -> list[str]:
    sobol = results.sobol
    if sobol is None or (option, metric) in results.sobol_not_converged:
        return []
    rows = sobol[(sobol["option"] == option) & (sobol["metric"] == metric)]
    notable = rows[rows["st"] >= _NOTABLE_TOTAL_INDEX].sort_values("st", ascending=False)
    return [f"the {factor_name(factor)}" for factor in notable["factor"][:_MOST_DRIVERS]]


def _on_data(study: Study) -> Iterator[str]:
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
        yield "Every life meets the same wind years in order, so weather adds nothing to the spread."
    if generated := [name for name, option in study.options.items() if option.load.generated]:
        whose = "" if len(generated) == len(study.options) else f" of {listed(generated)}"
        yield f"The load{whose} is generated from monthly figures, not metered."
