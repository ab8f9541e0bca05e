"""Arithmetic over named arrays. A formula is parsed, and never handed to Python to run."""

import ast
import keyword
import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError
from mcrisk.keys import LARGEST_NUMBER

FUNCTIONS = ("min", "max", "abs")
_MOST_CHARACTERS = 500
_ROUNDING = 1e-11
_ALLOWED = "Use metrics, numbers, + - * / ^, brackets, min, max and abs."


def _sum(first: Floats, second: Floats) -> Floats:
    """What rounding leaves of a zero would be a huge number once something is divided by it."""
    total = first + second
    return np.where(np.abs(total) < _ROUNDING * np.abs(first), 0.0, total)


_OPERATIONS: dict[type | str, Callable[..., Any]] = {
    ast.Add: _sum,
    ast.Sub: lambda first, second: _sum(first, -second),
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.UAdd: np.positive,
    ast.USub: np.negative,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "abs": np.abs,
}


def can_stand_in_formula(name: str) -> bool:
    is_reserved = keyword.iskeyword(name) or name in FUNCTIONS
    return name.isidentifier() and unicodedata.is_normalized("NFKC", name) and not is_reserved


class Formula:
    """Text that is not arithmetic raises an `InputError`. `names` are those that it reads."""

    def __init__(self, text: str) -> None:
        # A list and no recursion, so that no nesting is too deep. Operands follow what uses them.
        self._nodes = [_parsed(text)]
        for node in self._nodes:
            self._nodes += _operands(node)
        self.names = sorted({node.id for node in self._nodes if isinstance(node, ast.Name)})

    def evaluate(self, values: Mapping[str, Floats], lives: int) -> Floats:
        """NaN where any step of it is undefined, or too large to compute with."""
        results: dict[ast.expr, Floats] = {}
        for node in reversed(self._nodes):
            operands = [results.pop(operand) for operand in _operands(node)]
            result: Any
            if isinstance(node, ast.Constant):
                result = np.full(lives, node.value, np.float64)
            elif isinstance(node, ast.Name):
                result = values[node.id]
            else:
                with np.errstate(all="ignore"):
                    result = _OPERATIONS[_operation(node)](*operands)
            is_defined = np.abs(result) <= LARGEST_NUMBER
            for operand in operands:  # to NumPy, NaN to the power of 0 is 1
                is_defined &= ~np.isnan(operand)
            results[node] = np.where(is_defined, result + 0.0, np.nan)
        return results[self._nodes[0]]


def _parsed(text: str) -> ast.expr:
    if len(text) > _MOST_CHARACTERS:
        raise InputError(
            f"has {len(text):,} characters, and the limit is {_MOST_CHARACTERS}. "
            "Make a part of it a metric of its own."
        )
    if stray := re.search(r"[^\w\s.,+\-*/^()]", text):
        raise InputError(f"cannot hold {stray[0]!r}. {_ALLOWED}")
    if comma := re.search(r"(?<![\w.])\d+,\d+", text):  # max(npv, 1,500) would pass
        raise InputError(
            f"'{comma[0]}' could be one number or two. Write a number as 1500 or 1.5, and put a "
            "space after a comma between two."
        )
    try:
        if not re.search(r"(?<!\w)\d[\d_.]*[^\W\d_eE]", text):  # as in 2npv, or Python's 0x1f
            return ast.parse(" ".join(text.replace("^", "**").split()), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        pass
    raise InputError(f"cannot be read. Look for a missing sign or bracket. {_ALLOWED}")


def _operation(node: ast.expr) -> type | str:
    if isinstance(node, ast.BinOp | ast.UnaryOp):
        return type(node.op)
    return getattr(node.func, "id", "") if isinstance(node, ast.Call) else ""


def _operands(node: ast.expr) -> list[ast.expr]:
    """It refuses all that is not arithmetic."""
    operation = _operation(node)
    match node:
        case ast.Name():
            return []
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            if number > LARGEST_NUMBER:
                raise InputError(f"has a number over {LARGEST_NUMBER:g}, which is too large.")
            return []
        case ast.BinOp() if operation in _OPERATIONS:
            return [node.left, node.right]
        case ast.UnaryOp() if operation in _OPERATIONS:
            return [node.operand]
        case ast.Call(keywords=[]) if operation in FUNCTIONS:
            if not node.args or (len(node.args) == 1) != (operation == "abs"):
                raise InputError("abs takes one value, and min and max two or more: max(npv, 0).")
            return node.args
        case ast.Call(func=ast.Name(id=name)) if name not in FUNCTIONS:
            raise InputError(f"there is no function '{name}'. {_ALLOWED}")
    raise InputError(f"is not plain arithmetic. {_ALLOWED}")
