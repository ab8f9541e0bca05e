import base64
import json
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import matplotlib
import pandas as pd
import pytest

import mcrisk
from mcrisk.report.answer import answer
from mcrisk.report.caveats import run_caveats
from tests.support import BARE_STUDY, LINEAR, OFFSHORE, SMALL_STUDY

pytestmark = pytest.mark.figures


class Page(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(re.sub(r"<style>.*?</style>", "", file.read_text(encoding="utf-8"), flags=re.S))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += f"{data} "

    def values_of(self, attribute):
        return [found[attribute] for _, found in self.tags if attribute in found]

    @property
    def first_screen(self):
        return self.text.partition("How far to trust it")[2].partition("What to build, and when")[0]

    @property
    def text_in_figures(self):
        images = (base64.b64decode(source.partition(",")[2]) for source in self.values_of("src"))
        return [text for image in images for text in ElementTree.fromstring(image).itertext()]


def page_of(study, folder, **how):
    mcrisk.run(study, folder, **{"lives": 60, "sobol_base": 16, **how})
    return Page(folder / "report.html")


@pytest.fixture(scope="module")
def offshore(offshore_folder):
    return Page(offshore_folder / "report.html")


def test_every_section_is_there_in_order_and_every_link_lands(offshore):
    sections = (
        "top build comparison options parts decision pay costs npv cash bank lights lost-load "
        "energy store worst-life fuel extremes drivers tornado spider sobol ranking rules "
        "assumptions uncertain differences values defaults run trust record convergence glossary"
    )
    assert [one for one in offshore.values_of("id") if one != "information"] == sections.split()
    anchors = {link[1:] for link in offshore.values_of("href") if link.startswith("#")}
    assert {"build", "pay", "lights", "drivers", "trust"} < anchors <= set(sections.split())


def test_it_needs_no_network(offshore):
    addresses = offshore.values_of("src") + offshore.values_of("href")
    assert len(offshore.values_of("src")) >= 10
    assert all(address.startswith(("data:", "#")) for address in addresses)


def test_it_says_what_is_generated(offshore):
    assert "The wind is generated" in offshore.text
    assert "The load is generated" in offshore.text
    assert "Solbrekke" in offshore.text


def test_defaults_count_among_the_assumptions(offshore):
    assert re.search(r"diesel.co2_kg_per_l\s+kg/l\s+2.67", offshore.text)
    assert "battery.c_rate" not in offshore.text


def test_users_text_stays_text_and_shedding_is_told(study_file, tmp_path):
    names = {"hydrogen": "<script>x</script> $x^2$", "hybrid": "=SUM(A1) 风", "diesel": "../_Års"}
    text = SMALL_STUDY.replace('"Small"', '"<i>Title</i>"').replace('= "diesel"', '= "../_Års"')
    for old, new in names.items():
        text = text.replace(f"[options.{old}]", f'[options."{new}"]')
    settings = dict(matplotlib.rcParams)
    page = page_of(study_file(text), tmp_path)

    assert dict(matplotlib.rcParams) == settings
    assert not {"script", "i"} & {tag for tag, _ in page.tags}
    assert "<i>Title</i>" in page.text
    assert set(names.values()) <= set(page.text_in_figures)
    assert "loses more load, unpriced" in page.text and "Ruled out" in page.text_in_figures
    assert "generated" not in page.first_screen
    in_csv = set(pd.read_csv(tmp_path / "lives.csv").option)
    assert in_csv == {names["hydrogen"], "'=SUM(A1) 风", "../_Års"}


@pytest.mark.parametrize(
    ("settings", "how"),
    [
        ({}, {}),  # nothing is built, and nothing is uncertain
        ({"load.constant_kw": 0, "baseline": "base", "years": 1}, {}),
        ({"wind.count": 1, "fuel_cell.power_kw": 50}, {"lives": 1, "sobol_base": 2}),
        ({"wind.count": 1, "hydrogen_store.capacity_kg": 5}, {"analyses": "tornado,sobol"}),
    ],
)
def test_a_bare_study_gets_a_whole_report(study_file, tmp_path, settings, how):
    page = page_of(mcrisk.load_study(study_file(BARE_STUDY), settings), tmp_path, **how)
    assert not re.search(r"\b(nan|None|inf)\b", page.text)
    assert {link[1:] for link in page.values_of("href")[1:]} <= set(page.values_of("id"))


def test_the_answer_names_the_winner_and_its_drivers(tmp_path):
    page = page_of(LINEAR, tmp_path, lives=500, sobol_base=256)
    assert "Choose “retrofit”: it pays best" in page.first_screen
    assert "depends most on the diesel price, the hydrogen price and" in page.text
    assert re.search(r"matters most\s+Diesel price\s+Hydrogen price", page.first_screen)


def test_the_tornado_names_the_drivers_where_sobol_cannot(tmp_path):
    page = page_of(LINEAR, tmp_path, analyses="risk,tornado")
    assert "moves most with the diesel price, the hydrogen price and" in page.text
    assert re.search(r"matters most\s+Diesel price\s+Hydrogen price", page.first_screen)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"options.diesel.diesel.power_kw": 0}, "on money alone: “diesel” loses more load than"),
        ({"options.hybrid.load.scale": 0.5}, "The demand of “hybrid” is not that of “diesel”"),
        ({"weather.resample": "historical"}, "rests on 3 years of record"),
        ({"finance.discount_rate": 7}, "700% a year"),
        ({"options.hybrid.wind.capex_per_kw": 1e6}, "Keep the baseline “diesel”"),
    ],
)
def test_what_would_mislead_is_said(study_file, settings, words):
    dear = {"options.hydrogen.wind.capex_per_kw": 1e5} if "Keep" in words else {}
    results = mcrisk.run(
        mcrisk.load_study(study_file(), settings | dear), lives=20, analyses="risk"
    )
    assert words in " ".join([*answer(results), *results.notices, *run_caveats(results)])


