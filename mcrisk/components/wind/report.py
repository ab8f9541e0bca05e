"""What the report shows of turbines."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import seaborn as sns
from matplotlib.axes import Axes

from mcrisk.components.component import PlantValues
from mcrisk.components.wind.rules import setup
from mcrisk.presentation.names import quoted_option
from mcrisk.presentation.numbers import rough, rough_share
from mcrisk.presentation.plotting import axes_for, legend, needed, public_plot, titled
from mcrisk.presentation.style import BLUE, SKY

if TYPE_CHECKING:
    from mcrisk.analyses.results import Results


@public_plot()
def power_curve(results: Results, option: str | None = None, ax: Axes | None = None) -> Axes:
    """The power curve of an option's first turbine, over a histogram of the wind at its hub."""
    study, profiles = results.study, results.findings.get("profiles")
    speeds = needed(profiles and profiles.wind_speeds, "these results hold no wind speeds")
    names = [results.subject, *study.options] if option is None else [option]
    name = needed([n for n in names if study.option(n).of_kind("wind")], "it has no turbines")[0]
    wind = PlantValues(study.options[name], study.values(name, {}, 1)).of_kind("wind")[0]
    slots, curve = setup(wind).slots, wind.data
    to_hub, cut_out_ms = (float(np.ravel(slots[key])[0]) for key in ("speed_factor", "cut_out_ms"))
    edges = np.append(0, speeds["to_ms"]) * to_hub
    middles, shares, ax = (edges[:-1] + edges[1:]) / 2, speeds["share"].to_numpy(), axes_for(ax)
    running_ms = np.append(curve.speed_ms[curve.speed_ms < cut_out_ms], cut_out_ms)
    power_kw = np.interp(running_ms, curve.speed_ms, curve.power_kw)
    power_kw *= wind["rated_kw"][0] / curve.rated_kw
    heights = 0.9 * power_kw.max() * shares / shares.max()  # it shares the curve's axis
    sns.histplot(
        x=middles, weights=heights, bins=list(edges), element="step", color=SKY, lw=0, ax=ax
    )
    ends_ms = [running_ms[0], *running_ms, cut_out_ms]
    (line,) = ax.plot(ends_ms, [0, *power_kw, 0], color=BLUE, linewidth=2)
    ax.set(xlabel="Wind at the hub, in standard air (m/s)", ylabel="Power of one turbine (kW)")
    ax.set_xlim(0, min(1.15 * cut_out_ms, max(edges[-1], 30)))
    legend(ax, {"Power curve": line, "How often that wind blows": SKY})
    output_kw = np.interp(middles, running_ms, power_kw, left=0, right=0)
    share = rough_share(output_kw @ shares / power_kw.max())
    title = (
        f"A turbine of {quoted_option(study, name)} gives {share} "
        "of its peak on average, before losses"
    )
    told = f"The mean wind at the hub is {rough(middles @ shares)} m/s. The curve peaks at "
    return titled(ax, title, f"{told}{rough(power_kw.max())} kW, and ends at {cut_out_ms:.0f} m/s.")
