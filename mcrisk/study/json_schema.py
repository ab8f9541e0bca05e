"""The study file's JSON Schema, from the same declarations that check it."""

from collections.abc import Callable
from typing import Any

from mcrisk.study.correlation import Correlation
from mcrisk.study.distributions import DISTRIBUTIONS
from mcrisk.study.schema import TABLES, Plant, is_basis
from mcrisk.study.sizing import Range, SizingTable
from mcrisk.study.targets import Goal

_DIALECT = "https://json-schema.org/draft/2020-12/schema"
_NOT_FOR_EDITORS = ("title", "unit", "role", "unset")


def json_schema() -> dict[str, Any]:
    """It holds each key's type and limits. Rules between keys are left to `mcrisk check`."""
    plant = Plant.model_json_schema()
    shared = _tidied(plant, plant["$defs"])
    option = _without(shared, is_basis)
    distributions = []
    for name, kind in DISTRIBUTIONS.items():
        own = _tidied(kind.model_json_schema(), {})
        own["properties"]["dist"] = {"const": name}
        distributions.append(own)
    drawn = {"$ref": "#/$defs/uncertain"}
    sizing = SizingTable.model_json_schema()
    sizing = _tidied(sizing, sizing["$defs"])
    del sizing["required"]  # a key may come from the file that this one extends
    varied = {"$ref": "#/$defs/varied"}
    sizing["properties"]["vary"]["additionalProperties"] = varied
    shared["properties"] |= {
        "options": {"type": "object", "additionalProperties": option},
        "uncertain": {"type": "object", "additionalProperties": drawn},
        "correlation": {"type": "array", "items": _tidied(Correlation.model_json_schema(), {})},
        "target": {"type": "array", "items": _tidied(Goal.model_json_schema(), {})},
        "scenarios": {"type": "object", "additionalProperties": {"type": "object"}},
        "sizing": sizing,
        "extends": {"type": "string", "description": "A study file that this one is laid over"},
    }
    # Without quotes, TOML nests a path as tables.
    nested = {"type": "object", "minProperties": 1, "additionalProperties": drawn}
    ranges = [_tidied(Range.model_json_schema(), {}), nested | {"additionalProperties": varied}]
    return {
        "$schema": _DIALECT,
        **shared,
        "title": "mcrisk study",
        "description": "Options for a power plant, and what is uncertain about them.",
        "anyOf": [{"required": ["format", "name", "finance"]}, {"required": ["extends"]}],
        "$defs": {"uncertain": {"anyOf": [*distributions, nested]}, "varied": {"anyOf": ranges}},
    }


def _tidied(node: dict[str, Any], definitions: dict[str, Any]) -> dict[str, Any]:
    """With references filled in, units in the descriptions, and no null, which TOML lacks."""
    node = {name: value for name, value in node.items() if name != "$defs" and value is not None}
    choices = [own for own in node.pop("anyOf", []) if own != {"type": "null"}]
    node |= choices[0] if len(choices) == 1 else {"anyOf": choices} if choices else {}
    if "$ref" in node:
        node = definitions[node.pop("$ref").rpartition("/")[2]] | node
    if node.get("unit"):
        node["description"] += f" [{node['unit'].replace('{currency}', 'money')}]"
    if "properties" in node:
        node["properties"] = {n: _tidied(own, definitions) for n, own in node["properties"].items()}
    if "items" in node:
        node["items"] = _tidied(node["items"], definitions)
    return {name: value for name, value in node.items() if name not in _NOT_FOR_EDITORS}


def _without(
    table: dict[str, Any], is_dropped: Callable[[str], bool], above: str = ""
) -> dict[str, Any]:
    kept = {
        name: _without(own, is_dropped, f"{above}{name}.") if above + name in TABLES else own
        for name, own in table["properties"].items()
        if not is_dropped(above + name)
    }
    return table | {"properties": kept}
