"""Prices and a demand for hydrogen that a study reads from files."""

import pickle

import numpy as np
import pandas as pd
import pytest

import mcrisk
from mcrisk.errors import InputError
from mcrisk.finance.prices import yearly_price
from mcrisk.study.detached import portable, study_as_data, study_from_data

STUDY = """
format = 1
name = "Hourly"
years = 3
load.constant_kw = 100
finance.discount_rate = 0.07
grid.power_kw = 200
prices.electricity.file = "spot.csv"
"""


def write(file, heading, values, start="2021", step="h"):
    times = pd.date_range(start, periods=len(values), freq=step, tz="UTC")
    pd.Series(values, times, name=heading).to_csv(file, index_label="time")


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("spot.csv", "Price (NOK/MWh)", np.repeat([500.0, -20.0], 8760))

    def loaded(more="", text=STUDY):
        (tmp_path / "study.toml").write_text(text + more)
        return mcrisk.load_study("study.toml")

    return loaded


def test_price_years_are_the_pool_where_there_is_no_weather(load):
    study = load()
    prices = study.options["base"].table_series["prices.electricity"]
    np.testing.assert_allclose(prices.make(), np.repeat([[0.5], [-0.02]], 8760, axis=1))
    assert study.pool.calendar_years == (2021, 2022)
    assert "weather" in study.chance_factors
    assert any(name.endswith("spot.csv") for name in study.input_hashes)
    assert not study.notices


def test_price_years_meet_the_sun_by_date(load):
    write("sun.csv", "pv_kw", np.tile(np.arange(24) // 12 * 0.8, 365), start="2022")
    study = load('solar = { power_kw = 10, file = "sun.csv" }')
    assert study.options["base"].series["prices.electricity"].rows_beside(study.pool) == [1]
    assert any("prices.electricity.file: 1 of its 2 years" in one for one in study.notices)


def test_the_yearly_price_is_the_multiplier(load):
    study = load("prices.electricity.schedule_scale = 2\nprices.electricity.growth = 0.1")
    plant, values = study.options["base"].plant, study.values("base", {}, 1)
    multiplier = yearly_price("prices.electricity", plant, values, None)
    np.testing.assert_allclose(multiplier, [[2, 2.2, 2.42, 2.662]])
    assert not study.notices


def test_an_option_may_have_one_price_in_place_of_the_file(load):
    study = load("[options.spot]\n[options.fixed]\nprices.electricity.per_kwh = 1")
    assert [list(one.table_series) for one in study.options.values()] == [
        ["prices.electricity"],
        [],
    ]


def test_another_currency_needs_its_rate(load):
    with pytest.raises(InputError, match=r"is in NOK/MWh.*prices.electricity.exchange_rate"):
        load('currency = "EUR"')
    study = load('currency = "EUR"\nprices.electricity.exchange_rate = 0.1')
    assert study.pool.make()[0, 0] == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("prices.electricity.cap = 2", "cap: cannot be used with a file"),
        ("prices.electricity.per_kwh = 2", "per_kwh"),
        ("prices.electricity.exchange_rate = 11", "in NOK already"),
        ('currency = "kNOK"', "exchange_rate"),
        ('currency = "1000 NOK"', "exchange_rate"),
        ('prices.export.unit = "EUR/MWh"', "no effect without prices.export.file"),
        ("hydrogen_demand.scale = 2", "needs kg_per_day or file"),
        (
            'uncertain."prices.electricity.per_kwh" = { dist = "uniform", low = 1, high = 2 }',
            "Make prices.electricity.schedule_scale uncertain",
        ),
        (
            'events.shock = { chance = 0.5, set = { "prices.electricity.per_kwh" = 3 } }',
            "per_kwh",
        ),
        (
            'events.shock = { chance = 0.5, set = { "prices.electricity.cap" = 3 } }',
            "cap",
        ),
    ],
)
def test_mistakes_are_refused(load, more, message):
    with pytest.raises(InputError, match=message):
        load(more)


@pytest.mark.parametrize(
    ("heading", "step", "rows_a_day", "kg_an_hour"),
    [
        ("Boats (kg)", "h", 24, 48),
        ("h2_kg_per_day", "h", 24, 2),
        ("Boats (kg/day)", "D", 1, 2),
        ("Boats (kg)", "D", 1, 2),
        ("Boats (kg)", "30min", 48, 96),
        ("demand", "h", 24, 48),
    ],
)
def test_a_demand_repeats_from_the_start_month(load, heading, step, rows_a_day, kg_an_hour):
    in_january = np.arange(365 * rows_a_day) < 31 * rows_a_day
    write("boats.csv", heading, 48.0 * in_january, step=step)
    option = load('start_month = 2\nhydrogen_demand.file = "boats.csv"').options["base"]
    year_kg = kg_an_hour * (np.arange(8760) >= 8760 - 744)
    np.testing.assert_allclose(option.table_series["hydrogen_demand"].make(), [year_kg] * 3)
    assert "hydrogen_demand" not in option.series


@pytest.mark.parametrize("heading", ["H2 (kWh)", "H2 (Nm3)", "H2 (kg/week)", "h2_tonnes"])
def test_a_demand_in_another_unit_is_refused(load, heading):
    write("boats.csv", heading, np.ones(8760))
    with pytest.raises(InputError, match=r"hydrogen_demand\.file"):
        load('hydrogen_demand.file = "boats.csv"')


def test_the_series_are_saved_and_sent(load):
    write("boats.csv", "kg", np.ones(8760))
    study = load('hydrogen_demand.file = "boats.csv"')
    saved = study_from_data(study_as_data(study)).options["base"]
    assert list(saved.table_series) == ["prices.electricity", "hydrogen_demand"]
    assert saved.series["prices.electricity"].calendar_years == (2021, 2022)
    sent = pickle.loads(pickle.dumps(portable(study))).options["base"]
    assert sent.table_series["hydrogen_demand"].make().sum() == 3 * 8760


def test_local_years_from_nord_pool_are_whole_years(load, tmp_path):
    """A leap year in hours, then a year that turns to quarter hours in October."""
    hours = pd.date_range("2024", "2025-10", freq="h", tz="Europe/Oslo", inclusive="left")
    times = hours.append(pd.date_range("2025-10", "2026", freq="15min", tz="Europe/Oslo")[:-1])
    prices = pd.Series(10.0 * times.tz_convert("UTC").hour, times, name="NO3 Price (NOK)")
    prices.to_csv(
        tmp_path / "spot.csv",
        sep=";",
        index_label="Delivery Start (CET)",
        date_format="%d.%m.%Y %X",
    )
    pool = load().pool
    assert pool.calendar_years == (2024, 2025)
    # The last hour in UTC lies in the next local year.
    np.testing.assert_allclose(pool.make().ravel()[:-1], np.arange(2 * 8760 - 1) % 24 / 100)
