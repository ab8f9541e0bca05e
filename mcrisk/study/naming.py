"""The names of a study's components, events and costs, which must be known before its paths are."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from mcrisk.components import KINDS
from mcrisk.components.gathered import ALL_METRICS, quantities_of
from mcrisk.errors import InputError, Problems, located, suggest, typo_for
from mcrisk.keys import Parts
from mcrisk.study.paths import for_several, no_component
from mcrisk.study.quoting import quoted
from mcrisk.study.schema import Schema, schema_of
from mcrisk.study.tables.named import NAMED_TABLES

_NAME = re.compile(r"[\w-]{1,60}")
_HOW_TO_NAME = (
    "a name has up to 60 letters, digits, _ and -. Rename it, and put other words in its label."
)


def declared_in(parts: Parts) -> str | None:
    """The component whose `kind` this path is."""
    parts = parts[2:] if parts[:1] == ("options",) else parts
    if len(parts) == 3 and (parts[0], parts[2]) == ("components", "kind"):
        return parts[1]
    return parts[0] if len(parts) == 2 and parts[0] in KINDS and parts[1] == "kind" else None


def with_components(
    schema: Schema,
    in_use: Collection[str],
    leaves: Iterable[tuple[Parts, Any]],
    problems: Problems,
    prefix: str,
) -> Schema:
    """With those whose kinds these values give. What is wrong is noted and left out.

    A name that is no longer `in_use` can be given to another kind.
    """
    named = {name: kind for name, kind in schema.named if name in in_use}
    for parts, kind in leaves:
        if (name := declared_in(parts)) is not None:
            with problems.noted(), located(prefix + ".".join(map(quoted, parts))):
                _check(name, kind, named)
                if name != kind:
                    named[name] = kind
    return schema_of(tuple((dict(schema.named) | named).items()), schema.named_tables)


def with_named_tables(
    schema: Schema,
    leaves: Iterable[tuple[Parts, Any]],
    problems: Problems,
    prefix: str,
    refuses_typos: bool = False,
) -> Schema:
    """With the events, costs and metrics that these values lie in."""
    tables = dict.fromkeys(schema.named_tables)
    for whole, value in leaves:
        section, *parts = (whole[2:] if whole[0] == "options" else whole) or ("",)
        if section not in NAMED_TABLES or len(parts) < (1 if value == {} else 2):
            continue
        if not _NAME.fullmatch(name := parts[0]):
            problems.add(f"{prefix}{section}.{quoted(name)}: {_HOW_TO_NAME}")
        elif not (refuses_typos and typo_for(name, schema.names_in(section))):
            tables[f"{section}.{name}"] = None
    return schema_of(schema.named, tuple(tables))


def as_keys(
    leaves: Iterable[tuple[Parts, Any]], schema: Schema, problems: Problems, prefix: str
) -> Iterator[tuple[Parts, Any]]:
    """A `kind` stands for its empty table. One that is no component is told once, and left out."""
    leaves = list(leaves)
    refused = {
        parts[:-1]
        for parts, kind in leaves
        if (name := declared_in(parts)) is not None
        and not (name in schema.kinds and schema.kinds[name].name == kind)
    }
    with_kind = {parts[:-1] for parts, _ in leaves if parts[-1] == "kind"}
    never_named = {table[-1] for table in refused} - schema.kinds.keys()
    spellings: dict[tuple[Parts, str], bool] = {}
    for parts, value in leaves:
        option = parts[:2] if parts[0] == "options" else ()
        first, *rest = parts[len(option) :] or ("",)
        is_long = first == "components" and bool(rest)
        name = rest[0] if is_long else first
        table = parts[: len(option) + 1 + is_long]
        inner = parts[: len(table) + 1]
        if table in refused or inner in refused or (is_long and name in never_named):
            continue
        if is_long and name not in schema.kinds:
            place, problem = table, _without_kind(name, value if parts == table else {}, schema)
        elif name in KINDS and spellings.setdefault((option, name), is_long) != is_long:
            place = table
            problem = (
                f"the name '{name}' is used twice, since [{name}] is short for "
                f"[components.{name}]. Keep one, or rename one."
            )
        elif name in KINDS and inner != table and _is_further_table(parts, value, inner, schema):
            place, problem = inner, f"unknown key. {for_several(name, inner[-1])}"
        elif table in with_kind and not is_long and name not in schema.children[""]:
            place, problem = table, f"unknown key. Head a component [components.{quoted(name)}]."
        else:
            if rest or first not in ("components", *NAMED_TABLES) or value != {}:
                yield (parts[:-1], {}) if declared_in(parts) else (parts, value)
            continue
        refused.add(place)
        problems.add(f"{prefix}{'.'.join(map(quoted, place))}: {problem}")


def _without_kind(name: str, value: Any, schema: Schema) -> str:
    if isinstance(value, list):
        return f"must be one table. Head it [components.{quoted(name)}], in single brackets."
    if value != {}:
        return "is a value, but each component needs a table, headed [components.NAME]."
    return no_component(name, schema)


def _is_further_table(parts: Parts, value: Any, inner: Parts, schema: Schema) -> bool:
    """Whether a kind's table holds one that is none of its keys, nor a typo for one."""
    kind, word = inner[-2:]
    is_table = len(parts) > len(inner) or value == {}
    return is_table and not typo_for(word, schema.children[kind])


def _check(name: str, kind: Any, named: Mapping[str, str]) -> None:
    if not isinstance(kind, str) or kind not in KINDS:
        by_word = {one.label: key for key, one in KINDS.items()}.get(str(kind))
        advice = f"Did you mean '{by_word}'?" if by_word else suggest(str(kind), KINDS)
        raise InputError(f"there is no kind '{kind}'. {advice}")
    if name == kind:
        return
    if not _NAME.fullmatch(name):
        raise InputError(_HOW_TO_NAME)
    if name.casefold() in KINDS:
        raise InputError(f"'{name}' is the name of a kind. Give this {kind} another name.")
    results = {*ALL_METRICS, *quantities_of(KINDS.values())}
    if clash := results & {name, f"{name}_kwh"}:
        raise InputError(f"the name '{name}' clashes with the result {min(clash)}. Choose another.")
    for other, its_kind in named.items():
        if other.casefold() == name.casefold() and (other, its_kind) != (name, kind):
            raise InputError(
                f"the name '{other}' is used twice: it is a {its_kind} already. A name has one "
                "kind in all options, so give this one another."
            )
