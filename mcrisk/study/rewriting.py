"""A study as one file again, with variants of its options added to it."""

import json
import os
from collections.abc import Collection, Iterator, Mapping
from itertools import combinations, count, product
from pathlib import Path
from typing import Any

from mcrisk.series.climate import BUNDLED
from mcrisk.study.layers import Entry, nested
from mcrisk.study.model import Study
from mcrisk.study.paths import KeyPath
from mcrisk.study.quoting import quoted
from mcrisk.study.tables.uncertain import Uncertain


def unused_name(taken: Collection[str], wanted: str) -> str:
    names = (wanted if n == 1 else f"{wanted}_{n}" for n in count(1))
    return next(name for name in names if name not in taken)


def with_options(
    study: Study, added: Mapping[str, tuple[Study, str]], folder: Path
) -> tuple[str, list[str]]:
    """TOML to be saved in `folder`, and what it could not hold.

    It is `study` without its scenarios and sizing, and with an option of a variant under each name
    in `added`. It stands alone, with no `extends`, so that it stays as it was sized.
    """
    schema = study.schema
    written_anywhere = set(study.layers.shared).union(*study.layers.options.values())
    lost = [f"the data given as {frame}" for frame in study.layers.frames]

    def lines_of(entries: Mapping[str, Entry]) -> list[str]:
        """Components keep their order, which is that of dispatch."""
        moved = {path: _moved(path, entry, folder, study) for path, entry in entries.items()}
        document = nested(moved, schema)
        for part, table in document.get("components", {}).items():
            if (prefix := schema.prefixes[part]) in entries or prefix not in written_anywhere:
                document["components"][part] = {"kind": schema.kinds[part].name, **table}
        return sorted(_assignments(document), key=lambda line: "." in line.partition("=")[0])

    originals = {name: option for name, (_, option) in added.items()}
    tables = [lines_of(study.layers.shared | _set_for_copies(study, originals))]
    new = {name: variant.layers.options[option] for name, (variant, option) in added.items()}
    for written, entries in {**study.layers.options, **new}.items():
        tables.append([f"[options.{quoted(written)}]", *lines_of(entries)])

    reached = {
        name: {item.name for item in variant.uncertain if option in item.options}
        for name, (variant, option) in added.items()
    }
    inputs: dict[str, Uncertain] = {}
    copies: dict[str, list[str]] = {}
    # An option's own input comes first, since it wins over a shared one.
    for item in sorted(study.uncertain, key=lambda item: item.target.option is None):
        options = [*item.options, *(name for name in added if item.name in reached[name])]
        reaches_all = len(options) == len(study.options) + len(added) or item.distribution.relative
        is_shared = item.target.option is None and reaches_all
        copies[item.name] = []
        for copy in (
            [item.name] if is_shared else [str(KeyPath(item.target.path, o)) for o in options]
        ):
            if inputs.setdefault(copy, item) is item:
                copies[item.name].append(copy)
            elif inputs[copy].distribution.relative:
                lost.append(f"the shared distribution under {copy}")
    tables.append(["[uncertain]"])
    for copy, item in inputs.items():
        given = {"dist": item.distribution.dist} | item.distribution.model_dump(exclude_unset=True)
        tables[-1].append(f"{_toml(copy)} = {_toml(given)}")
    for pair, rank in _ranks(study, copies):
        tables.append(["[[correlation]]", *_assignments({"between": list(pair), "rank": rank})])
    for goal in study.targets:
        tables.append(["[[target]]", *_assignments(goal.model_dump(exclude_unset=True))])
    return "\n\n".join("\n".join(lines) for lines in tables) + "\n", lost


def _set_for_copies(study: Study, originals: Mapping[str, str]) -> dict[str, Entry]:
    """What an event sets for one option, it sets for that option's copy too."""
    entries = {}
    for name, event in study.events.items():
        if event.set:
            targets = [(study.key_path(text), value) for text, value in event.set.items()]
            further = {
                str(KeyPath(target.path, copy)): value
                for copy, option in originals.items()
                for target, value in targets
                if target.option == option
            }
            path = f"events.{name}.set"
            entries[path] = Entry(event.set | further, path, Path())
    return entries


def _ranks(
    study: Study, copies: Mapping[str, list[str]]
) -> Iterator[tuple[tuple[str, ...], float]]:
    """Copies of one input have rank 1, so that their options still meet the same draws."""
    for names in copies.values():
        yield from ((pair, 1.0) for pair in combinations(names, 2))
    for group in study.correlated:
        for names_of_pair, rank in group.ranks.items():
            each = (copies.get(name, [name]) for name in names_of_pair)
            yield from ((pair, rank) for pair in product(*each))


def _moved(path: str, entry: Entry, folder: Path, study: Study) -> Entry:
    """With its file names starting from `folder`."""
    if not study.schema.is_file(path):
        return entry

    def moved(name: str) -> str:
        if name in study.layers.frames or (path == "weather.climate" and name in BUNDLED):
            return name
        file = study.working_folder / entry.folder / name
        file = file.parent.resolve() / file.name
        try:
            return Path(os.path.relpath(file, folder.resolve())).as_posix()
        except ValueError:  # on another drive
            return file.as_posix()

    value = list(map(moved, entry.value)) if isinstance(entry.value, list) else moved(entry.value)
    return Entry(value, entry.place, Path())


def _assignments(table: Mapping[str, Any], above: str = "") -> Iterator[str]:
    for name, value in table.items():
        if isinstance(value, dict) and value:
            yield from _assignments(value, f"{above}{quoted(name)}.")
        elif value is not None:
            yield f"{above}{quoted(name)} = {_toml(value)}"


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_assignments(value))} }}" if value else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    # JSON writes text, numbers and booleans as TOML does, but leaves DEL bare.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
