"""Air density, and what it does to a power curve."""

import numpy as np

from mcrisk.arrays import Floats

STANDARD_KG_PER_M3 = 1.225
# The troposphere of the International Standard Atmosphere.
_SEA_LEVEL_K, _LAPSE_K_PER_M, _DENSITY_EXPONENT = 288.15, 0.0065, 4.25588


def density_at(elevation_m: Floats) -> Floats:
    """In kg/m³, in the standard atmosphere."""
    temperature_ratio = 1 - _LAPSE_K_PER_M * elevation_m / _SEA_LEVEL_K
    return STANDARD_KG_PER_M3 * temperature_ratio**_DENSITY_EXPONENT


def speed_factor_to_standard(density_kg_per_m3: Floats | float) -> Floats:
    """Turns a speed into the one that carries the same power in standard air (IEC 61400-12-1)."""
    return np.asarray(np.cbrt(density_kg_per_m3 / STANDARD_KG_PER_M3))
