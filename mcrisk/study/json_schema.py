"""The study file's JSON Schema, from the same declarations that check it."""

from collections.abc import Callable
from typing import Any

from mcrisk.components import KINDS
from mcrisk.keys import Table
from mcrisk.study.schema import WholePlant, is_basis
from mcrisk.study.tables.correlation import Correlation
from mcrisk.study.tables.distributions import DISTRIBUTIONS
from mcrisk.study.tables.sizing import Range, SizingTable
from mcrisk.study.tables.targets import Target

_DIALECT = "https://json-schema.org/draft/2020-12/schema"
_NOT_FOR_EDITORS = ("title", "unit", "role", "unset")


def json_schema() -> dict[str, Any]:
    """Give the JSON Schema of a study file, with which an editor can check one.

    It holds each key's type and limits. Rules between keys are left to `mcrisk check`.

    Returns:
        The schema, ready for `json.dump`.

    Example:
        >>> mcrisk.json_schema()["properties"]["years"]["type"]
        'integer'
    """
    shared = _of(WholePlant)
    kinds = {name: _of(kind.table) for name, kind in KINDS.items()}
    for name, table in kinds.items():
        table["properties"]["kind"] = {"const": name}
    references = {name: {"$ref": f"#/$defs/{name}"} for name in kinds}
    shared["properties"] |= references
    shared["properties"]["components"] = {
        "type": "object",
        "description": "Components by name, each with a kind and that kind's keys",
        "additionalProperties": {"anyOf": list(references.values())},
    }
    option = _without(shared, is_basis)
    del shared["properties"]["label"]
    distributions = []
    for name, kind in DISTRIBUTIONS.items():
        distributions.append(_of(kind))
        distributions[-1]["properties"]["dist"] = {"const": name}
    drawn = {"$ref": "#/$defs/uncertain"}
    sizing = _of(SizingTable)
    del sizing["required"]  # a key may come from the file that this one extends
    varied = {"$ref": "#/$defs/varied"}
    sizing["properties"]["vary"]["additionalProperties"] = varied
    shared["properties"] |= {
        "options": {"type": "object", "additionalProperties": option},
        "uncertain": {"type": "object", "additionalProperties": drawn},
        "correlation": {"type": "array", "items": _of(Correlation)},
        "target": {"type": "array", "items": _of(Target)},
        "scenarios": {"type": "object", "additionalProperties": {"type": "object"}},
        "sizing": sizing,
        "extends": {"type": "string", "description": "A study file that this one is laid over"},
    }
    # Without quotes, TOML nests a path as tables.
    nested = {"type": "object", "minProperties": 1, "additionalProperties": drawn}
    ranges = [_of(Range), nested | {"additionalProperties": varied}]
    return {
        "$schema": _DIALECT,
        **shared,
        "title": "mcrisk study",
        "description": "Options for a power plant, and what is uncertain about them.",
        "anyOf": [{"required": ["format", "name", "finance"]}, {"required": ["extends"]}],
        "$defs": {
            **kinds,
            "uncertain": {"anyOf": [*distributions, nested]},
            "varied": {"anyOf": ranges},
        },
    }


def _of(table: type[Table]) -> dict[str, Any]:
    schema = table.model_json_schema()
    return _tidied(schema, schema.get("$defs", {}))


def _tidied(node: dict[str, Any], definitions: dict[str, Any]) -> dict[str, Any]:
    """With references filled in, units in the descriptions, and no null, which TOML lacks."""
    node = {name: value for name, value in node.items() if name != "$defs" and value is not None}
    choices = [inner for inner in node.pop("anyOf", []) if inner != {"type": "null"}]
    node |= choices[0] if len(choices) == 1 else {"anyOf": choices} if choices else {}
    if "$ref" in node:
        node = definitions[node.pop("$ref").rpartition("/")[2]] | node
    if node.get("unit"):
        node["description"] += f" [{node['unit'].replace('{currency}', 'money')}]"
    if "properties" in node:
        node["properties"] = {
            n: _tidied(inner, definitions) for n, inner in node["properties"].items()
        }
    for inner in ("items", "additionalProperties"):
        if isinstance(node.get(inner), dict):
            node[inner] = _tidied(node[inner], definitions)
    return {name: value for name, value in node.items() if name not in _NOT_FOR_EDITORS}


def _without(
    table: dict[str, Any], is_dropped: Callable[[str], bool], above: str = ""
) -> dict[str, Any]:
    kept = {
        name: _without(inner, is_dropped, f"{above}{name}.") if "properties" in inner else inner
        for name, inner in table["properties"].items()
        if not is_dropped(above + name)
    }
    return table | {"properties": kept}
