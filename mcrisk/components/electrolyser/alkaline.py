"""An alkaline electrolyser's efficiency by load, from the cell model of Sánchez et al.

The coefficients are as Røstbø and Torgersen (2022) give them, in their table 4.1.
"""

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.gases import H2_LOWER_HEATING_KWH_PER_KG

_REVERSIBLE_V = 1.229
_KWH_PER_KG_AND_VOLT = 2 * 96485.33 / 2.01588e-3 / 3.6e6
# Close together at low currents, where the curve bends most.
_SHARES_OF_RATED_CURRENT = np.linspace(0.15, 1, 16) ** 2


def cell_voltage_v(current_a_per_m2: Floats, temperature_c: float, pressure_bar: float) -> Floats:
    resistance = 4.45153e-5 - 3.12996e-6 + 6.88874e-9 * temperature_c + 4.47137e-7 * pressure_bar
    activation = -0.01539 + 2.00181 / temperature_c + 15.24178 / temperature_c**2
    overvoltage_v = 0.33824 * np.log10(activation * current_a_per_m2 + 1)
    return np.asarray(_REVERSIBLE_V + resistance * current_a_per_m2 + overvoltage_v)


def faraday_efficiency(current_a_per_m2: Floats, temperature_c: float) -> Floats:
    squared = current_a_per_m2**2
    stray = 478645.74 - 2953.15 * temperature_c
    return np.asarray(squared / (stray + squared) * (1.03960 - 0.00104 * temperature_c))


def efficiency_curve(
    temperature_c: float, pressure_bar: float, rated_a_per_m2: float
) -> list[list[float]]:
    """Pairs of load and efficiency, of the stack alone and by the lower heating value."""
    current = rated_a_per_m2 * _SHARES_OF_RATED_CURRENT
    voltage_v = cell_voltage_v(current, temperature_c, pressure_bar)
    kwh_per_kg = _KWH_PER_KG_AND_VOLT * voltage_v / faraday_efficiency(current, temperature_c)
    load = current * voltage_v / (current[-1] * voltage_v[-1])
    return [[0.0, 0.0], *np.column_stack([load, H2_LOWER_HEATING_KWH_PER_KG / kwh_per_kg]).tolist()]
