"""A metric over a line or a grid of values."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, product
from typing import Annotated, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mcrisk.arguments import argument
from mcrisk.arrays import Floats, compact, joined
from mcrisk.catalogue import Catalogue, catalogue_of
from mcrisk.components.gathered import rankable
from mcrisk.engine.cluster import Work
from mcrisk.engine.runner import Measures, Runner
from mcrisk.engine.spool import Arrays, Key
from mcrisk.engine.threads import shared_progress
from mcrisk.errors import InputError, suggest
from mcrisk.limits import MOST_SWEEP_POINTS
from mcrisk.presentation.labels import with_labels
from mcrisk.progress import OnProgress
from mcrisk.provenance import versions
from mcrisk.results.fields import SavedStudy, saved_table
from mcrisk.run_settings import RunSettings
from mcrisk.stats.estimates import Summary, summarise
from mcrisk.stats.headlines import events_of
from mcrisk.stats.variants import Variants, number_at, share_dispatch, unit_at
from mcrisk.stats.verdict import loses_more_load
from mcrisk.study.model import Study

_STATISTICS = ("mean", "mean_se", "p10", "p50", "p90", "null_share")
# Pricing at this many points counts as one dispatch, which bounds what a batch holds.
_POINTS_LIKE_A_DISPATCH = 250


@dataclass(frozen=True)
class Sweep:
    """`table` has `option`, a column for each path, `metric`, its statistics and `sheds_load`.

    `units` has the unit of each path.
    """

    study: SavedStudy
    catalogue: Catalogue
    metric: str
    paths: tuple[str, ...]
    lives: int
    table: Annotated[pd.DataFrame, saved_table("sweep")]
    notices: tuple[str, ...]
    units: dict[str, str]
    seed: int
    versions: dict[str, str]

    @property
    def for_reader(self) -> "Sweep":
        return replace(self, study=with_labels(self.study))

    @property
    def statistic(self) -> str:
        """The column to show: the median if some lives lack the metric, since no mean is then."""
        return "p50" if self.table["null_share"].between(0, 1, "neither").any() else "mean"


@dataclass(frozen=True)
class Plan:
    """A sweep that has been checked. The points of each of its `groups` share a dispatch."""

    grid: dict[str, list[float]]
    metric: str
    options: Sequence[str]
    groups: list[list[dict[str, float]]]
    notices: list[str]


def plan_sweep(
    study: Study, vary: Mapping[str, Sequence[float]], metric: str, options: Sequence[str]
) -> Plan:
    """Every mistake shows here, before any life is run."""
    grid, catalogue = _checked(study, vary), catalogue_of(study)
    known = [*catalogue.metrics, *catalogue.risks]
    if metric not in known:
        raise InputError(f"{argument('metric')}: there is no '{metric}'. {suggest(metric, known)}")
    # Money changes fastest, so that each dispatch serves all of its prices.
    order = sorted(grid, key=lambda path: number_at(study, path)[1].fact("role") == "money")
    no_lives = Measures({risk.metric: np.empty(0) for risk in catalogue.risks.values()})
    groups: list[list[dict[str, float]]] = []
    last, notices = None, dict[str, None]()
    for point in product(*map(grid.__getitem__, order)):
        varied = study.vary(values := dict(zip(order, point, strict=True)))
        if metric not in (*catalogue.metrics, *events_of(varied, catalogue, no_lives)):
            raise InputError(f"{argument('metric', metric)}: does not apply to this study.")
        if last is None or not share_dispatch(varied, last):
            groups.append([])
        groups[-1].append(values)
        last, notices = varied, notices | dict.fromkeys(varied.notices)
    for path in (path for path in grid if 0 in grid[path]):
        if kind := study.schema.limit_sized_by(number_at(study, path)[0].path):
            notices[f"{path} = 0 stands for no limit: with no {kind.label}, nothing runs out."] = (
                None
            )
    names = [study.option(name).name for name in options]
    return Plan(grid, metric, names, groups, [n for n in notices if n not in study.notices])


def run_sweep(runner: Runner, plan: Plan, settings: RunSettings) -> Sweep:
    study, grid, metric, options = runner.study, plan.grid, plan.metric, plan.options
    catalogue, rows = catalogue_of(study), []
    spans = [
        runner.spans(range(settings.lives), math.ceil(len(points) / _POINTS_LIKE_A_DISPATCH))
        for points in plan.groups
    ]
    works: dict[str, Work] = {
        f"sweep-{group}-{span.start}-{span.stop}": partial(
            _batch, points, metric, options, settings.seed, span
        )
        for group, points in enumerate(plan.groups)
        for span in spans[group]
    }
    finished = iter(runner.run("sweep", works))
    for points, group_spans in zip(plan.groups, spans, strict=True):
        batches, sizes = list(islice(finished, len(group_spans))), list(map(len, group_spans))
        ran = [name for name in study.options if ("0", name, "metric") in batches[0]]
        for number, values in enumerate(points):
            by_life, unserved_kwh, is_priced = (
                {name: joined([b[str(number), name, what] for b in batches], sizes) for name in ran}
                for what in ("metric", "unserved_kwh", "is_priced")
            )
            usual = study.baseline or min(ran, key=lambda name: unserved_kwh[name].mean())
            for name in options:
                sheds = loses_more_load(unserved_kwh[name], unserved_kwh[usual])
                labels = {"option": name, **{path: values[path] for path in grid}, "metric": metric}
                summary = _summary(study, catalogue, metric, by_life[name])
                percentiles = (summary.percentiles[at].value for at in ("p10", "p50", "p90"))
                statistics = (summary.mean.value, summary.mean.se, *percentiles, summary.null_share)
                rows.append(
                    labels
                    | dict(zip(_STATISTICS, statistics, strict=True))
                    | {"sheds_load": sheds and not is_priced[name].any()}
                    | {"p50_se": summary.percentiles["p50"].se}
                )
    rows.sort(key=lambda row: (options.index(str(row["option"])), *(row[path] for path in grid)))
    table = pd.DataFrame(rows)
    notices = list(plan.notices)
    if (table["null_share"] == 1).all():
        notices.append(f"{metric} is undefined in every future, so it may not apply to this study.")
    if table["null_share"].between(0, 1, "neither").any():
        notices.append(
            f"{metric} is undefined in some futures, so it has no mean. Those rank last, or "
            "first where they never lose, and a median that falls on one is left empty."
        )
    if table["sheds_load"].any():
        notices.append(
            "* marks where an option loses more load than it is compared with, unpriced."
        )
    return Sweep(
        study=study,
        catalogue=catalogue,
        metric=metric,
        paths=tuple(grid),
        lives=settings.lives,
        table=table,
        notices=tuple(notices),
        units={path: unit_at(study, path) for path in grid},
        seed=settings.seed,
        versions=versions(),
    )


def _batch(
    points: Sequence[Mapping[str, float]],
    metric: str,
    options: Sequence[str],
    seed: int,
    span: range,
    study: Study,
    jobs: int,
    on_progress: OnProgress | None,
) -> Arrays:
    variants = Variants(study, options, RunSettings(len(span), seed, jobs), span.start)
    catalogue, arrays = catalogue_of(study), dict[Key, NDArray[Any]]()
    with shared_progress([1] * len(points), on_progress) as tellers:
        for number, (values, tell) in enumerate(zip(points, tellers, strict=True)):
            varied, outcomes = variants.at(values, tell)
            for name, outcome in outcomes.items():
                columns = {
                    "metric": rankable(outcome.metrics, metric)
                    if metric in catalogue.metrics
                    else events_of(varied, catalogue, outcome)[metric].astype(float),
                    "unserved_kwh": outcome.metrics["unserved_kwh"],
                    "is_priced": np.asarray(outcome.costs.items["unserved"].any(axis=1)),
                }
                arrays |= {(str(number), name, k): compact(v) for k, v in columns.items()}
            tell(1.0)
    return arrays


def _summary(study: Study, catalogue: Catalogue, metric: str, by_life: Floats) -> Summary:
    if metric in catalogue.metrics:
        return summarise(by_life, catalogue.metrics[metric].good, study.sampler)
    return summarise(by_life, "low", replace(study.sampler, has_steps=True))


def _checked(study: Study, vary: Mapping[str, Sequence[float]]) -> dict[str, list[float]]:
    if len(vary) not in (1, 2) or len({number_at(study, path)[0] for path in vary}) < len(vary):
        raise InputError(f"{argument('vary')}: give one path, or two different ones.")
    grid = {}
    for path, values in vary.items():
        if not len(values) or not all(map(math.isfinite, values)):
            raise InputError(
                f"{argument('vary', path)}: give at least one value, and only finite ones."
            )
        is_whole = number_at(study, path)[1].holds(int)
        grid[path] = sorted({int(v) if is_whole and v == int(v) else float(v) for v in values})
    if (points := math.prod(map(len, grid.values()))) > MOST_SWEEP_POINTS:
        raise InputError(
            f"{argument('vary')}: gives {points:,} points, and the limit is {MOST_SWEEP_POINTS:,}."
        )
    return grid
