"""The shared tables, each option's own, and `--set`, as layers that are merged by path."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from mcrisk.arguments import argument
from mcrisk.components import KINDS
from mcrisk.errors import InputError, Problems, located
from mcrisk.keys import Parts, leaves_of
from mcrisk.limits import MOST_OPTIONS
from mcrisk.series.climate import BUNDLED
from mcrisk.study.naming import as_keys, with_components, with_named_tables
from mcrisk.study.paths import (
    KeyPath,
    for_several,
    key_path,
    not_a_key,
    split_path,
    without_typos,
)
from mcrisk.study.quoting import joined_path, quoted
from mcrisk.study.schema import Schema, is_under, schema_of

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
    schema: Schema = field(default_factory=schema_of)
    # The components that any layer has had a table for, even if it was removed since.
    written: frozenset[str] = frozenset()

    def key_path(self, parts: Parts) -> KeyPath:
        return key_path(parts, list(self.options), self.schema)

    @property
    def components(self) -> frozenset[str]:
        """Those that any layer has a table for."""
        paths = (path for layer in (self.shared, *self.options.values()) for path in layer)
        return frozenset(filter(None, map(self.schema.component_at, paths)))

    def merged(self, option: str) -> dict[str, Entry]:
        return _laid_over(self.shared, self.options[option], self.schema)

    def lay_over(self, above: "Layers") -> None:
        self.schema = schema = above.schema
        self.written |= above.components
        self.shared = _laid_over(self.shared, above.shared, schema)
        for name in self.options | above.options:
            kept = _without_removed(self.options.get(name, {}), above.shared, schema)
            self.options[name] = _laid_over(kept, above.options.get(name, {}), schema)

    def refuse_if_overridden(self, path: str, ways_out: str) -> None:
        """A shared value must not replace what options set for themselves, nor pass them by."""
        names = [
            name
            for name, entries in self.options.items()
            if path in entries or self.schema.is_displaced(path, by=entries)
        ]
        if names:
            raise InputError(
                f"option {', '.join(map(repr, names))} overrides this path. "
                f"Name one option, as {KeyPath(path, names[0])}, or {ways_out}."
            )


def read_layers(
    document: Mapping[str, Any], folder: Path, below: Layers, problems: Problems, prefix: str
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
    of_names = Problems()
    removed = dict(leaves_of(document)).get(("remove", "components"))
    in_use = [name for name in below.components if name not in _as_list(removed)]
    schema = with_components(below.schema, in_use, leaves_of(document), of_names, prefix)
    schema = with_named_tables(schema, leaves_of(document), of_names, prefix)
    leaves = list(as_keys(leaves_of(document), schema, of_names, prefix))
    problems.add(*of_names.messages)
    layers = Layers(options={name: {} for name in options}, schema=schema)
    for parts, value in leaves:
        if parts[0] == "options" and len(parts) < 3 and value == {}:
            continue
        # A typo is noted once, and then read as what was meant, so that it brings on no others.
        meant = without_typos(parts, schema)
        wrong_up_to = next((n + 1 for n, part in enumerate(parts) if part != meant[n]), 0)
        if wrong_up_to:
            with problems.noted(), located(prefix + ".".join(map(quoted, parts[:wrong_up_to]))):
                layers.key_path(parts)
        place = prefix + ".".join(map(quoted, parts))
        with (Problems() if wrong_up_to else problems).noted(), located(place):
            target = _target_for(value, meant, layers)
            if not wrong_up_to or target.path not in _layer_of(layers, target):
                _layer_of(layers, target)[target.path] = Entry(value, place, folder)
    for name in layers.options:
        if not name.strip() or not name.isprintable():
            problems.add(f"options.{quoted(name)}: give this option a printable name.")
    _drop_rivals(layers, problems)
    if of_names.messages:  # all that names such a component would be refused as well
        raise InputError(*problems.messages)
    return layers


def apply_settings(
    layers: Layers, settings: Mapping[str, Any], problems: Problems, folder: Path | None = None
) -> dict[KeyPath, Any]:
    """Lay `--set` over the file, and return what was set. Text is read as a TOML value.

    With a `folder`, the settings are a scenario's, from a file there.
    """
    flag = f"{argument('settings')} " if folder is None else ""
    leaves: list[tuple[Parts, Any, Any]] = []
    for text, given in settings.items():
        with problems.noted(), located(f"{flag}{text}"):
            parts, value = split_path(text), _as_value(given, layers)
            for whole, leaf in leaves_of({parts[-1]: value}, parts[:-1]):
                leaves.append((whole, leaf, given if whole == parts else None))
    texts = {parts: given for parts, _, given in leaves if isinstance(given, str)}
    values = [(parts, leaf) for parts, leaf, _ in leaves]
    schema = with_components(layers.schema, layers.components, values, problems, flag)
    layers.schema = schema = with_named_tables(schema, values, problems, flag, refuses_typos=True)
    changes = Layers(options={name: {} for name in layers.options}, schema=schema)
    applied, removed = {}, _names_in(layers.shared.get("remove.components"))
    for parts, value in as_keys(values, schema, problems, flag):
        with problems.noted(), located(f"{flag}{'.'.join(map(quoted, parts))}"):
            target = _target_for(value, parts, layers)
            if (name := schema.component_at(target.path)) in removed:
                raise InputError(f"'{name}' is removed by a setting. Keep only one of the two.")
            key = schema.keys.get(target.path)
            if key and key.takes_text and not isinstance(value, str | list):
                value = texts.get(parts, value)  # a name such as 2024 needs no quotes
            if target.option is None and key and not is_under(target.path, "remove"):
                layers.refuse_if_overridden(target.path, "change the study file")
            entry = Entry(value, f"{flag}{target}", folder or Path())
            _layer_of(changes, target)[target.path], applied[target] = entry, value
    _drop_rivals(changes, problems)
    layers.lay_over(changes)
    return applied


def nested(entries: Mapping[str, Entry], schema: Schema) -> dict[str, Any]:
    """The entries as tables within tables, in the order written, with file names made whole."""
    document: dict[str, Any] = {}
    for path, entry in entries.items():
        *tables, name = path.split(".")
        table = document
        for part in tables:
            table = table.setdefault(part, {})
        table.setdefault(name, {} if entry.value == {} else _with_folder(path, entry, schema))
    return document


def _laid_over(
    below: Mapping[str, Entry], above: Mapping[str, Entry], schema: Schema
) -> dict[str, Entry]:
    kept = _without_removed(below, above, schema)
    merged = {path: kept[path] for path in kept if not schema.is_displaced(path, by=above)}
    for path, entry in above.items():
        if path in merged and is_under(path, "remove"):  # what is removed stays so
            both = [*_names_in(merged[path]), *_names_in(entry)]
            entry = replace(entry, value=both) if isinstance(entry.value, list) else entry
        merged[path] = entry
    return merged


def _without_removed(
    entries: Mapping[str, Entry], above: Mapping[str, Entry], schema: Schema
) -> dict[str, Entry]:
    removed = _names_in(above.get("remove.components"))
    return {path: entries[path] for path in entries if schema.component_at(path) not in removed}


def _names_in(entry: Entry | None) -> list[Any]:
    return _as_list(entry and entry.value)


def _as_list(value: Any) -> list[Any]:
    """Anything else is refused where it is validated."""
    return value if isinstance(value, list) else []


def _drop_rivals(layers: Layers, problems: Problems) -> None:
    for layer in (layers.shared, *layers.options.values()):
        for groups in layers.schema.alternatives:
            places = {
                group[0]: entry.place
                for group in groups
                for path, entry in layer.items()
                if is_under(path, group[0])
            }
            if len(chosen := list(places)) > 1:
                problems.add(
                    f"{places[chosen[0]]}: {' and '.join(chosen)} are alternatives. Keep only one."
                )
                for path in [p for p in layer if layers.schema.is_displaced(p, by=chosen[:1])]:
                    del layer[path]


def _target_for(value: Any, parts: Parts, layers: Layers) -> KeyPath:
    target = layers.key_path(parts)
    if target.path in KINDS and isinstance(value, list):
        raise InputError(f"must be one table, not a list. {for_several(target.path, 'NAME')}")
    if target.path in layers.schema.tables and value != {}:
        raise InputError(not_a_key(target.path, layers.schema))
    return target


def _layer_of(layers: Layers, target: KeyPath) -> dict[str, Entry]:
    return layers.shared if target.option is None else layers.options[target.option]


def _as_value(given: Any, layers: Layers) -> Any:
    if not isinstance(given, str):
        return _plain(given, layers)
    try:
        return tomllib.loads(f"value = {given}")["value"]
    except tomllib.TOMLDecodeError:
        return given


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


def _with_folder(path: str, entry: Entry, schema: Schema) -> Any:
    if not schema.is_file(path):
        return entry.value

    def whole(name: Any) -> Any:
        is_bundled = path == "weather.climate" and isinstance(name, str) and name in BUNDLED
        return str(entry.folder / name) if isinstance(name, str) and not is_bundled else name

    return list(map(whole, entry.value)) if isinstance(entry.value, list) else whole(entry.value)


def as_settings(table: Mapping[str, Any]) -> dict[str, Any]:
    """Nested tables by path, as `--set` takes them. A path may also stand in quotes."""
    return {joined_path(parts): value for parts, value in leaves_of(table)}
