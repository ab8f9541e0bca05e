"""What is allowed in a study, but is more likely a mistake than meant."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.components import KINDS
from mcrisk.study.checks.unused_keys import why_unused
from mcrisk.study.model import LIKELY_RANGE, Study
from mcrisk.study.option import Option
from mcrisk.study.schema import PRICES, Schema, value_at
from mcrisk.study.sources import load_factor
from mcrisk.study.tables.uncertain import Uncertain

FEW_WIND_YEARS = 10
_HIGHEST_LIKELY_RATE = 0.5
_HIGHEST_LIKELY_RATES = {"degradation_per_year": 0.15, "volatility": 0.9}
_HIGHEST_LIKELY_COVENANT = 10.0
_ENOUGH_BLOCKS = 5
_FAR = 5.0  # times the nearest end of a distribution's likely range


def likely_mistakes(study: Study, knows_sizes: bool) -> Iterator[str]:
    for kind in KINDS.values():
        yield from kind.notices(study)
    for option in study.options.values():
        yield from _in_values(option)
        yield from _built_from_defaults(study, option)
        for kind in KINDS.values() if knows_sizes else ():
            yield from kind.mismatches(option)
    baseline = study.options.get(study.baseline or "")
    if baseline and baseline.base["finance.grant_share"] > 0 and _buys_on_shared_grant(baseline):
        yield (
            f"The baseline '{baseline.label}' gets the grant too. If it should not, move "
            "finance.grant_share into the options that do."
        )
    yield from _in_bank_terms(study)
    yield from _unused_keys(study) if knows_sizes else ()
    for item in study.uncertain:
        yield from _in_draws(study, item)


def doubtful_choices(study: Study) -> Iterator[str]:
    """What may well be meant, and so is told only when the user asks for a check."""
    if study.wind and study.wind.real_years < FEW_WIND_YEARS:
        yield (
            f"The wind rests on {study.wind.real_years} real year(s). Under {FEW_WIND_YEARS} "
            "years, the bad ones are probably missing. 'mcrisk fetch-wind' gets more."
        )
    for name, kind in study.schema.kinds.items():
        options, size_key = study.options.values(), kind.table.size_key
        is_described = any(
            option.plant.components[name].model_fields_set - {size_key} for option in options
        )
        if is_described and not any(name in option.components for option in options):
            table = study.schema.prefixes[name]
            yield f"[{table}] has no effect, since no option gives it a {size_key} above 0."
    with_firm_power = [name for name, option in study.options.items() if option.of_role("supplier")]
    yield from short_of_peak(study, with_firm_power, {})
    for kind in KINDS.values():
        yield from kind.doubts(study)


def short_of_peak(
    study: Study, names: Iterable[str], inputs: Mapping[str, Floats]
) -> Iterator[str]:
    """The options whose firm power is below their peak load, in the base case or as drawn."""
    by_reason: dict[str, list[str]] = {}
    for name in names:
        if reason := _why_short_of_peak(study, study.options[name], inputs):
            by_reason.setdefault(reason, []).append(f"'{study.label_of(name)}'")
    for reason, short in by_reason.items():
        yield f"In option{'s' if short[1:] else ''} {', '.join(short)}, {reason}"


def _why_short_of_peak(study: Study, option: Option, inputs: Mapping[str, Floats]) -> str:
    paths = [part.path(part.kind.table.size_key) for part in option.of_role("supplier")]
    paths.sort(key=list(option.schema.keys).index)
    if not paths:
        last, *others = (kind.label for kind in study.kinds if kind.role == "supplier")
        suppliers = f"{', '.join(reversed(others))} or {last}"
        return f"no {suppliers} covers a lull, so load can be lost in one."
    # Life 0 is the base case, since a draw of NaN changes nothing.
    inputs = {name: np.append(np.nan, drawn) for name, drawn in inputs.items()}
    values = study.values(option.name, inputs, max(map(len, inputs.values()), default=1))
    growth = (1 + values["load.growth"][:, None]) ** np.arange(study.years)
    peak_kw = (option.load.make(option.base).max(axis=1) * growth).max(axis=1) * load_factor(values)
    firm_kw = np.sum([values[path] for path in paths], axis=0)
    is_short = firm_kw < peak_kw * (1 - 1e-9)
    if not is_short.any():
        return ""
    life = 0 if is_short[0] else int((peak_kw - firm_kw).argmax())
    firm, peak = (f"{round(kw[life], 1):,.6g} kW" for kw in (firm_kw, peak_kw))
    if life:
        sizes = f"is below the peak load in some futures, at worst {firm} against {peak}"
    else:
        sizes = f"is {firm}, below the peak load of {peak}"
    return f"{' plus '.join(paths)} {sizes}. Any peak that nothing else covers is lost load."


def _unused_keys(study: Study) -> Iterator[str]:
    """A shared key may well serve only some options, but it should serve one."""
    timed = getattr(study.timing, "option", None)
    defaults = {path: (None, key.field.default) for path, key in study.schema.keys.items()}
    given_by: dict[str, list[Option]] = {}
    for option in study.options.values():
        for path, value in study.schema.values_of(option.plant).items():
            if value not in defaults[path] or path in option.drawn:
                given_by.setdefault(path, []).append(option)
    for path in filter(given_by.get, defaults):
        given = given_by[path]
        needs = (why_unused(path, option) for option in given)
        is_timed = path.endswith(".capex_growth") and timed in [option.name for option in given]
        if all(needs) and not is_timed:
            yield f"{path} has no effect without {why_unused(path, given[0])}."
    weather = study.weather
    if study.pool is None and weather.resample in ("blocks", "seasons"):
        yield "weather.resample has no effect without wind or sun."
    if weather.resample == "blocks" and 1 < study.pool_years < _ENOUGH_BLOCKS * weather.block_years:
        yield (
            f"The record is under {_ENOUGH_BLOCKS} blocks long, so blocks understate how much "
            "lives differ. Compare with shorter ones."
        )
    if study.weather.bootstrap and (study.pool is None or study.pool.years < 2):
        yield "weather.bootstrap has no effect without two or more years of weather."


def _in_bank_terms(study: Study) -> Iterator[str]:
    borrowers = [
        name for name, option in study.options.items() if option.uses("finance.loan.share")
    ]
    if borrowers == [study.baseline]:
        yield (
            f"finance.loan has no effect, since only the baseline '{study.label_of(borrowers[0])}' "
            "has it. Give it to an option that saves against the baseline."
        )
    for option in study.options.values():
        is_nominal = option.uses("finance.loan.share") or option.uses("finance.tax.rate")
        if is_nominal and not option.has("finance.inflation"):
            yield (
                "finance.inflation is not given, so loan payments and depreciation keep their "
                "real value. Give it: 0.02 for 2%, or 0."
            )
        if (covenant := option.base["finance.loan.covenant"]) > _HIGHEST_LIKELY_COVENANT:
            yield f"finance.loan.covenant is {covenant:g} times the payments. Write 1.2 for 120%."


def _buys_on_shared_grant(option: Option) -> bool:
    return option.base["finance.fixed_capex"] > 0 or not all(
        option.base[part.path("existing")] or option.has(part.path("grant_share"))
        for part in option.components.values()
    )


def _built_from_defaults(study: Study, option: Option) -> Iterator[str]:
    """A size alone builds a component whose table is in another option, or was removed."""
    written = study.layers.merged(option.name)
    for part in option.components.values():
        is_priced = option.chooses(part, part.kind.table.capex_key)
        if part.name not in KINDS and part.prefix not in written and not is_priced:
            yield (
                f"Option '{option.name}' builds '{part.name}' with no investment, and with none of "
                "the keys that another option gives it or that were removed. Share its table, or "
                f'write kind = "{part.kind.name}" here too if that is meant.'
            )


def _in_values(option: Option) -> Iterator[str]:
    for table in PRICES:
        schedule = value_at(option.plant, f"{table}.by_year")
        path = f"{table}.{'by_year' if schedule else PRICES[table].base_key}"
        prices = schedule or [option.base[path]]
        if option.base[f"{table}.cap"] < prices[0]:
            yield f"{table}.cap is below {path}, so the cap is the price from the start."
    for name in (part.prefix for part in option.components.values()):
        ages = option.uses(f"{name}.degradation_per_year")
        if ages and option.uses(f"{name}.initial_wear") and not option.has(f"{name}.life_years"):
            yield f"Without {name}.life_years its age is unknown, so it starts as good as new."
    for path in option.schema.numeric_paths:
        if not (value := option.base[path]) > 0:
            continue
        highest = _HIGHEST_LIKELY_RATES.get(path.rpartition(".")[2], _HIGHEST_LIKELY_RATE)
        if _is_rate(path, option.schema) and value > highest:
            yield f"{path} is {value:g}, which means {value:.0%} a year. Write 0.07 for 7%."
        elif path.endswith(".mttr_hours") and value > option.base[path.replace(".mttr_", ".mtbf_")]:
            yield f"{path} is above its mtbf_hours, so the machine is down most of the time."


def _in_draws(study: Study, item: Uncertain) -> Iterator[str]:
    path, reached = item.target.path, [study.options[name] for name in item.options]
    bases = [option.base[path] for option in reached if option.has(path)]
    low, high = item.distribution.quantile(LIKELY_RANGE)
    span = f"{item.name} is drawn from about {low:.3g} to {high:.3g}"

    def is_far(value: float) -> bool:
        return value > 0 and high > 0 and not low / _FAR <= value <= high * _FAR

    table = path.partition(".")[0]
    builders = [option for option in reached if option.builds(path)]
    for option in builders if bases else ():
        if scale := study.schema.scale_in_place_of(path, option.plant):
            yield f"The draws of {item.name} pass option '{option.label}' by. It goes by {scale}."
    if not builders or (table == "weather" and study.wind is None):
        yield f"{item.name} is uncertain, but no option builds what it applies to."
    elif not bases:
        return
    elif item.distribution.relative:
        if not any(bases):
            yield f"{item.name} is uncertain and relative, but the value that it multiplies is 0."
        elif is_far(1.0):
            yield f"{span} times its own value. Remove relative = true if those are the values."
    elif _is_rate(path, study.schema) and high > 2 * _HIGHEST_LIKELY_RATE:
        yield f"{span}. Write 0.07 for 7%, or add relative = true if those are multipliers."
    elif is_far(bases[0]):
        yield f"{span}, far from its base, {bases[0]:g}. For multipliers, add relative = true."


def _is_rate(path: str, schema: Schema) -> bool:
    return schema.keys[path].fact("unit") == "share a year"
