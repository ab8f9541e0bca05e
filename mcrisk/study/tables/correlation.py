"""Reading `[[correlation]]`: which inputs move together, as the matrices of a Gaussian copula."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np
from pydantic import Field

from mcrisk.arrays import Floats
from mcrisk.errors import InputError, Problems, suggest
from mcrisk.keys import Table
from mcrisk.study.checks.validation import validated
from mcrisk.study.paths import spelled, split_path

_ROUNDING = 1e-9

# Rank correlations, by pairs of names in sorted order.
Ranks: TypeAlias = Mapping[tuple[str, str], float]


class Correlation(Table):
    """Two uncertain inputs or price paths that move together."""

    between: list[str] = Field(min_length=2, max_length=2)
    rank: float = Field(ge=-1, le=1)


@dataclass(frozen=True)
class Correlated:
    """Names, in sorted order, that correlations tie together. They are one Sobol factor."""

    names: tuple[str, ...]
    ranks: Ranks

    def mixing(self, names: Sequence[str]) -> Floats:
        """The lower triangle that turns independent normal scores of `names` into theirs."""
        matrix = _matrix(names, self.ranks)
        lower = np.zeros_like(matrix)
        # Unlike numpy's Cholesky, this takes inputs that settle each other, as at rank 1.
        for n in range(len(names)):
            rest = matrix[n:, n] - (lower[n:, :n] * lower[n, :n]).sum(axis=1)
            if rest[0] > _ROUNDING:
                lower[n:, n] = rest / math.sqrt(rest[0])
        return lower


def read_correlations(tables: Any, known: Collection[str], problems: Problems) -> Ranks:
    """`known` holds the names that are drawn."""
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        problems.add("correlation: write each as a table of its own, headed [[correlation]].")
        return {}
    ranks: dict[tuple[str, str], float] = {}
    for number, table in enumerate(tables, start=1):
        with problems.noted():
            pair, rank = _read_one(table, f"[[correlation]] {number}", known)
            if pair in ranks:
                raise InputError(
                    f"[[correlation]] {number}: {' with '.join(pair)} is given twice. Keep one."
                )
            ranks[pair] = rank
    for group in groups_of(ranks):
        if not _is_possible(group.names, ranks):
            problems.add(_impossible(list(group.names), ranks))
    return ranks


def groups_of(ranks: Ranks) -> tuple[Correlated, ...]:
    groups: list[set[str]] = []
    for pair in (pair for pair, rank in ranks.items() if rank):
        joined = set(pair).union(*(group for group in groups if group & set(pair)))
        groups = [*(group for group in groups if not group & joined), joined]
    return tuple(
        Correlated(names, {pair: rank for pair, rank in ranks.items() if set(pair) <= set(names)})
        for names in sorted(tuple(sorted(group)) for group in groups)
    )


def _read_one(
    table: Mapping[str, Any], place: str, known: Collection[str]
) -> tuple[tuple[str, str], float]:
    read = validated(Correlation, table, lambda key: f"{place}, {key}" if key else place)
    first, second = sorted(spelled(split_path(name)) for name in read.between)
    for name in (first, second):
        if name in ("weather", "failures"):
            raise InputError(f"{place}, between: only inputs and price paths can be correlated.")
        if name not in known:
            cure = (
                f"Give {name.removesuffix('.path')} a volatility."
                if name.endswith(".path")
                else "Put it in [uncertain] first."
            )
            advice = f" {suggest(name, known)}" if known else ""
            raise InputError(f"{place}, between: '{name}' is not drawn. {cure}{advice}")
    if first == second:
        raise InputError(f"{place}, between: names {first} twice. Name two inputs.")
    return (first, second), read.rank


def _matrix(names: Sequence[str], ranks: Ranks) -> Floats:
    matrix = np.eye(len(names))
    for (row, first), (column, second) in combinations(enumerate(names), 2):
        rank = ranks.get((first, second), 0.0)
        matrix[row, column] = matrix[column, row] = 2 * math.sin(math.pi * rank / 6)
    return matrix


def _is_possible(names: Sequence[str], ranks: Ranks) -> bool:
    return bool(np.linalg.eigvalsh(_matrix(names, ranks))[0] > -_ROUNDING)


def _impossible(names: list[str], ranks: Ranks) -> str:
    for name in list(names):  # keep only those that it takes
        others = [other for other in names if other != name]
        names = names if _is_possible(others, ranks) else others
    pairs = [
        f"{first} with {second} ({ranks.get((first, second), 'not given, so 0')})"
        for first, second in combinations(names, 2)
    ]
    return (
        f"[[correlation]]: these cannot all hold at once: {'; '.join(pairs)}. "
        "Weaken them, or give the ones that they imply."
    )
