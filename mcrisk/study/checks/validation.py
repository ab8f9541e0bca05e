"""Pydantic's findings, put in words that name the place and the cure."""

import json
from collections.abc import Callable, Mapping
from itertools import takewhile
from textwrap import shorten
from typing import Any, TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from mcrisk.errors import InputError, suggest
from mcrisk.keys import Table

T = TypeVar("T", bound=Table)

LIMIT_WORDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
_MUST_BE = {
    "finite_number": "a finite number",
    "float_type": "a number such as 0.5, without quotes or a unit",
    "int_type": "a whole number, without quotes or a decimal point",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "string_too_short": "some text",
    "list_type": "a list in square brackets",
    "too_short": "a longer list",
    "too_long": "a shorter list",
    "dict_type": "a table, such as { name = 1 }",
    "model_type": "a table of keys",
}


def validated(table: type[T], content: Mapping[str, Any], place_of: Callable[[str], str]) -> T:
    """Build `table`. `place_of` says where the user wrote a path."""
    try:
        return table.model_validate(content)
    except ValidationError as error:
        raise InputError(*findings(table, error, place_of).values()) from None


def findings(
    table: type[Table], error: ValidationError, place_of: Callable[[str], str]
) -> dict[str, str]:
    """The first problem of each path."""
    worded: dict[str, str] = {}
    for details in error.errors():
        # Where a key takes text or a list of it, pydantic names each type that it tried.
        location = tuple(part for part in details["loc"] if part not in ("str", "list[str]"))
        path = ".".join(map(str, takewhile(lambda part: isinstance(part, str), location)))
        items = location[path.count(".") + 1 :]
        worded.setdefault(path, _worded(table, details, place_of(path), items))
    return worded


def _table_at(table: type[Table], location: tuple[int | str, ...]) -> type[Table]:
    for name in (part for part in location if isinstance(part, str)):
        kinds = [table.model_fields[name].annotation]
        while not (isinstance(kinds[0], type) and issubclass(kinds[0], Table)):
            kinds = [*kinds[1:], *get_args(kinds[0])]
        table = kinds[0]
    return table


def _worded(
    table: type[Table], details: ErrorDetails, place: str, items: tuple[int | str, ...]
) -> str:
    kind, context = details["type"], details.get("ctx", {})
    for part in items:
        place += f", item {part + 1}" if isinstance(part, int) else f", {part}"

    if kind == "missing":
        return f"{place}: is required. Add it."
    if kind == "extra_forbidden":
        known = _table_at(table, details["loc"][:-1]).model_fields
        return f"{place}: unknown key. {suggest(str(details['loc'][-1]), known)}"
    if kind == "value_error":
        return f"{place}: {context['error']}"
    value = details["input"]
    shown = (
        str(value)
        if isinstance(value, float)
        else shorten(json.dumps(value, default=str), 60, placeholder=" …")
    )
    for name, words in LIMIT_WORDS.items():
        if name in context:
            share = (
                " A share is written as 0.07 for 7%." if context[name] == 1 and value >= 2 else ""
            )
            return f"{place}: must be {words} {context[name]:g}, not {shown}.{share}"
    wanted = context.get("expected") or _MUST_BE.get(kind)
    return f"{place}: must be {wanted}, not {shown}." if wanted else f"{place}: {details['msg']}."
