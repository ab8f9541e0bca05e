"""The keys that every price has."""

from typing import ClassVar

from mcrisk.keys import Amounts, Table, money, reading
from mcrisk.limits import MOST_PROJECT_YEARS
from mcrisk.series.file_keys import HourlyFile


class Price(Table):
    """A real price: its trend, and how it moves around that."""

    base_key: ClassVar[str]
    is_required: ClassVar[bool] = False  # where its kind of component is built

    by_year: Amounts | None = money(
        None,
        "as the price",
        "A schedule from year 1, in place of the one price. `growth` takes over at its end",
        min_length=1,
        max_length=MOST_PROJECT_YEARS,
    )
    schedule_scale: float = money(
        1.0, "", "Multiplies `by_year` or a `file`, and can be uncertain", ge=0
    )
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

    @property
    def is_given(self) -> bool:
        ways = (self.base_key, "by_year", "file")
        return any(getattr(self, name, None) is not None for name in ways)


class HourlyPrice(Price, HourlyFile):
    """A price for each kWh, which a `file` can give for each hour."""

    kind, base_key, is_weather = "price", "per_kwh", True

    exchange_rate: float | None = reading(
        None,
        "{currency}",
        "The price of one unit of the file's currency, such as a euro",
        unset="required if that is not the study's",
        gt=0,
    )
