"""The turbines that a study can name."""

from typing import TYPE_CHECKING

from mcrisk.series.catalogue import catalogue_curve, source_of, turbine_names

if TYPE_CHECKING:
    import pandas as pd


def turbines(word: str = "") -> "pd.DataFrame":
    """The catalogue by rising rating: all of it, or the turbines with `word` in their name."""
    import pandas as pd

    rows = []
    for name in (
        name
        for name in turbine_names()
        if all(part in name.casefold() for part in word.casefold().split())
    ):
        curve = catalogue_curve(name)
        first_ms = float(curve.speed_ms[(curve.power_kw > 0).argmax()])
        rows.append((name, curve.rated_kw, first_ms, curve.cut_out_ms, source_of(name)))
    columns = ["turbine", "rated_kw", "first_power_ms", "cut_out_ms", "source"]
    return (
        pd.DataFrame(rows, columns=columns)
        .sort_values(["rated_kw", "turbine"])
        .set_index("turbine")
    )
