"""A study's metrics: those of its kinds, and then the user's, which are formulas of the others."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from graphlib import TopologicalSorter

from mcrisk.arrays import Floats
from mcrisk.components.base import Kind
from mcrisk.components.gathered import metrics_of
from mcrisk.metrics import AGAINST_BASELINE, Metric, MetricsByLife
from mcrisk.study.formula import Formula
from mcrisk.study.tables.named import UserMetric


@dataclass(frozen=True, kw_only=True)
class FormulaMetric(Metric):
    """`sources` are all the metrics that it rests on, also through other formulas."""

    sources: frozenset[str]


def formulas_of(tables: Mapping[str, UserMetric]) -> dict[str, Formula]:
    return {name: Formula(table.formula) for name, table in tables.items() if table.formula}


def in_working_order(formulas: Mapping[str, Formula]) -> list[str]:
    """Each follows those that it reads. A cycle raises `graphlib.CycleError`."""
    order = TopologicalSorter({name: one.names for name, one in formulas.items()}).static_order()
    return [name for name in order if name in formulas]


def metrics_in(kinds: Iterable[Kind], tables: Mapping[str, UserMetric]) -> dict[str, Metric]:
    metrics, formulas = metrics_of(kinds), formulas_of(tables)
    for name, table in tables.items():
        sources = [name]
        for source in (source for source in sources if source in formulas):
            sources += [read for read in formulas[source].names if read not in sources]
        words = table.label or name, table.unit, table.good, table.formula or ""
        metrics.setdefault(name, FormulaMetric(*words, sources=frozenset(sources[1:])))
    return metrics


def sources_of(name: str, metrics: Mapping[str, Metric]) -> set[str]:
    """The built-in metrics that one rests on. A built-in one rests on itself."""
    metric = metrics[name]
    sources = metric.sources if isinstance(metric, FormulaMetric) else [name]
    return {one for one in sources if not isinstance(metrics.get(one), FormulaMetric)}


def against_baseline(metrics: Mapping[str, Metric]) -> set[str]:
    """Those that come from the cash that an option saves, so that the baseline has none."""
    return {name for name in metrics if sources_of(name, metrics).intersection(AGAINST_BASELINE)}


def with_user_metrics(
    built_in: MetricsByLife, tables: Mapping[str, UserMetric], lives: int
) -> dict[str, Floats]:
    metrics, formulas = dict(built_in), formulas_of(tables)
    for name in in_working_order(formulas):
        metrics[name] = formulas[name].evaluate(metrics, lives)
    return {name: metrics[name] for name in (*built_in, *formulas)}
