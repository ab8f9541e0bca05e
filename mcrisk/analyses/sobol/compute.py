"""Sobol indices: the share of a metric's variance that each factor accounts for."""

import warnings
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from SALib.analyze import sobol as sobol_analysis
from SALib.sample import sobol as sobol_sampling

from mcrisk.analyses.plugin import Run
from mcrisk.arrays import Floats
from mcrisk.engine.outcomes import rounding_of
from mcrisk.results.fields import saved_table
from mcrisk.sampling.draws import draws_at
from mcrisk.sampling.streams import stream_key
from mcrisk.stats.headlines import sensitivity_metrics

WIDEST_CONVERGED_HALF_WIDTH = 0.2
_INDICES = {"s1": "S1", "s1_conf": "S1_conf", "st": "ST", "st_conf": "ST_conf"}
_COLUMNS = ["option", "metric", "factor", *_INDICES]
_RESAMPLES = 200
_HALF_GRID_STEP = 2.0**-31  # the sequence has 30 bits and can give 0, where a normal is infinite


@dataclass(frozen=True)
class Sobol:
    """`indices` is the table of `sobol.csv`."""

    indices: Annotated[pd.DataFrame, saved_table("sobol")]

    @property
    def not_converged(self) -> list[tuple[str, str]]:
        """Each option and metric whose intervals are too wide to rank the factors by."""
        rows = self.indices.dropna(subset="st")
        wide = rows[~(rows[["s1_conf", "st_conf"]] <= WIDEST_CONVERGED_HALF_WIDTH).all(axis=1)]
        return list(dict.fromkeys(zip(wide["option"], wide["metric"], strict=True)))


def analyse_sobol(run: Run) -> Sobol:
    """Evaluate `base` × (factors + 2) lives. Indices are NaN where a metric does not vary."""
    runner, base, seed = run.runner, run.settings.sobol_base, run.settings.seed
    if base.bit_count() != 1:
        run.notices.append(f"The Sobol base {base} is not a power of two, so it converges slowly.")
    study = runner.study
    factors, drawn, metrics = study.factors, study.drawn, sensitivity_metrics(study)
    if not factors:
        return Sobol(pd.DataFrame(columns=_COLUMNS))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*balance properties")  # the run has its own notice
        cube = sobol_sampling.sample(
            _unit_problem(drawn), base, calc_second_order=False, seed=_generator(seed, "sample")
        )
    # Each group of rows is A, then A with one factor's columns from B, and at last B.
    first, last = cube.reshape(base, len(drawn) + 2, -1)[:, [0, -1]].swapaxes(0, 1)
    from_last = np.array(
        [np.isin(drawn, names) for names in ((), *study.drawn_by_factor.values(), drawn)]
    )
    cube = np.where(from_last, last[:, None], first[:, None]).reshape(-1, len(drawn))
    draws = draws_at(study, dict(zip(drawn, (cube + _HALF_GRID_STEP).T, strict=True)), len(cube))

    parts = []
    for name, outcome in runner.measure("sobol", draws, [*metrics, "npc"]).items():
        for metric in metrics:
            indices = _indices(outcome.metrics[metric], rounding_of(outcome, metric), factors, seed)
            labels = {"option": name, "metric": metric, "factor": factors}
            parts.append(pd.DataFrame({**labels, **indices}))
    return Sobol(pd.concat(parts, ignore_index=True))


def _indices(values: Floats, rounding: float, factors: list[str], seed: int) -> dict[str, Floats]:
    # SALib gives zeros for a NaN or a constant, so test for those. The variance that it divides by
    # is that of the first and last row of each group.
    groups = values.reshape(-1, len(factors) + 2)
    if np.isnan(values).any() or np.ptp(groups[:, [0, -1]]) <= rounding:
        return {name: np.full(len(factors), np.nan) for name in _INDICES}
    moves = np.abs(groups - groups[:, :1]).max(axis=0) > rounding
    values = np.where(moves, groups, groups[:, :1]).ravel()  # rounding noise gets index 0
    with np.errstate(divide="ignore", invalid="ignore"):  # a resample may miss a rare event
        indices = sobol_analysis.analyze(
            _unit_problem(factors),
            values,
            calc_second_order=False,
            num_resamples=_RESAMPLES,
            seed=_generator(seed, "resample"),
        )
    return {name: np.asarray(indices[theirs]) + 0.0 for name, theirs in _INDICES.items()}


def _unit_problem(factors: list[str]) -> dict[str, object]:
    """A new one each time, since SALib changes what it is given."""
    return {"num_vars": len(factors), "names": list(factors), "bounds": [[0.0, 1.0]] * len(factors)}


def _generator(seed: int, purpose: str) -> np.random.Generator:
    return np.random.default_rng(stream_key(seed, f"sobol {purpose}"))
