"""Ranking the factors from the risk analysis's lives. It runs no life of its own."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import pandas as pd

from mcrisk.analyses.plugin import Run
from mcrisk.analyses.ranking.given_data import Index, first_order
from mcrisk.analyses.ranking.stand_ins import StandIns, drawn_stand_ins
from mcrisk.analyses.risk.samples import OptionSamples, run_samples
from mcrisk.analyses.sobol.compute import Sobol
from mcrisk.arrays import Floats, is_constant
from mcrisk.catalogue import catalogue_of
from mcrisk.engine.outcomes import rounding_of
from mcrisk.engine.plans import PHYSICAL_ROLES
from mcrisk.results.fields import saved_table
from mcrisk.sampling.streams import stream_key
from mcrisk.study.model import FAILURES_FACTOR, WEATHER_FACTOR, Study

METHOD = "first-order Sobol indices from given data (Plischke, Borgonovo and Smith, 2013)"
RANKED, NOISE, UNSEEN = "ranked", "noise", "unseen"
_COLUMNS = ["option", "metric", "factor", "status", *Index._fields, "seen_through", "lives"]
_ENOUGH_UNUSUAL_LIVES = 20_000
_MOST_SHARE_OF_BREAKDOWNS = 0.02
_NO_INDEX = Index(math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class Ranking:
    """`indices` is the table of `ranking.csv`, with the factor that matters most first."""

    indices: Annotated[pd.DataFrame, saved_table("ranking")]

    def of(self, option: str, metric: str) -> pd.DataFrame:
        return self.indices[(self.indices["option"] == option) & (self.indices["metric"] == metric)]


def analyse_ranking(run: Run) -> Ranking:
    study, seed = run.runner.study, run.settings.seed
    samples = run_samples(run.runner, run.findings["risk"].life_count, seed)  # the runner kept them
    lives_of = {
        (option, metric): lives
        for option, metric in _without_ranking(run.findings["sobol"])
        if (lives := _lives_to_use(samples[option], metric))
    }
    drawn = drawn_stand_ins(study, max(lives_of.values()), seed) if lives_of else {}
    rows = []
    for (option, metric), lives in lives_of.items():
        random = np.random.default_rng(stream_key(seed, "ranking"))
        stand_ins = _stand_ins(study, samples, option, metric, lives, drawn, random)
        ranked = _ranked(study, stand_ins, samples[option].metrics[metric][:lives], random)
        rows += [(option, metric, *row, lives) for row in ranked]
    return Ranking(pd.DataFrame(rows, columns=_COLUMNS))


def _without_ranking(sobol: Sobol) -> Iterator[tuple[str, str]]:
    """Also where it has no indices, since its smaller sample can miss a rare event altogether."""
    doubtful = sobol.not_converged
    for _, rows in sobol.indices.groupby(["option", "metric"], sort=False):
        pair = rows["option"].iloc[0], rows["metric"].iloc[0]
        if pair in doubtful or rows["st"].isna().all():
            yield pair


def _lives_to_use(samples: OptionSamples, metric: str) -> int:
    """All for a rare event, and else enough. None if the metric is constant or ever undefined."""
    values = samples.metrics[metric]
    if not np.ptp(values) > rounding_of(samples, metric):
        return 0
    unusual = np.flatnonzero(values != np.median(values))
    lives = unusual[_ENOUGH_UNUSUAL_LIVES] if len(unusual) > _ENOUGH_UNUSUAL_LIVES else len(values)
    return int(lives)


def _stand_ins(
    study: Study,
    samples: Mapping[str, OptionSamples],
    option: str,
    metric: str,
    lives: int,
    drawn: StandIns,
    random: np.random.Generator,
) -> StandIns:
    """For all that can move the metric. A factor that nothing can stand for has no figure."""
    covering, stand_ins = samples[option].covering(lives), {}
    for name in _able_to_move(study, option, metric):
        figures = drawn.get(name, {})
        if not figures and name in covering.inputs:
            figures = {"the first year in which it happened": covering.inputs[name]}
        stand_ins[name] = {words: values[:lives] for words, values in figures.items()}
    if FAILURES_FACTOR in stand_ins:
        # Where another factor moves the count, luck would be credited with that factor's effect.
        breakdowns = covering.metrics["breakdowns"][:lives]
        others = [values for figures in stand_ins.values() for values in figures.values()]
        shares = first_order(others, breakdowns, random) if others and np.ptp(breakdowns) else []
        if not any(index.is_clear and index.s1 > _MOST_SHARE_OF_BREAKDOWNS for index in shares):
            stand_ins[FAILURES_FACTOR] = {"the number of breakdowns": breakdowns}
    return stand_ins


def _able_to_move(study: Study, option: str, metric: str) -> list[str]:
    """A price cannot cause a blackout, and must not be named as a cause by chance."""
    risks = catalogue_of(study).risks
    is_physical = metric != "npv" and any(risk.metric == metric for risk in risks.values())
    names = [option] if is_physical or study.baseline is None else [option, study.baseline]
    options = [study.options[name] for name in names]
    physical_paths = study.schema.paths_with_role(*PHYSICAL_ROLES)
    is_able = dict.fromkeys(study.price_paths, not is_physical)
    is_able[WEATHER_FACTOR] = any(one.meets_wind or one.series for one in options)
    is_able[FAILURES_FACTOR] = any(one.breakable for one in options)
    for item in study.uncertain:
        path = item.target.path
        is_used = any(one.name in item.options and one.has(path) for one in options)
        is_able[item.name] = is_used and (path in physical_paths or not is_physical)
    return [name for name in study.drawn if is_able.get(name, True)]


def _ranked(
    study: Study, stand_ins: StandIns, output: Floats, random: np.random.Generator
) -> list[tuple[Any, ...]]:
    """A factor with several figures, or several correlated inputs, goes by the most telling."""
    figures = {
        (name, words): values
        for name, by_words in stand_ins.items()
        for words, values in by_words.items()
        if not is_constant(values)
    }
    indices = first_order(list(figures.values()), output, random) if figures else []
    rows = []
    for factor, members in study.drawn_by_factor.items():
        if stand_ins.keys().isdisjoint(members):
            continue
        seen = [pair for pair in zip(figures, indices, strict=True) if pair[0][0] in members]
        (name, words), index = max(
            seen, key=lambda pair: (pair[1].is_clear, pair[1].s1), default=(("", ""), _NO_INDEX)
        )
        is_chance = any(member in stand_ins for member in set(members) & set(study.chance_factors))
        status = RANKED if index.is_clear else UNSEEN if is_chance else NOISE
        rows.append((factor, status, *index, words or (name if members[1:] else "")))
    order = [RANKED, UNSEEN, NOISE]
    return sorted(rows, key=lambda row: (order.index(row[1]), -np.nan_to_num(row[2])))
