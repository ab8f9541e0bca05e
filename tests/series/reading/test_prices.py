"""Made-up prices in the layouts of ENTSO-E and Nord Pool."""

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

import mcrisk
from mcrisk.errors import InputError

SPRING, AUTUMN = "2025-03-28 23:00", "2025-10-24 22:00"  # local midnights, in UTC
HOURS = 96
PRICES = (np.arange(HOURS) - 10) * 1.25  # for a MWh. They pass through 0
LONG = "%d.%m.%Y %H:%M:%S"


def steps(start, quarters_from=HOURS, zone="Europe/Oslo"):
    """Each step's local start and end, and its price. An hour's quarters have its mean."""
    for hour, time in enumerate(pd.date_range(start, periods=HOURS, freq="h", tz="UTC")):
        changes = (-3, -1, 1, 3) if hour >= quarters_from else (0,)
        length = pd.Timedelta(hours=1) / len(changes)
        for n, change in enumerate(changes):
            first = (time + n * length).tz_convert(zone)
            yield first, first + length, PRICES[hour] + change


def old_entsoe(start, quarters_from=HOURS, clock="CET/CEST", zone="Europe/Oslo"):
    lines = [f'"MTU ({clock})","Day-ahead Price [EUR/MWh]","Currency","BZN|NO3"']
    for first, last, price in steps(start, quarters_from, zone):
        end = first.tz_localize(None) + (last - first)
        lines.append(f'"{first:%d.%m.%Y %H:%M} - {end:%d.%m.%Y %H:%M}","{price:.2f}","EUR"')
        if f"{end:%d.%m %H:%M}" == "30.03 02:00" and zone == "Europe/Oslo":
            lines.append('"30.03.2025 02:00 - 30.03.2025 03:00","",""')
    return "\n".join(lines)


def new_entsoe(start, quarters_from=HOURS, areas=("NO3",)):
    def stamp(time):
        is_at_change = time.day in (26, 30) and 1 <= time.hour <= 3
        return f"{time:%d/%m/%Y %H:%M:%S}" + f" ({time:%Z})" * is_at_change

    heading = (
        '"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)",'
        '"Intraday Period (CET/CEST)","Intraday Price (EUR/MWh)"\n'
    )
    return heading + "\n".join(
        f'"{stamp(first)} - {stamp(last)}","BZN|{area}","Without Sequence","{price + n}","",""'
        for n, area in enumerate(areas)
        for first, last, price in steps(start, quarters_from)
    )


def portal(start, quarters_from=HOURS):
    return "Delivery Start (CET);Delivery End (CET);NO1 Price (EUR);NO3 Price (EUR)\n" + "\n".join(
        f"{first:{LONG}};{last:{LONG}};7.00;{price:.2f}"
        for first, last, price in steps(start, quarters_from)
    )


def elspot_rows(start):
    yield from (["Elspot Prices in EUR/MWh"], ["Data was last updated 31-12-2025"])
    yield ["", "Hours", "SYS", "Oslo", "NO3", "FRE"]
    for first, _, price in steps(start):
        hours = f"{first:%H}\xa0-\xa0{(first.hour + 1) % 24:02}"
        yield [f"{first:%d-%m-%Y}", hours, "7,00", "8,00", f"{price:.2f}".replace(".", ","), ""]
        if f"{first:%d.%m %H}" == "30.03 01":
            yield ["30-03-2025", "02\xa0-\xa003", "", "", "", ""]


def elspot(start):
    return "\n".join(";".join([*row, *[""] * 6][:6]) for row in elspot_rows(start))


def elspot_page(start):
    cell = {1: '<td colspan="6">{}</td>', 6: "<td>{}</td>"}
    rows = ("".join(map(cell[len(row)].format, row)) for row in elspot_rows(start))
    body = "\n".join(f"<tr>{row}</tr>" for row in rows).replace("\xa0", "&nbsp;")
    return f"<html><body><table>{body}</table></body></html>"


def assert_is_read(inspection, start):
    assert inspection.summary()["first"] == start.replace(" ", "T") + "Z"
    assert inspection.unit == "EUR/kWh"
    np.testing.assert_allclose(inspection.hourly(), PRICES / 1000, atol=1e-12)
    assert not inspection.warnings


@pytest.mark.parametrize("start", [SPRING, AUTUMN])
@pytest.mark.parametrize("quarters_from", [0, 12, 48, HOURS])
@pytest.mark.parametrize("layout", [old_entsoe, new_entsoe, portal])
def test_hours_and_quarters_keep_their_place_as_clocks_change(read, layout, start, quarters_from):
    keys = {"column": "NO3"} if layout is portal else {}
    assert_is_read(read(layout(start, quarters_from), "price", **keys), start)


@pytest.mark.parametrize(
    ("clock", "zone"), [("CET", "Europe/Oslo"), ("UTC", "UTC"), ("EET/EEST", "Europe/Riga")]
)
def test_the_clock_of_entsoe(read, clock, zone):
    assert_is_read(read(old_entsoe(AUTUMN, clock=clock, zone=zone), "price"), AUTUMN)


@pytest.mark.parametrize("start", [SPRING, AUTUMN])
@pytest.mark.parametrize("layout", [elspot, elspot_page])
def test_the_older_sheets_of_nord_pool(read, layout, start):
    assert_is_read(read(layout(start), "price", column="NO3"), start)


