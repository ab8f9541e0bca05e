"""The tables of the study file that hold prices and the terms of finance."""

from typing import ClassVar

from pydantic import Field

from mcrisk.limits import MOST_PROJECT_YEARS
from mcrisk.study.keys import Amounts, Table, money


class Price(Table):
    """A real price: its trend, and how it moves around that."""

    base_key: ClassVar[str]
    needed_with: ClassVar[str | None] = None  # the component that makes it required

    by_year: Amounts | None = money(
        None,
        "as the price",
        "A schedule from year 1, in place of the one price. `growth` takes over at its end",
        min_length=1,
        max_length=MOST_PROJECT_YEARS,
    )
    schedule_scale: float = money(1.0, "", "Multiplies `by_year`, and can be uncertain", ge=0)
    growth: float = money(0.0, "share a year", "Real growth of the price", gt=-1, le=10)
    cap: float | None = money(None, "as the price", "The trend never goes above this", ge=0)
    volatility: float = money(
        0.0, "share a year", "Standard deviation of each year's shock to the log price", ge=0, le=2
    )
    reversion: float | None = money(
        None,
        "share",
        "How much of a deviation fades in a year. 0: a random walk. 1: independent years",
        unset="required with `volatility`",
        ge=0,
        le=1,
    )


class DieselPrice(Price):
    base_key, needed_with = "per_l", "diesel"

    per_l: float | None = money(
        None, "{currency}/l", "Diesel, without CO2 tax", unset="required with a generator", ge=0
    )


class Co2Price(Price):
    base_key = "per_t"

    per_t: float = money(0.0, "{currency}/t", "CO2 tax, on what the generator emits", ge=0)


class HydrogenPrice(Price):
    base_key, needed_with = "per_kg", "hydrogen_store"

    per_kg: float | None = money(
        None, "{currency}/kg", "Hydrogen that is bought", unset="required with a store", ge=0
    )


class ElectricityPrice(Price):
    base_key, needed_with = "per_kwh", "grid"

    per_kwh: float | None = money(
        None, "{currency}/kWh", "Energy from the grid", unset="required with a grid", ge=0
    )


class PeakPrice(Price):
    base_key = "per_kw_month"

    per_kw_month: float = money(
        0.0, "{currency}/kW a month", "Tariff on each month's highest hour from the grid", ge=0
    )


class UnservedPrice(Price):
    base_key = "per_kwh"

    per_kwh: float = money(0.0, "{currency}/kWh", "What lost load costs", ge=0)


class HydrogenSalePrice(Price):
    base_key = "per_kg"

    per_kg: float | None = money(
        None, "{currency}/kg", "Hydrogen that is sold", unset="required with `sales.hydrogen`", ge=0
    )


class OxygenPrice(Price):
    base_key = "per_kg"

    per_kg: float = money(0.0, "{currency}/kg", "Oxygen that is sold, or that the fish use", ge=0)


class OxygenShortfallPrice(Price):
    base_key = "per_kg"

    per_kg: float = money(0.0, "{currency}/kg", "What oxygen that the fish lack costs", ge=0)


class HeatPrice(Price):
    base_key = "per_kwh"

    per_kwh: float = money(0.0, "{currency}/kWh", "Heat that is sold", ge=0)


class Prices(Table):
    """Real prices in year 0. The trend in year t is min(base × (1 + growth)^t, cap)."""

    diesel: DieselPrice = Field(default_factory=DieselPrice)
    co2: Co2Price = Field(default_factory=Co2Price)
    hydrogen: HydrogenPrice = Field(default_factory=HydrogenPrice)
    electricity: ElectricityPrice = Field(default_factory=ElectricityPrice)
    peak_power: PeakPrice = Field(default_factory=PeakPrice)
    unserved: UnservedPrice = Field(default_factory=UnservedPrice)
    hydrogen_sale: HydrogenSalePrice = Field(default_factory=HydrogenSalePrice)
    oxygen: OxygenPrice = Field(default_factory=OxygenPrice)
    oxygen_shortfall: OxygenShortfallPrice = Field(default_factory=OxygenShortfallPrice)
    heat: HeatPrice = Field(default_factory=HeatPrice)


class Labour(Table):
    """Operators around the clock, by Turton's correlation. With no salary there are none.

    Each shift needs √(6.29 + 31.7 × `solids_steps`² + 0.23 × `process_steps`) of them.
    """

    salary_per_year: float = money(0.0, "{currency} a year", "Of one operator", ge=0)
    process_steps: int = money(0, "", "Reactors, compressors, heaters and coolers", ge=0)
    solids_steps: int = money(0, "", "Steps that handle solids", ge=0)
    shifts_per_year: float = money(245.0, "", "Shifts of 8 hours that one operator works", ge=1)


class Tax(Table):
    """Tax on profit. With a `rate`, give `depreciation_years` or `declining_balance`."""

    rate: float = money(0.0, "share", "Of profit: 0.22 for 22%. One for all options", ge=0, lt=1)
    depreciation_years: float | None = money(
        None, "years", "Straight line: what is bought is written off evenly over this time", gt=0
    )
    declining_balance: float | None = money(
        None, "share", "Or this share of what is left is written off each year", gt=0, le=1
    )


class Loan(Table):
    """An annuity loan, drawn in year 0. It leaves NPV and IRR as they are."""

    share: float = money(0.0, "share", "Borrowed, of the investment less any grant", ge=0, le=1)
    interest_rate: float | None = money(
        None, "share a year", "Nominal and fixed", unset="required with `share`", gt=-0.9, le=10
    )
    years: float | None = money(
        None, "years", "Until it is repaid, within the life", unset="required with `share`", ge=1
    )
    covenant: float | None = money(
        None, "times", "The lowest debt service cover that the bank allows, such as 1.2", gt=0
    )


class Finance(Table):
    """Sums are in real terms. Results are before tax, unless `[finance.tax]` has a rate."""

    discount_rate: float | None = money(
        None,
        "share a year",
        "Real, and after tax if there is tax: 0.07 for 7%",
        unset="required, or `nominal_discount_rate`",
        gt=-0.9,
        le=10,
    )
    nominal_discount_rate: float | None = money(
        None, "share a year", "The same with inflation in it, in its place", gt=-0.9, le=10
    )
    inflation: float | None = money(
        None,
        "share a year",
        "Turns a nominal discount rate into a real one, and erodes loan payments and depreciation",
        unset="0, but required with `nominal_discount_rate`",
        gt=-0.5,
        le=10,
    )
    fixed_capex: float = money(0.0, "{currency}", "Other investment, such as a barge", ge=0)
    fixed_opex_per_year: float = money(0.0, "{currency} a year", "Other upkeep", ge=0)
    installation_share: float = money(
        0.0, "share", "Installation, of the whole investment", ge=0, lt=1
    )
    grant_share: float = money(0.0, "share", "Grant, of the whole investment", ge=0, le=1)
    salvage: bool = money(False, "", "Whether unworn life comes back as money at the end")
    cost_index: float | None = money(
        None,
        "",
        "The Chemical Engineering Plant Cost Index, which was 394 in 2001",
        unset="required with a compressor",
        gt=0,
    )
    per_usd: float | None = money(
        None, "{currency}", "The price of a US dollar", unset="required with a compressor", gt=0
    )
    tax: Tax = Field(default_factory=Tax)
    loan: Loan = Field(default_factory=Loan)
