"""Functions of 0.1.0 that are about one kind of component, in whose folder the work is done."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mcrisk.api import Place
from mcrisk.api.studies import as_study
from mcrisk.components.fuel_cell.feeding import sizes_for
from mcrisk.components.oxygen_store import fish_by_week
from mcrisk.study.model import Study
from mcrisk.study.sources import load_factor

if TYPE_CHECKING:
    import pandas as pd


def size_for_feeding(
    study: Study | Place, option: str, feeding_hours: Sequence[int] = range(9, 17)
) -> dict[str, float]:
    """Size a feed barge's fuel cell and battery by Ingebretsen's (2022) rule.

    On the mean day of the heaviest month, the fuel cell is 1.1 × the peak of the feeding hours,
    and the battery 1.25 × a quarter of their energy.

    Args:
        study: a `Study`, or the name of its file.
        option: the name of the option whose load is used.
        feeding_hours: hours of the day, from 0 to 23.

    Returns:
        The rating in kW and the capacity in kWh, by path.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"load.constant_kw": 100})
        >>> sizes = mcrisk.size_for_feeding(study, "diesel", feeding_hours=range(9, 17))
        >>> {path: round(value) for path, value in sizes.items()}
        {'fuel_cell.power_kw': 110, 'battery.capacity_kwh': 250}
    """
    study = as_study(study)
    barge = study.option(option)
    load_kw = barge.grown_load_kw(study.years) * load_factor(barge.base)
    return sizes_for(load_kw, study.start_month, feeding_hours)


def fish_growth(study: Study | Place, option: str) -> "pd.DataFrame":
    """Follow one cycle's fish week by week, as if they were one batch.

    Args:
        study: a `Study`, or the name of its file.
        option: the name of an option that has `fish.count`.

    Returns:
        A row for each week from 1: the number of `fish`, the `weight_g` of each, `growth_per_day`
        as a share, and their oxygen use as `o2_mg_per_kg_minute` and as `o2_kg` in the week.

    Example:
        >>> fish = {"count": 1000, "start_g": 50, "growth": [[0, 0.01]], "stages": [{"weeks": 4}]}
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"fish": fish})
        >>> weeks = mcrisk.fish_growth(study, "diesel")
        >>> weeks.fish.to_dict()
        {1: 1000.0, 2: 1000.0, 3: 1000.0, 4: 1000.0}
    """
    import pandas as pd

    weeks = pd.DataFrame(fish_by_week(as_study(study).option(option)))
    return weeks.set_axis(pd.RangeIndex(1, len(weeks) + 1, name="week"))
