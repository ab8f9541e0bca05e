"""Changing from the baseline to an option in a later year.

The baseline's years are cut from its whole life. The option is then run from its start year, with
the wear, age and stores that it takes over, and the two are taxed as one.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mcrisk.arrays import Bools, Floats, Ints
from mcrisk.components.component import ComponentValues, PlantValues
from mcrisk.components.gas_store import initial_kg, share_of_capacity
from mcrisk.components.service import AGE_YEARS, FIRST_YEAR, LAST_YEAR
from mcrisk.engine.dispatching import dispatch_values
from mcrisk.engine.evaluate import dispatch_draws
from mcrisk.engine.pilot import with_chosen_rules
from mcrisk.finance.costs import items_before_tax, price_ledger, with_losses_carried, with_tax
from mcrisk.finance.lines import cost_lines_in
from mcrisk.finance.returns import cash_flow, cumulative_discounted
from mcrisk.kernel.wear import Wear
from mcrisk.ledger import Ledger
from mcrisk.progress import OnProgress
from mcrisk.sampling.draws import Draws
from mcrisk.sampling.events import values_in
from mcrisk.study.model import Study
from mcrisk.study.tables.named import ONCE
from mcrisk.timebase import HOURS_PER_YEAR


def npv_by_start(
    study: Study, option: str, starts: Ints, draws: Draws, jobs: int, on_progress: OnProgress | None
) -> Floats:
    """Lives × start years: the NPV of the change, against keeping the baseline to the end."""
    study = with_chosen_rules(study, jobs, [option])
    assert study.baseline is not None
    whole = dispatch_draws(study, draws, jobs, True, None, [study.baseline])[study.baseline]
    rows, start = (
        np.arange(draws.lives).repeat(len(starts)),
        np.tile(starts, draws.lives).astype(np.float64),
    )
    draws, whole = draws.take(rows), Ledger.gather([whole], rows)
    staying, changed = (
        PlantValues(study.options[name], values_in(study, name, draws))
        for name in (study.baseline, option)
    )
    before = staying.with_values({LAST_YEAR: np.minimum(staying.span.last, start - 1)})
    handover = _Handover(before, whole, changed, start)
    after = changed.with_values(handover.values_after())
    ledger = dispatch_values(study, draws, {option: after.values}, jobs, True, on_progress)[option]

    lines, shocks = cost_lines_in(study), draws.price_shocks
    early = items_before_tax(before, handover.ledger_before(), lines, shocks)
    late = items_before_tax(after, ledger, lines, shocks)
    items = {name: early.get(name, 0.0) + late.get(name, 0.0) for name in {**early, **late}}
    avoided = price_ledger(staying, whole, lines, shocks)
    costs = with_losses_carried(with_tax(items, changed, lines), avoided, changed)  # type: ignore[arg-type]
    return cumulative_discounted(cash_flow(costs, avoided), costs)[:, -1].reshape(-1, len(starts))


class _Handover:
    """`before` is the baseline up to the change, and `whole` the ledger of its whole life."""

    def __init__(
        self, before: PlantValues, whole: Ledger, option: PlantValues, start: Floats
    ) -> None:
        self._before, self._whole, self._option, self._start = before, whole, option, start
        self._old, self._new = before.components, option.components
        self._wear = {name: _wear_so_far(part, whole) for name, part in self._old.items()}

    def ledger_before(self) -> Ledger:
        whole, is_run = self._whole, self._before.span.by_year(self._whole.years)[:, 1:]

        def cut(yearly: Mapping[str, Floats]) -> dict[str, Floats]:
            return {name: values * is_run for name, values in yearly.items()}

        replacements, remaining = cut(whole.replacements), {}
        for name in replacements:
            is_kept, (at_end, unworn) = self._is_kept(name), self._wear[name].replacements()
            replacements[name] = np.where(is_kept[:, None], replacements[name], at_end)
            remaining[name] = unworn * ~is_kept
        stocks = {part.kind.name: part.kind.stock for part in self._old.values()}
        fills = {
            f"{stock.name}_initial_kg": initial_kg(self._before, kind)
            for kind, stock in stocks.items()
            if stock
        }
        return replace(
            whole,
            yearly=cut(whole.yearly),
            components={name: cut(yearly) for name, yearly in whole.components.items()},
            replacements=replacements,
            remaining_life=remaining,
            **fills,  # type: ignore[arg-type]
        )

    def values_after(self) -> dict[str, Floats]:
        """Those of the option's that the change gives other values."""
        start, values = self._start, {FIRST_YEAR: self._start}
        for name, part in self._new.items():
            first = np.maximum(part.first_year, start)
            is_too_late = (first > part["until_year"]) | (
                part.stop_hour < (first - 1) * HOURS_PER_YEAR
            )
            values[part.path(FIRST_YEAR)] = np.where(is_too_late, np.inf, first)
            if name in self._old:
                as_new = {
                    FIRST_YEAR: values[part.path(FIRST_YEAR)],
                    AGE_YEARS: part.initial_age_years,
                }
                for key, kept in self._taken_over(self._old[name], part).items():
                    otherwise = as_new[key] if key in as_new else part[key]
                    values[part.path(key)] = np.where(self._is_kept(name), kept, otherwise)
        paid_once = {"finance.fixed_capex": start > 1}
        for name, cost in self._option.plant.costs.items():
            if cost.per == ONCE == getattr(self._before.plant.costs.get(name), "per", None):
                was_due = self._before.values[f"costs.{name}.in_year"] < start
                paid_once[f"costs.{name}.amount"] = was_due & (start > 1)
        for path, is_paid in paid_once.items():
            amount = self._option.values[path]
            further = amount - self._before.values[path] * is_paid
            values[path] = np.where(further * amount > 0, further, 0.0)
        return values

    def _is_kept(self, name: str) -> Bools:
        old, start = self._old[name], self._start
        if name not in self._new:
            return np.zeros(len(start), np.bool_)
        new = self._new[name]
        # One that an event stops in the first hour after the change has been handed over by then.
        is_wanted = new.planned.holds(start) & (new.stop_hour >= (start - 1) * HOURS_PER_YEAR)
        return old.is_built & old.span.holds(start - 1) & new.is_built & is_wanted

    def _taken_over(self, old: ComponentValues, new: ComponentValues) -> dict[str, Floats]:
        """By key. Of a component that grows, only the further capex is paid."""
        capex, wear = new.kind.capex(new), self._wear[old.name]
        paid_share = np.minimum(old.kind.capex(old) / np.where(capex > 0, capex, np.inf), 1.0)
        kept = {
            FIRST_YEAR: old.first_year,
            AGE_YEARS: wear.age_years,
            "initial_wear": wear.worn,
            "existing": np.maximum(paid_share, new["existing"]),
        }
        if stock := old.kind.stock:
            year = self._start - 1
            held_kg = self._whole.yearly[stock.content][np.arange(len(year)), year.astype(int) - 1]
            room_kg = np.where(new.rating > 0, new.rating, np.inf)
            kept["initial_fill"] = np.minimum(held_kg * share_of_capacity(old, year) / room_kg, 1.0)
        return kept


def _wear_so_far(part: ComponentValues, ledger: Ledger) -> Wear:
    wear, yearly = Wear(part), {key: part.yearly(ledger, key) for key in part.kind.quantities}
    for year in range(ledger.years):
        wear.add_year({key: values[:, year] for key, values in yearly.items()})
    return wear
