"""Reading `[uncertain]`, and how `--set` pins a path in it."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mcrisk.errors import InputError, Problems, located, suggest
from mcrisk.keys import Parts
from mcrisk.series.reading.options import ReadOptions
from mcrisk.study.checks.validation import validated
from mcrisk.study.layers import Layers
from mcrisk.study.paths import KeyPath, not_a_key, split_path
from mcrisk.study.quoting import quoted
from mcrisk.study.schema import Schema
from mcrisk.study.sources import Sources
from mcrisk.study.tables.distributions import DISTRIBUTIONS, Data, Distribution


@dataclass(frozen=True)
class Uncertain:
    """One uncertain input, and the options that its draws reach."""

    target: KeyPath
    distribution: Distribution
    options: tuple[str, ...]

    @property
    def name(self) -> str:
        return str(self.target)

    @property
    def place(self) -> str:
        return f"[uncertain] {self.name}"


def read_uncertain(
    table: Any, layers: Layers, folder: Path, sources: Sources, problems: Problems
) -> list[Uncertain]:
    """One file's inputs. `folder` is that file's."""
    if not isinstance(table, dict):
        raise InputError("uncertain: must be a table, headed [uncertain].")
    inputs: dict[KeyPath, Uncertain] = {}
    for text, content in _specifications(table):
        with problems.noted():
            uncertain = _read_one(text, content, layers, folder, sources)
            if inputs.setdefault(uncertain.target, uncertain) is not uncertain:
                raise InputError(f"{uncertain.place}: is given twice. Keep one.")
    return list(inputs.values())


def in_acting_order(inputs: Iterable[Uncertain]) -> list[Uncertain]:
    """Replacements first, the shared ahead of an option's. Of two for a path, the later holds."""
    return sorted(
        {item.target: item for item in inputs}.values(),
        key=lambda item: (item.distribution.relative, item.target.option is not None, item.name),
    )


def is_overridden(item: Uncertain, layers: Layers, problems: Problems) -> bool:
    """Whether it would replace what an option sets for itself, which is noted as a problem."""
    if item.target.option is not None or item.distribution.relative:
        return False
    reached = replace(layers, options={name: layers.options[name] for name in item.options})
    with problems.noted(), located(item.place):
        cure = "add relative = true to multiply each option's own value"
        reached.refuse_if_overridden(item.target.path, cure)
        return False
    return True


def pin(
    inputs: list[Uncertain], pinned: Collection[KeyPath], schema: Schema, notices: list[str]
) -> tuple[Uncertain, ...]:
    """Take the draws off each option in which `--set` gives the path or an alternative to it."""
    kept = []
    for item in inputs:
        path, options = item.target.path, set(item.options)
        for target in pinned:
            same = target.path == path and not item.distribution.relative
            if same or schema.is_displaced(path, by=[target.path]):
                options -= options if target.option is None else {target.option}
        if options != set(item.options):
            where = f" for {', '.join(sorted(set(item.options) - options))}" if options else ""
            notices.append(f"Setting {item.name}{where} pins it, so its distribution is dropped.")
        if options:
            kept.append(replace(item, options=tuple(n for n in item.options if n in options)))
    return tuple(kept)


def _specifications(table: Mapping[str, Any], above: Parts = ()) -> Iterator[tuple[str, Any]]:
    """Each path with its distribution. Without quotes, TOML nests a path as tables."""
    for name, content in table.items():
        nests = isinstance(content, dict) and any(isinstance(v, dict) for v in content.values())
        parts = (*above, quoted(name) if above == ("options",) else name)
        if nests and "dist" not in content:
            yield from _specifications(content, parts)
        else:
            yield ".".join(parts), content


def _read_one(text: str, content: Any, layers: Layers, folder: Path, sources: Sources) -> Uncertain:
    place = f"[uncertain] {text}"
    with located(place):
        target = layers.key_path(split_path(text))
        keys = layers.schema.keys
        if target.path not in keys:
            raise InputError(not_a_key(target.path, layers.schema))
        is_whole = keys[target.path].holds(int)
        if not (keys[target.path].holds(float) or layers.schema.is_count(target.path)):
            raise InputError(
                "only a real number, a component's whole number or a farm's shift can be "
                "uncertain. To compare other choices, make an option of each."
            )
        if keys[target.path].fact("role") in ("reading", "analysis"):
            raise InputError("is the same in every life, and so cannot be uncertain. Remove it.")
        kind = content.get("dist") if isinstance(content, dict) else None
        if not isinstance(kind, str):
            raise InputError(
                'needs a distribution, such as { dist = "uniform", low = 1, high = 2 }.'
            )
        if kind not in DISTRIBUTIONS:
            raise InputError(f"unknown dist '{kind}'. {suggest(kind, DISTRIBUTIONS)}")
        if is_whole and kind not in ("choice", "data"):
            raise InputError(
                f"is a whole number, and a {kind} distribution draws fractions. List its values, "
                'such as { dist = "choice", values = [2, 3, 4] }.'
            )
    distribution = validated(
        DISTRIBUTIONS[kind], content, lambda key: f"{place}, {key}" if key else place
    )
    if isinstance(distribution, Data) and distribution.file:
        with located(place):
            distribution = _with_values(distribution, folder / distribution.file, sources)
    if is_whole and (fractions := [one for one in dict(distribution)["values"] if one % 1]):
        raise InputError(f"{place}, values: must be whole numbers, not {fractions[0]}.")
    reached = tuple(layers.options) if target.option is None else (target.option,)
    return Uncertain(target, distribution, reached)


def _with_values(data: Data, file: Path, sources: Sources) -> Data:
    """As if the file's numbers were written in the study."""
    options = ReadOptions("load", data.column, sheet=data.sheet, decimal=data.decimal, table="")
    with located(str(file)):
        values = sources.column(file, options).tolist()
    kept = data.model_dump(include=set(Distribution.model_fields), exclude_unset=True)
    return validated(Data, kept | {"values": values}, lambda _: f"{file}, column '{data.column}'")
