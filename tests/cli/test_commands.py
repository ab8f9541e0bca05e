import hashlib
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import mcrisk
from tests.support import BARE_STUDY, LINEAR, SMALL_STUDY, command, contents, write_series

QUICK = ["--lives", "300", "--sobol-base", "32"]


@pytest.fixture(scope="module")
def finished(study_file, tmp_path_factory):
    file, folder = study_file(), tmp_path_factory.mktemp("results")
    return file, folder, command("run", file, "--out", folder, "--jobs", 1, *QUICK)


def test_the_terminal_gets_the_comparison_and_the_path(finished):
    _, folder, done = finished
    assert done.exit_code == 0
    assert all(words in done.stdout for words in ("hybrid", "Mean NPV", "loses more load"))
    assert done.stdout.endswith(f"Report: {folder / 'report.html'}\n")
    assert "Sobol..." in done.stderr


def test_the_files_have_their_columns(finished):
    file, folder, _ = finished
    inputs = ["prices.diesel.per_l", "weather.speed_scale", "wind.capex_per_kw"]
    assert {file.name: list(pd.read_csv(file)) for file in folder.glob("*.csv")} == {
        "lives.csv": ["option", "life", *inputs, *mcrisk.METRICS],
        "years.csv": ["option", "year", "quantity", "mean", "p10", "p50", "p90"],
        "components.csv": ["option", "component", "kind", "quantity", "mean", "p10", "p50", "p90"],
        "outages.csv": ["option", "month", "hour", "lole_hours_per_year", "lolp"],
        "pairings.csv": [
            *("pairing", "option", "wind_year", "wind_month", "load_year", "load_month", "hours"),
            *(
                "load_kwh",
                "wind_kwh",
                "curtailed_kwh",
                "diesel_kwh",
                "diesel_hours",
                "unserved_kwh",
            ),
        ],
        "decision.csv": [
            *("option", "p_best", "expected_regret", "p_best_se", "expected_regret_se", "ruled_out")
        ],
        "parts.csv": [
            *("option", "without", "npv_change", "npv_change_se"),
            *("lole_change_hours_per_year", "co2_change_t"),
            *("lole_change_hours_per_year_se", "co2_change_t_se", "unserved_change_kwh"),
            *("cost_per_t_avoided", "cost_per_lost_hour_avoided", "ruled_out"),
        ],
        "information.csv": ["factor", "value", "value_se"],
        "sobol.csv": ["option", "metric", "factor", "s1", "s1_conf", "st", "st_conf"],
        "ranking.csv": [
            "option",
            "metric",
            "factor",
            "status",
            "s1",
            "s1_conf",
            "noise_floor",
            "seen_through",
            "lives",
        ],
        "tornado.csv": [
            *("option", "metric", "factor", "low_input", "high_input", "low", "high", "base")
        ],
    }
    summary = json.loads((folder / "summary.json").read_text())
    assert summary["input_sha256"][str(file)] == hashlib.sha256(file.read_bytes()).hexdigest()
    assert len(summary["input_sha256"]) == 4

    lives = pd.read_csv(folder / "lives.csv").query("option == 'hydrogen'")
    found = summary["options"]["hydrogen"]
    expected = {"mean": lives.npv.mean(), "mean_se": lives.npv.sem(), "sd": lives.npv.std()}
    expected |= {f"p{share:02}": lives.npv.quantile(share / 100) for share in (5, 10, 50, 90, 95)}
    assert {name: found["metrics"]["npv"][name] for name in expected} == pytest.approx(expected)
    assert {risk: chance["p"] for risk, chance in found["risks"].items()} == {
        "npv_negative": (lives.npv < 0).mean(),
        "any_lost_load": (lives.lolp > 0).mean(),
        "any_h2_shortfall": (lives.h2_shortfall_kg > 0.001).mean(),
    }


def test_one_job_and_two_give_the_same_bytes(finished, tmp_path):
    file, folder, _ = finished
    command("run", file, "--out", tmp_path, "--jobs", 2, *QUICK)
    assert contents(tmp_path) == contents(folder)


def test_another_seed_gives_other_lives(finished, tmp_path):
    file, folder, _ = finished
    command("run", file, "--out", tmp_path, "--seed", 1, "--analyses", "risk", *QUICK)
    assert contents(tmp_path)["lives.csv"] != contents(folder)["lives.csv"]


def test_a_later_run_clears_its_own_stale_tables_and_nothing_else(finished, tmp_path):
    file, folder, _ = finished
    for name, content in {**contents(folder), "notes.csv": b"mine"}.items():
        (tmp_path / name).write_bytes(content)
    command("run", file, "--out", tmp_path, "--analyses", "tornado")
    assert set(contents(tmp_path)) == {
        "report.html",
        "summary.json",
        "results.xlsx",
        "results.json",
        *(f"results.{name}.parquet" for name in ("base_case", "tornado", "tornado_se", "spider")),
        "tornado.csv",
        "notes.csv",
        ".run.mcrisk.sha256",
    }


