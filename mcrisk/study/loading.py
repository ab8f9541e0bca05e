"""From a study file to a `Study`. The cheap checks come first, so that mistakes show at once."""

import math
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from mcrisk.errors import InputError, Problems, located
from mcrisk.files import read_bytes, sha256_of
from mcrisk.series.curves import PowerCurve
from mcrisk.study.feasibility import impossible_base_values, impossible_draws
from mcrisk.study.layers import Entry, Layers, apply_settings, is_displaced, nested, read_layers
from mcrisk.study.model import Option, Study
from mcrisk.study.notices import likely_mistakes
from mcrisk.study.requirements import basis_problems, option_problems
from mcrisk.study.schema import COMPONENTS, KEYS, Plant, value_at
from mcrisk.study.sources import Sources, WindYears
from mcrisk.study.uncertain import Uncertain, pin, read_uncertain
from mcrisk.study.validation import validated

_LONGEST_QUOTE = 200
_TOML_CURES = (
    (r'"[^"]*\\', "Write a file name with / or in single quotes:"),
    (r"\d ?%", "Write 0.07 for 7%:"),
    (r"= *[\d.]+[, ]\d", "Write a number with a decimal point and no thousands marks:"),
    (r".", "Mend this line:"),
)


def load_study(file: str | os.PathLike[str], settings: Mapping[str, Any] | None = None) -> Study:
    """Read and check a study file, and the series that it names.

    Args:
        settings: values by path, as `--set` gives them.

    Raises:
        InputError: with the place and the cure of each problem found.
    """
    file = Path(file)
    with located(str(file)):
        document = _parse(file)
        uncertain_table = document.pop("uncertain", {})
        layers = read_layers(document, file.parent)
        inputs = read_uncertain(uncertain_table, layers)
        applied = apply_settings(layers, settings or {})
        notices: list[str] = []
        uncertain = pin(inputs, applied, notices)
        plants = _plants(layers)
        built = {name: _built(name, plant, uncertain) for name, plant in plants.items()}
        basis = next(iter(plants.values()))
        with Problems() as problems:
            problems.add(*basis_problems(basis, list(plants)))
            for name, plant in plants.items():
                problems.add(*option_problems(plant, built[name], layers.merged(name)))

        sources, wind, options = Sources(), None, {}
        with Problems() as problems:
            if any("wind" in components for components in built.values()):
                with problems.noted():
                    wind = sources.wind(basis)
            for name, plant in plants.items():
                with problems.noted():
                    curve = sources.curve(plant.wind) if "wind" in built[name] else None
                    drawn = {item.target.path for item in uncertain if name in item.options}
                    base = _base_values(plant, layers.merged(name), drawn, wind, curve)
                    load = sources.load(plant)
                    options[name] = Option(name, plant, base, built[name], load, curve)
                    problems.add(*impossible_base_values(options[name]))

        study = Study(
            file=file,
            name=basis.name or "",
            currency=basis.currency,
            years=basis.years,
            start_month=basis.start_month,
            baseline=basis.baseline,
            resample=basis.weather.resample,
            wind=wind,
            options=options,
            uncertain=uncertain,
            settings={str(target): value for target, value in applied.items()},
            input_hashes={str(file): sha256_of(file), **sources.hashes},
            notices=(),
        )
        with Problems() as problems:
            problems.add(*_draws_without_base(study), *impossible_draws(study))
    notices += [*sources.notices, *likely_mistakes(study)]
    return replace(study, notices=tuple(dict.fromkeys(notices)))


def _parse(file: Path) -> dict[str, Any]:
    try:
        text = read_bytes(file).decode("utf-8-sig")
        document = tomllib.loads(text)
    except UnicodeDecodeError:
        raise InputError("is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        at = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(at[1]) - 1].strip()[:_LONGEST_QUOTE] if at else ""
        cure = next((cure for mark, cure in _TOML_CURES if re.search(mark, line)), "Mend it.")
        raise InputError(f"is not valid TOML: {error}. {cure} {line}".rstrip()) from None
    version = document.get("format")
    if isinstance(version, int) and version > 1:
        raise InputError(f"format: is {version}, and this mcrisk reads format 1. Upgrade mcrisk.")
    return document


def _plants(layers: Layers) -> dict[str, Plant]:
    def plant_of(entries: Mapping[str, Entry]) -> Plant:
        return validated(
            Plant, nested(entries), lambda path: entries[path].place if path in entries else path
        )

    plants = {}
    with Problems() as problems:
        with problems.noted():
            plant_of(layers.shared)  # a bad value is a mistake even if every option overrides it
        for name in layers.options:
            with problems.noted():
                plants[name] = plant_of(layers.merged(name))
    return plants


def _built(option: str, plant: Plant, uncertain: tuple[Uncertain, ...]) -> frozenset[str]:
    replaced = {
        item.target.path
        for item in uncertain
        if option in item.options and not item.distribution.relative
    }
    return frozenset(
        name
        for name, table in COMPONENTS.items()
        if getattr(getattr(plant, name), table.size_key) or f"{name}.{table.size_key}" in replaced
    )


def _base_values(
    plant: Plant,
    entries: Mapping[str, Entry],
    drawn: set[str],
    wind: WindYears | None,
    curve: PowerCurve | None,
) -> dict[str, float]:
    """Every numeric path's value, with the defaults that depend on something else filled in."""
    base = {}
    for path, key in KEYS.items():
        if key.is_number:
            value = value_at(plant, path)
            unset = value is None or is_displaced(path, by=entries)
            base[path] = math.nan if unset else float(value)
    if curve is not None:
        base["wind.rated_kw"] = plant.wind.rated_kw or curve.rated_kw
        base["wind.cut_out_ms"] = plant.wind.cut_out_ms or curve.cut_out_ms
    if wind is not None:
        base["weather.height_m"] = wind.height_m
    # Left unset and not drawn, it follows each life's own min_soc.
    if plant.battery.initial_soc is None and "battery.initial_soc" in drawn:
        base["battery.initial_soc"] = plant.battery.min_soc
    return base


def _draws_without_base(study: Study) -> Iterator[str]:
    for item in study.uncertain:
        path = item.target.path
        table = "wind" if path.startswith("weather.") else path.split(".")[0]
        reached = [study.options[name] for name in item.options]
        applies = [option for option in reached if table not in COMPONENTS or table in option.built]
        if applies and not any(option.has(path) for option in applies):
            yield (
                f"{item.place}: has no base value, which a tornado and 'simulate' start from. "
                f"Give {path} a value in the study too."
            )
