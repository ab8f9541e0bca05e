"""The report's section for a bank: only what applies to the study."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from mcrisk.analyses.risk.bank import OptionBank, WindYield
from mcrisk.catalogue import Catalogue
from mcrisk.presentation import terms
from mcrisk.presentation.cells import npv_warning, option_cell
from mcrisk.presentation.numbers import (
    NO_VALUE,
    PERCENT,
    Scale,
    as_given,
    chance,
    chance_interval,
    rounded,
    undefined_note,
)
from mcrisk.presentation.text_table import Cell, TextTable
from mcrisk.stats.estimates import Summary
from mcrisk.stats.verdict import Verdict
from mcrisk.study.model import WEATHER_FACTOR, Study
from mcrisk.study.option import Option

_TIMES, _MWH = Scale("times"), Scale("MWh a year", 1e3)
_EXCEEDED = "Exceeded in 90% of futures"


@dataclass(frozen=True)
class BankSection:
    """What `bank.html` shows. A grid that does not apply has no rows."""

    basis: list[str]
    loans: TextTable
    cover: TextTable
    equity: TextTable
    worst_year: TextTable
    wind: TextTable
    wind_notes: list[str]


def bank_section(
    study: Study,
    catalogue: Catalogue,
    bank: Mapping[str, OptionBank],
    verdict: Verdict,
    money: Scale,
) -> BankSection | None:
    """None where nothing applies."""
    loans, cover, equity, worst_year, wind = [], [], [], [], []
    for name, option_bank in bank.items():
        option, plain = study.options[name], option_cell(study, name)
        # Load that is shed for free flatters the cash just as it does NPV.
        label = Cell(plain.text, plain.detail, npv_warning(verdict, name))
        if option_bank.borrowed and option_bank.min_dscr and option_bank.equity_irr:
            loans.append([plain, Cell(money.show(option_bank.borrowed)), *_loan_cells(option)])
            breach = Cell(
                chance(option_bank.covenant_breach), chance_interval(option_bank.covenant_breach)
            )
            cover.append([label, *_spread(option_bank.min_dscr, _TIMES), breach])
            equity.append([label, *_spread(option_bank.equity_irr, PERCENT)])
        if option_bank.worst_year_cash:
            year = Cell(str(option_bank.worst_year))
            worst_year.append([label, *_spread(option_bank.worst_year_cash, money), year])
        if option_bank.wind_one_year:
            wind.append(
                [plain, *_yields(option_bank.wind_one_year), *_yields(option_bank.wind_ten_years)]
            )
    if not (worst_year or wind or terms.is_taxed(study)):
        return None

    spread = [Cell("Median"), Cell(_EXCEEDED)]
    loan_headings = [
        *(Cell("Option"), Cell("Borrowed", f"{money.unit}, mean")),
        Cell("Interest", f"% a year, {terms.loan_rate_terms()}"),
        *(Cell("Repaid over", "years"), Cell("Covenant", "times")),
    ]
    cover_label = Cell("Lowest cover", f"times, {terms.metric_terms(study, catalogue, 'min_dscr')}")
    cash_label = Cell("Worst year's cash", f"{money.unit}, {terms.npv_terms(study)}")
    levels = [Cell(level, span) for span in ("one year", "ten years") for level in ("P50", "P90")]
    return BankSection(
        basis=list(basis_sentences(study)),
        loans=TextTable(loan_headings, loans),
        cover=TextTable(
            [cover_label, *spread, Cell("Breaches the covenant", "95% interval")], cover
        ),
        equity=TextTable(
            [Cell("Equity IRR", f"%, {terms.equity_irr_terms(study)}"), *spread], equity
        ),
        worst_year=TextTable([cash_label, *spread, Cell("Most often in year")], worst_year),
        wind=TextTable([Cell("Wind energy", _MWH.unit), *levels], wind),
        wind_notes=list(wind_notes(study)) if wind else [],
    )


def basis_sentences(study: Study) -> Iterator[str]:
    """The rates that all options share."""
    option = next(iter(study.options.values()))

    def percent(path: str) -> str:
        is_drawn = any(path in other.drawn for other in study.options.values())
        return f"{as_given(100 * option.base[path])}%{' in the base case' if is_drawn else ''}"

    path = terms.discount_rate_path(study)
    yield f"The discount rate is {percent(path)} ({terms.discount_rate_terms(study)})."
    if option.has("finance.inflation"):
        yield f"Inflation is {percent('finance.inflation')}."
    if path != "finance.discount_rate":
        real = (1 + option.base[path]) / (1 + option.base["finance.inflation"]) - 1
        yield f"Together they make a real discount rate of {rounded(100 * real)}%."
    yield "All sums are in the money of year 0."
    if terms.is_taxed(study):
        yield (
            f"Tax on profit is {percent('finance.tax.rate')}, and a loss is taken to lower the "
            "owner's other tax in the same year. Costs per kWh and per kg are before tax."
        )


def wind_notes(study: Study) -> Iterator[str]:
    """What a P90 of this study leaves out."""
    if WEATHER_FACTOR not in study.chance_factors:
        yield "Every future meets the same weather, so P90 leaves out other years than these."
    if all(item.target.path != "weather.speed_scale" for item in study.uncertain):
        yield (
            "The wind record is taken to be exact, so P90 is higher than a bank's would be. Make "
            "its error uncertain to allow for that."
        )


def _loan_cells(option: Option) -> list[Cell]:
    cells = []
    for name, factor in (("interest_rate", 100), ("years", 1), ("covenant", 1)):
        path = f"finance.loan.{name}"
        text = as_given(factor * option.base[path]) if option.has(path) else NO_VALUE
        cells.append(Cell(text, "uncertain" if path in option.drawn and option.has(path) else ""))
    return cells


def _spread(summary: Summary, scale: Scale) -> list[Cell]:
    return [
        Cell(scale.show(summary.percentiles[name], error=True), warning=undefined_note(summary))
        for name in ("p50", "p10")
    ]


def _yields(wind_yield: WindYield | None) -> list[Cell]:
    if wind_yield is None:
        return [Cell(NO_VALUE, "the project is shorter")] * 2
    return [Cell(_MWH.show(kwh, error=True)) for kwh in (wind_yield.p50_kwh, wind_yield.p90_kwh)]
