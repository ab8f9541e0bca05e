"""Figures of the risk analysis. Each is None where the study gives it nothing to show."""

from collections import Counter
from collections.abc import Collection, Mapping
from itertools import cycle

import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import NullLocator

from mcrisk.analyses.risk.compute import Risk
from mcrisk.arrays import runs_of
from mcrisk.catalogue import Catalogue
from mcrisk.components.base import Stock
from mcrisk.finance.lines import cost_lines_in
from mcrisk.presentation import drawing
from mcrisk.presentation.components import components_by_path
from mcrisk.presentation.drawing import (
    INK,
    PLAIN_PERCENT,
    RED,
    colour_of,
    panels,
    round_ticks,
    wrapped,
)
from mcrisk.presentation.numbers import PERCENT, Scale
from mcrisk.stats.estimates import UNDEFINED, Estimate
from mcrisk.study.model import Study
from mcrisk.timebase import DAYS_IN_MONTH

# For what has no colour of its own, from Tol's light scheme.
_SPARE_COLOURS = ("#bbcc33", "#ffaabb", "#77aadd", "#eedd88", "#ee8866", "#99ddff")
_USER_LINE_COLOURS = ("#bbcc33", "#9955ee", "#ee3377", "#115522", "#bb8866")  # no kind has these
_LEGEND_CHARACTERS = 26
_SHADES = (0.0, 0.5, -0.45, 0.75, -0.2, 0.25)  # toward white or black, for several of a kind


def npv_distributions(study: Study, risk: Risk, money: Scale) -> Figure | None:
    names = _compared(study)
    if not names:
        return None
    figure, axes = panels(list(map(study.label_of, names)), 1.15, most_columns=1, share="x")
    for name, panel in zip(names, axes, strict=True):
        colour, summary = _colour(study, name), risk.options[name].metrics["npv"]
        if histogram := risk.options[name].npv_histogram:
            counts, edges = histogram[0], histogram[1] / money.divisor
            binned = {"x": (edges[:-1] + edges[1:]) / 2, "weights": counts, "bins": list(edges)}
            sns.histplot(**binned, element="step", color=colour, alpha=0.25, ax=panel)
        for percentile, line in (("p10", ":"), ("p50", "-"), ("p90", ":")):
            at = summary.percentiles[percentile].value / money.divisor
            panel.axvline(at, color=colour, linestyle=line, linewidth=1.5)
        if study.can_pay:
            panel.axvline(0, color=INK, linewidth=1)
        panel.set(yticks=[], xlabel="", ylabel="")
    against = (
        "" if study.baseline is None else f" against {wrapped(study.label_of(study.baseline), 60)}"
    )
    axes[-1].set_xlabel(f"NPV{against} ({money.unit})")
    return figure


def npv_ranges(study: Study, risk: Risk, money: Scale) -> Figure:
    """One line for each option, for when they are too many for a panel each."""
    figure, (panel,) = panels([""], 0.5 + 0.26 * len(risk.options))
    for row, option_risk in enumerate(risk.options.values()):
        low, middle, high = (
            option_risk.metrics["npv"].percentiles[at].value / money.divisor
            for at in ("p10", "p50", "p90")
        )
        panel.plot([low, high], [row, row], color=drawing.BLUE, linewidth=4, alpha=0.4)
        panel.plot(middle, row, "o", color=drawing.BLUE)
    if study.can_pay:
        panel.axvline(0, color=INK, linewidth=1)
    panel.set_yticks(
        range(len(risk.options)), [wrapped(study.label_of(name)) for name in risk.options]
    )
    panel.set(xlabel=f"NPV ({money.unit})", ylim=(len(risk.options) - 0.5, -0.5))
    return figure


def cash_fans(study: Study, risk: Risk, money: Scale) -> Figure | None:
    names = _compared(study)
    if not names:
        return None
    figure, axes = panels(list(map(study.label_of, names)), 2.7, share="y")
    cash = risk.years[risk.years["quantity"] == "cumulative_discounted_cash"]
    for name, panel in zip(names, axes, strict=True):
        rows, colour = cash[cash["option"] == name], _colour(study, name)
        low, middle, high = (rows[column] / money.divisor for column in ("p10", "p50", "p90"))
        panel.fill_between(rows["year"], low, high, color=colour, alpha=0.25, linewidth=0)
        panel.plot(rows["year"], middle, color=colour)
        panel.axhline(0, color=INK, linewidth=1)
        panel.set(ylabel=f"Cumulative cash ({money.unit})")
        _project_years(panel, study)
    return figure


def lost_load(study: Study, risk: Risk) -> Figure | None:
    figure, _ = _exceedance(
        study, risk, "lole_hours_per_year", "Hours of lost load a year", "Lives with more"
    )
    return figure


def store_needed(study: Study, risk: Risk, kind: str, stock: Stock) -> Figure | None:
    figure, axes = _exceedance(
        study, risk, stock.needed, "Size of the store (kg)", "Chance of running dry"
    )
    for name, panel in axes.items():
        option = study.options[name]
        capacity_kg = sum(
            option.base[option.schema.size_path(part.name)] for part in option.of_kind(kind)
        )
        panel.axvline(capacity_kg, color=INK, linestyle="--", linewidth=1)
        panel.set_xlim(0, 1.05 * max(capacity_kg, panel.dataLim.x1))
    return figure


