"""`[metrics.NAME]`, on a steady load whose every figure has a closed form."""

import io
import json
import math
import tomllib

import numpy as np
import openpyxl
import pandas as pd
import pytest
from jsonschema import Draft202012Validator

import mcrisk
from mcrisk.errors import InputError
from mcrisk.study.formula import Formula
from tests.support import STEADY_STUDY, command

LOAD_KWH = 2 * 8760 * 100
LABEL = "=<b>$x^{$</b>"
# The cable saves 1 NOK a kWh less its price, and costs 100,000.
STUDY = f"""{STEADY_STUDY}
baseline = "dear"
options.dear = {{ grid.power_kw = 200, prices.electricity.per_kwh = 2 }}
options.cable.grid = {{ power_kw = 200, capex_fixed = 1e5 }}
uncertain."load.scale" = {{ dist = "uniform", low = 0.5, high = 1.5 }}

[metrics.gain]
formula = "npv / capex"
good = "high"

[metrics."kjøpt_gwh"]
formula = "mwh / 1000"
label = "{LABEL}"
unit = "<i>$y^{{$"
good = "low"

[metrics.mwh]
formula = "grid_kwh / 1000"
unit = "shares"
good = "low"
"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + x * 3 - 8 / x", 3),
        ("-x^2 + x ** -1", -3.5),
        ("x^3^x", 512),
        ("max(1, x, -5) + min(x, 1e-1) + abs(1 - x)", 3.1),
        (" (x +\n 1_000) ", 1002),
        ("-" * 498 + "x", 2),
        ("+".join("x" * 250), 500),
        ("1 / (x - 2)", math.nan),
        ("1 / (1 / (x - 2))", math.nan),
        ("1 / (0.1 + 0.2 - 0.3)", math.nan),
        ("min(1, none)", math.nan),
        ("none^0", math.nan),
        ("(-x)^0.5", math.nan),
        ("9^9^9^9^9", math.nan),
    ],
    ids=lambda value: str(value)[:20],
)
def test_arithmetic(text, expected):
    values = {"x": np.array([2.0]), "none": np.array([np.nan])}
    assert Formula(text).evaluate(values, 1) == pytest.approx([expected], nan_ok=True)


@pytest.mark.parametrize(
    "text",
    [
        *("", "npv +", "2 npv", "2npv", "0x10", "1j", "True", "None", "...", "npv # 2", "npv % 2"),
        *("npv // 2", "npv.real", "npv[0]", "npv > 0", "npv if npc else 1", "not npv", "1, 2"),
        *("__import__('os')", "exit()", "max(npv)", "abs(1, 2)", "min()", "max(*npv, 1)"),
        *("max(npv, 1, **npc)", "max(npv, 1,500)", "(x for x in npv)", "abs(1)(2)", "1e999"),
        *("9" * 400, "(" * 249 + "1" + ")" * 249, "1+" * 10**5 + "1", "npv\0"),
    ],
    ids=lambda text: repr(text[:20]),
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError):
        Formula(text)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('[metrics.a]\nformula = "nvp"', "a.formula: there is no metric 'nvp'. Did you mean 'npv'"),
        ('[metrics.a]\nformula = "sqrt(npv)"', "a.formula: there is no function 'sqrt'"),
        ('[metrics.a]\nformula = "b"\n[metrics.b]\nformula = "a"', "a uses b, which uses a"),
        ('[metrics.a]\nformula = "1 %"\n[metrics.b]\nformula = "a"', "cannot hold '%'"),
        ('[metrics.a]\nformula = "battery_in_kwh"', "is a yearly quantity, and not a metric"),
        ('[metrics.a]\nformula = "a"', "depends on itself"),
        ('[metrics.a]\nunit = "t"', "metrics.a.formula: is required"),
        ('[metrics.a]\nformula = "1"\ngood = "big"', "must be 'high' or 'low'"),
        ('[metrics.NPV]\nformula = "1"', "clashes with the built-in metric 'npv'"),
        ('[metrics.life]\nformula = "1"', "column of lives.csv"),
        ('[metrics.npv_negative]\nformula = "1"', "the risk"),
        ('[metrics.b]\nformula = "1"\n[components.b]\nkind = "grid"', "the component 'b'"),
        ('[metrics.a-b]\nformula = "1"', "write _ for -"),
        ('[options.cable.metrics.a]\nformula = "1"', "an option cannot set this"),
        ('[[target]]\nmetric = "gian"\nat_least = 1', "Did you mean 'gain'"),
        ('[[target]]\nmetric = "gain"\nat_least = 1\nof_baseline = true', "baseline already"),
    ],
)
def test_a_mistake_is_told_once(study_file, more, message):
    (problem,) = mcrisk.check_study(study_file(STUDY + more)).problems
    assert message in problem


def test_a_missing_good_side_is_told(steady):
    study = steady({"grid.power_kw": 200, "metrics.a_without_grant.formula": "3"})
    assert "highest values count as the worst" in study.notices[0]
    assert mcrisk.simulate(study).a_without_grant.item() == 3


def test_simulate_gives_them_after_the_built_in_ones(study_file):
    table = mcrisk.simulate(file := study_file(STUDY))
    assert list(table)[-3:] == ["gain", "kjøpt_gwh", "mwh"]
    assert table.gain["cable"] == pytest.approx(LOAD_KWH / 1e5 - 1)
    assert math.isnan(table.gain["dear"])
    assert "1,752" in command("simulate", file).output
    printed = json.loads(command("simulate", file, "--json").stdout)
    assert '"kj\\u00f8pt_gwh": 1.752' in json.dumps(printed)


@pytest.fixture(scope="module")
def folder(study_file, tmp_path_factory):
    more = """
    [metrics.sometimes]
    formula = "1 / max(mwh - 1752, 0)"
    good = "high"
    [[target]]
    metric = "mwh"
    at_most = 1752
    [[target]]
    metric = "sometimes"
    at_least = 0
    [scenarios.doubled]
    metrics.mwh.formula = "grid_kwh / 500"
    metrics.added.formula = "1"
    [scenarios.free]
    options.cable.prices.electricity.per_kwh = 0
    """
    out = tmp_path_factory.mktemp("metrics")
    flags = "--out", out, "--lives", 40, "--sobol-base", 64
    assert (done := command("run", study_file(STUDY + more), *flags)).exit_code == 0, done.output
    return out


def test_lives_summary_and_targets(folder):
    lives = pd.read_csv(folder / "lives.csv").query("option == 'cable'")
    scale = lives["load.scale"].to_numpy()
    assert lives.mwh.to_numpy() == pytest.approx(1752 * scale)
    assert list(lives.sometimes.isna()) == list(scale < 1)
    cable = mcrisk.load_results(folder).risk.options["cable"]
    assert [chance.p for chance in cable.targets.values()] == [
        np.mean(scale < 1),
        np.mean(scale > 1),
    ]
    assert cable.metrics["mwh"].worst10.value == pytest.approx(1752 * np.sort(scale)[-4:].mean())
    lowest = np.sort(scale)[:4].mean()
    assert cable.metrics["gain"].worst10.value == pytest.approx(LOAD_KWH * lowest / 1e5 - 1)
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    sometimes = summary["options"]["cable"]["metrics"]["sometimes"]
    assert (sometimes["mean"], sometimes["null_share"]) == (None, np.mean(scale < 1))


def test_scenarios_and_sensitivity(folder):
    results = mcrisk.load_results(folder)
    scenarios = results.risk.scenarios.query("option == 'cable'").set_index(["scenario", "figure"])
    assert scenarios.base_case["doubled", "mwh"] == pytest.approx(2 * 1752)
    assert scenarios.base_case["free", "gain"] == pytest.approx(2 * LOAD_KWH / 1e5 - 1)
    row = "option == 'cable' and metric == 'mwh'"
    swing = pd.read_csv(folder / "tornado.csv").query(row).iloc[0]
    assert (swing.low, swing.high) == pytest.approx((0.6 * 1752, 1.4 * 1752))
    assert pd.read_csv(folder / "sobol.csv").query(row).st.item() == pytest.approx(1, abs=0.05)


def test_the_users_words_stay_text_and_the_report_is_redrawn(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "<h3>=&lt;b&gt;$x^{$&lt;/b&gt;</h3>" in page
    assert "<i>$y" not in page
    book = openpyxl.load_workbook(io.BytesIO((folder / "results.xlsx").read_bytes()))
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value == LABEL]
    assert {cell.data_type for cell in cells} == {"s"}
    (folder / "report.html").unlink()
    assert command("report", folder).exit_code == 0
    assert (folder / "report.html").read_text(encoding="utf-8") == page


def test_a_sweep_leaves_out_the_baseline_where_the_formula_rests_on_npv(study_file, tmp_path):
    vary = {"load.scale": [1, 2]}
    table = mcrisk.sweep(study_file(STUDY), vary, out=tmp_path, metric="gain", lives=2).table
    assert set(table.option) == {"cable"}
    assert list(table["mean"]) == pytest.approx([LOAD_KWH / 1e5 - 1, 2 * LOAD_KWH / 1e5 - 1])


def test_sizing_by_them(study_file, tmp_path):
    sizing = """
    [sizing]
    option = "cable"
    minimise = "kjøpt_gwh"
    vary."grid.power_kw" = { low = 10, high = 50, step = 10 }
    require = [{ metric = "mwh", at_least = 500, probability = 0.5 }]
    lives = 20
    """
    # The load is never below 50 kW, so the cable is always full: 30 kW give 525.6 MWh.
    assert mcrisk.size(study_file(STUDY + sizing), out=tmp_path).best == {"grid.power_kw": 30}
    assert mcrisk.simulate(tmp_path / "sized.toml").mwh["cable_sized"] == pytest.approx(525.6)
    assert command("report", tmp_path).exit_code == 0


@pytest.mark.parametrize(
    ("more", "is_valid"),
    [
        ("[events.ban]\nchance = 0.4\nin_years = [1, 2]\nset.prices.diesel.per_l = 9", True),
        ("[options.other.costs.fee]\namount = 1\n[timing]\nstart_years = [1, 2]", True),
        ("[events.ban]\nchance = 40", False),
        ("[costs.fee]\namont = 1", False),
        ('[metrics.a]\ngood = "big"', False),
        ('[options.other.metrics.a]\nformula = "1"', False),
    ],
)
def test_the_json_schema_knows_the_named_tables(more, is_valid):
    validator = Draft202012Validator(mcrisk.json_schema())
    assert validator.is_valid(tomllib.loads(STUDY + more)) == is_valid
