"""From a study file to a `Study`. The cheap checks come first, so that mistakes show at once."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from mcrisk.errors import InputError, Problems, located
from mcrisk.files import sha256_of
from mcrisk.series.curves import PowerCurve
from mcrisk.study.clocks import clock_notices
from mcrisk.study.correlation import Ranks, groups_of, read_correlations
from mcrisk.study.documents import Documents, read_documents
from mcrisk.study.equipment_notices import equipment_notices
from mcrisk.study.feasibility import impossible_base_values, impossible_draws
from mcrisk.study.layers import Entry, Layers, apply_settings, as_settings, is_displaced, nested
from mcrisk.study.model import Option, Study
from mcrisk.study.notices import doubtful_choices, likely_mistakes
from mcrisk.study.paths import Target, is_under, quoted
from mcrisk.study.requirements import (
    basis_problems,
    is_reached_by_boat,
    option_problems,
    pool_problems,
)
from mcrisk.study.schema import (
    COMPONENTS,
    NUMERIC_PATHS,
    PRICES,
    Plant,
    is_size,
    scale_in_place_of,
    value_at,
)
from mcrisk.study.sizing import Sizing, read_sizing
from mcrisk.study.sizing_ranges import check_ranges
from mcrisk.study.sources import LoadYears, Sources
from mcrisk.study.targets import read_targets
from mcrisk.study.uncertain import Uncertain, pin, read_uncertain
from mcrisk.study.validation import findings
from mcrisk.study.weather_years import WindYears
from mcrisk.timebase import HOURS_PER_YEAR


@dataclass(frozen=True)
class Findings:
    """What `mcrisk check` finds. A study with `problems` cannot be run; `warnings` stop nothing."""

    problems: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class _Recipe:
    """All that it takes to build a study again with other values. It can be pickled.

    Attributes:
        applied: the settings that are already laid over the documents.
        values: those that a scenario or an earlier `vary` changed.
        folder: where file names among the changed values start from.
    """

    documents: Documents
    inputs: list[Uncertain]
    applied: Mapping[Target, Any]
    sources: Sources
    thorough: bool
    sizing: Sizing | None = None
    document_hashes: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Any] = field(default_factory=dict)
    folder: Path = Path()

    def vary(self, more: Mapping[str, Any]) -> Study:
        values, written = {**self.values, **more}, self.documents.layers
        layers = Layers(dict(written.shared), dict(written.options), written.frames)
        with Problems() as problems:
            changes = apply_settings(layers, values, problems, self.folder)
            documents, applied = replace(self.documents, layers=layers), {**self.applied, **changes}
            study = _build(replace(self, documents=documents, applied=applied), problems)
        return replace(
            study,
            settings={str(target): value for target, value in changes.items()},
            input_hashes={**self.document_hashes, **self.sources.hashes},
            vary=replace(self, values=values).vary,
            sizing=self.sizing,
        )


def load_study(file: str | os.PathLike[str], settings: Mapping[str, Any] | None = None) -> Study:
    """Read and check a study file, and the series that it names.

    Args:
        settings: values by path, as `--set` gives them. A pandas object can stand for a file.

    Raises:
        InputError: with the place and the cure of each problem found.
    """
    with located(str(file)), Problems() as problems:
        return _assemble(Path(file), settings or {}, problems, thorough=False)


def check_study(
    file: str | os.PathLike[str], settings: Mapping[str, Any] | None = None
) -> Findings:
    """Every mistake in a study at once, and what is allowed but looks like one."""
    problems, warnings = Problems(), []
    with problems.noted():
        study = _assemble(Path(file), settings or {}, problems, thorough=True)
        warnings = [*study.notices, *doubtful_choices(study)]
        for name, scenario in study.scenarios.items():
            own = (notice for notice in scenario.notices if notice not in study.notices)
            warnings += [f"scenarios.{quoted(name)}: {notice}" for notice in own]
    found = (f"{file}: {problem}" for problem in problems.found)
    return Findings(tuple(dict.fromkeys(found)), tuple(dict.fromkeys(warnings)))


def _assemble(file: Path, settings: Mapping[str, Any], problems: Problems, thorough: bool) -> Study:
    """What is wrong is noted and left out, so that the rest can be checked too."""
    documents = read_documents(file, problems)
    layers, sources = documents.layers, Sources(documents.layers.frames)
    inputs = read_uncertain(documents.uncertain, layers, problems)
    applied = apply_settings(layers, settings, problems)
    recipe = _Recipe(documents, inputs, applied, sources, thorough)
    study = _build(recipe, problems)
    sizing, hashes = None, {str(file): sha256_of(file) for file in documents.files}
    if documents.sizing:
        with problems.noted():
            sizing = read_sizing(documents.sizing, list(study.options), study.baseline)
    recipe = replace(recipe, sizing=sizing, document_hashes=hashes)
    study = replace(study, vary=recipe.vary, sizing=sizing)
    if sizing and not problems.found:
        with problems.noted():
            check_ranges(study, sizing)
    scenarios, notices = {}, list(study.notices)
    is_sound_as_written = cache(lambda: not check_study(file).problems)
    for name, (values, folder) in documents.scenarios.items() if not problems.found else ():
        try:
            with located(f"scenarios.{quoted(name)}"):
                scenarios[name] = replace(recipe, folder=folder).vary(as_settings(values))
        except InputError as error:
            if settings and is_sound_as_written():
                notices.append(
                    f"With these settings a scenario cannot run, and is left out: {error}"
                )
            else:
                problems.add(*error.problems)
    if problems.found and not thorough:
        raise InputError(*problems.found)
    return replace(
        study, scenarios=scenarios, input_hashes=hashes | sources.hashes, notices=tuple(notices)
    )


def _build(recipe: _Recipe, problems: Problems) -> Study:
    """Unless `thorough`, it stops before each slow stage if there is already something to mend."""
    documents, inputs, applied = recipe.documents, recipe.inputs, recipe.applied
    layers, sources = documents.layers, recipe.sources

    def stop_if_wrong() -> None:
        if problems.found and not recipe.thorough:
            raise InputError(*problems.found)

    notices: list[str] = []
    uncertain = pin(inputs, applied, notices)
    plants, refused = _plants(layers, problems)
    built = {name: _built(name, plant, uncertain) for name, plant in plants.items()}
    drawn = {
        name: frozenset(item.target.path for item in uncertain if name in item.options)
        for name in plants
    }
    basis = next(iter(plants.values()))
    lacking = list(basis_problems(basis, list(plants)))
    for name, plant in plants.items():
        lacking += option_problems(plant, built[name], layers.merged(name), drawn[name])
    # A key whose value was refused is not missing as well.
    problems.add(*(lack for lack in lacking if not _concerns(lack.partition(":")[0], refused)))
    targets = read_targets(documents.lists["target"], basis.baseline is not None, problems)
    stop_if_wrong()

    wind, options = None, {}
    needs_wind = any(
        "wind" in built[name] or is_reached_by_boat(plant, built[name])
        for name, plant in plants.items()
    )
    has_weather = basis.weather.file or basis.weather.climate
    if has_weather and needs_wind and not _concerns("weather", refused, lacking):
        with problems.noted():
            wind = sources.wind(basis)
    for name, plant in plants.items():
        curve, solar, load = None, None, _unread_load(basis.years)
        if "wind" in built[name] and (plant.wind.turbine or plant.wind.power_curve) is not None:
            with problems.noted():
                curve = sources.curve(plant.wind)
                if plant.wind.rated_kw or "wind.rated_kw" in _replaced(name, uncertain):
                    curve = replace(curve, nameplate_kw=None)  # the study's rating is the peak
        if "solar" in built[name] and not _concerns("solar", refused, lacking):
            with problems.noted():
                solar = sources.solar(plant)
        if not _concerns("load", refused, lacking):
            with problems.noted():
                load = sources.load(plant)
        base = _base_values(plant, layers.merged(name), drawn[name], wind, curve)
        options[name] = Option(name, plant, base, built[name], drawn[name], load, curve, solar)
        problems.add(*impossible_base_values(options[name]))
    suns = [option.solar for option in options.values() if option.solar]
    pool = wind or max(suns, key=lambda sun: (sun.years, sun.calendar_years or ()), default=None)
    if pool is not None:
        problems.add(*pool_problems(basis, pool))
        notices += filter(None, (sun.pairing_notice(pool) for sun in suns))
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
        scenarios={},
        settings={str(target): value for target, value in applied.items()},
        input_hashes={},
        notices=(),
        vary=recipe.vary,
        layers=layers,
        working_folder=Path.cwd(),
    )
    ranks = _ranks(documents.lists["correlation"], study, inputs, applied, problems, notices)
    study = replace(study, correlated=groups_of(ranks))
    # What rests on a value that was refused cannot be judged yet.
    unsure = {path.rpartition(".")[0] for path in refused}
    if any("wind" in own.built and not (wind and own.curve) for own in options.values()):
        unsure |= {"weather", "wind"}
    sure = replace(
        study,
        uncertain=tuple(
            item for item in uncertain if item.target.path.rpartition(".")[0] not in unsure
        ),
    )
    problems.add(*_draws_without_base(sure), *impossible_draws(study))
    stop_if_wrong()
    notices += [
        *sources.notices,
        *clock_notices(study),
        *equipment_notices(sure),
        *likely_mistakes(sure, knows_sizes=not any(map(is_size, refused))),
    ]
    return replace(study, notices=tuple(dict.fromkeys(notices)))


def _unread_load(years: int) -> LoadYears:
    """Stands in while the rest is checked. It is zero, so that no warning rests on it."""
    return LoadYears(False, "not read", lambda _shaping: np.zeros((years, HOURS_PER_YEAR)))


def _ranks(
    tables: Any,
    study: Study,
    inputs: Iterable[Uncertain],
    applied: Iterable[Target],
    problems: Problems,
    notices: list[str],
) -> Ranks:
    """A correlation may name what `--set` has pinned, and is then dropped."""
    drawn = {item.name for item in study.uncertain} | set(study.price_paths)
    pinned = {item.name for item in inputs}
    pinned |= {target.path.replace(".volatility", ".path") for target in applied} & {
        f"{table}.path" for table in PRICES
    }
    ranks = read_correlations(tables, sorted(drawn | pinned), problems)
    dropped = [pair for pair in ranks if not drawn.issuperset(pair)]
    notices += [f"A setting drops the correlation of {' with '.join(pair)}." for pair in dropped]
    return {pair: rank for pair, rank in ranks.items() if pair not in dropped}


def _concerns(path: str, refused: set[str], problems: Iterable[str] = ()) -> bool:
    """Whether a key, or anything in a table, was refused or has one of these problems."""
    places = (*refused, *(problem.partition(":")[0] for problem in problems))
    return any(is_under(place, path) for place in places)


def _plants(layers: Layers, problems: Problems) -> tuple[dict[str, Plant], set[str]]:
    """Each option's plant, with defaults in place of bad values; and the paths of those."""
    refused: set[str] = set()

    def plant_of(entries: Mapping[str, Entry]) -> Plant:
        try:
            return Plant.model_validate(nested(entries))
        except ValidationError as error:
            found = findings(Plant, error, lambda path: entries[path].place)
        problems.add(*found.values())
        refused.update(found)
        return plant_of({path: entry for path, entry in entries.items() if path not in found})

    plant_of(layers.shared)  # a bad value is a mistake even if every option overrides it
    return {name: plant_of(layers.merged(name)) for name in layers.options}, refused