@pytest.mark.parametrize(
    ("stage", "failure", "code"),
    [
        ("mcrisk.engine.dispatching.dispatch", KeyboardInterrupt, 130),
        ("os.fsync", OSError(28, "No space left on device"), 2),
    ],
)
def test_a_failed_run_leaves_earlier_results_whole(tmp_path, monkeypatch, stage, failure, code):
    command("run", LINEAR, "--out", tmp_path, "--analyses", "tornado")
    before = contents(tmp_path)

    def fail(*_):
        raise failure

    monkeypatch.setattr(stage, fail)
    assert command("run", LINEAR, "--out", tmp_path, "--analyses", "sobol").exit_code == code
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "load.scal=1"], "Did you mean 'scale'"),
        (["--set", "load.scale"], "PATH=VALUE"),
        (["--lives", "0"], "--lives"),
        (["--lives", "10000001"], "10,000,000"),
        (["--jobs", "some"], "--jobs"),
        (["--seed", "-1"], "--seed"),
        (["--analyses", "risk,sobel"], "Did you mean 'sobol'"),
        (["--out", LINEAR / "below_a_file"], "cannot be written"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(tmp_path, arguments, words):
    done = command("run", LINEAR, "--out", tmp_path / "new", *arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr
    assert not (tmp_path / "new").exists()


def heavy_imports(*arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "mcrisk", *arguments],
        capture_output=True,
        text=True,
    )
    assert "Traceback" not in done.stderr
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    return done.returncode, loaded & {"numpy", "numba", "pandas", "scipy", "matplotlib"}


def test_help_imports_none_of_the_numeric_stack():
    assert heavy_imports("--help") == (0, set())


def test_a_mistake_is_found_before_the_slow_imports(study_file, tmp_path):
    file = study_file(SMALL_STUDY)
    settings = ["--set", "years=9", "--set", "weather.resample=shuffle"]
    assert heavy_imports("run", file, "--out", tmp_path, *settings) == (2, {"numpy"})


def test_simulate_prints_names_as_they_are(study_file):
    done = command("simulate", study_file(BARE_STUDY + '[options."[red]a[/red] :smile:"]'))
    assert "[red]a[/red] :smile:" in done.stdout


def test_run_all_writes_an_index_that_links_each_report(study_file, tmp_path):
    other = study_file(BARE_STUDY)
    command("run-all", LINEAR, other, "--out", tmp_path, "--analyses", "tornado")
    for name in ("delivered", other.stem):
        assert f'href="./{name}/report.html"' in (tmp_path / "index.html").read_text("utf-8")
        assert (tmp_path / name / "report.html").exists()


def test_a_fitted_climate_serves_a_study(site, study_file, tmp_path):
    climate = tmp_path / "climate.json"
    assert command("fit-climate", site / "wind.csv", "--out", climate).exit_code == 0
    done = command("simulate", study_file(), "--set", f"weather.climate={climate}")
    assert "3 years from a climate fitted to 4 real ones" in done.stderr


def test_inspect_tells_what_it_read_and_draws_it(tmp_path):
    file = write_series(tmp_path / "load.csv", "$x^2$ (kWh)", [2, np.nan, 4], "2021-05-01", "Z")
    done = command("inspect", file, "--as", "load", "--json", "--plot", tmp_path / "load.svg")
    expected = {
        "hours": 2,
        "mean": 3,
        "first": "2021-05-01T00:00Z",
        "last": "2021-05-01T02:00Z",
        "missing_hours": 1,
        "complete_years": 0,
        "column": "$x^2$ (kWh)",
    }
    assert expected.items() <= json.loads(done.stdout).items()
    assert "$x^2$ (kWh): every hour; gaps are shaded" in (tmp_path / "load.svg").read_text()
    assert "3.00 kW" in command("inspect", file, "--as", "load").stdout


def test_check_exits_2_for_a_mistake_but_not_for_a_warning():
    assert command("check", LINEAR, "--set", "years=0").exit_code == 2
    done = command("check", LINEAR, "--set", "prices.co2.per_t=2")
    assert (done.exit_code, done.stderr.count("warning: ")) == (0, 1)


def test_turbines_lists_those_with_a_word():
    listed = command("turbines", "swt113").stdout
    assert "SWT113/2300" in listed
    assert "V47" not in listed
    assert command("turbines", "no such").exit_code == 2


def test_simulate_says_that_it_leaves_out_breakdowns_and_price_moves(study_file):
    settings = ["diesel={mtbf_hours=900,mttr_hours=9}", "prices.co2={volatility=0.1,reversion=1}"]
    done = command("simulate", study_file(), "--json", *(f"--set={each}" for each in settings))
    assert "leaves out the breakdowns" in done.stderr
    assert "prices keep to their trend" in done.stderr


def test_run_takes_a_precision(tmp_path):
    flags = ["--lives", 50, "--precision-chance", 0.05, "--max-lives", 5000, "--analyses", "risk"]
    assert command("run", LINEAR, "--out", tmp_path, *flags).exit_code == 0
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["precision"]["widest"]["chance"] <= 0.05
    assert 50 < summary["lives"] < 5000
