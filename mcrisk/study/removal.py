"""`[remove]`: taking uncertain inputs and targets out. `layers` takes out the components."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from mcrisk.errors import Problems, located, suggest
from mcrisk.study.layers import Layers
from mcrisk.study.operation_tables import Remove
from mcrisk.study.paths import KeyPath, split_path
from mcrisk.study.targets import Target, read_targets
from mcrisk.study.uncertain import Uncertain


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
    for name in remove.components or ():
        if name not in layers.schema.kinds:
            advice = suggest(name, layers.schema.kinds)
            yield f"remove.components: there is no component '{name}'. {advice}"


def without_targets(tables: Any, remove: Remove, problems: Problems) -> Any:
    """`tables` are as a file has them. If they hold a mistake, all stay, so that it is told."""
    mistakes = Problems()
    targets = read_targets(tables, True, mistakes)
    if mistakes.found:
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
