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
    """Write a commented study that runs as it is, and its JSON Schema.

    Args:
        folder: where to write `study.toml`. It is made if it is not there.
        template: "wind_battery", "wind_hydrogen" or "delivered_hydrogen".
        force: replace a `study.toml` that is there.

    Returns:
        The path of the study file.

    Example:
        >>> mcrisk.init("site").as_posix()
        'site/study.toml'
    """
    return write_starter(Path(folder), template, force)


def simulate(study: Study | Place) -> "pd.DataFrame":
    """Simulate one life at the base values, on the wind years in order.

    Nothing breaks down in it, and prices keep to their trend.

    Args:
        study: a `Study`, or the name of its file.

    Returns:
        A row for each option and a column for each metric. `METRICS` has their units.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"years": 2, "weather.pool_years": 2})
        >>> table = mcrisk.simulate(study.vary({"load.constant_kw": 100}))
        >>> list(table.index)
        ['diesel', 'wind', 'wind_battery']
        >>> round(table.loc["diesel", "diesel_kwh"])  # 100 kW for 2 × 8,760 hours
        1752000
    """
    study = as_study(study)
    import pandas as pd

    from mcrisk.stats.base_case import simulate_base_case

    metrics = simulate_base_case(study).metrics
    return pd.DataFrame.from_dict(metrics, orient="index").rename_axis("option")


def trace(
    study: Study | Place, option: str, draws: "Draws | None" = None, life: int = 0
) -> "pd.DataFrame":
    """Follow one life of one option hour by hour.

    Args:
        study: a `Study`, or the name of its file.
        option: the option's name.
        draws: the lives to choose from. With none, it is the life of `simulate`.
        life: the row of `draws`, from 0. Life i of a run with seed s is life i of
            `random_draws(study, i + 1, s)`.

    Returns:
        A row for each hour, with its flows and the stocks at its end. Energy is in kWh, gas in
        kg and fuel in litres. Columns such as `diesel_kwh` are sums over a kind, and
        `components.NAME.kwh` is one component's.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"years": 2, "weather.pool_years": 2})
        >>> hours = mcrisk.trace(study.vary({"load.constant_kw": 100}), "diesel")
        >>> len(hours), float(hours.diesel_kwh.max())
        (17520, 100.0)
    """
    study = as_study(study)
    import pandas as pd

    from mcrisk.engine.evaluate import trace_life
    from mcrisk.sampling.draws import base_draws

    return pd.DataFrame(trace_life(study, option, draws or base_draws(study), life)).rename_axis(
        "hour"
    )


def calm_spells(study: Study | Place) -> "pd.DataFrame":
    """List every unbroken spell of wind below `weather.calm_ms`, at the record's height.

    Args:
        study: a `Study`, or the name of its file.

    Returns:
        A row for each spell, the longest first: the `year` and `month` of its start, and its
        length in `hours`.

    Example:
        >>> list(mcrisk.calm_spells(mcrisk.init("site")).columns)
        ['year', 'month', 'hours']
    """
    from mcrisk.analyses.risk import stress_tests

    return stress_tests.calm_spells(as_study(study))


def month_pairings(study: Study | Place) -> "pd.DataFrame":
    """Run each option in the calmest month under its heaviest month's load, and the reverse.

    Args:
        study: a `Study`, or the name of its file.

    Returns:
        The table of `pairings.csv`: two rows for each option, with the months and the energies
        in kWh.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"years": 2, "weather.pool_years": 2})
        >>> table = mcrisk.month_pairings(study)
        >>> list(table[table.option == "wind"].pairing)
        ['worst', 'best']
    """
    from mcrisk.analyses.risk import stress_tests

    return stress_tests.month_pairings(as_study(study))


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
    from mcrisk.analyses.sizing import rules_of_thumb

    return rules_of_thumb.size_for_feeding(as_study(study), option, feeding_hours)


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
    farm = as_study(study).option(option)
    if not has_fish(farm):
        raise InputError(f"option '{option}' has no fish. Give it fish.count.")
    import pandas as pd

    weeks = pd.DataFrame(farm.plant.fish.by_week())
    return weeks.set_axis(pd.RangeIndex(1, len(weeks) + 1, name="week"))


def as_study(study: Study | Place) -> Study:
    return study if isinstance(study, Study) else load_study(study)
