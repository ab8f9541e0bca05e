"""What is allowed in a study, but is more likely a mistake than meant."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.study.idle_keys import why_idle
from mcrisk.study.model import Option, Study
from mcrisk.study.schema import COMPONENTS, KEYS, PRICES, scale_in_place_of, value_at
from mcrisk.study.sources import load_factor
from mcrisk.study.uncertain import Uncertain

FEW_WIND_YEARS = 10
_HIGHEST_LIKELY_RATE = 0.5
_HIGHEST_LIKELY_RATES = {"degradation_per_year": 0.15, "volatility": 0.9}
_LOWEST_LIKELY_CO2_TAX = 10.0
_HIGHEST_LIKELY_COVENANT = 10.0
_ENOUGH_BLOCKS = 5
_FIRM = ("grid", "fuel_cell", "diesel")  # they give their rating whatever the weather
_FAR = 5.0  # times the nearest end of a distribution's likely range
_LIKELY_RANGE = np.array([0.01, 0.99])


def likely_mistakes(study: Study, knows_sizes: bool) -> Iterator[str]:
    for option in study.options.values():
        yield from _in_values(option)
        yield from free_initial_charge(option)
        yield from _in_plant(option) if knows_sizes else ()
    delivered_to = [own for own in study.options.values() if own.has_deliveries]
    if delivered_to and not any("hydrogen_store" in own.built for own in delivered_to):
        yield "hydrogen_delivery has no effect, since no option that has it has a hydrogen store."
    baseline = study.options.get(study.baseline or "")
    if baseline and baseline.base["finance.grant_share"] > 0 and _buys_on_shared_grant(baseline):
        yield (
            f"The baseline '{baseline.name}' gets the grant too. If it should not, move "
            "finance.grant_share into the options that do."
        )
    if study.wind and any(own.plant.weather.shear_height_m for own in study.options.values()):
        used = [own.base["wind.shear_exponent"] for own in study.options.values() if own.curve]
        if study.wind.shear_exponent not in used:
            yield (
                "weather.shear_height_m has no effect: every turbine has a roughness or an "
                "exponent."
            )
    yield from _in_bank_terms(study)
    yield from _idle_keys(study) if knows_sizes else ()
    for item in study.uncertain:
        yield from _in_draws(study, item)


def doubtful_choices(study: Study) -> Iterator[str]:
    """What may well be meant, and so is told only when the user asks for a check."""
    if study.wind and study.wind.real_years < FEW_WIND_YEARS:
        yield (
            f"The wind rests on {study.wind.real_years} real year(s). Under {FEW_WIND_YEARS} "
            "years, the bad ones are probably missing. 'mcrisk fetch-wind' gets more."
        )
    on_default_law = any(
        own.curve
        and own.has("wind.roughness_m")
        and "roughness_m" not in own.plant.wind.model_fields_set
        for own in study.options.values()
    )
    if study.wind and study.wind.shear_exponent is not None and on_default_law:
        yield (
            "The wind file's two heights give a shear exponent of "
            f"{study.wind.shear_exponent:.3f}, but the turbines use the default for open sea. Set "
            "weather.shear_height_m to use it."
        )
    for name, table in COMPONENTS.items():
        plants = [option.plant for option in study.options.values()]
        is_described = any(
            getattr(plant, name).model_fields_set - {table.size_key} for plant in plants
        )
        if is_described and not any(name in option.built for option in study.options.values()):
            yield f"[{name}] has no effect, since no option gives it a {table.size_key} above 0."
    with_firm_power = [name for name in study.options if study.options[name].built & set(_FIRM)]
    yield from short_of_peak(study, with_firm_power, {})
    for name, option in study.options.items():
        if {"diesel", "battery"} <= option.built and not option.base["diesel.idle_l_per_kw_hour"]:
            yield (
                f"Option '{name}' has a battery and a generator with no idle fuel, so the battery "
                "gets no credit for stopping it. Set diesel.idle_l_per_kw_hour."
            )


def short_of_peak(
    study: Study, names: Iterable[str], inputs: Mapping[str, Floats]
) -> Iterator[str]:
    """The options whose firm power is below their peak load, in the base case or as drawn."""
    by_reason: dict[str, list[str]] = {}
    for name in names:
        if reason := _why_short_of_peak(study, study.options[name], inputs):
            by_reason.setdefault(reason, []).append(f"'{name}'")
    for reason, short in by_reason.items():
        yield f"In option{'s' if short[1:] else ''} {', '.join(short)}, {reason}"


def _why_short_of_peak(study: Study, option: Option, inputs: Mapping[str, Floats]) -> str:
    paths = [f"{part}.power_kw" for part in _FIRM if part in option.built]
    if not paths:
        return "no generator, fuel cell or grid covers a lull, so load can be lost in one."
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
        sizes = f"is below the peak load in some lives, at worst {firm} against {peak}"
    else:
        sizes = f"is {firm}, below the peak load of {peak}"
    return f"{' plus '.join(paths)} {sizes}. Any peak that nothing else covers is a blackout."


def free_initial_charge(option: Option) -> Iterator[str]:
    start, empty = "battery.initial_soc", "battery.min_soc"
    is_drawn = not option.drawn.isdisjoint((start, empty))
    if option.has(start) and (is_drawn or option.base[start] > option.base[empty]):
        yield (
            f"{start} is above min_soc, so the battery starts with free energy that nothing made "
            "or paid for. That flatters a short life or a large battery. Leave it out to start "
            "empty."
        )


def _idle_keys(study: Study) -> Iterator[str]:
    """A shared key may well serve only some options, but it should serve one."""
    for path, key in KEYS.items():
        given = [
            option
            for option in study.options.values()
            if value_at(option.plant, path) != key.field.default or path in option.drawn
        ]
        needs = [why_idle(path, option) for option in given]
        if needs and all(needs):
            yield f"{path} has no effect without {needs[0]}."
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
    borrowers = [own.name for own in study.options.values() if own.uses("finance.loan.share")]
    if borrowers == [study.baseline]:
        yield (
            f"finance.loan has no effect, since only the baseline '{study.baseline}' has it. Give "
            "it to an option that saves against the baseline."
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
        option.base[f"{name}.existing"] or option.has(f"{name}.grant_share")
        for name in option.built
    )


def _in_values(option: Option) -> Iterator[str]:
    for table in PRICES:
        schedule = value_at(option.plant, f"{table}.by_year")
        path = f"{table}.{'by_year' if schedule else PRICES[table].base_key}"
        prices = schedule or [option.base[path]]
        if table == "prices.co2" and 0 < (tax := max(prices)) < _LOWEST_LIKELY_CO2_TAX:
            yield f"{path} is {tax:g} a tonne, which looks like a tax per kg. Write {1000 * tax:g}."
        if option.base[f"{table}.cap"] < prices[0]:
            yield f"{table}.cap is below {path}, so the cap is the price from the start."
    for name in sorted(option.built):
        ages = f"{name}.degradation_per_year" in KEYS and option.uses(
            f"{name}.degradation_per_year"
        )
        if ages and option.uses(f"{name}.initial_wear") and not option.has(f"{name}.life_years"):
            yield f"Without {name}.life_years its age is unknown, so it starts as good as new."
    for path, value in option.base.items():
        highest = _HIGHEST_LIKELY_RATES.get(path.rpartition(".")[2], _HIGHEST_LIKELY_RATE)
        if _is_rate(path) and value > highest:
            yield f"{path} is {value:g}, which means {value:.0%} a year. Write 0.07 for 7%."
        elif path.endswith(".mttr_hours") and value > option.base[path.replace("mttr", "mtbf")]:
            yield f"{path} is above its mtbf_hours, so the machine is down most of the time."


def _in_plant(option: Option) -> Iterator[str]:
    if not option.built & {"wind", "solar"}:
        is_charged = option.plant.dispatch.strategy == "cycle_charging" and bool(
            option.built & {"fuel_cell", "diesel"}
        )
        if "battery" in option.built and not (is_charged or option.uses("diesel.min_load")):
            yield (
                f"Nothing can charge the battery of option '{option.name}': only surplus wind or "
                'sun does, or a machine with dispatch.strategy = "cycle_charging".'
            )
        if "electrolyser" in option.built and not option.plant.electrolyser.from_grid:
            yield (
                f"Nothing can feed the electrolyser of option '{option.name}': only surplus wind "
                "or sun does, or the grid with electrolyser.from_grid."
            )
    if {"hydrogen_store", "fuel_cell"} <= option.built and not (
        "electrolyser" in option.built or option.has_deliveries
    ):
        yield (
            f"Nothing refills the hydrogen store of option '{option.name}': it has no "
            "electrolyser or deliveries."
        )
    if "hydrogen_store" not in option.built:
        needs_store = (
            {"fuel_cell"} if option.plant.sales.hydrogen else {"electrolyser", "fuel_cell"}
        )
        for name in sorted(needs_store & option.built):
            yield f"Option '{option.name}' has no hydrogen store, so its {name} can never run."
    if option.needs_oxygen and "electrolyser" not in option.built:
        yield f"Option '{option.name}' has no electrolyser, so nothing makes its fish's oxygen."


def _in_draws(study: Study, item: Uncertain) -> Iterator[str]:
    path, reached = item.target.path, [study.options[name] for name in item.options]
    bases = [option.base[path] for option in reached if option.has(path)]
    low, high = item.distribution.quantile(_LIKELY_RANGE)
    span = f"{item.name} is drawn from about {low:.3g} to {high:.3g}"

    def is_far(value: float) -> bool:
        return value > 0 and high > 0 and not low / _FAR <= value <= high * _FAR

    table = path.partition(".")[0]
    builders = [own for own in reached if table not in COMPONENTS or table in own.built]
    for option in builders if bases else ():
        if scale := scale_in_place_of(path, option.plant):
            yield f"The draws of {item.name} pass option '{option.name}' by. It goes by {scale}."
    if not builders or (table == "weather" and study.wind is None):
        yield f"{item.name} is uncertain, but no option builds what it applies to."
    elif not bases:
        return
    elif item.distribution.relative:
        if not any(bases):
            yield f"{item.name} is uncertain and relative, but the value that it multiplies is 0."
        elif is_far(1.0):
            yield f"{span} times its own value. Remove relative = true if those are the values."
    elif _is_rate(path) and high > 2 * _HIGHEST_LIKELY_RATE:
        yield f"{span}. Write 0.07 for 7%, or add relative = true if those are multipliers."
    elif is_far(bases[0]):
        yield f"{span}, far from its base, {bases[0]:g}. For multipliers, add relative = true."


def _is_rate(path: str) -> bool:
    return KEYS[path].fact("unit") == "share a year"
