"""Saved results are drawn by their own catalogue, whatever the code has gained or lost since."""

import hashlib
import json
import shutil
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

import mcrisk
from mcrisk import catalogue
from mcrisk.components.base import CostLine
from mcrisk.components.diesel import Diesel
from mcrisk.keys import Key, key
from mcrisk.study.schema import schema_of
from tests.released.pin import RELEASED
from tests.support import STEADY_STUDY

STUDY = (
    STEADY_STUDY
    + """
diesel = { power_kw = 110, capex_per_kw = 1000, co2_kg_per_l = 2.5 }
[uncertain]
"load.scale" = { dist = "uniform", low = 0.8, high = 1.2 }
[[target]]
metric = "diesel_hours"
at_most = 20000
[scenarios.dear]
prices.diesel.per_l = 20
"""
)


@pytest.fixture(scope="module")
def saved(study_file, tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    mcrisk.run(study_file(STUDY), folder, lives=20, analyses="decision")
    return folder


def drawn(folder, out):
    """The page, and the texts in the workbook."""
    page = mcrisk.write_results(mcrisk.load_results(folder), out).read_text(encoding="utf-8")
    book = openpyxl.load_workbook(out / "results.xlsx")
    return page, [cell for sheet in book for row in sheet.values for cell in row]


@pytest.mark.parametrize("release", [None, "0.1.0"])
def test_results_lack_what_the_code_has_gained(saved, tmp_path, monkeypatch, release):
    folder = RELEASED / release / "results" if release else saved
    before = drawn(folder, tmp_path / "before")
    risk = catalogue.RiskEntry("chance of ice", "Ices up", "ices up", "ice_kg", "above", 0.0)
    monkeypatch.setitem(Diesel.metrics, "ice_kg", replace(mcrisk.METRICS["co2_t"], label="Ice"))
    monkeypatch.setitem(Diesel.cost_lines, "deicing", CostLine("De-icing"))
    monkeypatch.setattr(Diesel, "risks", {"any_ice": risk})
    monkeypatch.setitem(schema_of(()).keys, "diesel.heater_kw", Key(key(0.0, "kW", "Against ice")))
    assert "any_ice" in catalogue.catalogue_of(mcrisk.load_results(folder).study).risks
    assert drawn(folder, tmp_path / "after") == before


def test_results_have_what_the_code_lacks(saved, tmp_path):
    """As if a later version had saved them, with other names than today's."""
    later = shutil.copytree(saved, tmp_path / "later")
    text = (later / "results.json").read_text(encoding="utf-8")
    for today, then in {
        "diesel_hours": "engine_hours",
        "diesel_hours at most 20,000": "engine_hours at most 20,000",
        "Generator hours": "Engine time",
        "diesel.co2_kg_per_l": "diesel.soot_kg_per_l",
        "investment": "purchase",
        "Investment": "Purchase",
    }.items():
        text = text.replace(f'"{today}"', f'"{then}"')
    content = json.loads(text)
    risks = content["catalogue"]["risks"]
    risks["any_ice"] = risks["any_lost_load"] | {"heading": "Ices up"}
    chances = content["findings"]["risk"]["options"]["base"]["risks"]
    chances["any_ice"] = {"p": 0.37, "low": 0.3, "high": 0.4}
    table = later / "results.base_case.parquet"
    pd.read_parquet(table).replace("cost_investment", "cost_purchase").to_parquet(table)
    content["tables"]["base_case"]["sha256"] = hashlib.sha256(table.read_bytes()).hexdigest()
    (later / "results.json").write_text(json.dumps(content))

    page, cells = drawn(later, tmp_path / "drawn")
    for words in ("Engine time", "Purchase", "Ices up"):
        assert words in page and words in cells
    assert "Engine time at most 20,000 h" in page and "37%" in page and 0.37 in cells
    assert "The study sets diesel.soot_kg_per_l, which this version" in page
