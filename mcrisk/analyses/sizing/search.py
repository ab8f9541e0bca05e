"""The search for good designs, all on the same draws."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import Any

import numpy as np
from scipy import optimize, stats

from mcrisk.analyses.sizing.scores import DesignSamples, Score, score_of
from mcrisk.arrays import Floats
from mcrisk.progress import OnProgress
from mcrisk.stats.estimates import mean_of
from mcrisk.study.tables.sizing import LOWER_TAIL, Design, Sizing

SCREENING_LIVES = 64
SAFE = 2.0  # standard errors of the search, by which a design should outlast fresh draws
_POPULATION = 64  # two blocks of the kernel's lanes
_GENERATIONS_FOR_EACH_VARIABLE, _PATIENCE = 6, 12
_MOST_POLISHES, _FEW = 20, 8
_CONTINUOUS_STRIDES = (100, 1000)  # parts of the range
_HOPELESS_CHANCE, _HOPELESS_ERRORS = 0.001, 3.0
_ABOVE_ANY_FEASIBLE = 1000.0  # asinh of a float is under 711


class Candidates:
    """Every design that has been tried. None is run twice on a life.

    Args:
        run: gives the lives of some designs.
        lives: how many a design gets unless the first few show it to be hopeless.
        choosing_lives: how many the finalists will get, which sets the share to aim for.
    """

    def __init__(
        self,
        sizing: Sizing,
        run: Callable[[Sequence[Design], range], list[DesignSamples]],
        lives: int,
        choosing_lives: int,
    ) -> None:
        self.sizing, self.lives, self._run = sizing, lives, run
        self.scores: dict[Design, Score] = {}
        self._first = min(SCREENING_LIVES, lives)
        self._screened: dict[Design, tuple[DesignSamples, Score]] = {}
        self._offsets: dict[Design, float] = {}
        self._chances = np.array([limit.probability for limit in sizing.limits])
        # The least share of lives whose lower bound meets each probability.
        least = stats.binom.isf(LOWER_TAIL, choosing_lives, self._chances) + 1
        self._needed = least / choosing_lives

    def shares(self, margin: float = 0.0) -> list[float]:
        """For each limit, the share of lives to keep it in, with a margin in standard errors."""
        se = np.sqrt(self._chances * (1 - self._chances) / self.lives)
        return [float(share) for share in np.minimum(self._needed + margin * se, 1.0)]

    def ranked(self, margin: float = 0.0) -> list[Design]:
        """The designs that got all lives, best first: by shortfall, and then by cost."""
        shares = self.shares(margin)
        keys = {
            design: (score.shortfall(shares), score.cost, design)
            for design, score in self.scores.items()
            if score.lives == self.lives
        }
        return sorted(keys, key=keys.__getitem__)

    def energy(self, design: Design) -> float:
        """One number that orders designs as `ranked` does."""
        score = self.scores[design]
        if shortfall := score.shortfall(self.shares()):
            return _ABOVE_ANY_FEASIBLE + shortfall
        return math.asinh(score.cost + self._offsets.get(design, 0.0))

    def add(self, designs: Iterable[Design]) -> None:
        new = [design for design in dict.fromkeys(designs) if design not in self.scores]
        for design, lives in zip(new, self._run(new, range(self._first)), strict=True):
            self.scores[design] = score_of(lives, self.sizing)
            self._screened[design] = lives, self.scores[design]
        hopeful = [design for design in new if not self._misses_clearly(self.scores[design])]
        if not self.ranked():  # the others need something to be measured against
            self.complete(sorted(new, key=self.energy)[:_FEW])
        rival = self.ranked(SAFE)[0]
        if not self.scores[rival].shortfall(self.shares(SAFE)):
            # The first lives are as lucky for one design as for another.
            luck = self.scores[rival].cost - self._screened[rival][1].cost
            beaten = [design for design in hopeful if self._is_clearly_beaten(design, rival)]
            self._offsets |= {
                design: luck for design in beaten if self.scores[design].lives < self.lives
            }
            hopeful = [design for design in hopeful if design not in beaten]
        self.complete([*hopeful, *self._nearer_misses(new)])

    def complete(self, designs: Iterable[Design]) -> None:
        """Give these all the lives."""
        short = [
            design for design in dict.fromkeys(designs) if self.scores[design].lives < self.lives
        ]
        for design, rest in zip(
            short, self._run(short, range(self._first, self.lives)), strict=True
        ):
            first = self._screened[design][0]
            whole = {name: np.concatenate([first[name], rest[name]]) for name in first}
            self.scores[design] = score_of(whole, self.sizing)
            self._offsets.pop(design, None)

    def _nearer_misses(self, designs: Sequence[Design]) -> list[Design]:
        """While nothing is feasible, the nearest miss is the answer, however hopeless."""
        nearest, shares = self.ranked()[0], self.shares()
        if not self.scores[nearest].shortfall(shares):
            return []
        gaps = {
            design: self._screened[design][1].shortfall(shares) for design in (nearest, *designs)
        }
        closest = sorted(gaps, key=gaps.__getitem__)[:_FEW]
        return [design for design in closest if gaps[design] < gaps[nearest]]

    def _misses_clearly(self, score: Score) -> bool:
        chances = stats.binom.cdf(score.kept, score.lives, self._chances)
        is_mostly_undefined = score.null_share > 0.5 and not score.is_ranked
        return is_mostly_undefined or bool(np.any(chances < _HOPELESS_CHANCE))

    def _is_clearly_beaten(self, design: Design, rival: Design) -> bool:
        (samples, score), (other, rival_score) = self._screened[design], self._screened[rival]
        with np.errstate(invalid="ignore"):  # an undefined value leaves the error unknown
            se = mean_of(samples[self.sizing.metric] - other[self.sizing.metric]).se
        se *= 1 if self.sizing.statistic == "mean" else math.sqrt(10)  # a tail is a tenth of lives
        return score.cost - rival_score.cost > _HOPELESS_ERRORS * se


def search(candidates: Candidates, seed: int, on_progress: OnProgress) -> None:
    """Differential evolution, and then steps from its best design for as long as they help."""
    sizing, random = candidates.sizing, np.random.default_rng(seed)
    counts = [last + 1 for last in sizing.highest]
    if math.prod(counts) <= 2 * _POPULATION:
        candidates.add(product(*map(range, counts)))
        return
    generations, bests = _GENERATIONS_FOR_EACH_VARIABLE * max(len(counts), 3), []

    def energies(points: Floats) -> Any:
        designs = [tuple(map(round, point)) for point in points.T.tolist()]
        candidates.add(designs)
        return np.array([candidates.energy(design) for design in designs])

    def stop_if_settled(intermediate_result: Any) -> None:
        bests.append(intermediate_result.fun)
        on_progress(len(bests) / generations)
        if len(bests) > _PATIENCE and bests[-1] == bests[-1 - _PATIENCE]:
            raise StopIteration

    start = np.floor(stats.qmc.Sobol(len(counts), rng=random).random(_POPULATION) * counts)
    start[:2] = sizing.lowest, sizing.highest
    optimize.differential_evolution(
        energies,
        optimize.Bounds(sizing.lowest, sizing.highest),
        integrality=[True] * len(counts),
        init=start,
        maxiter=generations,
        recombination=0.9,  # sizes depend on each other, so they should move together
        tol=0,
        polish=False,
        vectorized=True,
        updating="deferred",
        callback=stop_if_settled,
        rng=random,
    )
    _polish(candidates)


def _polish(candidates: Candidates) -> None:
    """Around the best design, and the best safe one, in case fresh draws reject the first."""
    variables = candidates.sizing.variables
    for parts in _CONTINUOUS_STRIDES:
        strides = [1 if variable.step else max(variable.last // parts, 1) for variable in variables]
        for _ in range(_MOST_POLISHES):
            centres = [candidates.ranked(margin)[0] for margin in (0.0, SAFE)]
            candidates.add(
                near
                for centre in centres
                for near in _around(centre, strides, candidates.sizing.highest)
            )
            if centres == [candidates.ranked(margin)[0] for margin in (0.0, SAFE)]:
                break
        if all(variable.step for variable in variables):
            return


def _around(design: Design, strides: Sequence[int], highest: Design) -> Iterator[Design]:
    """One variable moved near or far, or two traded against each other, or both left out."""
    moves: list[dict[int, int]] = []
    for n, stride in enumerate(strides):
        reaches = (stride << power for power in range((highest[n] // stride).bit_length() + 1))
        moves += [{n: design[n] + sign * reach} for reach in reaches for sign in (-1, 1)]
    for pair in combinations(range(len(design)), 2):
        moves.append(dict.fromkeys(pair, 0))
        moves += [
            {n: design[n] + sign * strides[n] for n, sign in zip(pair, signs, strict=True)}
            for signs in product((-1, 1), repeat=2)
        ]
    for move in moves:
        yield tuple(min(max(move.get(n, at), 0), highest[n]) for n, at in enumerate(design))
