import gzip
import json
import shutil
from decimal import Decimal

import pandas as pd
import pytest

import mcrisk
from tests.support import EVERY_STAGE, LINEAR, command, contents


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
    monkeypatch.setattr("mcrisk.engine.evaluate.dispatch", None)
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


def repacked(packed, **changes):
    return gzip.compress(json.dumps(json.loads(gzip.decompress(packed)) | changes).encode())


def without(packed, field):
    results = json.loads(gzip.decompress(packed))["results"]
    results["of"][field] = None
    return repacked(packed, results=results)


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
        (None, "holds no results.json.gz"),
    ],
)
def test_what_cannot_be_read_is_refused_and_the_old_report_stays(copy, spoil, words):
    file = copy / "results.json.gz"
    file.write_bytes(spoil(file.read_bytes())) if spoil else file.unlink()
    before, done = contents(copy), command("report", copy)
    assert (done.exit_code, words in done.stderr, contents(copy)) == (2, True, before)


def test_a_setting_of_any_kind_of_number_is_saved(tmp_path):
    study = mcrisk.load_study(LINEAR, {"load.scale": Decimal("1.5")})
    mcrisk.run(study, tmp_path, analyses="tornado")
    assert mcrisk.summary_of(mcrisk.load_results(tmp_path))["set"] == {"load.scale": 1.5}


def test_a_folder_that_is_not_there_is_not_made(tmp_path):
    assert command("report", tmp_path / "no" / "such").exit_code == 2
    assert not list(tmp_path.iterdir())
