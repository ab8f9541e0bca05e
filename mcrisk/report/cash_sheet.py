"""The workbook's yearly cash flows, whose NPV is a live formula over one discount rate."""

from typing import Any

from xlsxwriter.utility import xl_col_to_name

from mcrisk.analysis.base_case import BaseCase
from mcrisk.arrays import Floats
from mcrisk.engine.outcomes import Outcome
from mcrisk.finance.costs import COST_ITEMS
from mcrisk.finance.loan import Debt
from mcrisk.finance.prices import real_discount_rate
from mcrisk.report import terms
from mcrisk.report.comparison import npv_warning
from mcrisk.report.sheet import MONEY, PERCENT, RATIO, Formula, Sheet, Styled
from mcrisk.study.model import Study

_BEFORE_YEAR_0 = [None] * 2  # the columns of the two present values


def add_cash_sheet(book: Any, study: Study, base_case: BaseCase) -> None:
    outcomes = base_case.outcomes
    sheet = Sheet(book, "Cash flows", [44, 16, 16, *[14] * (study.years + 1)])
    sheet.keep_first_column_in_view()
    sheet.title("Yearly cash flows of the base case")
    sheet.note(
        "One life at the base values, on the weather years in order, with no breakdowns and with "
        "prices on their trend. Its NPV is not the mean over the lives."
    )
    sheet.note(
        f"Sums are in {study.currency} ({terms.npv_terms(study)}), at the end of each year. Costs "
        "are positive. Change the yellow cell, and the formulas follow; mcrisk's own figures stay."
    )
    sheet.row += 1
    factor_row = _add_discounting(sheet, study, next(iter(outcomes.values())))
    baseline_row = None
    for name in sorted(outcomes, key=lambda name: name != study.baseline):
        outcome, is_baseline = outcomes[name], name == study.baseline
        sheet.title(name)
        sheet.note(npv_warning(base_case.verdict, name))
        years = [f"Year {year}" for year in range(study.years + 1)]
        sheet.headings(
            ["Baseline" if is_baseline else "Option"], ["Present value", "By mcrisk", *years]
        )
        net_row = _add_costs(sheet, outcome, factor_row)
        if is_baseline:
            baseline_row = net_row
        else:
            _add_cash(sheet, outcome, factor_row, net_row, baseline_row)
        if outcome.debt:
            _add_loan(sheet, outcome.debt)


def _add_discounting(sheet: Sheet, study: Study, outcome: Outcome) -> int:
    """Returns the row of the discount factors."""
    path = terms.discount_rate_path(study)
    rate = Styled(float(outcome.values[path][0]), PERCENT, "input")
    rate_row = sheet.add([f"Discount rate ({terms.discount_rate_terms(study)})", rate])
    if path != "finance.discount_rate":
        # Inflation has no cell, since the tax and the loan below would not follow it.
        inflation = float(outcome.values["finance.inflation"][0])
        real = Formula(
            f"=(1+B{rate_row})/(1+{inflation:.17G})-1", real_discount_rate(outcome.values)[0]
        )
        label = f"Real discount rate, at {100 * inflation:.10g}% inflation"
        rate_row = sheet.add([label, real], number_format=PERCENT)
    year_row = sheet.add(["Year", "", "", *range(study.years + 1)], "heading")
    factors = _yearly(f"=1/(1+$B${rate_row})^@{year_row}", outcome.costs.discount[0])
    return sheet.add(["Discount factor", *_BEFORE_YEAR_0, *factors], number_format="0.0000")


def _add_costs(sheet: Sheet, outcome: Outcome, factor_row: int) -> int:
    """Returns the row of the net cost."""
    costs, first_row = outcome.costs, sheet.row
    years = costs.discount.shape[1]

    def present(yearly: Floats) -> Formula:
        text = f"=SUMPRODUCT({_span(sheet.row, years)},{_span(factor_row, years)})"
        return Formula(text, costs.present_value(yearly)[0])

    for item, label in COST_ITEMS.items():
        if item == "investment" or costs.items[item].any():
            cost = costs.items[item]
            sheet.add([label, present(cost), None, *cost[0]], number_format=MONEY)
    net = _yearly(f"=SUM(@{first_row}:@{sheet.row - 1})", costs.net[0])
    return sheet.add(
        ["Net cost", present(costs.net), outcome.metrics["npc"][0], *net], "total", MONEY
    )


def _add_cash(
    sheet: Sheet, outcome: Outcome, factor_row: int, net_row: int, baseline_row: int | None
) -> None:
    def add(label: str, formula: str, values: Floats) -> int:
        return sheet.add([label, *_BEFORE_YEAR_0, *_yearly(formula, values)], number_format=MONEY)

    cash = outcome.cash[0]
    if baseline_row is None:
        cash_row = add("Cash: the net cost with its sign turned", f"=-@{net_row}", cash)
    else:
        label = "Cash: the baseline's net cost less this"
        cash_row = add(label, f"=@{baseline_row}-@{net_row}", cash)
    discounted = cash * outcome.costs.discount[0]
    row = add("Discounted cash", f"=@{cash_row}*@{factor_row}", discounted)
    add("Cumulative discounted cash", f"=SUM(${_column(0)}{row}:@{row})", discounted.cumsum())
    npv = outcome.metrics["npv"][0]
    sheet.add(["NPV", Formula(f"=SUM({_span(row, len(cash))})", npv), npv], "total", MONEY)


def _add_loan(sheet: Sheet, debt: Debt) -> None:
    rows = {
        "Loan drawn": debt.schedule.drawn,
        "Interest": debt.schedule.interest,
        "Repayment": debt.schedule.repayment,
        "Tax saved on interest": debt.schedule.tax_saved,
        "Cash to equity, net of any loan of the baseline": debt.equity_cash,
    }
    for label, values in rows.items():
        if values.any():
            sheet.add([label, *_BEFORE_YEAR_0, *values[0]], number_format=MONEY)
    sheet.add(["Debt service cover", *_BEFORE_YEAR_0, *debt.cover[0]], number_format=RATIO)


def _yearly(formula: str, values: Floats) -> list[Formula]:
    """`@` stands for the year's column."""
    return [Formula(formula.replace("@", _column(year)), own) for year, own in enumerate(values)]


def _column(year: int) -> str:
    return str(xl_col_to_name(1 + len(_BEFORE_YEAR_0) + year))


def _span(row: int, columns: int) -> str:
    return f"{_column(0)}{row}:{_column(columns - 1)}{row}"
