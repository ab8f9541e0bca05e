"""A study file together with those that it extends."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mcrisk.errors import InputError, Problems, located
from mcrisk.study.checks.validation import validated
from mcrisk.study.layers import ONLY_OPTION, Layers, read_layers
from mcrisk.study.parsing import parse_study
from mcrisk.study.schema import Schema, is_under
from mcrisk.study.tables.operation import Remove
from mcrisk.study.tables.removal import unknown_components, without_components, without_targets

_LISTS = ("correlation", "target")


@dataclass
class Documents:
    """All files of a study, merged. A file's own content lies over that which it extends.

    Attributes:
        files: the study's own first.
        uncertain, sizing, removals: each file's table, the study's own last.
        schemas: as each of those files left it, since a later one can give a name another kind.
        lists: the `[[…]]` tables, from the last file that has any of that name.
        scenarios: by name, their values and the folder that file names in them start from.
    """

    files: list[Path] = field(default_factory=list)
    layers: Layers = field(default_factory=Layers)
    uncertain: list[Any] = field(default_factory=list)
    sizing: list[Any] = field(default_factory=list)
    removals: list[Remove] = field(default_factory=list)
    schemas: list[Schema] = field(default_factory=list)
    lists: dict[str, Any] = field(default_factory=lambda: {name: [] for name in _LISTS})
    scenarios: dict[str, tuple[dict[str, Any], Path]] = field(default_factory=dict)


def read_documents(file: Path, problems: Problems) -> Documents:
    chain = _chain(file)
    merged = Documents(files=list(chain))
    for source, document in reversed(chain.items()):
        merged.uncertain.append(document.pop("uncertain", {}))
        sizing = [document.pop("sizing")] if "sizing" in document else []
        lists = {name: document.pop(name) for name in _LISTS if name in document}
        scenarios = _scenarios_in(document.pop("scenarios", {}), problems)
        prefix = "" if source == file else f"in {source.name}, "
        inherited = replace(merged.layers)
        layers = read_layers(document, source.parent, inherited, problems, prefix)
        merged.layers.lay_over(layers)
        merged.schemas.append(layers.schema)
        merged.removals.append(remove := _taken_from(merged.layers, problems))
        problems.add(*(prefix + problem for problem in unknown_components(remove, inherited)))
        if remove.components:
            _forget_components(merged, remove.components)
        merged.sizing += sizing
        merged.scenarios |= {name: (values, source.parent) for name, values in scenarios.items()}
        if remove.targets:
            merged.lists["target"] = without_targets(merged.lists["target"], remove, problems)
        merged.lists |= lists
    merged.layers.options = merged.layers.options or {ONLY_OPTION: {}}
    return merged


def _taken_from(layers: Layers, problems: Problems) -> Remove:
    """A file's own `[remove]` acts once, on what that file inherits."""
    paths = [path for path in layers.shared if is_under(path, "remove")]
    entries = {path.removeprefix("remove."): layers.shared.pop(path) for path in paths}
    given = {key: entry.value for key, entry in entries.items() if key != "remove"}
    with problems.noted():
        return validated(Remove, given, lambda key: entries[key].place)
    return Remove()


def _forget_components(merged: Documents, names: list[str]) -> None:
    """A scenario or a range to size in would otherwise bring one back, without its costs."""
    merged.scenarios = {
        name: (left, folder)
        for name, (values, folder) in merged.scenarios.items()
        if (left := without_components(values, names))
    }
    for table in merged.sizing:
        if isinstance(table, dict) and table.get("vary"):
            table["vary"] = without_components(table["vary"], names)
    ranges = [
        table["vary"] for table in merged.sizing if isinstance(table, dict) and "vary" in table
    ]
    if ranges and not ranges[-1]:
        merged.sizing = []


def _chain(file: Path) -> dict[Path, dict[str, Any]]:
    chain = {file: parse_study(file)}
    while (name := chain[file].pop("extends", None)) is not None:
        if not isinstance(name, str):
            raise InputError('extends: must be one file name in quotes, such as "base.toml".')
        file = file.parent / name
        with located(f"extends: {file}"):
            document = parse_study(file)
            if any(file.samefile(other) for other in chain):
                raise InputError("ends up extending itself. Remove one extends.")
        chain[file] = document
    return chain


def _scenarios_in(table: Any, problems: Problems) -> dict[str, dict[str, Any]]:
    if not isinstance(table, dict) or not all(
        isinstance(values, dict) for values in table.values()
    ):
        problems.add("scenarios: must hold one table for each, such as [scenarios.high_tax].")
        return {}
    for name, values in table.items():
        if not name.strip() or not name.isprintable() or not values:
            problems.add(f"scenarios: give {name!r} a printable name and at least one value.")
    return table
