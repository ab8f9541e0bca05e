"""The cost of labour by Turton et al., as Røstbø and Torgersen (2022) apply it."""

import numpy as np

from mcrisk.arrays import Floats, Values

_SHIFTS_IN_A_YEAR = 3 * 365


def labour_per_year(values: Values) -> Floats:
    """Whole operators, enough to man the plant around the clock."""
    solids, others = values["labour.solids_steps"], values["labour.process_steps"]
    on_each_shift = np.sqrt(6.29 + 31.7 * solids**2 + 0.23 * others)
    operators = np.ceil(on_each_shift * _SHIFTS_IN_A_YEAR / values["labour.shifts_per_year"])
    return np.asarray(operators * values["labour.salary_per_year"])
