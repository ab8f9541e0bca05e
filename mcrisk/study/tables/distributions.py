"""The distributions of `[uncertain]`: their keys, and their quantiles."""

import math
from statistics import NormalDist
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from mcrisk.arrays import Floats
from mcrisk.keys import Table

_PERT_LAMBDA = 4
_SCORE_OF_P90 = NormalDist().inv_cdf(0.9)
_FARTHEST_TRUNCATION_SCORE = 6
_FEWEST_DATA, _MOST_DATA = 2, 100_000


def _special() -> Any:
    # Most mistakes are found without scipy. Its `stats` is slower still, to import and to call.
    from scipy import special

    return special


class Distribution(Table):
    """With `relative`, a draw multiplies each option's own value in place of replacing it."""

    dist: str
    relative: bool = False
    label: str | None = Field(None, min_length=1, description="Its words in the report")

    def quantile(self, probability: Floats) -> Floats:
        raise NotImplementedError

    def describe(self) -> str:
        return f"{self.dist} ({self._numbers_in_words()}){' × own value' if self.relative else ''}"

    def _numbers_in_words(self) -> str:
        given = self.model_dump(exclude={"dist", "relative", "label"}, exclude_none=True)
        names = sorted(given, key=lambda name: name == "high")
        return ", ".join(f"{name} {_shown(given[name])}" for name in names)


def _shown(value: float | list[float]) -> str:
    return f"[{'; '.join(map(_shown, value))}]" if isinstance(value, list) else f"{value:,.10g}"


def _require_order(low: float | None, high: float | None, names: str = "low high") -> None:
    if low is not None and high is not None and low >= high:
        first, second = names.split()
        cure = "Swap them." if low > high else "For a fixed value, remove the distribution."
        raise ValueError(f"{first} ({low:g}) must be below {second} ({high:g}). {cure}")


class Uniform(Distribution):
    low: float
    high: float

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        _require_order(self.low, self.high)
        return self

    def quantile(self, probability: Floats) -> Floats:
        spread = self.low + (self.high - self.low) * self._on_unit_range(probability)
        return np.minimum(spread, self.high)  # rounding must not step over a limit

    def _on_unit_range(self, probability: Floats) -> Floats:
        return probability


class Triangular(Uniform):
    mode: float

    @model_validator(mode="after")
    def _check_mode(self) -> Self:
        if not self.low <= self.mode <= self.high:
            raise ValueError(f"mode ({self.mode:g}) must lie between low and high. Move it there.")
        return self

    @property
    def _peak(self) -> float:
        return (self.mode - self.low) / (self.high - self.low)

    def _on_unit_range(self, probability: Floats) -> Floats:
        peak = self._peak
        rising, falling = np.sqrt(peak * probability), 1 - np.sqrt((1 - peak) * (1 - probability))
        return np.where(probability < peak, rising, falling)


class Pert(Triangular):
    def _on_unit_range(self, probability: Floats) -> Floats:
        shapes = 1 + _PERT_LAMBDA * self._peak, 1 + _PERT_LAMBDA * (1 - self._peak)
        return np.asarray(_special().betaincinv(*shapes, probability))


class Normal(Distribution):
    """Given by `mean` and `sd`, or by `p10` and `p90`, before `low` and `high` truncate it."""

    mean: float | None = None
    sd: float | None = Field(None, gt=0)
    p10: float | None = None
    p90: float | None = None
    low: float | None = None
    high: float | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.model_fields_set & {"mean", "sd", "p10", "p90"} not in (
            {"mean", "sd"},
            {"p10", "p90"},
        ):
            raise ValueError("give either mean and sd, or p10 and p90.")
        _require_order(self.p10, self.p90, "p10 p90")
        _require_order(self.low, self.high)
        lowest, highest = self._truncation_scores()
        if max(lowest, -highest) > _FARTHEST_TRUNCATION_SCORE:
            raise ValueError("low and high leave nothing of the distribution. Check their unit.")
        return self

    def quantile(self, probability: Floats) -> Floats:
        centre, spread = self._normal_parameters()
        scores = _truncated_scores(probability, *self._truncation_scores())
        # The clip mends rounding alone: the scores are already within the limits.
        return np.clip(self._from_normal(centre + spread * scores), self.low, self.high)

    def _truncation_scores(self) -> tuple[float, float]:
        centre, spread = self._normal_parameters()
        low = -math.inf if self.low is None else self._to_normal(self.low)
        high = math.inf if self.high is None else self._to_normal(self.high)
        return (low - centre) / spread, (high - centre) / spread

    def _normal_parameters(self) -> tuple[float, float]:
        if self.mean is not None and self.sd is not None:
            return self._from_moments(self.mean, self.sd)
        assert self.p10 is not None and self.p90 is not None
        low, high = self._to_normal(self.p10), self._to_normal(self.p90)
        if math.isinf(low):
            raise ValueError("a lognormal's p10 must be above 0.")
        return (low + high) / 2, (high - low) / (2 * _SCORE_OF_P90)

    def _from_moments(self, mean: float, sd: float) -> tuple[float, float]:
        return mean, sd

    def _to_normal(self, value: float) -> float:
        return value

    def _from_normal(self, values: Floats) -> Floats:
        return values


