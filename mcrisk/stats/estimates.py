"""Statistics over lives, each with its sampling error. NaN stands for undefined."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from mcrisk.arrays import Bools, Floats
from mcrisk.catalogue import Catalogue
from mcrisk.components.gathered import rankable
from mcrisk.metrics import MetricsByLife
from mcrisk.study.tables.run import INDEPENDENT, REPLICATES, Sampler

Z_95 = float(special.ndtri(0.975))
PERCENTILES = {"p05": 0.05, "p10": 0.10, "p50": 0.50, "p90": 0.90, "p95": 0.95}
CLEAR_OF_NOISE = 4  # standard deviations
_TAIL_SHARE = 0.1
# An error from so few replicates is widened, so that `Z_95` times it is Student's interval.
_STUDENT = float(special.stdtrit(REPLICATES - 1, 0.975)) / Z_95
_CLEARLY_NARROWER, _LIVES_AT_A_STEP = 0.7, 1.5


@dataclass(frozen=True)
class Estimate:
    """A value and its standard error."""

    value: float
    se: float


UNDEFINED = Estimate(math.nan, math.nan)


@dataclass(frozen=True)
class Chance:
    """A probability and its 95% Clopper–Pearson interval."""

    p: float
    low: float
    high: float

    @property
    def is_exact(self) -> bool:
        return self.low == self.high

    def exact(self) -> "Chance":
        """The same chance, with no sampling error."""
        return Chance(self.p, self.p, self.p)

    def shows(self, probability: float) -> bool:
        """Whether the true chance is shown to be at least this: its lower bound reaches it."""
        return self.low >= probability


@dataclass(frozen=True)
class Summary:
    """One metric over all lives. A statistic that rests on an undefined value is undefined.

    Attributes:
        worst10: the mean of the tenth of lives on the metric's bad side.
        null_share: the share of lives in which the metric is undefined.
        best_null_share: the share in which it is undefined and ranks first. The rest rank last.
        mean_where_defined: over the other lives. It mostly flatters, so say so wherever it shows.
    """

    mean: Estimate
    sd: float
    percentiles: dict[str, Estimate]
    worst10: Estimate
    null_share: float
    best_null_share: float = 0.0
    mean_where_defined: Estimate = UNDEFINED

    @property
    def is_partly_defined(self) -> bool:
        return 0 < self.null_share < 1


def summarise(
    values: Floats, good: Literal["high", "low"], sampler: Sampler = INDEPENDENT
) -> Summary:
    """Of values as `metrics.rankable` gives them. A NaN ranks last."""
    badness_sign = 1.0 if good == "low" else -1.0
    worst = badness_sign * np.inf
    values = np.where(np.isnan(values), worst, values)
    ranked, defined = np.sort(values), values[np.isfinite(values)]
    null_share = (len(values) - len(defined)) / len(values)
    independent = mean_of(defined)
    mean = (
        UNDEFINED
        if null_share
        else mean_of(values, sampler)
        if sampler.is_scrambled
        else independent
    )
    return Summary(
        mean=mean,
        sd=math.nan if null_share else independent.se * math.sqrt(len(values)),
        percentiles={
            name: percentile_of(ranked, share, values, sampler)
            for name, share in PERCENTILES.items()
        },
        worst10=_tail_mean(badness_sign * values, badness_sign, sampler),
        null_share=null_share,
        best_null_share=int(np.count_nonzero(ranked == -worst)) / len(values),
        mean_where_defined=independent if null_share else mean,
    )


def summarise_metric(
    catalogue: Catalogue, metrics: MetricsByLife, name: str, sampler: Sampler = INDEPENDENT
) -> Summary:
    return summarise(rankable(metrics, name), catalogue.metrics[name].good, sampler)


def mean_of(values: Floats, sampler: Sampler = INDEPENDENT) -> Estimate:
    """Give `sampler` only with the first lives of a run, in their order.

    Without it, the error of scrambled lives is that of independent ones, which is wider.
    """
    if not len(values):
        return UNDEFINED
    lives, (mean, squares) = len(values), mean_and_squares(values)
    se = math.sqrt(squares / (lives - 1)) / math.sqrt(lives) if lives > 1 else math.nan
    return Estimate(mean, se * _narrowing(values - values[0], sampler, sampler.has_steps))


def mean_and_squares(values: Floats) -> tuple[float, float]:
    """The second is the sum of squares about the first."""
    # Measured from the first value, a constant has exactly itself as mean, and no spread.
    offsets = values - values[0]
    shift = offsets.sum() / len(values)
    return float(values[0] + shift), float(np.square(offsets - shift).sum())


def percentile_of(
    ranked: Floats, share: float, in_order: Floats | None = None, sampler: Sampler = INDEPENDENT
) -> Estimate:
    """Of sorted values. The error is from the order statistics that bound it with 95% chance."""
    if not len(ranked):
        return UNDEFINED
    value, reach = _at(ranked, share), Z_95 * math.sqrt(share * (1 - share) / len(ranked))
    enough_lives = share - reach >= 0 and share + reach <= 1
    # The slope of the distribution is taken over the wider reach, where it is less noisy.
    se = (_at(ranked, share + reach) - _at(ranked, share - reach)) / (2 * Z_95)
    if in_order is not None and sampler.is_scrambled and se > 0:
        se *= _narrowing(in_order <= value, sampler, has_steps=True)
    return Estimate(value, se if enough_lives else math.nan)


def chance_of(happened: Bools, sampler: Sampler = INDEPENDENT) -> Chance:
    """Scrambled lives count as the number of independent ones that would vary as little."""
    trials = len(happened) / _narrowing(happened, sampler, has_steps=True) ** 2
    return _clopper_pearson(float(happened.mean()), trials)


def _narrowing(values: Floats | Bools, sampler: Sampler, has_steps: bool) -> float:
    """The standard error of a mean by its replicates, over that of independent lives.

    It is 1 unless it is clearly less, since the estimate from independent lives is the steadier.
    """
    lives = len(values)
    if not sampler.is_scrambled or lives < 2 * REPLICATES:
        return 1.0
    deviations = values - values.mean()
    if not (squares := float(np.square(deviations).sum())) > 0:
        return 1.0
    sums = np.bincount(np.arange(lives) % REPLICATES, deviations)
    ratio = _STUDENT * math.sqrt(np.square(sums).sum() / squares * REPLICATES / (REPLICATES - 1))
    if has_steps:  # all replicates can agree on how many points lie beyond a step, and be wrong
        ratio = max(ratio, _LIVES_AT_A_STEP * float(np.ptp(deviations)) / math.sqrt(squares))
    return ratio if ratio < _CLEARLY_NARROWER else 1.0


def chance_per_year(happened: Bools, years_run: Floats | None = None) -> Chance:
    """From lives × years. Years of one life share its draw, so they count as fewer trials.

    The number of trials is that which gives the variance seen between lives (Korn and Graubard,
    1998). With no variance to go by, each life counts as one.
    """
    lives, counts = len(happened), happened.sum(axis=1)
    years = np.full(lives, happened.shape[1]) if years_run is None else years_run
    share = float(counts.sum() / years.sum())
    se = mean_of((counts - share * years) / years.mean()).se
    trials = share * (1 - share) / se**2 if se > 0 else lives
    return _clopper_pearson(share, min(max(trials, lives), float(years.sum())))


def between_groups(values: Floats, clear_of_noise: float = CLEAR_OF_NOISE) -> float:
    """The standard deviation of the rows' true means; NaN where lost in sampling noise."""
    groups, each = values.shape
    noise = values.var(axis=1, ddof=1).mean() / each
    signal = values.mean(axis=1).var(ddof=1) - noise
    is_clear = signal > clear_of_noise * noise * math.sqrt(2 / (groups - 1))
    return math.sqrt(signal) if is_clear else math.nan


