"""Reading `[sizing]`: what to vary in each option, what to aim for, and the limits to keep."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from mcrisk.errors import InputError, Problems, located, suggest
from mcrisk.keys import Table
from mcrisk.limits import MOST_LIVES
from mcrisk.run_settings import RunSettings
from mcrisk.study.checks.validation import validated
from mcrisk.study.paths import KeyPath, not_a_key
from mcrisk.study.quoting import quoted
from mcrisk.study.schema import is_basis
from mcrisk.study.tables.targets import Target

if TYPE_CHECKING:
    from mcrisk.study.model import Study
    from mcrisk.study.option import Option

# For each variable, the number of steps from its low end.
Design: TypeAlias = tuple[int, ...]
Statistic: TypeAlias = Literal["mean", "bad10", "worst10"]

LOWER_TAIL = 0.025  # of a 95% interval
_MOST_VARIABLES = 12
_MOST_STEPS = 10**9
_CONTINUOUS_DIGITS = 5


class Limit(Target):
    """A limit that must hold in this share of lives, by its lower 95% bound."""

    probability: float = Field(0.95, gt=0, lt=1)

    @property
    def fewest_lives(self) -> int:
        """With fewer, the lower bound falls short even if every life meets the limit."""
        return math.ceil(math.log(LOWER_TAIL) / math.log(self.probability))


class Range(Table):
    """The values to try. With no step, a whole number takes each and a real number any."""

    low: float
    high: float
    step: float | None = Field(None, gt=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.low > self.high:
            raise ValueError(f"low ({self.low:g}) is above high ({self.high:g}). Swap them.")
        width = _exact(self.high) - _exact(self.low)
        if self.step and 0 < width < _exact(self.step):
            raise ValueError(f"step ({self.step:g}) is wider than the range. Make it smaller.")
        if self.step and width > _MOST_STEPS * _exact(self.step):
            raise ValueError("has over a billion steps. Give a larger step, or none.")
        return self


class SizingTable(Table):
    """What `mcrisk size` searches for."""

    option: str | list[str] | None = Field(
        None, description="The option to size, or a list to size and rank; needed among several"
    )
    maximise: str | None = Field(None, description="The metric to make large")
    minimise: str | None = Field(None, description="The metric to make small")
    statistic: Statistic = Field("mean", description="Of that metric, over the lives")
    vary: dict[str, Any] = Field(description="By path, the values to try")
    require: list[Limit] = Field(default_factory=list, description="The limits to keep")
    lives: int = Field(
        int(RunSettings.lives),
        ge=2,
        le=MOST_LIVES,
        description="Lives that the winner is reported on",
    )


@dataclass(frozen=True)
class Variable:
    """A path and its values. `name` is the path as the user wrote it."""

    name: str
    target: KeyPath
    low: float
    high: float
    step: float | None
    is_whole: bool

    @property
    def last(self) -> int:
        """The number of steps to its highest value."""
        steps = (_exact(self.high) - _exact(self.low)) / self._stride
        return math.floor(steps) if self.step else math.ceil(steps)

    def value(self, steps: int) -> float:
        # In decimals, three steps of 0.1 are 0.3.
        value = min(float(_exact(self.low) + steps * self._stride), self.high)
        return int(value) if self.is_whole else value

    @property
    def _stride(self) -> Decimal:
        width = _exact(self.high) - _exact(self.low)
        finest = Decimal(10) ** (width.adjusted() - _CONTINUOUS_DIGITS)
        return _exact(self.step) if self.step else finest


@dataclass(frozen=True)
class Sizing:
    """A `[sizing]` table that has been checked.

    Attributes:
        others: the same for each further option that it lists.
    """

    option: str
    metric: str
    maximise: bool
    statistic: Statistic
    variables: tuple[Variable, ...]
    limits: tuple[Limit, ...]
    lives: int
    others: tuple["Sizing", ...] = ()

    @property
    def each(self) -> list["Sizing"]:
        """One for every option."""
        return [replace(self, others=()), *self.others]

    @property
    def lowest(self) -> Design:
        return (0,) * len(self.variables)

    @property
    def highest(self) -> Design:
        return tuple(variable.last for variable in self.variables)

    def values(self, design: Design) -> dict[str, float]:
        """By the paths as the user wrote them."""
        return {
            variable.name: variable.value(n)
            for variable, n in zip(self.variables, design, strict=True)
        }

    def settings(self, design: Design) -> dict[str, float]:
        """As `Study.vary` takes them."""
        pairs = zip(self.variables, design, strict=True)
        return {str(variable.target): variable.value(n) for variable, n in pairs}

    def check_lives(self, lives: int, place: str) -> None:
        if lives < 2:
            raise InputError(f"{place}: one life has no sampling error. Give at least 2.")
        strictest = max(self.limits, key=lambda limit: limit.probability, default=None)
        if strictest and lives < strictest.fewest_lives:
            raise InputError(
                f"{place}: {lives:,} lives can never show a probability of "
                f"{strictest.probability:.10g} for '{strictest.label}'. Give at least "
                f"{strictest.fewest_lives:,}, or ask for a lower probability."
            )


def read_sizing(tables: Sequence[Any], study: "Study") -> Sizing:
    """`tables` holds each file's, the study's own last."""
    merged = _merged(tables)
    options = _options_in(merged.get("option"), study)
    table = validated(SizingTable, merged, lambda key: f"sizing.{key}".rstrip("."))
    variables: dict[KeyPath, Variable] = {}
    with Problems() as problems:
        aims = (problem for option in options for problem in _aim_problems(table, option, study))
        problems.add(*dict.fromkeys(aims))
        for name, content in _ranges(table.vary):
            with problems.noted():
                variable = _variable(name, content, options, study)
                if variables.setdefault(variable.target, variable) is not variable:
                    raise InputError(f"sizing.vary, {name}: is given twice. Keep one.")
        by_option = {name: _variables_of(study.options[name], variables) for name in options}
        if not table.vary or max(map(len, by_option.values())) > _MOST_VARIABLES:
            problems.add(f"sizing.vary: give from 1 to {_MOST_VARIABLES} paths.")
        elif not problems.messages:
            problems.add(*_unmatched(variables, by_option))
        first, *others = (
            Sizing(
                option=option,
                metric=table.maximise or table.minimise or "",
                maximise=table.maximise is not None,
                statistic=table.statistic,
                variables=by_option[option],
                limits=tuple(table.require),
                lives=table.lives,
            )
            for option in options
        )
        first.check_lives(table.lives, "sizing.lives")
    return replace(first, others=tuple(others))


def _options_in(given: Any, study: "Study") -> list[str]:
    known = list(study.options)
    if given is None and known[1:]:
        raise InputError(f"sizing.option: is required. {suggest('', known)}")
    names = known if given is None else given if isinstance(given, list) else [given]
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError('sizing.option: give a name in quotes, or a list such as ["a", "b"].')
    for number, name in enumerate(names):
        if name not in known:
            raise InputError(f"sizing.option: there is no option '{name}'. {suggest(name, known)}")
        if name in names[:number]:
            raise InputError(f"sizing.option: names '{name}' twice. Keep one.")
    return names


def _variables_of(option: "Option", variables: Mapping[KeyPath, Variable]) -> tuple[Variable, ...]:
    """Those that name it, and the shared ones of the components and tables that it has."""

    def applies(target: KeyPath) -> bool:
        if target.option is not None:
            return target.option == option.name
        is_of_component = option.schema.component_at(target.path) is not None
        has_it = option.builds(target.path) if is_of_component else option.has(target.path)
        return has_it and KeyPath(target.path, option.name) not in variables

    return tuple(
        replace(variable, target=KeyPath(target.path, option.name))
        for target, variable in variables.items()
        if applies(target)
    )


def _unmatched(
    variables: Mapping[KeyPath, Variable], by_option: Mapping[str, Sequence[Variable]]
) -> Iterator[str]:
    used = {variable.name for applied in by_option.values() for variable in applied}
    for variable in variables.values():
        if variable.name not in used:
            example = KeyPath(variable.target.path, next(iter(by_option)))
            yield (
                f"sizing.vary, {variable.name}: applies to none of the options that are sized. "
                f"Remove it, or name an option that is to get it, as in {example}."
            )
    for option in (option for option, applied in by_option.items() if not applied):
        yield (
            f"sizing.vary: no range applies to '{option}'. Add one; with low equal to high, the "
            "option is ranked at that size."
        )


def _merged(tables: Sequence[Any]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for table in tables:
        if not isinstance(table, dict):
            raise InputError("sizing: must be a table, headed [sizing].")
        if table.keys() & {"maximise", "minimise"}:
            merged = {key: entry for key, entry in merged.items() if not key.endswith("imise")}
        merged |= table
    if not isinstance(merged.get("vary", {}), dict):
        raise InputError('sizing.vary: write it like { "wind.count" = { low = 1, high = 6 } }.')
    return merged


def _aim_problems(table: SizingTable, option: str, study: "Study") -> Iterator[str]:
    baseline, metrics = study.baseline, study.metrics
    aims = {
        key: aim for key in ("maximise", "minimise") if (aim := getattr(table, key)) is not None
    }
    if len(aims) != 1:
        yield 'sizing: give one of maximise and minimise, such as maximise = "npv".'
    is_baseline = f"'{option}' is the baseline, and cannot be measured against itself."
    for key, metric in aims.items():
        if metric not in metrics:
            yield f"sizing.{key}: there is no metric '{metric}'. {suggest(metric, metrics)}"
        elif option == baseline and metric in study.against_baseline:
            yield f'sizing.{key}: {is_baseline} Use minimise = "npc".'
    for number, limit in enumerate(table.require, start=1):
        place = f"sizing.require, item {number}"
        if problem := next(limit.problems_with(metrics), None):
            yield f"{place}: {problem}"
        elif limit.metric not in metrics:
            yield f"{place}: no option has what {limit.metric} measures. Remove this limit."
        elif limit.of_baseline and baseline is None:
            yield f"{place}, of_baseline: the study has no baseline. Name one."
        elif option == baseline and (limit.of_baseline or limit.metric in study.against_baseline):
            yield f"{place}: {is_baseline} Remove this limit."
        if limit.label in (other.label for other in table.require[: number - 1]):
            yield f"{place}: another is called '{limit.label}'. Give it a name."


def _ranges(table: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    """Each path with its range. Without quotes, TOML nests a path as tables."""
    for name, content in table.items():
        text = above + (quoted(name) if above == "options." else name)
        if isinstance(content, dict) and any(isinstance(entry, dict) for entry in content.values()):
            yield from _ranges(content, f"{text}.")
        else:
            yield text, content


def _variable(name: str, content: Any, options: Sequence[str], study: "Study") -> Variable:
    """Among several options, its target has no option unless it names one."""
    place = f"sizing.vary, {name}"
    with located(place):
        target = study.key_path(name)
        if target.option not in (None, *options):
            if options[1:]:
                raise InputError(f"'{target.option}' is not sized. Add it to sizing.option.")
            raise InputError(f"only '{options[0]}' is sized. Write {target.path} alone.")
        if target.path not in study.schema.keys:
            raise InputError(not_a_key(target.path, study.schema))
        if is_basis(target.path):
            raise InputError(
                "an option cannot set this, since all options are compared on it. Remove it."
            )
        key = study.schema.keys[target.path]
        # Other whole numbers shape a series, which all designs of one dispatch must share.
        is_money = key.fact("role") == "money"
        is_whole = study.schema.is_count(target.path) or (key.holds(int) and is_money)
        if not (is_whole or key.holds(float)) or key.fact("role") in ("reading", "analysis"):
            raise InputError(
                "only a real number or a count can be varied. To compare other choices, make an "
                "option of each."
            )
        if not isinstance(content, dict):
            raise InputError("needs a range, such as { low = 1, high = 6, step = 1 }.")
    span = validated(Range, content, lambda inner: f"{place}, {inner}" if inner else place)
    step = span.step or (1.0 if is_whole else None)
    if is_whole and any(number % 1 for number in (span.low, span.high, step or 0)):
        raise InputError(f"{place}: is a whole number, so low, high and step must be whole too.")
    if (kind := study.schema.limit_sized_by(target.path)) and span.low <= 0:
        raise InputError(f"{place}: with no {kind.label}, nothing runs out. Give a low above 0.")
    option = target.option if options[1:] else options[0]
    return Variable(name, KeyPath(target.path, option), span.low, span.high, step, is_whole)


def _exact(number: float) -> Decimal:
    return Decimal(repr(number))
