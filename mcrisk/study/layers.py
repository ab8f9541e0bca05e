"""The shared tables, each option's own, and `--set`, as layers that are merged by path."""

import tomllib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

from mcrisk.arguments import argument
from mcrisk.errors import InputError, Problems, located
from mcrisk.limits import MOST_OPTIONS
from mcrisk.series.climate import BUNDLED
from mcrisk.study.keys import Parts
from mcrisk.study.paths import (
    Target,
    is_under,
    not_a_key,
    quoted,
    split_path,
    target_of,
    without_typos,
)
from mcrisk.study.schema import ALTERNATIVES, KEYS, TABLES

ONLY_OPTION = "base"


@dataclass(frozen=True)
class Entry:
    """A value, where it was written, and the folder that a file name in it starts from."""

    value: Any
    place: str
    folder: Path


@dataclass
class Layers:
    """Entries by path. An empty table is an entry too, since being there can mean something."""

    shared: dict[str, Entry] = field(default_factory=dict)
    options: dict[str, dict[str, Entry]] = field(default_factory=dict)
    # pandas objects that were given in place of files, by the name that stands for each
    frames: dict[str, Any] = field(default_factory=dict)

    def merged(self, option: str) -> dict[str, Entry]:
        return _laid_over(self.shared, self.options[option])

    def lay_over(self, above: "Layers") -> None:
        self.shared = _laid_over(self.shared, above.shared)
        for name, own in above.options.items():
            self.options[name] = _laid_over(self.options.get(name, {}), own)

    def refuse_if_overridden(self, path: str, ways_out: str) -> None:
        """A shared value must not replace what options set for themselves, nor pass them by."""
        names = [
            name for name, own in self.options.items() if path in own or is_displaced(path, by=own)
        ]
        if names:
            raise InputError(
                f"option {', '.join(map(repr, names))} overrides this path. "
                f"Name one option, as {Target(path, names[0])}, or {ways_out}."
            )


def read_layers(
    document: Mapping[str, Any], folder: Path, problems: Problems, prefix: str
) -> Layers:
    """Split one file's tables of values. What is wrong is noted and left out.

    `prefix` goes in front of each place, to name a file other than the study's own.
    """
    options = document.get("options", {})
    if not isinstance(options, dict):
        raise InputError("options: must hold one table for each option, such as [options.hybrid].")
    if len(options) > MOST_OPTIONS:
        raise InputError(
            f"options: has {len(options):,}, and the limit is {MOST_OPTIONS}. Split the study."
        )
    layers = Layers(options={name: {} for name in options})
    for parts, value in _leaves(document):
        if parts[0] == "options" and len(parts) < 3 and value == {}:
            continue
        # A typo is noted once, and then read as what was meant, so that it brings on no others.
        meant = without_typos(parts)
        wrong_up_to = next((n + 1 for n, part in enumerate(parts) if part != meant[n]), 0)
        if wrong_up_to:
            with problems.noted(), located(prefix + ".".join(map(quoted, parts[:wrong_up_to]))):
                target_of(parts, list(layers.options))
        place = prefix + ".".join(map(quoted, parts))
        with (Problems() if wrong_up_to else problems).noted(), located(place):
            target = _target_for(value, meant, layers)
            if not wrong_up_to or target.path not in _layer_of(layers, target):
                _layer_of(layers, target)[target.path] = Entry(value, place, folder)
    for name in layers.options:
        if not name.strip() or not name.isprintable():
            problems.add(f"options.{quoted(name)}: give this option a printable name.")
    _drop_rivals(layers, problems)
    return layers


def apply_settings(
    layers: Layers, settings: Mapping[str, Any], problems: Problems, folder: Path | None = None
) -> dict[Target, Any]:
    """Lay `--set` over the file, and return what was set. Text is read as a TOML value.

    With a `folder`, the settings are a scenario's, from a file there.
    """
    flag = f"{argument('settings')} " if folder is None else ""
    changes = Layers(options={name: {} for name in layers.options})
    applied = {}
    for text, given in settings.items():
        with problems.noted():
            with located(f"{flag}{text}"):
                parts = split_path(text)
                value = _as_value(given, target_of(parts, list(layers.options)).path, layers)
            for leaf, leaf_value in _leaves({"": value}):
                full = parts + leaf[1:]
                with located(f"{flag}{'.'.join(map(quoted, full))}"):
                    target = _target_for(leaf_value, full, layers)
                    if target.option is None:
                        layers.refuse_if_overridden(target.path, "change the study file")
                _layer_of(changes, target)[target.path] = Entry(
                    leaf_value, f"{flag}{target}", folder or Path()
                )
                applied[target] = leaf_value
    _drop_rivals(changes, problems)
    layers.lay_over(changes)
    return applied


