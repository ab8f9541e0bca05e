"""Paths: the dotted names by which the file, `--set`, results and errors all know a value."""

import json
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from mcrisk.errors import InputError, suggest
from mcrisk.study.keys import Parts
from mcrisk.study.schema import KEYS, TABLES, Plant, is_basis

_PART = r"""\s*("(?:[^"\\]|\\.)*"|'[^']*'|[^."'=]+?)\s*"""


@dataclass(frozen=True)
class Target:
    """A path, either shared or in one option."""

    path: str
    option: str | None = None

    def __str__(self) -> str:
        return self.path if self.option is None else f"options.{quoted(self.option)}.{self.path}"


def quoted(part: str) -> str:
    """One part of a path, as TOML needs it written."""
    return part if re.fullmatch(r"[A-Za-z0-9_-]+", part) else json.dumps(part, ensure_ascii=False)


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


def target_of(parts: Parts, options: Sequence[str]) -> Target:
    """The key or table that `parts` name, or an error that suggests the nearest one."""
    option = None
    if parts[0] == "options":
        if len(parts) < 3:
            raise InputError("name an option and a key in it, such as options.hybrid.wind.count.")
        option, parts = parts[1], parts[2:]
        if option not in options:
            raise InputError(f"there is no option '{option}'. {suggest(option, options)}")
    path = ".".join(map(quoted, parts))
    if path not in KEYS and path not in TABLES:
        raise InputError(f"unknown key. {_nearest(parts, in_option=option is not None)}")
    if option is not None and is_basis(path):
        raise InputError(
            "an option cannot set this, since all options are compared on it. "
            f"Set {path} outside the options."
        )
    return Target(path, option)


def without_typos(parts: Parts) -> Parts:
    """Each part that is no key or table is replaced by one that it is very like, if any."""
    mended = list(parts[:2] if parts[0] == "options" else ())
    table = ""
    for part in parts[len(mended) :]:
        known = (
            list(TABLES.get(table.rstrip("."), Plant).model_fields)
            if table[:-1] in {"", *TABLES}
            else []
        )
        mended.append(
            part if part in known else next(iter(get_close_matches(part, known, 1, 0.75)), part)
        )
        table += f"{mended[-1]}."
    return tuple(mended)


def not_a_key(table: str) -> str:
    keys = ", ".join(TABLES[table].model_fields)
    return f"is a table, not a value. Name one of its keys: {keys}."


def is_under(path: str, table_or_key: str) -> bool:
    return path == table_or_key or path.startswith(f"{table_or_key}.")


def _nearest(parts: Parts, in_option: bool) -> str:
    depth = max(n for n in range(len(parts)) if n == 0 or ".".join(parts[:n]) in TABLES)
    table, word = "".join(f"{part}." for part in parts[:depth]), parts[depth]
    if table + word in KEYS:
        return f"{table}{word} takes a value, not a table."
    if table + word in TABLES:
        return f"Write {table}{word} without quotes."
    below = [path.removeprefix(table) for path in (*TABLES, *KEYS) if path.startswith(table)]
    siblings = [name for name in below if "." not in name]
    if word in KEYS and depth:
        return f"Move '{word}' to the top of the file, above every table."
    if parts[0] == "uncertain":
        return "Distributions can be given only in the file's own [uncertain] table."
    if parts[0] in ("correlation", "target", "scenarios", "sizing", "extends"):
        return f"'{parts[0]}' can be given only in the file itself, outside the options."
    if word == "extends":
        return "Move 'extends' to the top of the file, above every table."
    if not depth and not in_option:
        siblings += ["options", "uncertain", "correlation", "target", "scenarios", "sizing"]
        siblings += ["extends"]
    advice = suggest(word, siblings)
    homes = [path for path in KEYS if path.endswith(f".{word}")]
    if len(homes) == 1 and advice.startswith("Choose"):
        return f"Did you mean '{homes[0]}'?"
    return advice
