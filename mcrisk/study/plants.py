"""From an option's entries to its tables, its components and its base values."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from pydantic import ValidationError

from mcrisk.components.base import AUTO, IS_CYCLED
from mcrisk.components.component import Component
from mcrisk.keys import Table
from mcrisk.study.checks.validation import findings
from mcrisk.study.layers import Entry, nested
from mcrisk.study.option import Option
from mcrisk.study.schema import Plant, Schema, WholePlant
from mcrisk.study.sources import LoadYears
from mcrisk.study.tables.uncertain import Uncertain
from mcrisk.timebase import HOURS_PER_YEAR

_IS_CYCLED = {"load_following": 0.0, "cycle_charging": 1.0, AUTO: math.nan}  # until it is chosen


def plant_of(entries: Mapping[str, Entry], schema: Schema) -> tuple[Plant, dict[str, str]]:
    """With defaults in place of bad values. Also the problem with each of those, by its path."""
    document, problems = nested(entries, schema), dict[str, str]()

    def checked(table: type[Table], content: dict[str, Any], above: str) -> Any:
        try:
            return table.model_validate(content)
        except ValidationError as error:
            worded = findings(table, error, lambda path: entries[above + path].place)
            problems.update({above + path: problem for path, problem in worded.items()})

    named = document.pop("components", {})
    components = {
        name: checked(
            kind.table, named.get(name) or document.pop(name, {}), f"{schema.prefixes[name]}."
        )
        for name, kind in schema.kinds.items()
    }
    plant = checked(WholePlant, document | {"components": components}, "")
    if not problems:
        return plant, {}
    plant, further = plant_of(
        {p: entry for p, entry in entries.items() if p not in problems}, schema
    )
    return plant, problems | further


def base_values(plant: Plant, schema: Schema, written: Collection[str]) -> dict[str, float]:
    """By numeric path. NaN where a key is not set, or `written` holds an alternative to it."""
    values = schema.values_of(plant)
    return {IS_CYCLED: _IS_CYCLED[plant.dispatch.strategy]} | {
        path: math.nan
        if values[path] is None or schema.is_displaced(path, by=written)
        else float(values[path])
        for path in schema.numeric_paths
    }


def option_of(
    name: str, plant: Plant, schema: Schema, written: Sequence[str], inputs: Iterable[Uncertain]
) -> Option:
    """Before any file is read. `written` holds the paths that it is given, in their order."""
    reaching = [item for item in inputs if name in item.options]
    replaced = frozenset(item.target.path for item in reaching if not item.distribution.relative)
    # A component stands where its kind is given, so a shared value for it changes no turn.
    declared = {part for part, _ in schema.named if schema.prefixes[part] in written}
    placing = (p for p in written if p in schema.tables or schema.component_at(p) not in declared)
    in_order = dict.fromkeys([*filter(None, map(schema.component_at, placing)), *schema.kinds])
    base = base_values(plant, schema, written)
    components = {
        part: Component(part, schema.kinds[part], plant.components[part])
        for part in in_order
        if base[schema.size_path(part)] or schema.size_path(part) in replaced
    }
    drawn = frozenset(item.target.path for item in reaching)
    return Option(name, plant, schema, base, components, drawn, replaced, _unread_load(plant.years))


def _unread_load(years: int) -> LoadYears:
    """Stands in while the rest is checked. It is zero, so that no warning rests on it."""
    return LoadYears(False, "not read", lambda _shaping: np.zeros((years, HOURS_PER_YEAR)))
