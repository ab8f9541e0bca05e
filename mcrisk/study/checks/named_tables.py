"""What is wrong with events, the user's costs and `[timing]`."""

from collections.abc import Iterator, Mapping, Sequence

from mcrisk.components import KINDS
from mcrisk.components.base import Kind
from mcrisk.components.gathered import cost_lines_of, quantities_of
from mcrisk.errors import InputError, Problems, located, suggest
from mcrisk.study.checks.validation import validated
from mcrisk.study.layers import Layers
from mcrisk.study.model import Study
from mcrisk.study.option import Option
from mcrisk.study.paths import not_a_key, split_path
from mcrisk.study.schema import Plant, is_under
from mcrisk.study.tables.named import EVERY_YEAR, ONCE, Event, event_line

# Money keys that hold for a whole life, or say when something happens.
_NEVER_SET = (
    *("finance.discount_rate", "finance.nominal_discount_rate", "finance.inflation"),
    *("finance.tax.depreciation_years", "finance.tax.declining_balance", "finance.loan", "events"),
    "finance.fixed_capex",
)


def values_set(
    option: str, plant: Plant, layers: Layers, problems: Problems
) -> dict[str, dict[str, float]]:
    """By event and path, the new values that reach an option."""
    by_event: dict[str, dict[str, float]] = {}
    for name, event in plant.events.items():
        for text, value in (event.set or {}).items():
            with problems.noted(), located(f"events.{name}.set, {text}"):
                target = layers.key_path(split_path(text))
                if target.option in (None, option):
                    _check_value_set(target.path, value, layers, option)
                    changes = by_event.setdefault(name, {})
                    if target.option or target.path not in changes:
                        changes[target.path] = float(value)
    return by_event


def _check_value_set(path: str, value: object, layers: Layers, option: str) -> None:
    schema, (table, _, name) = layers.schema, path.rpartition(".")
    if path not in schema.keys:
        raise InputError(not_a_key(path, schema))
    if schema.keys[path].fact("role") != "money":
        raise InputError(
            "is a physical key, and an event can set only money keys. To change the plant, use "
            "stops, or give a component from_event."
        )
    if not schema.keys[path].holds(float) or any(is_under(path, key) for key in _NEVER_SET):
        raise InputError("holds for the whole life, so no event can set it. Use a scenario.")
    if schema.is_displaced(path, by=layers.merged(option)):
        raise InputError(f"option '{option}' has an alternative to this key. Set that instead.")
    validated(schema.tables[table], {name: value}, lambda _: "its value")


def named_table_problems(
    options: Mapping[str, Option], layers: Layers, kinds: Sequence[Kind]
) -> Iterator[str]:
    basis = next(iter(options.values())).plant
    given = {*layers.written, *(layers.schema.kinds[name].name for name in layers.written)}
    for name, event in basis.events.items():
        yield from _event_problems(name, event, options, given)
    for option in options.values():
        yield from _cost_problems(option, kinds)
        for name, keys in option.plant.components.items():
            if keys.from_event is not None and keys.from_event not in basis.events:
                advice = suggest(keys.from_event, basis.events) if basis.events else "Add it."
                yield (
                    f"{layers.schema.prefixes[name]}.from_event: there is no event "
                    f"'{keys.from_event}'. {advice}"
                )
    if timing := basis.timing:
        others = [name for name in options if name != basis.baseline]
        if basis.baseline is None:
            yield "timing: needs a baseline to change from. Name one at the top of the file."
        elif timing.option not in others:
            yield (
                "timing.option: must name an option other than the baseline. "
                + suggest(timing.option or "", others)
            )
        yield from _beyond_the_end("timing.start_years", timing.start_years, basis)


def _event_problems(
    name: str, event: Event, options: Mapping[str, Option], components: set[str]
) -> Iterator[str]:
    table, basis = f"events.{name}", next(iter(options.values()))
    if event.chance is None and event.per_year is None:
        yield f"{table}: never happens. Give it a chance, or a rate per_year."
    builds = any(
        keys.from_event == name
        for option in options.values()
        for keys in option.plant.components.values()
    )
    has_cost = "cost" in event.model_fields_set or f"{table}.cost" in basis.drawn
    if not (event.stops or has_cost or event.set or event.ends_project or builds):
        yield f"{table}: does nothing. Give it stops, cost, set or ends_project."
    if event.hours is not None and not event.stops:
        yield f"{table}.hours: has no effect without stops. Name what is out for that long."
    for stopped in (stopped for stopped in event.stops or () if stopped not in components):
        yield (
            f"{table}.stops: no option has a component named '{stopped}', or of that kind. "
            + suggest(stopped, sorted(components))
        )
    yield from _beyond_the_end(f"{table}.in_years", event.in_years, basis.plant)


def _cost_problems(option: Option, kinds: Sequence[Kind]) -> Iterator[str]:
    plant = option.plant
    for name, cost in plant.costs.items():
        table, units = f"costs.{name}", [EVERY_YEAR, ONCE, *quantities_of(kinds)]
        if name in (*cost_lines_of(KINDS.values()), *map(event_line, plant.events)):
            yield f"{table}: the name clashes with the result cost_{name}. Choose another."
        if name == "npc":
            yield f"{table}: the name clashes with the sum of all costs. Choose another."
        if cost.amount is None:
            yield f"{table}.amount: is required. Add it; below 0 it is income."
        if cost.per not in units:
            yield (
                f"{table}.per: '{cost.per}' is not year, once or a yearly quantity. "
                + suggest(cost.per, units)
            )
        unused = ("from_year", "until_year") if cost.per == ONCE else ("in_year",)
        for key in unused:
            if key in cost.model_fields_set or f"{table}.{key}" in option.drawn:
                yield f'{table}.{key}: has no effect with per = "{cost.per}". Remove it.'


def _beyond_the_end(path: str, span: list[int] | None, plant: Plant) -> Iterator[str]:
    if span and span[-1] > plant.years:
        yield (
            f"{path}: year {span[-1]} lies beyond the project's {plant.years} years. "
            "Count the years from 1."
        )


def storm_problems(study: Study) -> Iterator[str]:
    for name, event in study.events.items():
        if event.above_wind_ms is not None and study.wind:
            highest_ms = study.wind.speed_ms.max() * study.weather.speed_scale
            if event.above_wind_ms >= highest_ms:
                yield (
                    f"events.{name}.above_wind_ms: no hour has that much wind, so it never "
                    f"happens. The highest hourly mean is {highest_ms:.1f} m/s."
                )


def event_notices(study: Study) -> Iterator[str]:
    options = study.options.values()
    for name, event in study.events.items():
        if event.stops and not any(option.stopped_by(event) for option in options):
            yield f"events.{name}.stops has no effect, since no option builds what it names."
        reached = [(one, path) for one in options for path in one.values_set.get(name, {})]
        built = {path for option, path in reached if option.builds(path)}
        for path in dict.fromkeys(path for _, path in reached if path not in built):
            yield f"events.{name} sets {path} to no effect, since no option builds that component."
        for option in options:
            for path, value in option.values_set.get(name, {}).items():
                cap = f"{path.rpartition('.')[0]}.cap"
                is_capped = option.has(cap) and cap not in option.values_set[name]
                if is_capped and ".per_" in path and value > option.base[cap]:
                    yield f"events.{name} sets {path} above {cap}, which holds. Set the cap too."
