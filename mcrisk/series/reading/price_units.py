"""The unit of a price, and from its currency to the study's."""

import re
from typing import NamedTuple

import numpy as np

from mcrisk.errors import InputError
from mcrisk.series.reading.columns import Candidate
from mcrisk.series.reading.notes import lines_above
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.reading import Reading
from mcrisk.series.reading.table import Body, Table
from mcrisk.series.reading.vocabulary import (
    CURRENCY_COLUMN,
    MISSING_MARKS,
    UNIT_COLUMN,
    Unit,
    is_only,
    is_rescaled,
    plain,
)

_CODES = (
    "AUD BGN BRL CAD CHF CLP CNY CZK DKK EUR GBP HRK HUF INR ISK JPY KRW MXN NOK NZD PLN RON RSD "
    "SEK SGD TRY UAH USD ZAR"
)
_DOLLARS = {"USD", "AUD", "CAD", "NZD", "SGD"}
# By the name of a coin or a sign: its spellings, the currencies that have it, and its worth.
_MONEY: dict[str, tuple[str, set[str], float]] = {
    **{code: (code.lower(), {code}, 1.0) for code in _CODES.split()},
    "EUR": ("eur|euros?|€", {"EUR"}, 1.0),
    "GBP": ("gbp|£", {"GBP"}, 1.0),
    "$": (r"\$|dollars?", _DOLLARS, 1.0),
    "kr": ("kr|kroner|kronor", {"NOK", "SEK", "DKK", "ISK"}, 1.0),
    "øre": ("øre|ore|oere", {"NOK", "DKK", "SEK"}, 0.01),
    "öre": ("öre", {"SEK"}, 0.01),
    "cent": ("cents?|ct|snt|¢|c(?= ?/)", {"EUR", *_DOLLARS}, 0.01),
    "pence": ("pence|p(?= ?/)", {"GBP"}, 0.01),
}
_KWH_IN = {"kWh": 1.0, "MWh": 1000.0}
# A month's mean price of a kWh lies between these in any market, in euros, dollars or pounds.
_LIKELY_MEAN, _CROWNS_IN_EURO, _HOURS_OF_A_MONTH = (0.001, 1.5), 10, 28 * 24
_EXAMPLES = "EUR/MWh, NOK/kWh, øre/kWh or cent/kWh"


class _Stated(NamedTuple):
    """The names of all the money and all the energy units in some text."""

    money: frozenset[str]
    energy: frozenset[str]

    @property
    def currencies(self) -> set[str]:
        """Those that fit all of it."""
        return set(_CODES.split()).intersection(*(_MONEY[name][1] for name in self.money))

    @property
    def worth(self) -> float:
        return min((_MONEY[name][2] for name in self.money), default=1.0)

    @property
    def name(self) -> str:
        money = sorted(self.money, key=lambda name: (-_MONEY[name][2], name))
        return "/".join(filter(None, (" ".join(money), *sorted(self.energy))))


def _stated_in(*texts: str) -> _Stated:
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z]{3})", " ", " ; ".join(texts))  # as in SpotPriceDKK
    text = re.sub(r"\b(euro?)(?=cent|ct)|(?<=[$€£])", r"\1 ", plain(parted))

    def has(pattern: str) -> bool:
        return bool(re.search(rf"(?<![^\W\d])(?:{pattern})(?![^\W\d])", text))

    return _Stated(
        frozenset(name for name, (spellings, _, _) in _MONEY.items() if has(spellings)),
        frozenset(name for name in _KWH_IN if has(name.lower())),
    )


def _is_other_unit(text: str) -> bool:
    """As are kEUR/MWh, EUR/MW, EUR/GWh and a price in a currency that is not listed."""
    per = re.findall(r"([^\W\d]+|[$€£¢]) ?(?:/| per ) ?([kmgt]?wh?|[mg]j|mmbtu|kg)\b", plain(text))
    is_unknown = any(
        not (_stated_in(f"{money}/").money or money in ("currency", "price", "pris"))
        or not _stated_in(energy).energy
        for money, energy in per
    )
    scaled = r"\b(?:1[0 ,]*0|[km]) ?(?:eur|nok|sek|dkk|usd|kr|[$€£])|(?:/|per) ?10+ ?[km]wh"
    is_scaled = re.search(scaled, plain(text))
    return is_unknown or bool(is_scaled) or is_rescaled(text)


