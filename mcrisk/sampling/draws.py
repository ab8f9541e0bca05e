"""Draws: what sets one life apart from another. All options meet the same ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.sampling.streams import uniforms
from mcrisk.sampling.weather import in_order, with_replacement, without_replacement
from mcrisk.study.model import WEATHER_FACTOR, Study

_RESAMPLERS = {"years": with_replacement, "shuffle": without_replacement}


@dataclass(frozen=True)
class Draws:
    """One row for each life.

    Attributes:
        inputs: by the name of an uncertain input, its drawn value or multiplier. An input that is
            left out, or NaN, stays at its base value.
        wind_years: lives × project years, the row of the study's wind years that each meets.
    """

    inputs: Mapping[str, Floats]
    wind_years: Ints

    @property
    def lives(self) -> int:
        return len(self.wind_years)

    def take(self, rows: Sequence[int] | Ints) -> "Draws":
        picked = np.asarray(rows, dtype=np.int64)
        inputs = {name: values[picked] for name, values in self.inputs.items()}
        return Draws(inputs, self.wind_years[picked])


def base_draws(study: Study) -> Draws:
    """One life at the base values, on the wind years in order."""
    return Draws({}, _wind_years(study, None, lives=1))


def random_draws(study: Study, lives: int, seed: int = 0) -> Draws:
    numbers = {factor: uniforms(seed, factor, lives) for factor in study.factors}
    return draws_at(study, numbers, lives)


def draws_at(study: Study, probabilities: Mapping[str, Floats], lives: int) -> Draws:
    """The draws at which each of the study's factors is at the given cumulative probability."""
    inputs = {
        item.name: item.distribution.quantile(probabilities[item.name]) for item in study.uncertain
    }
    return Draws(inputs, _wind_years(study, probabilities.get(WEATHER_FACTOR), lives))


def _wind_years(study: Study, numbers: Floats | None, lives: int) -> Ints:
    pool_years = study.wind.years if study.wind else 1
    if numbers is None:
        return in_order(pool_years, study.years, lives)
    return _RESAMPLERS[study.resample](numbers, pool_years, study.years)
