"""Sobol indices: the share of a metric's variance that each factor accounts for."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
import pandas as pd
from SALib.sample import sobol as sobol_sampling

from mcrisk.analyses.plugin import Run
from mcrisk.arrays import Floats, Ints
from mcrisk.engine.outcomes import rounding_of
from mcrisk.results.fields import saved_table
from mcrisk.sampling.draws import draws_at
from mcrisk.sampling.streams import stream_key
from mcrisk.stats.estimates import Z_95
from mcrisk.stats.headlines import sensitivity_metrics

WIDEST_CONVERGED_HALF_WIDTH = 0.2
_INDICES = ("s1", "s1_conf", "st", "st_conf")
_COLUMNS = ["option", "metric", "factor", *_INDICES]
_RESAMPLES = 200
_HALF_GRID_STEP = 2.0**-31  # the sequence has 30 bits and can give 0, where a normal is infinite


@dataclass(frozen=True)
class Sobol:
    """`indices` is the table of `sobol.csv`."""

    indices: Annotated[pd.DataFrame, saved_table("sobol")]

    @cached_property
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
    groups = values.reshape(-1, len(factors) + 2)
    if np.isnan(values).any() or np.ptp(groups[:, [0, -1]]) <= rounding:
        return {name: np.full(len(factors), np.nan) for name in _INDICES}
    moves = np.abs(groups - groups[:, :1]).max(axis=0) > rounding
    groups = np.where(moves, groups, groups[:, :1])  # rounding noise gets index 0
    picks = _generator(seed, "resample").integers(len(groups), size=(len(groups), _RESAMPLES))
    return indices_of(groups, picks)


def indices_of(groups: Floats, picks: Ints) -> dict[str, Floats]:
    """By the estimators of Saltelli et al. (2010). Each column of `picks` is a resample of rows.

    SALib gives the same, but gathers every resample anew for each factor, which is slow.
    """
    count = len(groups)
    picks = np.column_stack([np.arange(count), picks])  # the sample itself leads
    groups = (groups - groups.mean()) / groups.std()
    first, last = groups[:, 0], groups[:, -1]
    variance = np.concatenate([first[picks], last[picks]]).var(axis=0)
    variance[variance <= np.finfo(float).eps] = np.inf  # a resample may miss a rare event
    weights = np.array([np.bincount(rows, minlength=count) for rows in picks.T]) / count
    changes = np.ascontiguousarray(groups[:, 1:-1].T) - first
    # Unlike a matrix product, einsum gives the same bits on any number of cores.
    shares = np.einsum("ifg,rg->ifr", [last * changes, changes**2 / 2], weights) / variance
    (s1, st), (s1_conf, st_conf) = shares[..., 0] + 0.0, Z_95 * shares[..., 1:].std(axis=2, ddof=1)
    return dict(zip(_INDICES, (s1, s1_conf, st, st_conf), strict=True))


def _unit_problem(factors: list[str]) -> dict[str, object]:
    """A new one each time, since SALib changes what it is given."""
    return {"num_vars": len(factors), "names": list(factors), "bounds": [[0.0, 1.0]] * len(factors)}


def _generator(seed: int, purpose: str) -> np.random.Generator:
    return np.random.default_rng(stream_key(seed, f"sobol {purpose}"))