def _replaced(option: str, uncertain: tuple[Uncertain, ...]) -> set[str]:
    """The paths whose draws take the place of the option's value, and do not multiply it."""
    return {
        item.target.path
        for item in uncertain
        if option in item.options and not item.distribution.relative
    }


def _built(option: str, plant: Plant, uncertain: tuple[Uncertain, ...]) -> frozenset[str]:
    replaced = _replaced(option, uncertain)
    return frozenset(
        name
        for name, table in COMPONENTS.items()
        if getattr(getattr(plant, name), table.size_key) or f"{name}.{table.size_key}" in replaced
    )


def _base_values(
    plant: Plant,
    entries: Mapping[str, Entry],
    drawn: frozenset[str],
    wind: WindYears | None,
    curve: PowerCurve | None,
) -> dict[str, float]:
    """Every numeric path's value, with the defaults that depend on something else filled in."""
    base = {}
    for path in NUMERIC_PATHS:
        value = value_at(plant, path)
        unset = value is None or is_displaced(path, by=entries)
        base[path] = math.nan if unset else float(value)
    if curve is not None:
        base["wind.rated_kw"] = plant.wind.rated_kw or curve.rated_kw
        base["wind.cut_out_ms"] = plant.wind.cut_out_ms or curve.cut_out_ms
    if wind is not None:
        base["weather.height_m"] = wind.height_m
        has_own_law = "wind.roughness_m" in {*entries, *drawn} or "wind.shear_exponent" in entries
        if wind.shear_exponent is not None and plant.weather.shear_height_m and not has_own_law:
            base |= {"wind.shear_exponent": wind.shear_exponent, "wind.roughness_m": math.nan}
    # Left unset and not drawn, it follows each life's own min_soc.
    if plant.battery.initial_soc is None and "battery.initial_soc" in drawn:
        base["battery.initial_soc"] = plant.battery.min_soc
    return base


def _draws_without_base(study: Study) -> Iterator[str]:
    for item in study.uncertain:
        path = item.target.path
        table = path.split(".")[0]
        applies = [
            option
            for option in map(study.option, item.options)
            if (table in option.built if table in COMPONENTS else table != "weather")
            or (table == "weather" and option.meets_wind)
        ]
        if applies and not any(option.has(path) for option in applies):
            scale = scale_in_place_of(path, applies[0].plant)
            yield (
                f"{item.place}: has no base value, which a tornado and 'simulate' start from. "
                + (f"Make {scale} uncertain instead." if scale else f"Give {path} a value too.")
            )
