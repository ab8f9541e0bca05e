"""What an option returns against the baseline."""

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.finance.costs import Costs
from mcrisk.finance.irr import irr
from mcrisk.ledger import Ledger

# A difference this small beside the sums that it comes from is rounding, not money.
_ROUNDING = 1e-12


def cash_flow(costs: Costs, baseline: Costs | None) -> Floats:
    """Lives × years 0…T: the baseline's net cost less this option's."""
    saved = np.zeros_like(costs.net) if baseline is None else baseline.net
    return _without_dust(saved - costs.net, np.abs(costs.net))


def cumulative_discounted(cash: Floats, costs: Costs) -> Floats:
    discounted = cash * costs.discount
    return _without_dust(discounted.cumsum(axis=1), np.abs(discounted).cumsum(axis=1))


def money_metrics(costs: Costs, cash: Floats, ledger: Ledger) -> dict[str, Floats]:
    cumulative = cumulative_discounted(cash, costs)
    years_above_zero_at_end = np.logical_and.accumulate(cumulative[:, ::-1] > 0, axis=1).sum(axis=1)
    break_even_year = ledger.years + 1.0 - years_above_zero_at_end

    npc, load_kwh = costs.present_value(costs.net), ledger.yearly["load_kwh"]
    served_kwh = _without_dust(load_kwh - ledger.yearly["unserved_kwh"], load_kwh)
    discounted_kwh = (served_kwh * costs.discount[:, 1:]).sum(axis=1)
    return {
        "npv": cumulative[:, -1].copy(),
        "npc": npc,
        "capex": costs.items["investment"].sum(axis=1),
        "irr": irr(cash),
        "break_even_year": np.where(years_above_zero_at_end > 0, break_even_year, np.nan),
        "payback_years": _payback_years(cash),
        "lcoe": costs.present_value(costs.before_tax)
        / np.where(discounted_kwh > 0, discounted_kwh, np.nan),
    }


def _payback_years(cash: Floats) -> Floats:
    """When undiscounted cash last rises through zero, as if it came in evenly over that year."""
    cumulative = _without_dust(cash.cumsum(axis=1), np.abs(cash).cumsum(axis=1))
    years_above_zero = np.logical_and.accumulate(cumulative[:, ::-1] > 0, axis=1).sum(axis=1)
    life, year = np.arange(len(cash)), cash.shape[1] - np.maximum(years_above_zero, 1)
    crosses = (years_above_zero > 0) & (year > 0)
    early_years = cumulative[life, year] / np.where(crosses, cash[life, year], np.inf)
    return np.where(years_above_zero > 0, year - early_years, np.nan)


def _without_dust(difference: Floats, scale: Floats) -> Floats:
    return np.where(np.abs(difference) <= _ROUNDING * scale, 0.0, difference)
