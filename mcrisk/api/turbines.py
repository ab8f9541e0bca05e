"""The turbines that a study can name."""

from typing import TYPE_CHECKING

from mcrisk.series.catalogue import catalogue_curve, maker_of, source_of, turbine_names

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ["turbine", "rated_kw", "first_power_ms", "cut_out_ms", "source", "maker", "peak_kw"]


def turbines(word: str = "") -> "pd.DataFrame":
    """List the turbines that a study can name.

    Args:
        word: keep only those with this in their name or maker, in any case.

    Returns:
        A row for each turbine, by rising rating. `rated_kw` is the nameplate, which costs go by,
        and `peak_kw` the curve's highest power. `first_power_ms` and `cut_out_ms` are in m/s.

    Example:
        >>> float(mcrisk.turbines("enercon").loc["E48/800", "rated_kw"])
        800.0
    """
    import pandas as pd

    rows = []
    for name in turbine_names():
        maker = maker_of(name)
        if all(part in f"{name} {maker}".casefold() for part in word.casefold().split()):
            curve = catalogue_curve(name)
            first_ms = float(curve.speed_ms[(curve.power_kw > 0).argmax()])
            source = source_of(name)
            rows.append(
                (name, curve.rated_kw, first_ms, curve.cut_out_ms, source, maker, curve.peak_kw)
            )
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return table.sort_values(["rated_kw", "turbine"]).set_index("turbine")
