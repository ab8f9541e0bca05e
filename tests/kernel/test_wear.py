import numpy as np
import pytest

from mcrisk.components.component import PlantValues
from mcrisk.kernel.wear import Wear

NONE = np.nan


@pytest.mark.parametrize(
    ("life_years", "life_hours", "hours", "years", "replaced_in", "unworn"),
    [
        (10, NONE, 0, 20, [10], 0),  # the second wears out just as the project ends
        (12, NONE, 0, 20, [12], 1 / 3),
        (3, NONE, 0, 9, [3, 6], 0),  # thirds do not sum to whole numbers in floating point
        (30, NONE, 0, 20, [], 1 / 3),
        (NONE, 10_000, 4000, 6, [3, 5], 0.6),
        (2, 10_000, 4000, 5, [2, 4], 0.5),  # the calendar comes first
        (0.5, NONE, 0, 2, [1, 1, 2], 0),
        (NONE, 10_000, 0, 5, [], 1),
    ],
)
def test_replacements_and_remaining_life(
    steady, life_years, life_hours, hours, years, replaced_in, unworn
):
    study = steady({"years": years, "diesel.power_kw": 100})
    lives = {"diesel.life_years": life_years, "diesel.life_hours": life_hours}
    plant = PlantValues(study.options["base"], study.values("base", {}, 1))
    plant = plant.with_values({path: np.array([value], float) for path, value in lives.items()})
    wear = Wear(plant.components["diesel"])
    for _ in range(years):
        wear.add_year({"unit_hours": hours})
    replacements, remaining = wear.replacements()
    assert np.repeat(np.arange(1, years + 1), replacements[0].astype(int)).tolist() == replaced_in
    assert remaining[0] == pytest.approx(unworn)
