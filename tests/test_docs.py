import re
import shlex
import tomllib

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import mcrisk
from mcrisk.cli import app
from mcrisk.study.reference import reference
from mcrisk.study.schema import KEYS
from tests.support import ROOT

DOCS = ROOT / "docs"


def example(page, language):
    text = (DOCS / page).read_text(encoding="utf-8")
    return re.search(rf"```{language}\n(.*?)```", text, re.S)[1]


def test_the_reference_is_up_to_date_and_has_every_key():
    text = (DOCS / "reference.md").read_text(encoding="utf-8")
    assert text == reference(), "run make docs"
    assert all(re.search(rf"[`.]{path.rpartition('.')[2]}`", text) for path in KEYS)


def test_the_python_example_runs_on_the_example_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.toml").write_text(example("study-file.md", "toml"))
    exec(example("commands.md", "python"), {})
    assert (tmp_path / "results" / "report.html").exists()


def test_the_other_examples_of_the_study_file_fit_onto_the_first(tmp_path):
    text = (DOCS / "study-file.md").read_text(encoding="utf-8")
    first, machines, correlation = re.findall(r"```toml\n(.*?)```", text, re.S)[:3]
    (tmp_path / "study.toml").write_text(first + correlation)
    study = mcrisk.load_study(tmp_path / "study.toml", tomllib.loads(machines))
    assert {"failures", "prices.diesel.path"} < set(study.factors)
    assert mcrisk.load_study(tmp_path / "study.toml").correlated


def test_the_tutorial_goes_from_two_files_to_a_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_the_readers_files(tmp_path)
    text = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    for language, block in re.findall(r"```(sh|toml)\n(.*?)```", text, re.S):
        if language == "toml":  # the reader replaces this table of the study
            study, heading = tmp_path / "site" / "study.toml", re.escape(block.splitlines()[0])
            edited, count = re.subn(
                rf"{heading}\n.*?\n\n", block + "\n", study.read_text(), flags=re.S
            )
            assert count == 1
            study.write_text(edited)
            continue
        for line in block.splitlines():
            done = CliRunner().invoke(
                app, shlex.split(line, comments=True)[1:], catch_exceptions=False
            )
            assert done.exit_code == 0, done.output

    page = (tmp_path / "site" / "results" / "report.html").read_text(encoding="utf-8")
    assert all(
        words in page for words in ("wind_speed_100m (km/h)", "Forbruk (kWh)", "Europe/Oslo")
    )
    assert "is generated" not in page


def write_the_readers_files(folder):
    """Made-up values, laid out as an Open-Meteo download and a Norwegian meter export."""
    random = np.random.default_rng(0)
    hours = pd.date_range("2021", "2024", freq="h", inclusive="left", name="time")
    speeds = pd.DataFrame({"wind_speed_100m (km/h)": 36 * random.weibull(2, len(hours))}, hours)
    speeds.assign(**{"wind_speed_10m (km/h)": 0.8 * speeds.iloc[:, 0]}).round(1).to_csv(
        folder / "wind.csv"
    )
    hours = pd.date_range(
        "2023-05", "2024-05", freq="h", inclusive="left", tz="Europe/Oslo", name="Tid"
    )
    meter = pd.Series(random.uniform(40, 160, len(hours)).round(2), hours, name="Forbruk (kWh)")
    meter.to_csv(folder / "meter.csv", sep=";", decimal=",", date_format="%d.%m.%Y %H:%M")


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *DOCS.glob("*.md")], ids=lambda page: page.name
)
def test_links_lead_to_files(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_commands_for_deciding_run_on_the_example_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.toml").write_text(example("study-file.md", "toml"))
    text = (DOCS / "decisions.md").read_text(encoding="utf-8")
    commands = re.findall(r"^mcrisk (.*)", text, re.M)
    assert len(commands) == 4
    for line in commands:
        arguments = [*shlex.split(line), "--set", "weather.pool_years=2", "--lives", "64"]
        assert CliRunner().invoke(app, arguments, catch_exceptions=False).exit_code == 0