def nested(entries: Mapping[str, Entry]) -> dict[str, Any]:
    """The entries as tables within tables, with file names made whole."""
    document: dict[str, Any] = {}
    for path, entry in sorted(entries.items()):
        *tables, name = path.split(".")
        table = document
        for part in tables:
            table = table.setdefault(part, {})
        table[name] = {} if entry.value == {} else _with_folder(path, entry)
    return document


def is_displaced(path: str, by: Collection[str]) -> bool:
    """Whether the paths `by` choose an alternative to `path`."""
    return any(_chooses(by, rival) for rival in _rivals_of(path))


@cache
def _rivals_of(path: str) -> list[tuple[str, ...]]:
    def holds(group: tuple[str, ...]) -> bool:
        return any(is_under(path, member) for member in group)

    return [
        group
        for groups in ALTERNATIVES
        if any(map(holds, groups))
        for group in groups
        if not holds(group)
    ]


def _chooses(paths: Collection[str], group: tuple[str, ...]) -> bool:
    return any(is_under(path, group[0]) for path in paths)


def _laid_over(below: Mapping[str, Entry], above: Mapping[str, Entry]) -> dict[str, Entry]:
    kept = {path: entry for path, entry in below.items() if not is_displaced(path, by=above)}
    return kept | dict(above)


def _drop_rivals(layers: Layers, problems: Problems) -> None:
    for layer in (layers.shared, *layers.options.values()):
        for groups in ALTERNATIVES:
            chosen = [group[0] for group in groups if _chooses(layer, group)]
            if len(chosen) > 1:
                place = next(
                    entry.place for path, entry in layer.items() if is_under(path, chosen[0])
                )
                problems.add(f"{place}: {' and '.join(chosen)} are alternatives. Keep only one.")
                for path in [path for path in layer if is_displaced(path, by=chosen[:1])]:
                    del layer[path]


def _target_for(value: Any, parts: Parts, layers: Layers) -> Target:
    target = target_of(parts, list(layers.options))
    if target.path in TABLES and value != {}:
        raise InputError(not_a_key(target.path))
    return target


def _layer_of(layers: Layers, target: Target) -> dict[str, Entry]:
    return layers.shared if target.option is None else layers.options[target.option]


def _leaves(table: Mapping[str, Any], above: Parts = ()) -> Iterator[tuple[Parts, Any]]:
    for name, value in table.items():
        if isinstance(value, dict) and value:
            yield from _leaves(value, (*above, name))
        else:
            yield (*above, name), value


def _as_value(given: Any, path: str, layers: Layers) -> Any:
    if not isinstance(given, str):
        return _plain(given, layers)
    try:
        value = tomllib.loads(f"value = {given}")["value"]
    except tomllib.TOMLDecodeError:
        return given
    takes_text = path not in TABLES and KEYS[path].takes_text
    return given if takes_text and not isinstance(value, str | list) else value


def _plain(given: Any, layers: Layers) -> Any:
    """A value from Python, in the types that TOML has."""
    if isinstance(given, Mapping):
        return {name: _plain(value, layers) for name, value in given.items()}
    if isinstance(given, list | tuple):
        return [_plain(value, layers) for value in given]
    if hasattr(given, "iloc"):
        name = f"pandas {type(given).__name__} {len(layers.frames) + 1}"
        layers.frames[name] = given
        return name
    if hasattr(given, "tolist"):  # numpy's numbers and arrays
        return given.tolist()
    if isinstance(given, Decimal | Fraction):
        return float(given)
    return str(given) if isinstance(given, Path) else given


def _with_folder(path: str, entry: Entry) -> Any:
    if path not in KEYS or KEYS[path].fact("unit") != "file":
        return entry.value

    def whole(name: Any) -> Any:
        is_bundled = path == "weather.climate" and isinstance(name, str) and name in BUNDLED
        return str(entry.folder / name) if isinstance(name, str) and not is_bundled else name

    return list(map(whole, entry.value)) if isinstance(entry.value, list) else whole(entry.value)


def as_settings(table: Mapping[str, Any]) -> dict[str, Any]:
    """Nested tables by path, as `--set` takes them. A path may also stand in quotes."""
    return {
        ".".join([first, *map(quoted, rest)]): value for (first, *rest), value in _leaves(table)
    }
