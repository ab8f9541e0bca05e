"""Reading `[uncertain]`, and how `--set` pins a path in it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from mcrisk.errors import InputError, Problems, located, suggest
from mcrisk.study.distributions import DISTRIBUTIONS, Distribution
from mcrisk.study.keys import Parts
from mcrisk.study.layers import Layers, is_displaced
from mcrisk.study.paths import Target, not_a_key, quoted, split_path, target_of
from mcrisk.study.schema import KEYS
from mcrisk.study.validation import validated


@dataclass(frozen=True)
class Uncertain:
    """One uncertain input, and the options that its draws reach."""

    target: Target
    distribution: Distribution
    options: tuple[str, ...]

    @property
    def name(self) -> str:
        return str(self.target)

    @property
    def place(self) -> str:
        return f"[uncertain] {self.name}"


def read_uncertain(tables: list[Any], layers: Layers, problems: Problems) -> list[Uncertain]:
    """The inputs in the order in which they act: replacements first, the shared ahead of own.

    A later table's entry takes the place of an earlier table's for the same path.
    """
    if not all(isinstance(table, dict) for table in tables):
        raise InputError("uncertain: must be a table, headed [uncertain].")
    found: dict[Target, Uncertain] = {}
    for table in tables:
        own: dict[Target, Uncertain] = {}
        for text, content in _specifications(table):
            with problems.noted():
                uncertain = _read_one(text, content, layers)
                if own.setdefault(uncertain.target, uncertain) is not uncertain:
                    raise InputError(f"{uncertain.place}: is given twice. Keep one.")
        found |= own

    def order(item: Uncertain) -> tuple[bool, bool, str]:
        return item.distribution.relative, item.target.option is not None, item.name

    return sorted(found.values(), key=order)


def pin(
    inputs: list[Uncertain], pinned: Collection[Target], notices: list[str]
) -> tuple[Uncertain, ...]:
    """Take the draws off each option in which `--set` gives the path or an alternative to it."""
    kept = []
    for item in inputs:
        path, options = item.target.path, set(item.options)
        for target in pinned:
            same = target.path == path and not item.distribution.relative
            if same or is_displaced(path, by=[target.path]):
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


def _read_one(text: str, content: Any, layers: Layers) -> Uncertain:
    place = f"[uncertain] {text}"
    with located(place):
        target = target_of(split_path(text), list(layers.options))
        if target.path not in KEYS:
            raise InputError(not_a_key(target.path))
        if not KEYS[target.path].holds(float):
            raise InputError(
                "only a real number can be uncertain. To compare whole numbers or other "
                "choices, make an option of each."
            )
        if KEYS[target.path].fact("role") in ("reading", "analysis"):
            raise InputError("is the same in every life, and so cannot be uncertain. Remove it.")
        kind = content.get("dist") if isinstance(content, dict) else None
        if not isinstance(kind, str):
            raise InputError(
                'needs a distribution, such as { dist = "uniform", low = 1, high = 2 }.'
            )
        if kind not in DISTRIBUTIONS:
            raise InputError(f"unknown dist '{kind}'. {suggest(kind, DISTRIBUTIONS)}")
    distribution = validated(
        DISTRIBUTIONS[kind], content, lambda key: f"{place}, {key}" if key else place
    )
    if target.option is None and not distribution.relative:
        with located(place):
            layers.refuse_if_overridden(
                target.path, "add relative = true to multiply each option's own value"
            )
    reached = tuple(layers.options) if target.option is None else (target.option,)
    return Uncertain(target, distribution, reached)
