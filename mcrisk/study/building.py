"""From merged documents to a checked `Study`, and to the same study with other values."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mcrisk.components import KINDS
from mcrisk.components.base import Kind
from mcrisk.errors import InputError, Problems
from mcrisk.series.weather_years import OutputYears, WindYears
from mcrisk.study.checks.clocks import clock_notices
from mcrisk.study.checks.feasibility import impossible_base_values, impossible_draws
from mcrisk.study.checks.named_tables import (
    event_notices,
    named_table_problems,
    storm_problems,
    values_set,
)
from mcrisk.study.checks.notices import likely_mistakes
from mcrisk.study.checks.requirements import basis_problems, option_problems, pool_problems
from mcrisk.study.checks.user_metrics import metric_notices, metric_problems
from mcrisk.study.documents import Documents
from mcrisk.study.layers import apply_settings
from mcrisk.study.model import Study, event_factor
from mcrisk.study.option import Option
from mcrisk.study.paths import KeyPath
from mcrisk.study.plants import option_of, plant_of
from mcrisk.study.schema import HOURLY_FILES, PRICES, Plant, is_under, value_at
from mcrisk.study.sources import Sources
from mcrisk.study.tables.correlation import Ranks, groups_of, read_correlations
from mcrisk.study.tables.named import UserMetric
from mcrisk.study.tables.removal import removed_targets, unknown_components, without_inputs
from mcrisk.study.tables.run import Sampler
from mcrisk.study.tables.sizing import Sizing
from mcrisk.study.tables.targets import Target, read_targets
from mcrisk.study.tables.uncertain import Uncertain, is_overridden, pin
from mcrisk.study.user_metrics import metrics_in


@dataclass(frozen=True)
class Recipe:
    """All that it takes to build a study again with other values. It can be pickled.

    Attributes:
        applied: the settings that are already laid over the documents.
        values: those that a scenario or an earlier `vary` changed.
        folder: where file names among the changed values start from.
    """

    documents: Documents
    inputs: list[Uncertain]
    applied: Mapping[KeyPath, Any]
    sources: Sources
    thorough: bool
    sizing: Sizing | None = None
    document_hashes: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Any] = field(default_factory=dict)
    folder: Path = Path()
    kinds: frozenset[str] = frozenset()  # those that the study reports on before any change

    def vary(self, more: Mapping[str, Any]) -> Study:
        values, written = {**self.values, **more}, self.documents.layers
        layers = replace(written, shared=dict(written.shared), options=dict(written.options))
        with Problems() as problems:
            changes = apply_settings(layers, values, problems, self.folder)
            documents, applied = replace(self.documents, layers=layers), {**self.applied, **changes}
            study = build_study(replace(self, documents=documents, applied=applied), problems)
        return replace(
            study,
            settings={str(target): value for target, value in changes.items()},
            input_hashes={**self.document_hashes, **self.sources.hashes},
            vary=replace(self, values=values).vary,
            sizing=self.sizing,
        )


def build_study(recipe: Recipe, problems: Problems) -> Study:
    """Unless `thorough`, it stops before each slow stage if there is already something to mend."""
    documents, layers, sources = recipe.documents, recipe.documents.layers, recipe.sources

    def stop_if_wrong() -> None:
        if problems.messages and not recipe.thorough:
            raise InputError(*problems.messages)

    notices: list[str] = []
    options, uncertain, refused = _unread_options(recipe, problems, notices)
    basis, kinds = next(iter(options.values())).plant, _kinds_named(recipe, uncertain)
    lacking = list(basis_problems(basis, list(options)))
    for name, option in options.items():
        lacking += option_problems(option, layers.merged(name))
    if not _concerns("events", refused) and not _concerns("costs", refused):
        lacking += named_table_problems(options, layers, kinds)
    # A metric whose only key was refused still has its name.
    names = (
        name for name in layers.schema.names_in("metrics") if _concerns(f"metrics.{name}", refused)
    )
    user_metrics = dict.fromkeys(names, UserMetric()) | basis.metrics
    lacking += metric_problems(user_metrics, basis.components, kinds)
    # A key whose value was refused is not missing as well.
    problems.add(*(lack for lack in lacking if not _concerns(lack.partition(":")[0], refused)))
    metrics, has_baseline = metrics_in(kinds, user_metrics), basis.baseline is not None
    targets = read_targets(documents.lists["target"], has_baseline, problems, metrics)
    options, targets = _with_waivers(options, targets, problems)
    for target in (target for target in targets if target.metric not in metrics):
        problems.add(f"target '{target.label}': no option has what it measures. Remove it.")
    stop_if_wrong()

    wind, unreadable = None, {*refused, *(lack.partition(":")[0] for lack in lacking)}
    has_weather = (basis.weather.file or basis.weather.climate) and not _concerns(
        "weather", unreadable
    )
    if has_weather and any(option.needs_weather for option in options.values()):
        with problems.noted():
            wind = sources.wind(basis)
    for name, option in options.items():
        options[name] = _with_series(option, sources, wind, unreadable, problems)
        problems.add(*impossible_base_values(options[name]))
    pool = wind or _longest_record(options.values())
    if pool is not None:
        problems.add(*pool_problems(basis, pool))
    stop_if_wrong()

    study = Study(
        file=documents.files[0],
        name=basis.name or "",
        currency=basis.currency,
        years=basis.years,
        start_month=basis.start_month,
        baseline=basis.baseline,
        weather=basis.weather,
        wind=wind,
        pool=pool,
        options=options,
        uncertain=uncertain,
        correlated=(),
        targets=targets,
        kinds=kinds,
        scenarios={},
        settings={str(target): value for target, value in recipe.applied.items()},
        input_hashes={},
        notices=(),
        vary=recipe.vary,
        layers=layers,
        working_folder=Path.cwd(),
        sampler=_sampler_of(recipe, basis),
    )
    ranks = _ranks(recipe, study, problems, notices)
    study = replace(study, correlated=groups_of(ranks))
    sure = _without_unsure_inputs(study, refused)
    problems.add(*_draws_without_base(sure), *impossible_draws(study), *storm_problems(study))
    stop_if_wrong()
    notices += [
        *sources.notices,
        *_pairing_notices(study),
        *clock_notices(study),
        *event_notices(study),
        *metric_notices(study.user_metrics),
        *likely_mistakes(sure, knows_sizes=not any(map(layers.schema.is_size, refused))),
    ]
    return replace(study, notices=tuple(dict.fromkeys(notices)))


def _unread_options(
    recipe: Recipe, problems: Problems, notices: list[str]
) -> tuple[dict[str, Option], tuple[Uncertain, ...], set[str]]:
    """Also the inputs that reach any of them, and the paths whose values were refused."""
    layers, inputs = recipe.documents.layers, recipe.inputs
    # A bad value is a mistake even if every option overrides it.
    plants, refused = {}, plant_of(layers.shared, layers.schema)[1]
    problems.add(*refused.values())
    for name in layers.options:
        plants[name], wrong = plant_of(layers.merged(name), layers.schema)
        problems.add(*wrong.values(), *unknown_components(plants[name].remove, layers))
        inputs = without_inputs(inputs, plants[name].remove, [name], layers, problems)
        refused |= wrong
    inputs = [item for item in inputs if item.target.path in layers.schema.keys]  # of today's kind
    pinned = pin(inputs, recipe.applied, layers.schema, notices)
    uncertain = tuple(item for item in pinned if not is_overridden(item, layers, problems))
    options = {
        name: option_of(name, plant, layers.schema, list(layers.merged(name)), uncertain)
        for name, plant in plants.items()
    }
    for name, option in options.items():
        changes = values_set(name, option.plant, layers, problems)
        drawn = option.drawn.union(*changes.values())
        options[name] = replace(option, values_set=changes, drawn=drawn)
    return options, uncertain, set(refused)


def _sampler_of(recipe: Recipe, basis: Plant) -> Sampler:
    dimensions = (
        *sorted({item.name for item in recipe.inputs}),
        *(f"{table}.path" for table in sorted(PRICES)),
        *map(event_factor, sorted(basis.events)),
    )
    has_steps = any(item.distribution.dist in ("choice", "data") for item in recipe.inputs)
    return Sampler(basis.run.sampler, dimensions, has_steps or bool(basis.events))


def _kinds_named(recipe: Recipe, uncertain: Iterable[Uncertain]) -> tuple[Kind, ...]:
    """A kind counts once any of its keys is written, since sizing or a scenario may build it."""
    layers = recipe.documents.layers
    names = layers.components | {layers.schema.component_at(item.target.path) for item in uncertain}
    named = recipe.kinds | {layers.schema.kinds[name].name for name in names if name}
    paths = [path for layer in (layers.shared, *layers.options.values()) for path in layer]
    paths += [item.target.path for item in uncertain]
    kinds = (kind for kind in KINDS.values() if kind.in_every_study or kind.name in named)
    return tuple(kind.for_study(paths) for kind in kinds)


def _with_waivers(
    options: Mapping[str, Option], targets: Sequence[Target], problems: Problems
) -> tuple[dict[str, Option], tuple[Target, ...]]:
    """A target that every option removes is gone."""
    waived = {
        name: frozenset(removed_targets(targets, option.plant.remove.targets or (), problems))
        for name, option in options.items()
    }
    return (
        {name: replace(option, waived_targets=waived[name]) for name, option in options.items()},
        tuple(one for one in targets if not all(one.label in labels for labels in waived.values())),
    )


def _with_series(
    option: Option,
    sources: Sources,
    wind: WindYears | None,
    unreadable: set[str],
    problems: Problems,
) -> Option:
    """With its files read, and the base values that depend on them."""
    load, components, base = option.load, dict(option.components), dict(option.base)
    if wind is not None:
        base["weather.height_m"] = wind.height_m
    for name, part in components.items():
        reading_keys = {part.path(key) for key in ("file", "unit", "timezone")}
        if not reading_keys & unreadable:
            with problems.noted():
                components[name] = part = replace(part, data=part.kind.read(part, option, sources))
        defaults = part.kind.defaults(part, option, wind)
        base |= {part.path(key): value for key, value in defaults.items()}
    if not _concerns("load", unreadable):
        with problems.noted():
            load = sources.load(option.plant)
    table_series = {}
    for path in HOURLY_FILES:
        table = value_at(option.plant, path)
        is_used = all(option.of_kind(kind.name) for kind in KINDS.values() if path in kind.serves)
        if table and table.file and is_used and not _concerns(path, unreadable):
            with problems.noted():
                table_series[path] = sources.hourly(table, path, option.plant)
    return replace(option, load=load, components=components, base=base, table_series=table_series)


def _longest_record(options: Iterable[Option]) -> OutputYears | None:
    """That of a source, or of a price only where there is no source."""
    ranked = [
        ((path not in HOURLY_FILES, years.years, years.calendar_years or ()), years)
        for option in options
        for path, years in option.series.items()
    ]
    return max(ranked, key=lambda pair: pair[0])[1] if ranked else None


def _pairing_notices(study: Study) -> Iterator[str]:
    for option in study.options.values():
        for path in (path for path in option.series if path in HOURLY_FILES):
            what = f"The {HOURLY_FILES[path].title}"
            if study.pool and (notice := option.series[path].pairing_notice(study.pool, what)):
                yield f"{path}.file: {notice}"


def _without_unsure_inputs(study: Study, refused: set[str]) -> Study:
    """What rests on a value that was refused, or on a file that was, cannot be judged yet."""
    unsure = {path.rpartition(".")[0] for path in refused}
    for option in study.options.values():
        for part in option.components.values():
            if part.kind.needs_wind and not (study.wind and part.data):
                unsure |= {"weather", part.prefix}
    sure = (item for item in study.uncertain if item.target.path.rpartition(".")[0] not in unsure)
    return replace(study, uncertain=tuple(sure))


def _ranks(recipe: Recipe, study: Study, problems: Problems, notices: list[str]) -> Ranks:
    """A correlation may name what is pinned or removed, and is then dropped."""
    drawn = {item.name for item in study.uncertain} | set(study.price_paths)
    pinned = {item.name for item in recipe.inputs}
    pinned |= {target.path.replace(".volatility", ".path") for target in recipe.applied} & {
        f"{table}.path" for table in PRICES
    }
    ranks = read_correlations(
        recipe.documents.lists["correlation"], sorted(drawn | pinned), problems
    )
    dropped = [pair for pair in ranks if not drawn.issuperset(pair)]
    removed = {item.name for item in recipe.inputs if not item.options}
    notices += [
        f"A setting drops the correlation of {' with '.join(pair)}."
        for pair in dropped
        if removed.isdisjoint(pair)
    ]
    return {pair: rank for pair, rank in ranks.items() if pair not in dropped}


def _concerns(path: str, places: Iterable[str]) -> bool:
    """Whether a key, or anything in a table, is among the places."""
    return any(is_under(place, path) for place in places)


def _draws_without_base(study: Study) -> Iterator[str]:
    for item in study.uncertain:
        path = item.target.path
        applies = [
            option
            for option in map(study.option, item.options)
            if option.builds(path) and (option.needs_weather or not is_under(path, "weather"))
        ]
        if applies and not any(option.has(path) for option in applies):
            scale = study.schema.scale_in_place_of(path, applies[0].plant)
            yield (
                f"{item.place}: has no base value, which a tornado and 'simulate' start from. "
                + (f"Make {scale} uncertain instead." if scale else f"Give {path} a value too.")
            )
