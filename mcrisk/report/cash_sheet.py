"""The workbook's yearly cash flows, whose NPV is a live formula over one discount rate."""

from collections.abc import Mapping
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from mcrisk.arrays import Floats
from mcrisk.catalogue import Catalogue
from mcrisk.presentation import terms
from mcrisk.presentation.cells import npv_warning
from mcrisk.presentation.sheet import MONEY, PERCENT, RATIO, Formula, Sheet, Styled
from mcrisk.stats.base_case import BaseCase
from mcrisk.study.model import Study

_BEFORE_YEAR_0 = [None] * 2  # the columns of the two present values


def add_cash_sheet(book: Any, study: Study, catalogue: Catalogue, base_case: BaseCase) -> None:
    by_option = {name: base_case.yearly(name) for name in base_case.metrics}
    sheet = Sheet(book, "Cash flows", [44, 16, 16, *[14] * (study.years + 1)])
    sheet.keep_first_column_in_view()
    sheet.title("Yearly cash flows of the base case")
    sheet.note(
        "One life at the base values, on the weather years in order, with no breakdowns or events "
        "and with prices on their trend. Its NPV is not the mean over the lives."
    )
    sheet.note(
        f"Sums are in {study.currency} ({terms.npv_terms(study)}), at the end of each year. Costs "
        "are positive. Change the yellow cell, and the formulas follow; mcrisk's own figures stay."
    )
    sheet.row += 1
    factor_row = _add_discounting(sheet, study, next(iter(by_option.values()))["discount_factor"])
    baseline_row = None
    for name in sorted(by_option, key=lambda name: name != study.baseline):
        yearly, metrics = by_option[name], base_case.metrics[name]
        is_baseline = name == study.baseline
        sheet.title(study.label_of(name))
        sheet.note(npv_warning(base_case.verdict, name))
        years = [f"Year {year}" for year in range(study.years + 1)]
        sheet.headings(
            ["Baseline" if is_baseline else "Option"], ["Present value", "By mcrisk", *years]
        )
        net_row = _add_costs(sheet, catalogue, yearly, metrics["npc"], factor_row)
        if is_baseline:
            baseline_row = net_row
        else:
            _add_cash(sheet, yearly, metrics["npv"], factor_row, net_row, baseline_row)
        if "loan_drawn" in yearly:
            _add_loan(sheet, yearly)


def _add_discounting(sheet: Sheet, study: Study, discount_factors: Floats) -> int:
    """Returns the row of the discount factors."""
    path, base = terms.discount_rate_path(study), next(iter(study.options.values())).base
    rate = Styled(base[path], PERCENT, "input")
    rate_row = sheet.add([f"Discount rate ({terms.discount_rate_terms(study)})", rate])
    if path != "finance.discount_rate":
        # Inflation has no cell, since the tax and the loan below would not follow it.
        inflation = base["finance.inflation"]
        real = Formula(
            f"=(1+B{rate_row})/(1+{inflation:.17G})-1", (1 + base[path]) / (1 + inflation) - 1
        )
        label = f"Real discount rate, at {100 * inflation:.10g}% inflation"
        rate_row = sheet.add([label, real], number_format=PERCENT)
    year_row = sheet.add(["Year", "", "", *range(study.years + 1)], "heading")
    factors = _yearly(f"=1/(1+$B${rate_row})^@{year_row}", discount_factors)
    return sheet.add(["Discount factor", *_BEFORE_YEAR_0, *factors], number_format="0.0000")


def _add_costs(
    sheet: Sheet, catalogue: Catalogue, yearly: Mapping[str, Floats], npc: float, factor_row: int
) -> int:
    """Returns the row of the net cost."""
    discount, first_row = yearly["discount_factor"], sheet.row

    def present(cost: Floats) -> Formula:
        text = f"=SUMPRODUCT({_span(sheet.row, len(cost))},{_span(factor_row, len(cost))})"
        return Formula(text, (cost * discount).sum())

    for line, label in catalogue.cost_lines.items():
        cost = yearly[f"cost_{line}"]
        if line == "investment" or cost.any():
            sheet.add([label, present(cost), None, *cost], number_format=MONEY)
    net = _yearly(f"=SUM(@{first_row}:@{sheet.row - 1})", yearly["net_cost"])
    return sheet.add(["Net cost", present(yearly["net_cost"]), npc, *net], "total", MONEY)


def _add_cash(
    sheet: Sheet,
    yearly: Mapping[str, Floats],
    npv: float,
    factor_row: int,
    net_row: int,
    baseline_row: int | None,
) -> None:
    def add(label: str, formula: str, values: Floats) -> int:
        return sheet.add([label, *_BEFORE_YEAR_0, *_yearly(formula, values)], number_format=MONEY)

    cash = yearly["cash_flow"]
    if baseline_row is None:
        cash_row = add("Cash: the net cost with its sign turned", f"=-@{net_row}", cash)
    else:
        label = "Cash: the baseline's net cost less this"
        cash_row = add(label, f"=@{baseline_row}-@{net_row}", cash)
    discounted = cash * yearly["discount_factor"]
    row = add("Discounted cash", f"=@{cash_row}*@{factor_row}", discounted)
    add("Cumulative discounted cash", f"=SUM(${_column(0)}{row}:@{row})", discounted.cumsum())
    sheet.add(["NPV", Formula(f"=SUM({_span(row, len(cash))})", npv), npv], "total", MONEY)


def _add_loan(sheet: Sheet, yearly: Mapping[str, Floats]) -> None:
    labels = {
        "loan_drawn": "Loan drawn",
        "loan_interest": "Interest",
        "loan_repayment": "Repayment",
        "loan_tax_saved": "Tax saved on interest",
        "equity_cash": "Cash to equity, net of any loan of the baseline",
    }
    for quantity, label in labels.items():
        if yearly[quantity].any():
            sheet.add([label, *_BEFORE_YEAR_0, *yearly[quantity]], number_format=MONEY)
    cover = yearly["debt_service_cover"]
    sheet.add(["Debt service cover", *_BEFORE_YEAR_0, *cover], number_format=RATIO)


def _yearly(formula: str, values: Floats) -> list[Formula]:
    """`@` stands for the year's column."""
    return [
        Formula(formula.replace("@", _column(year)), value) for year, value in enumerate(values)
    ]


def _column(year: int) -> str:
    return str(xl_col_to_name(1 + len(_BEFORE_YEAR_0) + year))


def _span(row: int, columns: int) -> str:
    return f"{_column(0)}{row}:{_column(columns - 1)}{row}"
