import gzip
import json
import os
import re
import shutil
import sys
from decimal import Decimal

import pandas as pd
import pytest

import mcrisk
from tests.released.pin import RELEASED
from tests.support import EVERY_STAGE, LINEAR, ROOT, STEADY_STUDY, command, contents


@pytest.fixture(scope="module")
def finished(site, tmp_path_factory):
    """A run whose study and input files are gone."""
    inputs, folder = tmp_path_factory.mktemp("inputs"), tmp_path_factory.mktemp("results")
    for name in ("wind.csv", "load.csv", "curve.csv"):
        shutil.copy(site / name, inputs)
    (inputs / "study.toml").write_text(EVERY_STAGE)
    results = mcrisk.run(inputs / "study.toml", folder, lives=120, sobol_base=16)
    shutil.rmtree(inputs)
    return results, folder


@pytest.fixture
def copy(finished, tmp_path):
    return shutil.copytree(finished[1], tmp_path / "moved")


def test_the_report_is_drawn_again_with_the_same_bytes(finished, copy, monkeypatch):
    (copy / "report.html").unlink()
    monkeypatch.setattr("mcrisk.engine.dispatching.dispatch", None)
    monkeypatch.setattr("mcrisk.provenance.VERSION", "9.9")  # the report names the run's own
    done = command("report", copy)
    assert (done.exit_code, done.stdout) == (0, f"Report: {copy / 'report.html'}\n")
    assert contents(copy) == contents(finished[1])


def test_saved_results_open_whole(finished, copy):
    results, again = finished[0], mcrisk.load_results(copy)
    for table in ("lives", "years", "outages", "scenarios", "sobol", "tornado", "calm_spells"):
        pd.testing.assert_frame_equal(
            getattr(again, table), getattr(results, table), check_exact=True
        )
    assert mcrisk.summary_of(again) == mcrisk.summary_of(results)
    with pytest.raises(mcrisk.InputError, match="cannot be run"):
        mcrisk.simulate(again.study)


def test_parquet_takes_the_place_of_the_csv_with_the_same_numbers(finished, copy):
    mcrisk.write_results(mcrisk.load_results(copy), copy, parquet=True)
    assert set(contents(copy)) ^ set(contents(finished[1])) == {"lives.csv", "lives.parquet"}
    for lives in (pd.read_parquet(copy / "lives.parquet"), mcrisk.load_results(copy).lives):
        pd.testing.assert_frame_equal(lives, finished[0].lives, check_exact=True)


def test_the_flag_writes_parquet_where_there_are_lives(tmp_path):
    arguments = ["run", LINEAR, "--out", tmp_path, "--parquet", "--lives", 5, "--analyses"]
    assert "Add risk" in command(*arguments, "tornado").stderr
    assert command(*arguments, "risk").exit_code == 0
    assert len(pd.read_parquet(tmp_path / "lives.parquet")) == 2 * 5


def test_lives_that_were_changed_are_not_passed_off_as_the_runs(copy):
    results = mcrisk.load_results(copy)
    (copy / "lives.csv").write_bytes((copy / "lives.csv").read_bytes().replace(b"5", b"6"))
    with pytest.raises(mcrisk.InputError, match="not the one that this run wrote"):
        _ = results.lives


def changed(text, **changes):
    return json.dumps(json.loads(text) | changes).encode()


def repacked(packed, **changes):
    return gzip.compress(changed(gzip.decompress(packed), **changes))


def without(packed, field):
    results = json.loads(gzip.decompress(packed))["results"]
    results["of"][field] = None
    return repacked(packed, results=results)


def assert_refused(file, spoil, words):
    file.write_bytes(spoil(file.read_bytes())) if spoil else file.unlink()
    before, done = contents(file.parent), command("report", file.parent)
    assert (done.exit_code, words in done.stderr, contents(file.parent)) == (2, True, before)


@pytest.mark.parametrize(
    ("name", "spoil", "words"),
    [
        ("results.json", lambda text: changed(text, format=99), "is in format 99"),
        *(
            ("results.json", lambda text, part=part: changed(text, **{part: None}), "is damaged")
            for part in ("study", "catalogue", "base_case", "findings", "tables", "lives")
        ),
        ("results.json", lambda text: changed(text, tables={}), "is damaged"),
        ("results.json", lambda text: text.replace(b'"se":', b'"se":"x","":'), "is damaged"),
        ("results.json", lambda text: text[:-100], "is damaged"),
        ("results.json", lambda text: b"[]", "is damaged"),
        ("results.json", None, "holds no results.json"),
        ("results.years.parquet", lambda packed: packed[:-9], "results.years.parquet is damaged"),
        ("results.years.parquet", None, "results.years.parquet is gone"),
    ],
)
def test_what_cannot_be_read_is_refused_and_the_old_report_stays(copy, name, spoil, words):
    assert_refused(copy / name, spoil, words)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda packed: repacked(packed, format=99), "is in format 99"),
        (lambda packed: repacked(packed, results={"$": "Popen", "of": {}}), "is damaged"),
        (lambda packed: repacked(packed, results=[]), "is damaged"),
        (lambda packed: repacked(packed, lives=None), "is damaged"),
        (lambda packed: repacked(packed, lives=7), "is damaged"),
        (lambda packed: without(packed, "base_case"), "is damaged"),
        (lambda packed: without(packed, "study"), "is damaged"),
        (lambda packed: packed[:-100], "is damaged"),
        (lambda packed: b"", "is damaged"),
    ],
)
def test_damaged_results_of_the_first_release_are_refused(tmp_path, spoil, words):
    old = shutil.copytree(RELEASED / "0.1.0" / "results", tmp_path / "old")
    assert_refused(old / "results.json.gz", spoil, words)


