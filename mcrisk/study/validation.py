"""Pydantic's findings, put in words that name the place and the cure."""

import json
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from mcrisk.errors import InputError, suggest
from mcrisk.study.keys import Table
from mcrisk.study.schema import Farm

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
    "too_short": "a list that is not empty",
    "model_type": "a table of keys",
}


def validated(table: type[T], content: Mapping[str, Any], place_of: Callable[[str], str]) -> T:
    """Build `table`. `place_of` says where the user wrote a path."""
    try:
        return table.model_validate(content)
    except ValidationError as error:
        raise InputError(*(_worded(table, found, place_of) for found in error.errors())) from None


def _worded(table: type[Table], found: ErrorDetails, place_of: Callable[[str], str]) -> str:
    location, kind, context = found["loc"], found["type"], found.get("ctx", {})
    depth = next((n for n, part in enumerate(location) if isinstance(part, int)), len(location))
    place = place_of(".".join(map(str, location[:depth])))
    for part in location[depth:]:
        place += f", item {part + 1}" if isinstance(part, int) else f", {part}"

    if kind == "missing":
        return f"{place}: is required. Add it."
    if kind == "extra_forbidden":
        known = (Farm if depth < len(location) else table).model_fields
        return f"{place}: unknown key. {suggest(str(location[-1]), known)}"
    if kind == "value_error":
        return f"{place}: {context['error']}"
    value = found["input"]
    shown = str(value) if isinstance(value, float) else json.dumps(value, default=str)
    for name, words in LIMIT_WORDS.items():
        if name in context:
            share = " A share is written as 0.07 for 7%." if context[name] == 1 < value else ""
            return f"{place}: must be {words} {context[name]:g}, not {shown}.{share}"
    wanted = context.get("expected") or _MUST_BE.get(kind)
    return f"{place}: must be {wanted}, not {shown}." if wanted else f"{place}: {found['msg']}."
