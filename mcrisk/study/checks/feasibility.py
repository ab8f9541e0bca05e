"""Refusing values that cannot be: in the file, or drawn with more than a negligible chance."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.study.checks.unused_keys import why_unused
from mcrisk.study.checks.validation import LIMIT_WORDS
from mcrisk.study.model import Study
from mcrisk.study.option import Option
from mcrisk.study.schema import is_basis
from mcrisk.study.tables.distributions import Choice, Data, Distribution
from mcrisk.study.tables.uncertain import Uncertain

NEGLIGIBLE_CHANCE = 1e-9

_SCORE_EDGES = np.linspace(-7, 7, 1401)  # each tail beyond them holds about 1e-12


class _Spread(NamedTuple):
    """The values that a path can take, in rising order, and the chance of each."""

    values: Floats
    chances: Floats
    causes: list[Uncertain]


def impossible_base_values(option: Option) -> Iterator[str]:
    for first, order, second in option.schema.orders:
        low, high = option.base[first], option.base[second]
        if (
            _acts(option, first)
            and _acts(option, second)
            and not getattr(operator, order)(low, high)
        ):
            yield (
                f"{first}: is {low:g} in option '{option.name}', and must be "
                f"{LIMIT_WORDS[order]} {second}, which is {high:g}. Change one of them."
            )
    for part in option.components.values():
        if option.has(path := part.path("curve_scale")) and option.base[path] > (
            most := _bounds(option, path).get("le", np.inf)
        ):
            yield f"{path}: gives '{option.name}' an efficiency above 1. The most is {most:g}."


def impossible_draws(study: Study) -> Iterator[str]:
    quantiles = {item.name: _quantiles(item.distribution) for item in study.uncertain}
    problems: dict[tuple[str, str], str] = {}
    for option in study.options.values():
        for causes, what, chance in _violations(study, option, quantiles):
            if chance > NEGLIGIBLE_CHANCE:
                place = " with ".join(item.place for item in causes)
                shared = len(study.options) == 1 or is_basis(what.split()[0])
                where = "" if shared else f" in option '{option.name}'"
                is_listed = all(isinstance(item.distribution, Choice | Data) for item in causes)
                cure = (
                    "Take that out of its values."
                    if is_listed
                    else "Truncate the distribution with low and high, or narrow it."
                )
                problems.setdefault(
                    (place, what),
                    f"{place}: {what}, and a draw breaks that{where} with a chance of about "
                    f"{chance:.1g}. {cure}",
                )
    yield from problems.values()


def impossible_inputs(
    study: Study, inputs: Mapping[str, Floats], lives: int, only: Iterable[str] | None = None
) -> Iterator[str]:
    """What is wrong with values that have been drawn, for all options or `only` some."""
    drawn = {item.target.path for item in study.uncertain}
    for name in study.options if only is None else only:
        option, values = study.option(name), study.values(name, inputs, lives)
        for path in filter(option.has, drawn):
            if np.isinf(values[path]).any():
                yield f"{path} must be finite."
            elif option.schema.is_count(path) and (values[path] % 1).any():
                yield f"{path} must be a whole number in every life."
            for order, limit in _bounds(option, path).items():
                if not getattr(operator, order)(values[path], limit).all():
                    yield f"{path} must be {LIMIT_WORDS[order]} {limit:g} in every life."
        for first, order, second in _orders_drawn(option):
            if not getattr(operator, order)(values[first], values[second]).all():
                yield f"{first} must be {LIMIT_WORDS[order]} {second} in every life."


def _orders_drawn(option: Option) -> Iterator[tuple[str, str, str]]:
    """Those that a draw could break. Base values were checked as the study was loaded."""
    for first, order, second in option.schema.orders:
        if {first, second} & option.drawn and _acts(option, first) and _acts(option, second):
            yield first, order, second


def _acts(option: Option, path: str) -> bool:
    return option.has(path) and why_unused(path, option) is None


def _bounds(option: Option, path: str) -> dict[str, float]:
    """A key's declared limits, and any that its component's other keys set."""
    part = option.components.get(option.schema.component_at(path) or "")
    further = part.kind.bounds(part, path.removeprefix(part.path("")), option) if part else {}
    return option.schema.keys[path].bounds | further


def _violations(
    study: Study, option: Option, quantiles: Mapping[str, Floats]
) -> Iterator[tuple[list[Uncertain], str, float]]:
    def spread(path: str) -> _Spread:
        return _spread(study, option, path, quantiles)

    for path in dict.fromkeys(item.target.path for item in study.uncertain):
        if option.has(path) and (drawn := spread(path)).causes:
            for order, limit in _bounds(option, path).items():
                holds: Callable[[Any, Any], Any] = getattr(operator, order)
                chance = float(drawn.chances[~holds(drawn.values, limit)].sum())
                yield drawn.causes, f"{path} must be {LIMIT_WORDS[order]} {limit:g}", chance

    for first, order, second in _orders_drawn(option):
        low, high = spread(first), spread(second)
        broken = np.searchsorted(high.values, low.values, "left" if order == "le" else "right")
        chance = float(np.sum(low.chances * np.append(0, high.chances.cumsum())[broken]))
        if causes := low.causes + high.causes:
            yield causes, f"{first} must be {LIMIT_WORDS[order]} {second}", chance


def _spread(study: Study, option: Option, path: str, quantiles: Mapping[str, Floats]) -> _Spread:
    values, chances = np.array([option.base[path]]), np.ones(1)
    causes: list[Uncertain] = []
    for item in study.uncertain:
        if item.target.path == path and option.name in item.options:
            if not item.distribution.relative:
                values, chances, causes = np.ones(1), np.ones(1), []
            values = np.outer(values, quantiles[item.name]).ravel()
            chances = np.outer(chances, _cells()[1]).ravel()
            causes.append(item)
    order = np.argsort(values)
    return _Spread(values[order], chances[order], causes)


def _quantiles(distribution: Distribution) -> Floats:
    return distribution.quantile(_cells()[0])


@cache
def _cells() -> tuple[Floats, Floats]:
    """The middle and the width of slices of probability, which get thinner toward the tails."""
    cdf = np.vectorize(NormalDist().cdf)
    return cdf((_SCORE_EDGES[1:] + _SCORE_EDGES[:-1]) / 2), np.diff(cdf(_SCORE_EDGES))
