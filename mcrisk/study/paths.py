"""Paths: the dotted names by which the file, `--set`, results and errors all know a value."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass

from mcrisk.components import KINDS
from mcrisk.errors import InputError, suggest, typo_for
from mcrisk.keys import Parts
from mcrisk.study.quoting import quoted
from mcrisk.study.schema import Schema, is_basis
from mcrisk.study.tables.named import NAMED_TABLES

_PART = r"""\s*("(?:[^"\\]|\\.)*"|'[^']*'|[^."'=]+?)\s*"""


@dataclass(frozen=True)
class KeyPath:
    """A path, either shared or in one option."""

    path: str
    option: str | None = None

    def __str__(self) -> str:
        return self.path if self.option is None else f"options.{quoted(self.option)}.{self.path}"


def split_path(text: str) -> Parts:
    """The parts of a path. Quotes are needed only around a part that holds a dot or a quote."""
    unreadable = InputError(f"{text!r} is not a path. Write it like fuel_cell.capex_per_kw.")
    if not re.fullmatch(rf"{_PART}(?:\.{_PART})*", text):
        raise unreadable
    parts = re.findall(rf"{_PART}(?:\.|$)", text)
    try:
        return tuple(
            tomllib.loads(f"x={part}")["x"] if part[0] in "\"'" else part for part in parts
        )
    except tomllib.TOMLDecodeError:
        raise unreadable from None


def split_assignment(text: str) -> tuple[str, str]:
    """The two sides of `PATH=VALUE`."""
    match = re.match(rf"{_PART}(?:\.{_PART})*=", text)
    if not match:
        raise InputError(f"--set {text}: write it as PATH=VALUE, such as wind.count=3.")
    return match[0][:-1].strip(), text[match.end() :].strip()


def key_path(parts: Parts, options: Sequence[str], schema: Schema) -> KeyPath:
    """The key or table that `parts` name, or an error that suggests the nearest one."""
    option = None
    if parts[0] == "options":
        if len(parts) < 3:
            raise InputError("name an option and a key in it, such as options.hybrid.wind.count.")
        option, parts = parts[1], parts[2:]
        if option not in options:
            raise InputError(f"there is no option '{option}'. {suggest(option, options)}")
    if parts[0] == "components":
        _check_component(parts, schema)
    if parts[0] in NAMED_TABLES and ".".join(parts[:2]) not in schema.named_tables:
        raise InputError(_no_named_table(parts, schema))
    table = _table_of(parts, schema)
    path = ".".join([*table, *map(quoted, parts[_depth_of_table(parts) :])])
    if path not in schema.keys and path not in schema.tables:
        raise InputError(f"unknown key. {_nearest(parts, schema, in_option=option is not None)}")
    if option is not None and is_basis(path):
        raise InputError(
            "an option cannot set this, since all options are compared on it. "
            f"Set {path} outside the options."
        )
    if option is None and path == "label":
        raise InputError("belongs to an option or a component. The study's own title is its name.")
    return KeyPath(path, option)


def spelled(parts: Parts) -> str:
    """As results spell a path, whether or not it exists."""
    option, parts = (parts[1], parts[2:]) if parts[0] == "options" and parts[2:] else (None, parts)
    is_short = parts[0] == "components" and parts[1:2] and parts[1] in KINDS
    return str(KeyPath(".".join(parts[1:] if is_short else parts), option))


def without_typos(parts: Parts, schema: Schema) -> Parts:
    """Each part that is no key or table is replaced by one that it is very like, if any."""
    start = 2 if parts[0] == "options" else 0
    start += _depth_of_table(parts[start:])  # a name is never taken for a typo
    mended = list(parts[:start])
    for number, part in enumerate(parts[start:], start + 1):
        inside = tuple(mended[2:] if parts[0] == "options" else mended)
        table = [*_table_of(inside, schema), *inside[_depth_of_table(inside) :]]
        known = _names_in(".".join(table), schema, tables_only=number < len(parts))
        is_key = part in _names_in(".".join(table), schema)
        mended.append(part if is_key else next(iter(typo_for(part, known)), part))
    return tuple(mended)