@pytest.mark.parametrize(("diesel_kw", "steps_in"), [(800, True), (10, False)])
def test_the_generator_steps_in_only_if_it_keeps_the_lights_on(study_file, diesel_kw, steps_in):
    plant = {
        "fuel_cell.power_kw": 800,
        "hydrogen_store.capacity_kg": 5,
        "diesel.power_kw": diesel_kw,
    }
    results = mcrisk.run(mcrisk.load_study(study_file(BARE_STUDY), plant), lives=5, analyses="risk")
    assert ("steps in" in " ".join(answer(results))) == steps_in


def test_with_no_baseline_there_is_no_chance_of_loss(study_file, tmp_path):
    page = page_of(study_file(BARE_STUDY), tmp_path, analyses="risk")
    risks = json.loads((tmp_path / "summary.json").read_text())["options"]["base"]["risks"]
    assert risks["npv_negative"] is None
    assert "no baseline" in page.text and "Chance of loss" not in page.first_screen


def test_the_report_says_what_the_tail_rests_on_and_where_the_store_is_approximate(offshore):
    assert "The tails rest on 24 real years" in offshore.text
    assert "The store needed is approximate" in offshore.text
    assert "never break down" not in offshore.text


def experiment_page(name, settings, tmp_path):
    study = mcrisk.load_study(OFFSHORE.with_name(f"{name}.toml"), settings)
    mcrisk.run(study, tmp_path, lives=40, analyses="risk,tornado")
    return (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_plant_without_wind_or_load_gets_no_section_on_them(tmp_path):
    page = experiment_page("ras_electrolyser", {"years": 2}, tmp_path)
    sections = set(re.findall(r' id="(.*?)"', page))
    assert "oxygen" in sections and not {"lost-load", "energy", "extremes"} & sections
    words = re.sub(r'src="[^"]*"', "", page).partition('id="assumptions"')[0]
    assert not re.search("wind|blackout|LOLP", words, re.IGNORECASE)
    assert "no store is enough" in words
    assert "No option is recommended: they supply different fish" in words


def test_seventeen_options_are_all_in_the_chart_and_the_tables(tmp_path):
    page = experiment_page("wind_battery", {"years": 2, "weather.pool_years": 2}, tmp_path)
    assert re.search('alt="(.*?)"', page)[1].count("likely") == 17
    assert page.partition('id="targets"')[2].partition("</table>")[0].count('scope="row"') == 17
    assert all(f'id="{name}"' in page for name in ("scenarios", "extremes"))


def test_a_lead_within_sampling_error_is_too_close_to_call(steady):
    text = """
        baseline = "a"
        options = { a.finance.fixed_capex = 10, b.finance.fixed_capex = 10 }
        uncertain."options.b.finance.fixed_capex" = { dist = "uniform", low = 0, high = 20 }
    """
    results = mcrisk.run(steady({"diesel.power_kw": 100}, text), lives=400, analyses="risk")
    assert answer(results)[0].startswith("It is too close to call")
