"""Programs, studies and results of every release keep working."""

import json
import re
import shutil

import pandas as pd
import pytest

import mcrisk
from tests.released.pin import RELEASED, offered
from tests.support import command, without_figures

each_release = pytest.mark.parametrize(
    "release", [file.parent for file in RELEASED.glob("*/offered.json")], ids=lambda own: own.name
)


def each_case(written):
    """Every pinned folder with a study whose `results` hold that file."""
    cases = sorted(file.parents[1] for file in RELEASED.glob(f"*/**/results/{written}"))
    return pytest.mark.parametrize(
        "case", cases, ids=lambda case: case.relative_to(RELEASED).as_posix()
    )


each_run, each_sizing = each_case("summary.json"), each_case("sizing.json")
# Settings that undo a correction in CHANGELOG.md, so that the rest of the numbers can be compared.
AS_RELEASED = {"0.1.0": {'options."wind, hydrogen".wind.rated_kw': 662.42}}
# Paths of summary.json whose numbers a correction moves.
CORRECTED = {
    "0.1.0": [
        # A second condition must earn its place on the held-out lives, and this one does not.
        "/rules/0/(conditions/1|caught|within|outside)/.*",
        # There is no mean of what only some lives have.
        "/options/wind, hydrogen/metrics/(break_even_year|payback_years)/(mean|mean_se|sd)",
    ],
    "0.1.0/solar_grid_oxygen": [
        # There is no mean of what only some lives have.
        "/options/(solar|oxygen)/metrics/(break_even_year|payback_years)/(mean|mean_se|sd)",
        "/options/oxygen/metrics/(irr|o2_store_needed_kg)/(mean|mean_se|sd)",
        # Lives with no IRR rank last.
        r"/options/oxygen/metrics/irr/(p\d\d|worst10)(_se)?",
    ],
}
# Rows of scenarios.csv that have no mean any more, since only some lives have the metric.
WITHOUT_MEAN = {"0.1.0/solar_grid_oxygen": "option == 'oxygen' and figure == 'irr'"}


def read(file):
    return json.loads(file.read_text(encoding="utf-8"))


def leaves(content, above=""):
    """The values of nested JSON by path. Lists of sentences stay whole."""
    if isinstance(content, list) and not all(isinstance(part, str) for part in content):
        content = dict(enumerate(content))
    if not isinstance(content, dict):
        return {above: content}
    return {
        path: value
        for key, part in content.items()
        for path, value in leaves(part, f"{above}/{key}").items()
    }


def assert_same_numbers(then, now, corrected=()):
    """Every key is still there, and every number is the same. Wording may change."""
    then, now = leaves(then), leaves(now)
    for pattern in corrected:
        moved = [path for path in then if re.fullmatch(pattern, path)]
        assert moved, pattern
        for path in moved:
            value = then.pop(path)
            if path.endswith("/mean"):
                then[f"{path}_where_defined"] = value
    assert set(then) <= set(now)
    undefined = [path for path, value in then.items() if value is None]
    assert [now[path] for path in undefined] == [None] * len(undefined)
    numbers = {path: value for path, value in then.items() if isinstance(value, int | float)}
    assert len(numbers) > 10
    assert {path: now[path] for path in numbers} == pytest.approx(numbers, rel=1e-9, abs=1e-9)


def assert_same_tables(pinned, written, without_mean=None, **tolerance):
    """New columns are allowed."""
    tables = list(pinned.glob("*.csv"))
    assert tables
    for file in tables:
        then, now = pd.read_csv(file), pd.read_csv(written / file.name)
        if without_mean and file.name == "scenarios.csv":
            then.loc[then.eval(without_mean), ["mean", "mean_se", "change", "change_se"]] = None
        pd.testing.assert_frame_equal(now[list(then)], then, obj=file.name, **tolerance)


def study_of(case):
    return mcrisk.load_study(
        case / "study.toml", AS_RELEASED.get(case.relative_to(RELEASED).as_posix())
    )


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


@pytest.mark.figures
@each_run
def test_saved_results_open_whole_and_are_drawn(case, tmp_path):
    saved = shutil.copytree(case / "results", tmp_path / "saved")
    assert command("report", saved).exit_code == 0
    assert "A released study" in (saved / "report.html").read_text(encoding="utf-8")

    with without_figures():  # they have just been drawn
        mcrisk.write_results(mcrisk.load_results(saved), tmp_path)
    assert_same_tables(case / "results", tmp_path, check_exact=True)
    then, now = read(case / "results" / "summary.json"), read(tmp_path / "summary.json")
    for key in ("options", "verdict", "rules", "precision", "seed", "versions", "input_sha256"):
        assert leaves(then[key]).items() <= leaves(now[key]).items(), key


@each_run
def test_the_study_gives_the_same_numbers(case, tmp_path):
    mcrisk.run(study_of(case), tmp_path, lives=160, sobol_base=16, precision_chance=0.2)
    name = case.relative_to(RELEASED).as_posix()
    assert_same_tables(case / "results", tmp_path, WITHOUT_MEAN.get(name), rtol=1e-9, atol=1e-9)
    then, now = (read(folder / "summary.json") for folder in (case / "results", tmp_path))
    del then["input_sha256"]  # its keys are file names
    assert_same_numbers(then, now, CORRECTED.get(name, ()))


@pytest.mark.figures
@each_sizing
def test_the_sizing_gives_the_same_numbers(case, tmp_path):
    mcrisk.size(study_of(case), tmp_path)
    assert_same_tables(case / "results", tmp_path, rtol=1e-9, atol=1e-9)
    then, now = (read(folder / "sizing.json") for folder in (case / "results", tmp_path))
    del then["input_hashes"]
    assert_same_numbers(then, now)


@each_sizing
def test_the_sized_study_gives_the_numbers_of_its_sizing(case):
    sizing = read(case / "results" / "sizing.json")
    results = mcrisk.run(
        case / "results" / "sized.toml", lives=sizing["lives"]["report"], analyses="risk"
    )
    npv = results.lives.groupby("option").npv.mean()[sizing["new_option"]]
    assert npv == pytest.approx(sizing["objective"]["value"], rel=1e-9)


@pytest.mark.figures
@pytest.mark.parametrize(
    "saved",
    sorted(folder for folder in RELEASED.glob("*/sizing/*/") if "0.1.0" not in folder.parts[-3:]),
    ids=lambda folder: folder.relative_to(RELEASED).as_posix(),
)
def test_saved_sizings_sweeps_and_break_evens_are_drawn_again(saved, tmp_path):
    page = mcrisk.redraw_report(shutil.copytree(saved, tmp_path / "saved"))
    assert "A released sizing" in page.read_text(encoding="utf-8")
