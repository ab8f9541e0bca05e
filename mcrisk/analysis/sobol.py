"""Sobol indices: the share of a metric's variance that each factor accounts for."""

import warnings

import numpy as np
import pandas as pd
from SALib.analyze import sobol as sobol_analysis
from SALib.sample import sobol as sobol_sampling

from mcrisk.analysis.headlines import sensitivity_metrics
from mcrisk.arrays import Floats
from mcrisk.engine.outcomes import rounding_of
from mcrisk.engine.runner import Runner
from mcrisk.sampling.draws import draws_at
from mcrisk.sampling.streams import stream_key

WIDEST_CONVERGED_HALF_WIDTH = 0.2
_INDICES = {"s1": "S1", "s1_conf": "S1_conf", "st": "ST", "st_conf": "ST_conf"}
_COLUMNS = ["option", "metric", "factor", *_INDICES]
_RESAMPLES = 200
_HALF_GRID_STEP = 2.0**-31  # the sequence has 30 bits and can give 0, where a normal is infinite


def analyse_sobol(runner: Runner, base: int, seed: int) -> pd.DataFrame:
    """Evaluate `base` × (factors + 2) lives. Indices are NaN where a metric does not vary."""
    study = runner.study
    factors, drawn, metrics = study.factors, study.drawn, sensitivity_metrics(study)
    if not factors:
        return pd.DataFrame(columns=_COLUMNS)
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
    return pd.concat(parts, ignore_index=True)


def not_converged(sobol: pd.DataFrame) -> list[tuple[str, str]]:
    """Each option and metric whose intervals are too wide to rank the factors by."""
    found = sobol.dropna(subset="st")
    sharp = (found[["s1_conf", "st_conf"]] <= WIDEST_CONVERGED_HALF_WIDTH).all(axis=1)
    return list(dict.fromkeys(zip(found[~sharp]["option"], found[~sharp]["metric"], strict=True)))


def _indices(values: Floats, rounding: float, factors: list[str], seed: int) -> dict[str, Floats]:
    # SALib answers a null or a constant with zeros, so look first. The variance that it divides by
    # is that of the first and last row of each group.
    groups = values.reshape(-1, len(factors) + 2)
    if np.isnan(values).any() or np.ptp(groups[:, [0, -1]]) <= rounding:
        return {name: np.full(len(factors), np.nan) for name in _INDICES}
    moves = np.abs(groups - groups[:, :1]).max(axis=0) > rounding
    values = np.where(moves, groups, groups[:, :1]).ravel()  # so that dust gets an index of 0
    with np.errstate(divide="ignore", invalid="ignore"):  # a resample may miss a rare event
        found = sobol_analysis.analyze(
            _unit_problem(factors),
            values,
            calc_second_order=False,
            num_resamples=_RESAMPLES,
            seed=_generator(seed, "resample"),
        )
    return {name: np.asarray(found[theirs]) + 0.0 for name, theirs in _INDICES.items()}


def _unit_problem(factors: list[str]) -> dict[str, object]:
    """A new one each time, since SALib changes what it is given."""
    return {"num_vars": len(factors), "names": list(factors), "bounds": [[0.0, 1.0]] * len(factors)}


def _generator(seed: int, purpose: str) -> np.random.Generator:
    return np.random.default_rng(stream_key(seed, f"sobol {purpose}"))