def not_a_key(table: str, schema: Schema) -> str:
    keys = ", ".join(_names_in(table, schema))
    several = f" {for_several(table, 'NAME')}" if table in KINDS else ""
    return f"is a table, not a value. Name one of its keys: {keys}.{several}"


def _depth_of_table(parts: Parts) -> int:
    """How many parts make up the path of a table that the user has named."""
    return 2 if parts and parts[0] in ("components", *NAMED_TABLES) else 0


def _table_of(parts: Parts, schema: Schema) -> list[str]:
    """The path of that table, as the schema has it."""
    if parts and parts[0] in NAMED_TABLES:
        return [".".join(parts[:2])]
    return [schema.prefixes.get(name, name) for name in parts[1 : _depth_of_table(parts)]]


def _no_named_table(parts: Parts, schema: Schema) -> str:
    if len(parts) < 2 or parts[1] in NAMED_TABLES[parts[0]].model_fields:
        return f"must hold a table for each, headed [{parts[0]}.NAME]."
    names = schema.names_in(parts[0])
    advice = suggest(parts[1], names) if names else f"Head each as [{parts[0]}.NAME]."
    return f"there is no table [{parts[0]}.{quoted(parts[1])}]. {advice}"


def _check_component(parts: Parts, schema: Schema) -> None:
    if len(parts) < 2:
        raise InputError("must hold a table for each component, headed [components.NAME].")
    if parts[1] not in schema.kinds:
        raise InputError(no_component(parts[1], schema))


def no_component(name: str, schema: Schema) -> str:
    near = typo_for(name, dict(schema.named))
    return (
        f"there is no component '{name}'. "
        + "".join(f"Did you mean '{meant}'? " for meant in near)
        + f'To add one, give it a kind, such as kind = "diesel". The kinds are {", ".join(KINDS)}.'
    )


def for_several(kind: str, name: str) -> str:
    return f'To have several, write each as [components.{quoted(name)}] with kind = "{kind}".'


def _names_in(table: str, schema: Schema, tables_only: bool = False) -> list[str]:
    """The keys and tables directly in a table; "" is the top."""
    tables = schema.children.get(table, {})
    return [name for name, is_table in tables.items() if is_table or not tables_only]


def _nearest(parts: Parts, schema: Schema, in_option: bool) -> str:
    parts = (*_table_of(parts, schema), *parts[_depth_of_table(parts) :])
    depth = max(n for n in range(len(parts)) if n == 0 or ".".join(parts[:n]) in schema.tables)
    table, word = ".".join(parts[:depth]), parts[depth]
    path = f"{table}.{word}".lstrip(".")
    if path in schema.keys:
        return f"{path} takes a value, not a table."
    if path in schema.tables:
        return f"Write {path} without quotes."
    if table in KINDS and len(parts) > 2:
        return for_several(table, word)
    if word in schema.keys and depth:
        return f"Move '{word}' to the top of the file, above every table."
    if parts[0] == "uncertain":
        return "Distributions can be given only in the file's own [uncertain] table."
    if parts[0] in ("correlation", "target", "scenarios", "sizing", "extends"):
        return f"'{parts[0]}' can be given only in the file itself, outside the options."
    if word == "extends":
        return "Move 'extends' to the top of the file, above every table."
    if not depth and word in schema.kinds:
        return f"Did you mean '{schema.prefixes[word]}'?"
    siblings = _names_in(table, schema)
    if not depth and not in_option:
        siblings += ["options", "uncertain", "correlation", "target", "scenarios", "sizing"]
        siblings += ["extends", *NAMED_TABLES]
    advice = suggest(word, siblings)
    homes = [path for path in schema.keys if path.endswith(f".{word}")]
    if len(homes) == 1 and not table.startswith("components.") and advice.startswith("Choose"):
        return f"Did you mean '{homes[0]}'?"
    return advice