def worst_lives(
    study: Study, risk: Risk, stock: str, for_one_year: Collection[str]
) -> Figure | None:
    worst = {
        n: option_risk.worst_lives[stock]
        for n, option_risk in risk.options.items()
        if stock in option_risk.worst_lives
    }
    if not worst:
        return None
    figure, axes = panels(
        [f"{study.label_of(name)}, life {life.life}" for name, life in worst.items()], 1.9, 1
    )
    for (name, life), panel in zip(worst.items(), axes, strict=True):
        years = np.arange(len(life.lowest_kg)) / sum(DAYS_IN_MONTH)
        colour = _colour(study, name)
        panel.plot(years, life.lowest_kg, color=colour, linewidth=0.7)
        starts, ends = runs_of(life.ran_dry).T
        top_kg = max(life.lowest_kg.max(), 1.0)
        spells = list(zip(years[starts], years[ends - 1] - years[starts], strict=True))
        panel.broken_barh(spells, (-0.12 * top_kg, 0.08 * top_kg), color=RED, linewidth=0.5)
        panel.set(ylabel="Stored (kg)", ylim=(-0.14 * top_kg, 1.05 * top_kg))
        _project_years(panel, study)
        if name in for_one_year:
            year = int(life.ran_dry.reshape(study.years, -1).sum(axis=1).argmax())
            panel.set_xlim(year, year + 1)
    return figure


def energy_origins(study: Study) -> dict[str, tuple[str, str]]:
    """The label and colour of each origin that the load's energy can have."""
    origins, spare, seen = {}, cycle(_SPARE_COLOURS), Counter[str]()
    for path, (part, title) in components_by_path(study).items():
        kind = part.kind
        if kind.role == "source" or (kind.role == "supplier" and not kind.carrier):
            shade = _SHADES[seen[kind.name] % len(_SHADES)]
            origins[path] = title, _shaded(kind.colour, shade) if kind.colour else next(spare)
            seen[kind.name] += 1
        origins |= kind.origins
    return origins | {
        "initial_fill": ("Initial fill of stores", drawing.INDIGO),
        "unserved": ("Unserved", RED),
    }


def energy_mix(study: Study, risk: Risk) -> Figure:
    shares = {study.label_of(name): option.energy_sources for name, option in risk.options.items()}
    return _stacked(shares, energy_origins(study), PERCENT, "Share of the load")


def costs(study: Study, catalogue: Catalogue, risk: Risk, money: Scale) -> Figure:
    present = {study.label_of(name): option.present_costs for name, option in risk.options.items()}
    colours = {name: line.colour for name, line in cost_lines_in(study).items()}
    spare = cycle(_shaded(colour, shade) for shade in _SHADES for colour in _USER_LINE_COLOURS)
    looks = {
        name: (label, colours.get(name) or next(spare))
        for name, label in catalogue.cost_lines.items()
    }
    return _stacked(present, looks, money, "Mean present value")


def _shaded(colour: str, shade: float) -> str:
    red, green, blue = (part + abs(shade) * ((shade > 0) - part) for part in to_rgb(colour))
    return to_hex((red, green, blue))


def _compared(study: Study) -> list[str]:
    return [name for name in study.options if name != study.baseline]


def _colour(study: Study, option: str) -> str:
    return colour_of(option, list(study.options), study.baseline)


def _project_years(panel: Axes, study: Study) -> None:
    panel.set(xlabel="Years from the start", xlim=(0, study.years))
    panel.xaxis.set_major_locator(round_ticks(5, integer=True))


def _exceedance(
    study: Study, risk: Risk, metric: str, x_label: str, y_label: str
) -> tuple[Figure | None, dict[str, Axes]]:
    names = [name for name, option_risk in risk.options.items() if metric in option_risk.exceedance]
    if not names:
        return None, {}
    figure, axes = panels(list(map(study.label_of, names)), 2.7, share="y")
    one_life = 1 / risk.life_count
    for name, panel in zip(names, axes, strict=True):
        levels, shares = risk.options[name].exceedance[metric]
        panel.plot(levels, shares, color=_colour(study, name), linewidth=1.8)
        panel.set(xlabel=x_label, ylabel=y_label, xlim=(0, None))
        panel.xaxis.set_major_locator(round_ticks(4))
    axes[0].set(yscale="log", ylim=(0.7 * min(one_life, 0.1), 1.3))
    axes[0].yaxis.set_major_formatter(PLAIN_PERCENT)
    axes[0].yaxis.set_minor_locator(NullLocator())
    return figure, dict(zip(names, axes, strict=True))


def _stacked(
    parts: Mapping[str, Mapping[str, Estimate]],
    looks: Mapping[str, tuple[str, str]],
    scale: Scale,
    x_label: str,
) -> Figure:
    figure, (panel,) = panels([""], 0.6 + min(0.42, 2.5 / len(parts) + 0.12) * len(parts))
    rows, right, left = np.arange(len(parts)), np.zeros(len(parts)), np.zeros(len(parts))
    handles = []
    for part, (label, colour) in looks.items():
        widths = np.nan_to_num(
            [estimates.get(part, UNDEFINED).value / scale.divisor for estimates in parts.values()]
        )
        if widths.any():
            starts = np.where(widths < 0, left, right)
            panel.barh(rows, widths, 0.7, starts, color=colour, linewidth=0)
            handles.append(Patch(color=colour, label=wrapped(label, _LEGEND_CHARACTERS)))
            right, left = right + np.maximum(widths, 0), left + np.minimum(widths, 0)
    panel.set_yticks(rows, [wrapped(name) for name in parts])
    panel.use_sticky_edges = False
    panel.autoscale_view()
    panel.invert_yaxis()
    panel.grid(axis="y", visible=False)
    panel.set_xlabel(f"{x_label} ({scale.unit})")
    if labels := [str(handle.get_label()) for handle in handles]:
        columns = 6 if max(map(len, labels)) <= _LEGEND_CHARACTERS * 2 // 3 else 4
        figure.set_figheight(figure.get_figheight() + 0.2 * ((len(labels) - 1) // columns))
        figure.legend(handles, labels, loc="outside upper center", ncols=columns)
    return figure
