"""A study's cost lines: those of its kinds, the user's, and one for each event that has a cost."""

from functools import partial

import numpy as np

from mcrisk.arrays import Floats, from_year_0
from mcrisk.components.base import CostLine
from mcrisk.components.component import PlantValues
from mcrisk.components.gathered import cost_lines_of
from mcrisk.components.service import Span, in_year, start_hours_path
from mcrisk.finance.prices import compounded
from mcrisk.ledger import Ledger
from mcrisk.study.model import Study
from mcrisk.study.tables.named import EVERY_YEAR, ONCE, event_line
from mcrisk.timebase import HOURS_PER_YEAR


def cost_lines_in(study: Study) -> dict[str, CostLine]:
    lines, basis = cost_lines_of(study.kinds), next(iter(study.options.values()))
    for name in study.schema.names_in("costs"):
        lines[name] = CostLine(study.label_at(f"costs.{name}"), partial(_user_cost, name))
    for name in (name for name in study.events if basis.uses(f"events.{name}.cost")):
        label = study.label_at(f"events.{name}")
        lines[event_line(name)] = CostLine(label, partial(_event_cost, name))
    return lines


def _user_cost(name: str, plant: PlantValues, ledger: Ledger) -> Floats | None:
    if (cost := plant.plant.costs.get(name)) is None:
        return None
    amount, growth, due, first, last = (
        plant.values[f"costs.{name}.{key}"]
        for key in ("amount", "growth", "in_year", "from_year", "until_year")
    )
    if cost.per == ONCE:
        is_paid = (due <= plant.span.last) & (plant.span.years > 0)
        paid = in_year(amount * is_paid, np.maximum(due, plant.span.first - 1), ledger.years)
    else:
        paid = amount[:, None] * Span(first, last).within(plant.span).by_year(ledger.years)
        if cost.per != EVERY_YEAR:
            paid *= from_year_0(ledger.yearly[cost.per])
    return paid * compounded(growth, ledger.years)


def _event_cost(name: str, plant: PlantValues, ledger: Ledger) -> Floats | None:
    event, hours = plant.plant.events[name], plant.values[start_hours_path(name)]
    years = np.floor(hours / HOURS_PER_YEAR).T + 1
    is_hit = np.full(hours.T.shape, not event.stops)
    for part in (part for part in plant.components.values() if event.stops_one(part)):
        is_there = part.is_built & part.planned.holds(years) & (part.stop_hour >= hours.T)
        is_hit |= is_there & (part.keys.from_event != name or hours[:, 0] < hours.T)
    occurrence, life = np.nonzero(is_hit & plant.span.holds(years))
    count = np.zeros((ledger.lives, ledger.years + 1))
    np.add.at(count, (life, years[occurrence, life].astype(np.int64)), 1.0)
    return count * plant.values[f"events.{name}.cost"][:, None]
