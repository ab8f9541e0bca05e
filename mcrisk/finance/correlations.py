"""Cost correlations of Turton et al., as Røstbø and Torgersen (2022) apply them."""

import numpy as np

from mcrisk.arrays import Floats, Values

_COST_INDEX_OF_2001 = 394
_SHIFTS_IN_A_YEAR = 3 * 365


def compressor_capex(store: str, values: Values) -> Floats:
    """The bare-module cost of a store's compressor; 0 where it has none."""
    power_kw = values[f"{store}.compressor_kw"]
    if not power_kw.any():
        return np.zeros(len(power_kw))
    size = np.log10(np.where(power_kw > 0, power_kw, 1.0))
    usd_of_2001 = np.exp(np.log(10) * (2.2897 + 1.3604 * size - 0.1027 * size**2))
    to_today = values["finance.cost_index"] / _COST_INDEX_OF_2001 * values["finance.per_usd"]
    return np.where(power_kw > 0, usd_of_2001 * values[f"{store}.compressor_factor"] * to_today, 0)


def labour_per_year(values: Values) -> Floats:
    """Whole operators, enough to man the plant around the clock."""
    solids, others = values["labour.solids_steps"], values["labour.process_steps"]
    on_each_shift = np.sqrt(6.29 + 31.7 * solids**2 + 0.23 * others)
    operators = np.ceil(on_each_shift * _SHIFTS_IN_A_YEAR / values["labour.shifts_per_year"])
    return np.asarray(operators * values["labour.salary_per_year"])
