"""The report as Chromium lays it out: on a desk, on a phone and on A4."""

import json
import os
import re
import shutil
import subprocess

import pytest

import mcrisk
from tests.support import ROOT, chromium_program

pytestmark = pytest.mark.figures

HOSTILE = ("<script>", "=SUM(A1)", "$x^2$", "../x", "Årsetfjorden")
NARROWER = (340, 880, 1100)
# The page lies in a frame, since Chromium makes no window as narrow as a phone.
FRAME = '<iframe src="report.html" width="%d" height="900" style="border: 0"></iframe>'
PROBE = """<script>
onload = () => { document.body.textContent = JSON.stringify(Array.from(frames, measured)); };
const measured = (frame) => {
  const page = frame.document, all = (what) => [...page.querySelectorAll(what)];
  const first = page.querySelector(".first").getBoundingClientRect().bottom;
  all("details").forEach((own) => { own.open = true; });
  return {
    first,
    spills: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    images: all("img").map((own) => own.naturalWidth > 0),
    scripts: all("script").length,
    options: all(".option > summary").map((own) => own.firstChild.textContent.trim()),
    untold: all("img").filter((image) => image.alt.length < 20).length,
    clipped: all("td, th, dd, nav").filter((box) => box.scrollWidth > box.clientWidth + 1).length,
    navigation: (frame.scrollTo(0, 3000), all("nav")[0].getBoundingClientRect().top),
  };
};</script>"""


def chromium(folder, *arguments):
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update"),
        *("--allow-file-access-from-files", f"--user-data-dir={folder / 'profile'}"),
        *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    done = subprocess.run(
        [chromium_program(), *flags, *arguments], capture_output=True, timeout=120, check=True
    )
    return done.stdout.decode()


def laid_out(folder, *widths):
    """By width. Starting Chromium is the slow part."""
    (folder / "probe.html").write_text("".join(FRAME % width for width in widths) + PROBE)
    page = chromium(folder, "--dump-dom", (folder / "probe.html").as_uri())
    text = re.search(r"<body>(\[.*\])", page)[1].replace("&lt;", "<").replace("&gt;", ">")
    return dict(zip(widths, json.loads(text), strict=True))


@pytest.fixture(scope="module")
def offshore(offshore_folder, tmp_path_factory):
    return shutil.copytree(offshore_folder, tmp_path_factory.mktemp("browsed") / "offshore")


@pytest.fixture(scope="module")
def by_width(offshore):
    return laid_out(offshore, 1280, *NARROWER)


def test_on_a_desk_the_answer_is_on_the_first_screen_and_each_figure_has_words(by_width):
    found = by_width[1280]
    assert found["first"] < 800
    assert len(found["images"]) > 15
    assert all(found["images"])
    assert not found["untold"] and found["navigation"] == 0


@pytest.mark.parametrize("width", NARROWER)
def test_nothing_spills_over_the_edge_or_is_cut_off(by_width, width):
    page = by_width[width]
    assert page["spills"] <= 0 and not page["clipped"]


def test_it_prints_on_a4_at_full_size(offshore):
    pdf = offshore / "report.pdf"
    chromium(offshore, f"--print-to-pdf={pdf}", (offshore / "report.html").as_uri())
    sizes = set(re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", pdf.read_bytes()))
    assert [(round(int(w) / 72 * 2.54), round(int(h) / 72 * 2.54)) for w, h in sizes] == [(21, 30)]


def test_a_crowded_first_page_fits_the_screen_and_one_sheet(steady, tmp_path):
    label = "Two generators on the northern skerry, and a new shed of {} square metres"
    options = "".join(
        f"[options.o{n}]\nlabel = '{label.format(n)}'\nfinance.fixed_capex = {n // 2}\n"
        for n in range(20)
    )
    drawn = '[uncertain]\n"load.scale" = { dist = "uniform", low = 0.5, high = 1.5 }'
    study = steady({"diesel.power_kw": 200}, options + drawn)
    mcrisk.run(study, tmp_path, lives=8, analyses="risk,tornado")
    assert laid_out(tmp_path, 1280)[1280]["first"] < 800
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    (tmp_path / "first.html").write_text(page.partition("<section")[0], encoding="utf-8")
    pdf = tmp_path / "first.pdf"
    chromium(tmp_path, f"--print-to-pdf={pdf}", (tmp_path / "first.html").as_uri())
    assert pdf.read_bytes().count(b"/MediaBox") == 1


def test_odd_names_stay_text(steady, tmp_path):
    options = "".join(
        f"[options.'{name}']\nfinance.fixed_capex = {n}\n" for n, name in enumerate(HOSTILE)
    )
    drawn = '[uncertain."options.\'=SUM(A1)\'.load.scale"]\ndist = "uniform"\nlow = 0.5\nhigh = 1.5'
    study = steady({"diesel.power_kw": 200, "name": "<script>"}, options + drawn)
    mcrisk.run(study, tmp_path / "out", lives=200, sobol_base=8)
    assert [own.name for own in tmp_path.iterdir()] == ["out"]
    assert "\n'=SUM(A1)," in (tmp_path / "out" / "decision.csv").read_text(encoding="utf-8")
    found = laid_out(tmp_path / "out", 360)[360]
    assert (found["scripts"], sorted(found["options"])) == (0, sorted(HOSTILE))
    assert all(found["images"])


def test_the_example_is_under_three_megabytes():
    assert (ROOT / "reports" / "example.html").stat().st_size < 3e6
