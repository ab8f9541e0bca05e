"""Programs, studies and results of every release keep working."""

import json
import shutil

import pandas as pd
import pytest

import mcrisk
from tests.released.pin import RELEASED, offered
from tests.support import command

each_release = pytest.mark.parametrize(
    "release", [file.parent for file in RELEASED.glob("*/offered.json")], ids=lambda own: own.name
)


def read(file):
    return json.loads(file.read_text(encoding="utf-8"))


def paths_in(content, above=""):
    if not isinstance(content, dict):
        return {above}
    return {path for key, own in content.items() for path in paths_in(own, f"{above}/{key}")}


def test_this_version_is_pinned():
    assert (RELEASED / mcrisk.__version__ / "offered.json").exists(), (
        "run python -m tests.released.pin"
    )


@each_release
def test_names_and_calls_still_work(release):
    then, now = read(release / "offered.json"), offered()
    assert set(then["names"]) <= set(now["names"])
    for name, before in then["signatures"].items():
        after = now["signatures"][name]
        by_place = [own for own in before if own.startswith("POSITIONAL")]
        assert after[: len(by_place)] == by_place, name
        assert set(before) <= set(after), name
        assert all("=" in own or "*" in own for own in set(after) - set(before)), name


@each_release
def test_attributes_are_still_there(release):
    for name, attributes in read(release / "offered.json")["attributes"].items():
        kind = getattr(mcrisk, name)
        assert set(attributes) <= {*dir(kind), *kind.__annotations__}, name


@each_release
def test_commands_and_flags_still_work(release):
    now = offered()["commands"]
    for name, before in read(release / "offered.json")["commands"].items():
        assert set(before) <= set(now[name]), name
        assert all("required=False" in own for own in set(now[name]) - set(before)), name


@each_release
def test_saved_results_open_whole_and_are_drawn(release, tmp_path):
    saved = shutil.copytree(release / "results", tmp_path / "saved")
    assert command("report", saved).exit_code == 0
    assert "A released study" in (saved / "report.html").read_text(encoding="utf-8")

    mcrisk.write_results(mcrisk.load_results(saved), tmp_path)
    for file in saved.glob("*.csv"):
        then = pd.read_csv(file)
        pd.testing.assert_frame_equal(
            pd.read_csv(tmp_path / file.name)[list(then)], then, check_exact=True
        )
    then, now = read(saved / "summary.json"), read(tmp_path / "summary.json")
    for key in ("options", "verdict", "rules", "precision", "seed", "versions", "input_sha256"):
        assert now[key] == then[key], key


@each_release
def test_the_study_runs_and_gives_every_column_and_key(release, tmp_path):
    mcrisk.run(release / "study.toml", tmp_path, lives=160, sobol_base=16, precision_chance=0.2)
    for file in (release / "results").glob("*.csv"):
        assert set(pd.read_csv(file)) <= set(pd.read_csv(tmp_path / file.name)), file.name
    then, now = (read(own / "summary.json") for own in (release / "results", tmp_path))
    del then["input_sha256"]  # its keys are file names
    assert paths_in(then) <= paths_in(now)