def _truncated_scores(probability: Floats, lowest: float, highest: float) -> Floats:
    """Each is found from the nearer tail, where a small chance keeps its digits."""
    cdf, score_at = _special().ndtr, _special().ndtri
    kept = cdf(-lowest) - cdf(-highest) if lowest > 0 else cdf(highest) - cdf(lowest)
    below, above = cdf(lowest) + probability * kept, cdf(-highest) + (1 - probability) * kept
    return np.asarray(np.copysign(score_at(np.minimum(below, above)), below - above))


class Lognormal(Normal):
    """`mean` and `sd` are those of the value itself, not of its logarithm."""

    def _from_moments(self, mean: float, sd: float) -> tuple[float, float]:
        if mean <= 0:
            raise ValueError("a lognormal's mean must be above 0: it is that of the value itself.")
        if not 1e-12 < sd / mean < 1e12:
            raise ValueError("sd is out of all proportion to mean. Check their units.")
        variance = math.log1p((sd / mean) ** 2)
        return math.log(mean) - variance / 2, math.sqrt(variance)

    def _to_normal(self, value: float) -> float:
        return math.log(value) if value > 0 else -math.inf

    def _from_normal(self, values: Floats) -> Floats:
        return np.exp(values)


class Choice(Distribution):
    values: list[float] = Field(min_length=1)
    weights: list[Annotated[float, Field(ge=0)]] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.weights is not None and len(self.weights) != len(self.values):
            raise ValueError("give one weight for each value.")
        if self.weights is not None and not sum(self.weights):
            raise ValueError("at least one weight must be above 0.")
        return self

    def quantile(self, probability: Floats) -> Floats:
        pairs = zip(self.values, self.weights or [1.0] * len(self.values), strict=True)
        values, weights = np.array(sorted(pair for pair in pairs if pair[1] > 0)).T
        return _value_at(probability, values, weights)


class Data(Distribution):
    """Draws evenly from `values`, or from a `file`'s `column`."""

    # Loading a study puts a file's numbers in `values`, so nothing later needs the file.
    values: list[float] | None = None
    file: str | None = Field(None, min_length=1, description="A table, from this file's folder")
    column: str | None = Field(None, min_length=1, description="The heading of its column")
    sheet: str | None = Field(None, description="Of a workbook with several")
    decimal: Literal[".", ","] | None = Field(None, description="If the file leaves it open")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.values is None) == (self.file is None):
            raise ValueError("give either values, or file and column.")
        if self.values is None:
            if self.column is None:
                raise ValueError("give column too: the heading of the values in the file.")
        elif spare := sorted(self.model_fields_set & {"column", "sheet", "decimal"}):
            raise ValueError(f"{spare[0]} goes with file, and not with values. Remove it.")
        elif (count := len(self.values)) < _FEWEST_DATA:
            raise ValueError(
                f"has {count} value(s), and needs at least {_FEWEST_DATA}. "
                "For a fixed value, remove the distribution."
            )
        elif count > _MOST_DATA:
            raise ValueError(f"has {count:,} values. Keep a sample of at most {_MOST_DATA:,}.")
        return self

    def quantile(self, probability: Floats) -> Floats:
        values = np.sort(self.values or [])
        return _value_at(probability, values, np.ones(len(values)))

    def _numbers_in_words(self) -> str:
        values = self.values or []
        span = f"from {_shown(min(values))} to {_shown(max(values))}"
        return f"{len(values):,} values {span}, mean {_shown(float(f'{np.mean(values):.4g}'))}"


def _value_at(probability: Floats, rising_values: Floats, weights: Floats) -> Floats:
    # The slack keeps a percentile that falls on a step from being decided by rounding.
    steps = np.cumsum(weights[:-1]) / weights.sum() + 1e-14
    return np.asarray(rising_values[np.searchsorted(steps, probability)])


DISTRIBUTIONS: dict[str, type[Distribution]] = {
    "uniform": Uniform,
    "triangular": Triangular,
    "pert": Pert,
    "normal": Normal,
    "lognormal": Lognormal,
    "choice": Choice,
    "data": Data,
}