def test_the_example_in_the_docs_reads_them_without_mcrisk(finished, copy, monkeypatch):
    page = (ROOT / "docs" / "results.md").read_text(encoding="utf-8")
    monkeypatch.chdir(copy.rename(copy.with_name("results")).parent)
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names := {})
    assert "mcrisk" not in names
    assert names["tables"].keys() == finished[0].tables.keys()
    pd.testing.assert_frame_equal(names["tables"]["years"], finished[0].years, check_exact=True)
    assert all(f"`{name}`" in page for name in (*names["tables"], *names["saved"]))


def test_the_json_is_strict_and_names_no_class(copy):
    text = (copy / "results.json").read_text(encoding="utf-8")
    saved = json.loads(text, parse_constant=pytest.fail)
    assert saved["study"]["options"]["hydrogen"]["given"]["wind.count"] == 4
    assert not re.search(r'"(\$|Results|Study|Plant|Estimate|Summary|Verdict)"', text)


def test_loaded_results_are_saved_with_the_same_bytes(finished, copy, tmp_path):
    mcrisk.write_results(mcrisk.load_results(copy), tmp_path / "again")
    assert contents(tmp_path / "again") == contents(finished[1])


def test_results_of_the_first_release_draw_the_same_once_saved_in_format_2(tmp_path):
    mcrisk.write_results(mcrisk.load_results(RELEASED / "0.1.0" / "results"), tmp_path)
    before = contents(tmp_path)
    mcrisk.redraw_report(tmp_path)
    assert "results.json" in before and contents(tmp_path) == before


TWO_WAYS = """
[options.diesel]
diesel.power_kw = 150
[options."<b>cable</b>"]
grid = { power_kw = 150, capex_per_kw = 1000 }
[uncertain]
"load.scale" = { dist = "uniform", low = 0.8, high = 1.2 }
[sizing]
option = "<b>cable</b>"
minimise = "npc"
lives = 80
vary."grid.power_kw" = { low = 50, high = 150, step = 50 }
require = [{ metric = "lolp", at_most = 0 }]
"""


def test_every_kind_of_results_is_drawn_again_with_the_same_bytes(steady, tmp_path, monkeypatch):
    study, path = steady({"baseline": "diesel"}, TWO_WAYS), "prices.diesel.per_l"
    mcrisk.size(study, tmp_path)
    mcrisk.sweep(study, {path: [1, 9]}, tmp_path, lives=8)
    mcrisk.break_even(study, "<b>cable</b>", path, tmp_path, lives=8)
    before, pages = contents(tmp_path), ["report.html", "sweep.html", "break_even.html"]
    for page in pages:
        assert b"&lt;b&gt;cable" in before[page] and b"<b>cable" not in before[page]
        (tmp_path / page).unlink()
    monkeypatch.setattr("mcrisk.engine.dispatching.dispatch", None)
    monkeypatch.setattr("mcrisk.provenance.VERSION", "9.9")
    done = command("report", tmp_path)
    assert done.stdout.splitlines() == [f"Report: {tmp_path / page}" for page in pages]
    assert contents(tmp_path) == before


def test_a_setting_of_any_kind_of_number_is_saved(tmp_path):
    study = mcrisk.load_study(LINEAR, {"load.scale": Decimal("1.5")})
    mcrisk.run(study, tmp_path, analyses="tornado")
    assert mcrisk.summary_of(mcrisk.load_results(tmp_path))["set"] == {"load.scale": 1.5}


def test_a_folder_that_is_not_there_is_not_made(tmp_path):
    assert command("report", tmp_path / "no" / "such").exit_code == 2
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_study_in_a_folder_whose_name_is_not_utf8_is_saved(tmp_path):
    (folder := tmp_path / os.fsdecode(b"\xe5rs")).mkdir()
    (folder / "study.toml").write_text(STEADY_STUDY)
    mcrisk.run(folder / "study.toml", tmp_path / "out", analyses="tornado")
    assert mcrisk.load_results(tmp_path / "out").study.file == folder / "study.toml"