def exceedance(values: Floats, points: int = 200) -> tuple[Floats, Floats]:
    """Levels from 0 to the largest value, and the share of lives above each. NaN is above all."""
    ranked = np.sort(values)
    levels = np.linspace(0.0, np.nanmax(ranked), points)
    return levels, 1 - np.searchsorted(ranked, levels, side="right") / len(ranked)


def _at(ranked: Floats, share: float) -> float:
    position = min(max(share, 0.0), 1.0) * (len(ranked) - 1)
    below, above = ranked.item(math.floor(position)), ranked.item(math.ceil(position))
    if math.isinf(below) or math.isinf(above):
        return math.nan
    return float(below + (above - below) * (position % 1))


def _tail_mean(badness: Floats, sign: float, sampler: Sampler) -> Estimate:
    # The tail's mean is its edge plus a plain mean over all lives, whose error is then the tail's.
    in_tail = math.ceil(_TAIL_SHARE * len(badness))
    edge = np.partition(badness, -in_tail)[-in_tail]
    if math.isinf(edge) or math.isinf(badness.max()):
        return UNDEFINED
    excess = mean_of(np.maximum(badness - edge, 0.0) / _TAIL_SHARE, sampler)
    se = excess.se if _TAIL_SHARE * len(badness) > 1 else math.nan
    return Estimate(float(sign * (edge + excess.value)) + 0.0, se)


def _clopper_pearson(p: float, trials: float) -> Chance:
    events, others = p * trials, (1 - p) * trials
    low = special.betaincinv(events, others + 1, 0.025) if p > 0 else 0.0
    high = special.betaincinv(events + 1, others, 0.975) if p < 1 else 1.0
    return Chance(p, float(low), float(high))
