"""The tables of sizing, for the page and the terminal."""

from collections.abc import Mapping

from mcrisk.analysis.estimates import Chance
from mcrisk.analysis.sizing import SizingResults
from mcrisk.analysis.sizing_scores import Score
from mcrisk.metrics import METRICS
from mcrisk.report.assumptions import facts_grid
from mcrisk.report.grid import Cell, Grid
from mcrisk.report.names import factor_name
from mcrisk.report.numbers import as_given, chance, chance_interval
from mcrisk.report.sizing_words import asked, limit_words, objective_name, scale_of
from mcrisk.study.sizing import Design, Limit


def design_grid(results: SizingResults) -> Grid:
    values, bounds = results.sizing.values(results.design), results.on_bounds
    rows = [
        [
            Cell(own.name),
            Cell(
                as_given(values[own.name]),
                warning=f"on the {bounds[own.name]} bound" if own.name in bounds else "",
            ),
            Cell(f"{as_given(own.low)} to {as_given(own.value(own.last))}"),
            Cell(as_given(own.step) if own.step else "continuous"),
        ]
        for own in results.sizing.variables
    ]
    headings = ("Path", "Best" if results.feasible else "Nearest miss", "Range", "Step")
    return Grid(list(map(Cell, headings)), rows)


def limits_grid(results: SizingResults) -> Grid:
    scores = {"When chosen": results.finalists[results.design], "On fresh draws": results.score}
    headings = [Cell(name, f"{score.lives:,} lives") for name, score in scores.items()]
    rows = [
        [
            Cell(limit_words(results, limit)),
            Cell(asked(limit)),
            *(_judged(limit, score.chances[n]) for score in scores.values()),
        ]
        for n, limit in enumerate(results.sizing.limits)
    ]
    return Grid([Cell("Limit"), Cell("Chance asked"), *headings], rows)


def means_grid(results: SizingResults) -> Grid:
    rows = []
    for name in results.described_by:
        scale = scale_of(results, name)
        mean = scale.show(results.score.means[name], error=True)
        rows.append([Cell(f"{METRICS[name].label} ({scale.unit})"), Cell(mean)])
    return Grid([Cell("Over a life"), Cell("Mean")], rows)


def finalists_grid(results: SizingResults) -> Grid:
    scale, limits = scale_of(results, results.sizing.metric), results.sizing.limits
    cells = {
        design: [
            Cell(scale.show(score.objective, error=True)),
            *map(_judged, limits, score.chances),
        ]
        for design, score in results.finalists.items()
    }
    headings = [
        Cell(objective_name(results, results.finalists.values()), scale.unit),
        *(Cell(limit_words(results, limit), "chance") for limit in limits),
    ]
    return _by_design(results, headings, cells)


def frontier_grid(results: SizingResults, metric: str) -> Grid:
    scales = {name: scale_of(results, name) for name in ("npc", metric)}

    def cells(score: Score) -> list[Cell]:
        means = [Cell(own.show(score.means[name], error=True)) for name, own in scales.items()]
        return [*means, *(Cell(chance(own)) for own in score.chances)]

    headings = [Cell(METRICS[name].label, own.unit) for name, own in scales.items()]
    headings += [Cell(limit_words(results, limit), "chance") for limit in results.sizing.limits]
    designs = results.frontiers[metric].designs
    return _by_design(results, headings, {own: cells(results.tried[own]) for own in designs})


def provenance_grid(results: SizingResults) -> Grid:
    return facts_grid(results.study, {"Seed": str(results.seed)})


def _judged(limit: Limit, found: Chance) -> Cell:
    warning = "" if found.shows(limit.probability) else "not met"
    return Cell(chance(found), chance_interval(found) if 0 < found.p < 1 else "", warning)


def _by_design(
    results: SizingResults, headings: list[Cell], cells: Mapping[Design, list[Cell]]
) -> Grid:
    sizing, mark = results.sizing, "chosen" if results.feasible else "nearest miss"
    rows = [
        [
            Cell(str(number), mark if design == results.design else ""),
            *(Cell(as_given(value)) for value in sizing.values(design).values()),
            *own,
        ]
        for number, (design, own) in enumerate(cells.items(), start=1)
    ]
    paths = [Cell(factor_name(own.target.path)) for own in sizing.variables]
    return Grid([Cell("No."), *paths, *headings], rows)
