"""The report of sizing, with its two frontiers."""

from collections.abc import Iterable
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from mcrisk.analyses.sizing import tables
from mcrisk.analyses.sizing.compute import SizingResults
from mcrisk.analyses.sizing.search import SCREENING_LIVES
from mcrisk.analyses.sizing.words import answer, asked, caveats, limit_words, scale_of
from mcrisk.arrays import Floats
from mcrisk.presentation.drawing import (
    BLUE,
    INK,
    ORANGE,
    PALE_GREY,
    RED,
    as_image,
    panels,
    style,
    wrapped,
)
from mcrisk.presentation.html import render
from mcrisk.presentation.terms import npv_terms
from mcrisk.study.tables.sizing import Design, Limit
from mcrisk.timebase import HOURS_PER_YEAR

_SUBJECTS = {"lolp": "reliability", "co2_t": "CO2"}
# By the metric of each frontier, the limits that can be drawn on it and the factor to its unit.
_DRAWN_LIMITS: dict[str, dict[str, float]] = {
    "lolp": {"lolp": 1, "lole_hours_per_year": 1 / HOURS_PER_YEAR},
    "co2_t": {"co2_t": 1},
}
_DECADES_SHOWN = 5


def render_sizing(results: SizingResults) -> str:
    search_lives = max(score.lives for score in results.tried.values())
    headline, *rest = answer(results)
    with style():
        frontiers = [
            {
                "subject": subject,
                "figure": as_image(frontier_figure(results, metric)),
                "table": tables.frontier_table(results, metric),
                "keeps_limits": results.frontiers[metric].keeps_limits,
                "has_limit": bool(_limits_on(results, metric)),
            }
            for metric, subject in _SUBJECTS.items()
        ]
    return render(
        Path(__file__).with_suffix(".html"),
        title=f"Sizing: {results.study.name}",
        results=results,
        answer={"Design": headline, "Result": " ".join(rest)},
        npv_terms=npv_terms(results.study),
        caveats=[*results.file_notes, *caveats(results)],
        ranking=tables.ranking_table(results) if results.rivals else None,
        rivals=[
            {
                "label": results.study.label_of(rival.sizing.option),
                "answer": " ".join(answer(rival)),
                "design": tables.design_table(rival),
                "limits": tables.limits_table(rival),
            }
            for rival in results.rivals
        ],
        design=tables.design_table(results),
        limits=tables.limits_table(results),
        means=tables.means_table(results),
        finalists=tables.finalists_table(results),
        provenance=tables.provenance_table(results),
        frontiers=frontiers,
        new_option=results.new_option,
        screening_lives=min(SCREENING_LIVES, search_lives),
        search_lives=search_lives,
        searched_fully=sum(score.lives == search_lives for score in results.tried.values()),
    )


def frontier_figure(results: SizingResults, metric: str) -> Figure | None:
    """None if the metric is the same in every design."""
    scales = {name: scale_of(results, name) for name in (metric, "npc")}

    def points(designs: Iterable[Design]) -> Floats:
        means = [results.tried[design].means for design in designs]
        return np.array([[mean[n].value / s.divisor for mean in means] for n, s in scales.items()])

    tried, front = points(results.tried), points(results.frontiers[metric].designs)
    if not np.ptp(tried[0]):
        return None
    chosen = points([results.design])
    figure, (panel,) = panels([f"Cost against {_SUBJECTS[metric]}"], height_inches=3.9)
    panel.plot(*tried, ".", color=PALE_GREY, markersize=4, label="Tried")
    panel.plot(*front, "o-", color=BLUE, markersize=4, label="Frontier")
    label = "Chosen" if results.feasible else "Nearest miss"
    panel.plot(*chosen, "*", color=ORANGE, markeredgecolor=INK, markersize=14, label=label)
    limits = {
        limit: level / scales[metric].divisor
        for limit, level in _limits_on(results, metric).items()
    }
    for (limit, level), dashes in zip(limits.items(), cycle(("--", "-."))):
        words = wrapped(f"{limit_words(results, limit)}, in {asked(limit)} of lives", 80)
        panel.axvline(level, color=RED, linestyle=dashes, linewidth=1.3, label=words)
    labels = [
        f"Mean {results.catalogue.metrics[name].label} ({scale.unit})"
        for name, scale in scales.items()
    ]
    labels[1] = labels[1].replace("Net", "net")
    if metric == "lolp":  # it spans decades, and may be 0
        shown = np.append(tried[0], list(limits.values()))
        seen = np.log10(shown[shown > 0])
        least = 10 ** np.floor(max(seen.min(), seen.max() - _DECADES_SHOWN))
        panel.set_xscale("symlog", linthresh=least)
        panel.set_xlim(-0.2 * least, 1.5 * shown.max())
        panel.xaxis.set_major_formatter(lambda x, _: np.format_float_positional(x, 12, trim="-"))
        labels[0] += ", on a log scale but for 0"
    # The first designs tried may cost many times more than any that matters.
    low, high = min(front[1].min(), chosen[1, 0]), max(front[1].max(), chosen[1, 0])
    room = max(high - low, 0.2 * abs(high)) or 1.0
    panel.set_ylim(low - 0.15 * room, high + 0.5 * room)
    panel.set(xlabel=labels[0], ylabel=labels[1])
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def _limits_on(results: SizingResults, metric: str) -> dict[Limit, float]:
    """The limits that lie on a frontier's axis, and where."""
    factors = _DRAWN_LIMITS[metric]
    return {
        limit: level * factors[limit.metric]
        for limit, level in zip(results.sizing.limits, results.limit_levels, strict=True)
        if limit.metric in factors
    }
