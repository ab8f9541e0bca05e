"""`dist = "data"`: even draws from a list, or from a file's column."""

import hashlib
import json

import numpy as np
import pytest
import xlsxwriter

import mcrisk
from mcrisk.study.input_files import input_files
from mcrisk.study.rewriting import with_options
from tests.support import STEADY_STUDY

PRICE = "prices.diesel.per_l"
FROM_FILE = 'file = "prices.csv", column = "price"'
PRICES = "year,price\n2020,12.5\n2021,8\n2022,8\n2023,11.25\n"
EIGHTHS = np.arange(1, 8, 2) / 8


def load(folder, keys=FROM_FILE, content=PRICES, path=PRICE, more=""):
    (folder / "prices.csv").write_text(content, encoding="utf-8")
    uncertain = f'[uncertain]\n"{path}" = {{ dist = "data", {keys} }}\n{more}'
    (folder / "study.toml").write_text(f"{STEADY_STUDY}diesel.power_kw = 100\n{uncertain}")
    return mcrisk.load_study(folder / "study.toml")


def quarters(study):
    return study.uncertain[0].distribution.quantile(EIGHTHS).tolist()


@pytest.mark.parametrize(
    "content",
    [
        PRICES,
        PRICES.replace(",", ";").replace(".", ","),
        "Price\n12,5\n8\n\n8\n11,25\n",
        PRICES.replace("price\n", "price\n-,$\n"),
        f"Diesel at the quay\n\n{PRICES}2024,\n",
    ],
)
def test_each_value_is_as_likely(tmp_path, content):
    assert quarters(load(tmp_path, content=content)) == [8, 8, 11.25, 12.5]


def test_a_workbooks_sheet_is_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "prices.xlsx") as book:
        book.add_worksheet("old").write_column(0, 0, ["price", 1, 2, 3, 4])
        book.add_worksheet("new").write_column(0, 0, ["price", 12.5, 8, 8, 11.25])
    keys = FROM_FILE.replace("csv", "xlsx")
    assert quarters(load(tmp_path, f'{keys}, sheet = "new"')) == [8, 8, 11.25, 12.5]
    with pytest.raises(mcrisk.InputError, match="Set sheet to one of: old, new"):
        load(tmp_path, keys)


def test_the_file_is_an_input_found_from_the_study_that_names_it(tmp_path):
    load(tmp_path)
    (tmp_path / "later").mkdir()
    (tmp_path / "later" / "study.toml").write_text('extends = "../study.toml"')
    study = mcrisk.load_study(tmp_path / "later" / "study.toml")
    digest = hashlib.sha256((tmp_path / "prices.csv").read_bytes()).hexdigest()
    assert digest in study.input_hashes.values()
    assert digest in study.vary({"years": 1}).input_hashes.values()
    assert (tmp_path / "prices.csv").resolve() in [
        f.resolve() for f in input_files(study, tmp_path)
    ]


def test_results_and_a_rewritten_study_need_no_file(tmp_path):
    other = '"load.scale" = { dist = "data", values = [0.5, 1] }\n'
    other += f'[[correlation]]\nbetween = ["{PRICE}", "load.scale"]\nrank = 1'
    keys = f'{FROM_FILE}, relative = true, label = "quay"'
    study = load(tmp_path, keys, "price\n0.5\n1.5\n", more=other)
    results = mcrisk.run(study, lives=16, sobol_base=8)
    assert set(zip(results.lives[PRICE], results.lives["load.scale"], strict=True)) == {
        (5, 0.5),
        (15, 1),
    }
    assert set(results.tornado.query("factor == @PRICE")["high_input"]) <= {1.5, 15}
    page = mcrisk.write_results(results, tmp_path / "out")
    assert "data (2 values from 0.5 to 1.5, mean 1) × own value" in page.read_text()
    (tmp_path / "prices.csv").unlink()
    assert mcrisk.load_results(tmp_path / "out").study.uncertain == study.uncertain
    (tmp_path / "sized.toml").write_text(with_options(study, {"new": (study, "base")}, tmp_path)[0])
    again = mcrisk.load_study(tmp_path / "sized.toml")
    assert again.uncertain[-1].distribution == study.uncertain[-1].distribution


def test_a_whole_number_takes_whole_values(tmp_path):
    assert quarters(load(tmp_path, content="price\n1\n2\n", path="diesel.units")) == [1, 1, 2, 2]
    with pytest.raises(mcrisk.InputError, match=r"must be whole numbers, not 12\.5"):
        load(tmp_path, path="diesel.units")


@pytest.mark.parametrize(
    ("keys", "content", "message"),
    [
        (FROM_FILE, PRICES.replace("price", "prices"), "has no column 'price'.*prices"),
        (FROM_FILE, PRICES.replace("year", "price"), "2 columns headed 'price'"),
        (FROM_FILE, PRICES.replace("2022,8", "2022,high"), "line 4.*'high' is not a number"),
        (FROM_FILE, PRICES.replace("2022,8", "2022,"), "line 4.*is missing"),
        (FROM_FILE, PRICES.replace("2022,8", "2022,-8"), "Take that out of its values"),
        (FROM_FILE, "price\n8\n", "column 'price': has 1 value.*at least 2"),
        (FROM_FILE, "year;price\n1;1,250\n2;1,500\n", "could be 1.250 or 1250. Set decimal"),
        ('file = "none.csv", column = "price"', PRICES, "none.csv"),
        ('file = "prices.csv"', PRICES, "give column too"),
        (f"{FROM_FILE}, values = [1, 2]", PRICES, "either values, or file"),
        ('values = [1, 2], column = "price"', PRICES, "column goes with file"),
        ("values = []", PRICES, "has 0 value"),
    ],
)
def test_mistakes_are_named(tmp_path, keys, content, message):
    with pytest.raises(mcrisk.InputError, match=message):
        load(tmp_path, keys, content)


def test_the_json_schema_has_it():
    assert '{"const": "data"}' in json.dumps(mcrisk.json_schema()["$defs"]["uncertain"])
