"""The rule of the oxygen that the electrolyser makes beside hydrogen."""

from mcrisk.dispatch.lanes import inlined, maximum, minimum
from mcrisk.dispatch.slots import Lives
from mcrisk.gases import O2_KG_PER_H2_KG


@inlined
def supply_oxygen(lives: Lives, demand_kg: float) -> None:
    """The fish take this hour's oxygen first, and then the store's. What it cannot hold leaves."""
    wanted_kg = lives.o2_demand_factor * demand_kg
    gained_kg = lives.h2_made_kg * O2_KG_PER_H2_KG - wanted_kg
    level_kg = lives.o2_stored_kg + gained_kg
    lives.o2_demand_kg += wanted_kg
    lives.o2_shortfall_kg += maximum(level_kg * -1.0, 0.0)
    lives.o2_stored_kg = minimum(maximum(level_kg, 0.0), lives.o2_capacity_kg)
    lives.o2_gap_kg = maximum(lives.o2_gap_kg - gained_kg, 0.0)
    lives.o2_peak_gap_kg = maximum(lives.o2_peak_gap_kg, lives.o2_gap_kg)
