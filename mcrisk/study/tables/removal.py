"""`[remove]`: taking uncertain inputs and targets out. `layers` takes out the components."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from mcrisk.components import KINDS
from mcrisk.errors import InputError, Problems, located, suggest
from mcrisk.keys import Parts
from mcrisk.study.layers import Layers
from mcrisk.study.paths import KeyPath, split_path
from mcrisk.study.tables.operation import Remove
from mcrisk.study.tables.targets import Target, read_targets
from mcrisk.study.tables.uncertain import Uncertain


def without_inputs(
    inputs: Sequence[Uncertain],
    remove: Remove,
    options: Collection[str],
    layers: Layers,
    problems: Problems,
) -> list[Uncertain]:
    """Those that are removed no longer reach `options`. They stay listed, for correlations."""
    paths: list[KeyPath] = []
    for text in remove.uncertain or ():
        with problems.noted(), located(f"remove.uncertain, {text}"):
            paths.append(path := layers.key_path(split_path(text)))
            if not any(_is_meant(item, path) for item in inputs):
                names = [item.name for item in inputs]
                advice = suggest(text, names) if names else "Nothing is uncertain yet."
                problems.add(f"remove.uncertain: '{text}' is not uncertain. {advice}")

    def narrowed(item: Uncertain) -> Uncertain:
        is_gone = layers.schema.component_at(item.target.path) in (remove.components or ())
        if not (is_gone or any(_is_meant(item, path) for path in paths)):
            return item
        return replace(item, options=tuple(name for name in item.options if name not in options))

    return list(map(narrowed, inputs))


def unknown_components(remove: Remove, layers: Layers) -> Iterator[str]:
    known, kinds = sorted(layers.written), layers.schema.kinds
    for name in (name for name in remove.components or () if name not in known):
        if of_kind := [other for other in known if kinds[other].name == name]:
            advice = f"That is a kind, so name each: {', '.join(of_kind)}."
        elif known:
            advice = suggest(name, known)
        else:
            advice = "A file removes only from one that it extends, so delete the table instead."
        yield f"remove.components: there is no component '{name}' to remove. {advice}"


def without_components(table: Any, names: Collection[str], above: Parts = ()) -> Any:
    """Nested values by path, as a scenario has them, less those of some components."""
    if not isinstance(table, dict):
        return table
    kept = {}
    for text, value in table.items():
        try:
            parts = (*above, *((text,) if above == ("options",) else split_path(text)))
        except InputError:  # it is told where the table is read
            parts = (*above, text)
        inner = parts[2:] if parts[0] == "options" else parts
        name = inner[1:2] if inner[:1] == ("components",) else set(inner[:1]) & KINDS.keys()
        left = without_components(value, names, parts)
        if set(name).isdisjoint(names) and (left != {} or value == {}):
            kept[text] = left
    return kept


def without_targets(tables: Any, remove: Remove, problems: Problems) -> Any:
    """`tables` are as a file has them. If they hold a mistake, all stay, so that it is told."""
    mistakes = Problems()
    targets = read_targets(tables, True, mistakes)
    if mistakes.messages:
        return tables
    removed = removed_targets(targets, remove.targets or (), problems)
    return [
        table for table, target in zip(tables, targets, strict=True) if target.label not in removed
    ]


def removed_targets(
    targets: Sequence[Target], names: Iterable[str], problems: Problems
) -> set[str]:
    """Their labels."""
    labels: set[str] = set()
    for name in names:
        meant = {target.label for target in targets if name in (target.label, target.metric)}
        if not meant:
            advice = (
                suggest(name, [target.label for target in targets])
                if targets
                else "There are none."
            )
            problems.add(f"remove.targets: there is no target '{name}'. {advice}")
        labels |= meant
    return labels


def _is_meant(item: Uncertain, path: KeyPath) -> bool:
    return item.target.path == path.path and path.option in (None, item.target.option)
