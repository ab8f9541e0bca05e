"""An annuity loan: its payments, their cover, and what is left for the owner."""

from dataclasses import dataclass

import numpy as np

from mcrisk.arrays import Floats, Values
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
    costs: Costs, values: Values, cash: Floats, baseline: tuple[Costs, Values] | None
) -> Debt | None:
    """None where nothing is borrowed in any life."""
    if (schedule := _schedule(costs, values)) is None:
        return None
    equity_cash = cash + schedule.to_owner
    if baseline and (avoided := _schedule(*baseline)):
        equity_cash -= avoided.to_owner
    is_dust = np.abs(equity_cash[:, 0]) <= _ROUNDING * schedule.drawn[:, 0]
    equity_cash[is_dust, 0] = 0.0
    service = schedule.service
    # A term that ends within a year leaves a small last payment, which meets that part of the cash.
    in_term = np.minimum(values["finance.loan.years"][:, None] + 1 - np.arange(cash.shape[1]), 1)
    cover = (cash * in_term + schedule.tax_saved) / np.where(service > 0, service, np.nan)
    return Debt(schedule, cover, equity_cash)


def bank_metrics(
    cash: Floats, debt: Debt | None, values: Values, has_income: bool
) -> dict[str, Floats]:
    metrics = {name: np.full(len(cash), np.nan) for name in _METRICS}
    if has_income:
        metrics["worst_year_cash"] = cash[:, 1:].min(axis=1)
    if debt is not None:
        covenant, borrows = values["finance.loan.covenant"], debt.schedule.drawn[:, 0] > 0
        breaches = (debt.cover < covenant[:, None] * (1 - _ROUNDING)).sum(axis=1)
        metrics["min_dscr"] = np.fmin.reduce(debt.cover, axis=1)
        metrics["covenant_breach_years"] = np.where(borrows & ~np.isnan(covenant), breaches, np.nan)
        has_equity = borrows & (debt.equity_cash[:, 0] < 0)
        metrics["equity_irr"] = np.where(has_equity, irr(debt.equity_cash), np.nan)
    return metrics


def _schedule(costs: Costs, values: Values) -> Schedule | None:
    if not values["finance.loan.share"].any():
        return None
    investment = costs.items["investment"][:, 0]
    owners = investment + costs.items["grant"][:, 0]
    borrowed = np.where(owners > _ROUNDING * investment, owners * values["finance.loan.share"], 0)
    if not borrowed.any():
        return None
    rate, years = values["finance.loan.interest_rate"], costs.discount.shape[1] - 1
    owed = borrowed[:, None] * _share_owed(rate, values["finance.loan.years"], years)
    price_level = compounded(inflation_of(values), years)[:, 1:]
    drawn, interest, repayment = np.zeros((3, *owed.shape))
    drawn[:, 0] = borrowed
    interest[:, 1:] = owed[:, :-1] * rate[:, None] / price_level
    repayment[:, 1:] = (owed[:, :-1] - owed[:, 1:]) / price_level
    return Schedule(drawn, interest, repayment, interest * values["finance.tax.rate"][:, None])


def _share_owed(rate: Floats, term_years: Floats, years: int) -> Floats:
    """At the end of years 0…T: the present value of the payments that are left."""
    years_left = np.maximum(term_years[:, None] - np.arange(years + 1), 0)
    worth = np.where(
        rate[:, None] == 0, years_left, np.expm1(-years_left * np.log1p(rate)[:, None])
    )
    return np.asarray(worth / worth[:, :1])
