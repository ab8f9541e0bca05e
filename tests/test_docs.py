import re

import pytest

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


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *DOCS.glob("*.md")], ids=lambda page: page.name
)
def test_links_lead_to_files(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