def settle_price_unit(table: Table, body: Body, chosen: Candidate, options: ReadOptions) -> Unit:
    """Its factor gives the study's currency for each kWh. Outside a study, the file's currency."""
    in_rows = {
        cell
        for column, cells in body.cells.items()
        if any(is_only(name, table.headings[column]) for name in (CURRENCY_COLUMN, UNIT_COLUMN))
        for cell in set(cells)
        if plain(cell) not in MISSING_MARKS and cell != table.headings[column]
    }
    texts = [chosen.name, chosen.description, *sorted(in_rows)]
    # A title or a note counts only for what the column itself leaves open.
    for line in (*lines_above(table), *map(" ".join, table.below)):
        so_far, in_line = _stated_in(*texts), _stated_in(line)
        if (in_line.money and not so_far.money) or (in_line.energy and not so_far.energy):
            texts.append(line)
    stated, key = _stated_in(*texts), options.key("unit")
    if other := next(filter(_is_other_unit, texts), None):
        raise InputError(
            f"“{other[:60]}” has no known unit of price. Convert the values to one such as "
            f"{_EXAMPLES}, and write that in its place."
        )
    if len({_MONEY[name][2] for text in in_rows for name in _stated_in(text).money}) > 1:
        raise InputError(f"gives its prices in {' and '.join(sorted(in_rows))}. Use one unit.")
    if options.unit is not None:
        given = _stated_in(options.unit)
        if not given.energy or _is_other_unit(options.unit):
            raise InputError(f"{key} is '{options.unit}'. Give one such as {_EXAMPLES}.")
        both = _Stated(stated.money | given.money, stated.energy | given.energy)
        is_other_coin = stated.money and given.money and stated.worth != given.worth
        if is_other_coin or not both.currencies or len(both.energy) > 1:
            raise InputError(
                f"column '{chosen.name}' is said to be both in {stated.name} and in {given.name}. "
                f"Remove {key}, or correct the file."
            )
        stated = both
    if not stated.currencies or len(stated.energy) > 1:
        names = ", ".join(sorted(stated.money | stated.energy))
        raise InputError(f"column '{chosen.name}' has several units: {names}. Use one in all rows.")
    if not (stated.money and stated.energy):
        lacking = "whether it is for a kWh or a MWh" if stated.money else "its currency"
        raise InputError(
            f"column '{chosen.name}' does not state {lacking if stated.name else 'its unit'}. "
            f"Set {key} to the unit of its prices, such as {_EXAMPLES}."
        )
    factor = stated.worth / _KWH_IN[min(stated.energy)] * _exchange_rate(table, stated, options)
    return Unit(stated.name, "price", factor, "")


def currency_of(unit: str) -> str:
    """The whole coin of a unit that was settled, as far as it tells."""
    currencies = _stated_in(unit).currencies
    return min(currencies) if len(currencies) == 1 else "kr" if "NOK" in currencies else "€ or $"


def doubts_of_price(reading: Reading, options: ReadOptions) -> list[str]:
    """A wrong unit is off by a hundred or a thousand."""
    currency = currency_of(reading.unit or "")
    in_euro = _CROWNS_IN_EURO if currency in ("NOK", "SEK", "DKK", "kr") else 1
    if in_euro == 1 and currency not in ("EUR", "USD", "GBP", "CHF", "€ or $"):
        return []
    mean = float(np.nanmean(np.abs(reading.values))) / (options.exchange_rate or 1)
    is_low = reading.hours >= _HOURS_OF_A_MONTH and 0 < mean < _LIKELY_MEAN[0] * in_euro
    if not is_low and mean <= _LIKELY_MEAN[1] * in_euro:
        return []
    return [
        f"Read in {reading.unit}, its prices are about {mean:,.3g} {currency} for a kWh, which is "
        f"very {'low' if is_low else 'high'}. Check their unit."
    ]


def currency_of_values(unit: str, options: ReadOptions) -> str:
    return options.currency or ("currency" if options.exchange_rate else currency_of(unit))


def _exchange_rate(table: Table, stated: _Stated, options: ReadOptions) -> float:
    rate, key, currency = options.exchange_rate, options.key("exchange_rate"), options.currency
    of_study = _stated_in(currency or "")
    # A study's currency is any label, and "1000 NOK" is not NOK.
    is_plain = len(of_study.money) == 1 and of_study.worth == 1 and " " not in (currency or "")
    is_plain = is_plain and not re.search(r"\d", currency or "")
    shared = stated.currencies & of_study.currencies if is_plain else set()
    is_sure = bool(shared) and len(stated.currencies | of_study.currencies) == 1
    coin = currency_of(stated.name)
    if rate is not None:
        if is_sure and rate != 1:
            raise InputError(f"is in {currency} already, as the study is. Remove {key}.")
        table.facts.append(f"Its prices were multiplied by the exchange rate of {rate:g}.")
        return rate
    if currency is not None and not shared:
        raise InputError(
            f"is in {stated.name}, and the study is in {currency}. Set {key} to the price of "
            f"1 {coin} in {currency}, or download the prices in {currency}."
        )
    if currency is not None and not is_sure:
        table.warnings.append(
            f"Its {stated.name} is taken to be in the study's currency, {currency}. Set {key} to 1 "
            "to confirm that, or to the rate if it is another country's."
        )
    return 1.0
