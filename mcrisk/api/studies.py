"""Starting a study, and looking at one life or one option of it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mcrisk.api import Place
from mcrisk.components.oxygen_store import has_fish
from mcrisk.errors import InputError
from mcrisk.study.loading import load_study
from mcrisk.study.model import Study
from mcrisk.study.starter import write_starter

if TYPE_CHECKING:
    import pandas as pd

    from mcrisk.sampling.draws import Draws


def init(folder: Place, template: str = "wind_battery", *, force: bool = False) -> Path:
    """Write a commented study that runs as it is. Returns its path.

    Args:
        force: replace a `study.toml` that is there.
    """
    return write_starter(Path(folder), template, force)


def simulate(study: Study | Place) -> "pd.DataFrame":
    """One life at the base values on the wind years in order: options × metrics.

    Nothing breaks down in it, and prices keep to their trend.
    """
    study = as_study(study)
    import pandas as pd

    from mcrisk.stats.base_case import simulate_base_case

    metrics = simulate_base_case(study).metrics
    return pd.DataFrame.from_dict(metrics, orient="index").rename_axis("option")


def trace(
    study: Study | Place, option: str, draws: "Draws | None" = None, life: int = 0
) -> "pd.DataFrame":
    """One life hour by hour: flows, and stocks at the end of each hour.

    With no `draws` it is the life of `simulate`. Life i of a run with seed s is life i of
    `random_draws(study, i + 1, s)`.
    """
    study = as_study(study)
    import pandas as pd

    from mcrisk.engine.evaluate import trace_life
    from mcrisk.sampling.draws import base_draws

    return pd.DataFrame(trace_life(study, option, draws or base_draws(study), life)).rename_axis(
        "hour"
    )


def calm_spells(study: Study | Place) -> "pd.DataFrame":
    """Every spell below `weather.calm_ms`, the longest first: its `year`, `month` and `hours`."""
    from mcrisk.analyses.risk import stress_tests

    return stress_tests.calm_spells(as_study(study))


def month_pairings(study: Study | Place) -> "pd.DataFrame":
    """Each option in the calmest month under its heaviest month's load, and the reverse."""
    from mcrisk.analyses.risk import stress_tests

    return stress_tests.month_pairings(as_study(study))


def size_for_feeding(
    study: Study | Place, option: str, feeding_hours: Sequence[int] = range(9, 17)
) -> dict[str, float]:
    """A feed barge's fuel cell and battery by Ingebretsen's (2022) rule, as values by path.

    On the mean day of the heaviest month, the fuel cell is 1.1 × the peak of the feeding hours,
    and the battery 1.25 × a quarter of their energy.
    """
    from mcrisk.analyses.sizing import rules_of_thumb

    return rules_of_thumb.size_for_feeding(as_study(study), option, feeding_hours)


def fish_growth(study: Study | Place, option: str) -> "pd.DataFrame":
    """One cycle's fish week by week, as if they were one batch."""
    farm = as_study(study).option(option)
    if not has_fish(farm):
        raise InputError(f"option '{option}' has no fish. Give it fish.count.")
    import pandas as pd

    weeks = pd.DataFrame(farm.plant.fish.by_week())
    return weeks.set_axis(pd.RangeIndex(1, len(weeks) + 1, name="week"))


def as_study(study: Study | Place) -> Study:
    return study if isinstance(study, Study) else load_study(study)