@pytest.mark.parametrize("areas_first", [True, False])
def test_a_workbook_with_the_areas_in_a_row_of_their_own(tmp_path, areas_first):
    book, times = Workbook(), ["Delivery Start (CET)", "Delivery End (CET)"]
    upper, lower = (["NO1", "NO3"], ["Price (EUR)"] * 2)[:: 1 if areas_first else -1]
    rows = ([f"{first:{LONG}}", f"{last:{LONG}}", 7, price] for first, last, price in steps(AUTUMN))
    for row in ([*times, *upper], ["", "", *lower], *rows):
        book.active.append(row)
    book.save(tmp_path / "prices.xlsx")
    assert_is_read(mcrisk.inspect(tmp_path / "prices.xlsx", "price", column="NO3"), AUTUMN)


def test_a_spreadsheet_may_drop_the_quotes(read):
    assert_is_read(read(new_entsoe(AUTUMN).replace('"', ""), "price"), AUTUMN)


def test_several_areas_need_a_choice(read):
    for layout in (portal, elspot):
        with pytest.raises(InputError, match=r"several columns.*NO3"):
            read(layout(SPRING), "price")
    in_rows = new_entsoe(SPRING, areas=("NO3", "NO4"))
    with pytest.raises(InputError, match=r"station.*BZN\|NO3, BZN\|NO4"):
        read(in_rows, "price")
    assert_is_read(read(in_rows, "price", station="BZN|NO3"), SPRING)


def table(heading, values=(50, -20, 0, 90), step="h"):
    times = pd.date_range("2025", periods=len(values), freq=step)
    return f"time,{heading}\n" + "\n".join(map("{},{}".format, times, values))


@pytest.mark.parametrize(
    ("heading", "unit", "mean", "mean_unit"),
    [
        ("Spotpris (øre/kWh)", None, 0.3, "kr/kWh"),
        ("Price (ct/kWh)", None, 0.3, "€ or $/kWh"),
        ("Price (Eurocent/kWh)", None, 0.3, "EUR/kWh"),
        ("€/MWh", None, 0.03, "EUR/kWh"),
        ("$/MWh", None, 0.03, "€ or $/kWh"),
        ("price_nok_per_mwh", None, 0.03, "NOK/kWh"),
        ("SpotPriceDKK", "DKK/MWh", 0.03, "DKK/kWh"),
        ("Price (NOK)", "NOK/MWh", 0.03, "NOK/kWh"),
        ("price", "øre/kWh", 0.3, "kr/kWh"),
    ],
)
def test_units(read, heading, unit, mean, mean_unit):
    summary = read(table(heading), "price", unit=unit).summary()
    assert (summary["mean"], summary["unit"]) == (pytest.approx(mean), mean_unit)


@pytest.mark.parametrize(
    ("heading", "unit", "message"),
    [
        ("price", None, "does not state its unit"),
        ("Price (EUR)", None, "for a kWh or a MWh"),
        ("Price (per MWh)", None, "its currency"),
        ("Price (EUR/GWh)", None, "no known unit"),
        ("Price (EUR/MW)", "EUR/MWh", "no column that looks like price"),
        ("Price (kEUR/MWh)", None, "no known unit"),
        ("Price (kEUR/MWh)", "EUR/MWh", "no known unit"),
        ("Price (0.1 EUR/MWh)", None, "no known unit"),
        ("Price (EUR/100 kWh)", None, "no known unit"),
        ("Price (THB/MWh)", "NOK/MWh", "no known unit"),
        ("Price (EUR/MWh)", "NOK/MWh", "both in"),
        ("SpotPriceDKK", "NOK/MWh", "both in"),
        ("Price (EUR/MWh)", "EUR/kWh", "both in"),
        ("Pris (øre/kWh)", "NOK/kWh", "both in"),
        ("price", "bananas", "Give one such as"),
    ],
)
def test_a_unit_in_doubt_is_refused(read, heading, unit, message):
    with pytest.raises(InputError, match=message):
        read(table(heading), "price", unit=unit)


def test_a_column_of_currencies_must_agree_with_the_heading(read):
    with pytest.raises(InputError, match="several units: EUR, MWh, PLN"):
        read(old_entsoe(SPRING).replace('"EUR"', '"PLN"'), "price")


def test_files_of_other_currencies_or_areas_are_not_joined(tmp_path):
    (tmp_path / "a.csv").write_text(old_entsoe(SPRING))
    for old, new, message in (("EUR", "NOK", "currencies"), ("NO3", "NO4", "stations")):
        (tmp_path / "b.csv").write_text(new_entsoe(AUTUMN).replace(old, new))
        with pytest.raises(InputError, match=message):
            mcrisk.inspect(tmp_path / "*.csv", "price")


def test_level_spells_and_odd_prices_are_kept(read):
    values = [*range(20), *[0] * 100, -9, -99, 999.99, *[30] * 100]
    inspection = read(table("EUR/MWh", [*values, -9999, "n/e", 1]), "price")
    np.testing.assert_allclose(inspection.hourly() * 1000, [*values, np.nan, np.nan, 1])
    assert len(inspection.warnings) == 1


def test_an_unlikely_level_is_told_and_daily_prices_are_refused(read):
    assert "very high" in read(table("EUR/kWh"), "price").warnings[0]
    with pytest.raises(InputError, match="daily values"):
        read(table("EUR/MWh", step="D"), "price")


def test_the_plot(read, tmp_path):
    read(old_entsoe(SPRING), "price", plot=tmp_path / "prices.png")
    assert (tmp_path / "prices.png").stat().st_size
