import json
import re
import shlex
import tomllib

import pandas as pd
import pytest
from matplotlib import pyplot

import mcrisk
from mcrisk.study.reference import reference
from mcrisk.study.schema import schema_of_every_table
from tests.support import ROOT, command, write_the_readers_files

DOCS = ROOT / "docs"


# So that the examples are quick. A flag's last value counts.
FEW_LIVES = [
    "--lives",
    "80",
    "--sobol-base",
    "4",
    "--set",
    "weather.pool_years=2",
    "--set",
    "years=2",
]


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)


def examples_under(*headings):
    """The TOML of these sections of the page on the study file."""
    sections = (DOCS / "study-file.md").read_text(encoding="utf-8").split("\n## ")
    text = "".join(part for part in sections if part.startswith(headings))
    return re.findall(r"```toml\n(.*?)```", text, re.S)


def succeeds(line, *more):
    done = command(*shlex.split(line, comments=True)[1:], *more)
    assert done.exit_code == 0, done.output


@pytest.fixture
def example_study(tmp_path, monkeypatch):
    """`study.toml` in the working folder, as the page on the study file gives it."""
    monkeypatch.chdir(tmp_path)
    (file := tmp_path / "study.toml").write_text(examples("study-file.md", "toml")[0])
    return file


def test_the_reference_is_up_to_date_and_has_every_key():
    text = (DOCS / "reference.md").read_text(encoding="utf-8")
    assert text == reference(), "run make docs"
    assert paths_documented(text) == set(schema_of_every_table().keys)


def test_a_key_is_not_documented_by_its_namesake_in_another_table():
    text = (DOCS / "reference.md").read_text(encoding="utf-8")
    before, diesel = text.split("## `[diesel]`")
    cut = f"{before}## `[diesel]`{diesel.replace('| `power_kw` |', '|', 1)}"
    assert set(schema_of_every_table().keys) - paths_documented(cut) == {"diesel.power_kw"}


def paths_documented(text):
    """Each row of a key, joined to the table of its heading, or to those that share it."""
    paths = set()
    for section in text.partition("\n## Metrics")[0].split("\n## ")[1:]:
        heading = section.partition("\n")[0]
        shared_by = re.search(r"These keys stand in (.*)", section)
        tables = re.findall(r"`\[([\w.]+)\]`", shared_by[1] if shared_by else heading)
        keys = re.findall(r"^\| `([\w.]+)` \|", section, re.M)
        paths |= {f"{table}.{key}".lstrip(".") for table in tables or [""] for key in keys}
    return paths


def test_the_python_example_runs_on_the_example_study(example_study):
    exec(examples("python.md", "python")[0], {})
    assert (example_study.parent / "results" / "report.html").exists()


def test_the_example_of_plots_runs(example_study):
    text = example_study.read_text().replace("[weather]", "[weather]\npool_years = 3")
    example_study.write_text(text)
    exec(examples("report.md", "python")[0], {})
    pyplot.close("all")
    assert (example_study.parent / "npv.png").exists()


def test_the_notebook_goes_from_a_dataframe_to_a_decision(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    names = {}
    for cell in json.loads((DOCS / "notebook.ipynb").read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    pyplot.close("all")
    assert names["trace"].load_kwh.iloc[:8760].sum() == pytest.approx(names["meter"].load_kw.sum())
    assert "Choose “" in capsys.readouterr().out


@pytest.mark.parametrize(
    "page", ["../README.md", "study-file.md", "decisions.md", "large-runs.md", "sizing.md"]
)
def test_a_pages_commands_run_on_the_example_study(example_study, page):
    added = [text for text in examples(page, "toml") if not text.startswith("extends")]
    more = added[-1:]  # sizing, or a target and a scenario
    example_study.write_text("\n".join([example_study.read_text(), *more]))
    lines = "".join(examples(page, "sh")).splitlines()
    assert lines
    for line in lines:
        name = line.split()[1]
        flags = {"init": [], "report": [], "run": FEW_LIVES}
        succeeds(line, *flags.get(name, FEW_LIVES[:2] + FEW_LIVES[4:]))


def test_the_examples_of_files_and_of_generated_data_run(example_study):
    write_the_readers_files(example_study.parent)
    succeeds(examples("your-files.md", "sh")[0].replace("FILE", "wind.csv"), "--height", 100)
    succeeds(examples("generated-data.md", "sh")[0].replace("record", "wind"), "--height", 100)
    for text in examples("generated-data.md", "toml"):
        assert mcrisk.load_study(example_study, tomllib.loads(text)).options


def test_the_other_examples_of_the_study_file_fit_onto_the_first(tmp_path):
    first, machines, correlation = examples_under("# The study", "Real machines", "Uncertainty")
    (tmp_path / "study.toml").write_text(first + correlation)
    study = mcrisk.load_study(tmp_path / "study.toml", tomllib.loads(machines))
    assert {"failures", "prices.diesel.path"} < set(study.factors)
    assert mcrisk.load_study(tmp_path / "study.toml").correlated


def test_the_examples_of_components_add_them_and_take_one_out_again(example_study):
    first, components, order, target, removal = examples_under(
        "# The study", "Components", "Targets", "Removing"
    )
    source = examples("your-files.md", "toml")[0]
    hours = pd.date_range("2023", periods=8760, freq="h", name="time")
    pd.Series(25.0, hours, name="Power (kW)").to_csv("stream.csv")
    example_study.write_text(first + components + order + source + target)
    study = mcrisk.load_study(example_study, {"years": 1, "weather.pool_years": 2})
    assert {"night", "spare", "stream"} < set(study.options["hybrid"].components)
    # The stream gives 25 × 30 / 50 kW, and the night generator the rest at three quarters' load.
    litres_an_hour = (50 * 0.30 + 100 * 0.28) / 2
    assert mcrisk.simulate(study).diesel_l["diesel"] == pytest.approx(8760 * litres_an_hour)

    (example_study.parent / "less.toml").write_text(removal)
    less = mcrisk.load_study("less.toml")
    assert list(less.options["diesel"].components) == ["diesel", "stream"]
    assert "prices.diesel.per_l" not in less.factors
    assert not less.targets


def test_the_examples_of_the_users_costs_and_metrics_run(example_study):
    example_study.write_text("\n".join(examples_under("# The study", "Your own")))
    study = mcrisk.load_study(example_study, {"years": 5, "weather.pool_years": 2})
    diesel = mcrisk.simulate(study).loc["diesel"]
    assert diesel.nox_t == pytest.approx(diesel.diesel_l * 45e-6)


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
            succeeds(
                line, *(FEW_LIVES[:4] + FEW_LIVES[6:] if line.startswith("mcrisk run") else ())
            )

    page = (tmp_path / "site" / "results" / "report.html").read_text(encoding="utf-8")
    assert all(
        words in page for words in ("wind_speed_100m (km/h)", "Forbruk (kWh)", "Europe/Oslo")
    )
    assert "is generated" not in page


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *DOCS.glob("*.md")], ids=lambda page: page.name
)
def test_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(
        r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", own).replace(" ", "-") for own in headings]


def test_the_examples_of_time_and_events_run_without_a_warning(tmp_path):
    (file := tmp_path / "study.toml").write_text("\n".join(examples("time-and-events.md", "toml")))
    results = mcrisk.run(mcrisk.load_study(file), lives=20, analyses="risk,timing")
    assert not results.study.notices
    assert (len(results.events), len(results.timing)) == (4 * 2, 10 + 3)
