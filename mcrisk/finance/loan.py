"""Annuity loans: their payments, their cover, and what is left for the owner."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mcrisk.arrays import Floats, from_year_0
from mcrisk.components.component import PlantValues
from mcrisk.finance.costs import Costs
from mcrisk.finance.irr import irr
from mcrisk.finance.prices import compounded, inflation_of

_ROUNDING = 1e-12
_METRICS = ("worst_year_cash", "min_dscr", "covenant_breach_years", "equity_irr")


@dataclass(frozen=True)
class Schedule:
    """A loan in real terms, as lives × years 0…T. `tax_saved` is by deducting the interest."""

    drawn: Floats
    interest: Floats
    repayment: Floats
    tax_saved: Floats

    @property
    def service(self) -> Floats:
        return self.interest + self.repayment

    @property
    def to_owner(self) -> Floats:
        return self.drawn + self.tax_saved - self.service


@dataclass(frozen=True)
class Debt:
    """An option's loan beside its cash. Arrays are lives × years 0…T.

    Attributes:
        cover: its cash with the tax saved on interest, over the payment; NaN where none is due.
        equity_cash: its cash after its own loan, and without the loan that the baseline would take.
    """

    schedule: Schedule
    cover: Floats
    equity_cash: Floats


def debt_of(
    costs: Costs, plant: PlantValues, cash: Floats, baseline: tuple[Costs, PlantValues] | None
) -> Debt | None:
    """None where nothing is borrowed in any life."""
    avoided = _loans(*baseline, 0.0) if baseline else None
    if (loans := _loans(costs, plant, avoided.schedule.interest if avoided else 0.0)) is None:
        return None
    schedule = loans.schedule
    equity_cash = cash + schedule.to_owner - (avoided.schedule.to_owner if avoided else 0.0)
    equity_cash[np.abs(equity_cash) <= _ROUNDING * schedule.drawn] = 0.0
    # An investment has a loan and equity of its own, and is not paid from the year's cash.
    running_cash = cash + _invested(costs) - (_invested(baseline[0]) if baseline else 0.0)
    due = np.where(loans.due > 0, loans.due, np.nan)
    return Debt(schedule, (running_cash * loans.in_term + schedule.tax_saved) / due, equity_cash)


def bank_metrics(
    cash: Floats, debt: Debt | None, plant: PlantValues, has_income: bool
) -> dict[str, Floats]:
    metrics = {name: np.full(len(cash), np.nan) for name in _METRICS}
    if has_income:
        metrics["worst_year_cash"] = cash_in_years_run(cash, plant).min(axis=1)
    if debt is not None:
        covenant, is_drawn = plant.values["finance.loan.covenant"], debt.schedule.drawn > 0
        breaches = (debt.cover < covenant[:, None] * (1 - _ROUNDING)).sum(axis=1)
        has_covenant = is_drawn.any(axis=1) & ~np.isnan(covenant)
        metrics["min_dscr"] = np.fmin.reduce(debt.cover, axis=1)
        metrics["covenant_breach_years"] = np.where(has_covenant, breaches, np.nan)
        has_equity = (is_drawn & (debt.equity_cash < 0)).any(axis=1)
        metrics["equity_irr"] = np.where(has_equity, irr(debt.equity_cash), np.nan)
    return metrics


def cash_in_years_run(cash: Floats, plant: PlantValues) -> Floats:
    """Infinite in year 0, and after an early end."""
    return np.where(plant.span.by_year(cash.shape[1] - 1), cash, np.inf)


class _Loans(NamedTuple):
    """One for each year with an investment.

    Attributes:
        due: the annuities, without the rest that an early end calls in.
        in_term: the part of each year for which any is paid.
    """

    schedule: Schedule
    due: Floats
    in_term: Floats


def _invested(costs: Costs) -> Floats:
    owners = costs.items["investment"] + costs.items["grant"]
    return np.where(owners > _ROUNDING * costs.items["investment"], owners, 0.0)


def _loans(costs: Costs, plant: PlantValues, avoided_interest: Floats | float) -> _Loans | None:
    values, years = plant.values, costs.discount.shape[1] - 1
    if not values["finance.loan.share"].any():
        return None
    drawn = _invested(costs) * values["finance.loan.share"][:, None]
    if not drawn.any():
        return None
    rate, price_level = (
        values["finance.loan.interest_rate"],
        compounded(inflation_of(values), years),
    )
    owed, in_term = np.zeros((2, *drawn.shape))  # what is owed is nominal
    for year in np.flatnonzero(drawn.any(axis=0)):
        term_years = np.minimum(values["finance.loan.years"], years - year)
        borrowed = (drawn[:, year] * price_level[:, year])[:, None]
        owed[:, year:] += borrowed * _share_owed(rate, term_years, years - year)
        part_of_year = np.minimum(term_years[:, None] - np.arange(years - year), 1) * (borrowed > 0)
        in_term[:, year + 1 :] = np.maximum(in_term[:, year + 1 :], part_of_year)
    is_run = plant.span.by_year(years)
    interest = from_year_0(owed[:, :-1] * rate[:, None]) / price_level * is_run
    repayment = (from_year_0(owed[:, :-1] - owed[:, 1:]) / price_level + drawn) * is_run
    repayment[repayment <= _ROUNDING * drawn] = 0.0
    called_in = owed / price_level * (np.arange(years + 1) == plant.span.last[:, None])
    saved = costs.tax.saved_by(interest, avoided_interest) if costs.tax else np.zeros_like(drawn)
    schedule = Schedule(drawn, interest, repayment + called_in, saved)
    return _Loans(schedule, interest + repayment, in_term)


def _share_owed(rate: Floats, term_years: Floats, years: int) -> Floats:
    """At the end of each year from the first: the present value of the payments that are left."""
    years_left = np.maximum(term_years[:, None] - np.arange(years + 1), 0)
    worth = np.where(
        rate[:, None] == 0, years_left, np.expm1(-years_left * np.log1p(rate)[:, None])
    )
    return np.asarray(worth / worth[:, :1])
