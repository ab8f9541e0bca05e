"""The main ways through the app, in Chromium."""

import json
import re
import tomllib
from contextlib import contextmanager

import openpyxl
import pytest
from playwright.sync_api import expect

import mcrisk
from tests.app.serving import STUDY
from tests.support import write_the_readers_files

DIESEL = "prices.diesel.per_l"
TABS = ("Data", "Options", "Money and risks", "Run and share", "Explore")


def npv_in_millions(per_l=10):
    """Of the cable: two years of 100 kW, less its price."""
    return (2 * 876_000 * (0.25 * per_l - 1) - 1e6) / 1e6


def written(study):
    return tomllib.loads(study.read_text(encoding="utf-8"))


def until(page, holds):
    for _ in range(1200):
        if holds():
            return
        page.wait_for_timeout(50)
    pytest.fail("it did not come to hold")


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


@contextmanager
def drawn_anew(page):
    """The file is saved before the tab is drawn anew, and a click on the old tab would be lost."""
    old = page.locator(".column-of-page").last.locator("> :visible").first.element_handle()
    yield
    page.wait_for_function("element => !element.isConnected", arg=old)


def field(page, path):
    return page.locator(f'[data-path="{path}"]').first


def type_in(page, path, text):
    field(page, path).locator("input").fill(text)
    field(page, path).locator("input").press("Enter")


def choose(page, box, choice):
    box.locator(".q-select").click()
    page.get_by_role("option", name=choice, exact=True).click()


def expect_npv(page, per_l):
    cell = page.locator(".answers tbody tr", has_text="Cable").locator("td").nth(1)
    expect(cell).to_have_text(re.compile(f"^{npv_in_millions(per_l):.3g}".replace("-", "−")))


def step_slider(page, path, key, times):
    slider = page.locator(f'[data-slider="{path}"]').locator(
        'xpath=descendant-or-self::*[@tabindex="0"]'
    )
    for _ in range(times):
        slider.first.press(key)


@pytest.fixture
def opened(page, app, study):
    page.goto(app.address_of(study))
    expect_npv(page, 10)
    return page


def test_from_a_starter_and_two_files_to_a_report(page, app, tmp_path):
    write_the_readers_files(tmp_path)
    page.context.clear_cookies()
    page.goto(f"{app.address}&study=")
    expect(page.locator(".answer").first).to_contain_text("Choose")
    expect(page.locator(".figure img").first).to_have_attribute("alt", re.compile("Battery"))
    page.locator("[data-starter=wind_battery]").click()
    expect(page.locator(".answers")).to_contain_text("Wind and diesel")
    study = app.folder / "study.toml"

    open_tab(page, "Money and risks")
    type_in(page, "years", "2")
    open_tab(page, "Data")
    page.locator('[data-upload="weather.file"] input').set_input_files(tmp_path / "wind.csv")
    expect(page.locator(".understood").first).to_contain_text("wind at 10, 100 m")
    choose(page, field(page, "weather.height_m"), "100")
    expect(page.locator(".understood img")).to_have_count(1)
    page.locator('[data-upload="load.file"] input').set_input_files(tmp_path / "meter.csv")
    expect(page.locator(".understood img")).to_have_count(2)
    assert written(study)["weather"] == {"file": "data/wind.csv", "height_m": 100}
    assert written(study)["load"] == {"file": "data/meter.csv"}

    open_tab(page, "Run and share")
    page.get_by_text("How many futures").click()
    type_in(page, "run.lives", "32")
    type_in(page, "run.sobol_base", "4")
    until(page, lambda: written(study)["run"]["sobol_base"] == 4)
    press(page, "Run the analysis")
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    page.reload()
    open_tab(page, "Run and share")
    with page.expect_popup() as report:
        page.get_by_role("link", name="Open the report").click()
    expect(report.value.locator("body")).to_contain_text("Forbruk (kWh)")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the workbook").click()
    download.value.save_as(tmp_path / "results.xlsx")
    assert openpyxl.load_workbook(tmp_path / "results.xlsx").sheetnames

    (summary,) = app.folder.glob("runs/study * run/summary.json")
    in_app = json.loads(summary.read_bytes())["options"]["wind"]["metrics"]["npv"]["mean"]
    again = mcrisk.run(study, analyses="risk").risk.options["wind"].metrics["npv"].mean.value
    assert in_app == pytest.approx(again, rel=1e-9)


def test_sliders_move_the_answer_by_keyboard_and_are_kept_or_saved(opened, study):
    page = opened
    expect(page.locator(".headline")).to_contain_text("Choose “Cable”")
    step_slider(page, DIESEL, "ArrowLeft", 10)  # in twentieths of its value
    expect_npv(page, 5)
    expect(page.locator(".headline")).not_to_contain_text("Choose “Cable”")
    expect(page.locator(".answers")).to_contain_text(f"saved: {npv_in_millions():.3g}")
    expect(page.locator('[data-lives="2048"]')).to_be_visible()
    expect_npv(page, 5)  # no answer to an earlier step came last
    assert study.read_text(encoding="utf-8") == STUDY

    press(page, "Save as a scenario")
    page.get_by_label("Name of the scenario").fill("Cheap diesel")
    press(page, "Save")
    expect_npv(page, 10)
    assert written(study)["scenarios"] == {"Cheap diesel": {DIESEL: 5}}

    step_slider(page, DIESEL, "ArrowRight", 4)
    expect_npv(page, 12)
    with drawn_anew(page):
        press(page, "Keep")
    until(page, lambda: written(study)["prices"]["diesel"]["per_l"] == 12)
    npv = mcrisk.run(study, analyses="risk").risk.options["cable"].metrics["npv"].mean.value
    assert npv / 1e6 == pytest.approx(npv_in_millions(12), rel=1e-3)

    page.get_by_text("Look at a week").click()
    expect(page.locator(".week img")).to_be_visible()
    press(page, "Undo")
    expect_npv(page, 10)
    press(page, "Undo")
    until(page, lambda: study.read_text(encoding="utf-8") == STUDY)


def test_forms_take_percent_and_commas_and_show_mistakes_beside_their_field(opened, study):
    page = opened
    open_tab(page, "Money and risks")
    type_in(page, "finance.discount_rate", "seven")
    expect(field(page, "finance.discount_rate")).to_contain_text("is not a number")
    type_in(page, "finance.discount_rate", "7,5")
    until(page, lambda: written(study)["finance"]["discount_rate"] == 0.075)
    type_in(page, "years", "0")
    expect(field(page, "years").locator(".problem")).to_contain_text("1")
    type_in(page, "years", "2")
    expect(page.locator(".mistakes")).to_have_count(0)

    field(page, "prices.electricity.per_kwh").get_by_role("button").first.click()
    page.get_by_label("High", exact=True).fill("1,5")
    with drawn_anew(page):
        press(page, "Apply")
    drawn = {"dist": "triangular", "low": 0.8, "mode": 1, "high": 1.5}
    until(page, lambda: written(study)["uncertain"].get("prices.electricity.per_kwh") == drawn)
    for name, table in (("an event", "events"), ("a cost", "costs"), ("a target", "target")):
        with drawn_anew(page):
            press(page, f"Add {name}")
        until(page, lambda table=table: table in written(study))

    open_tab(page, "Data")
    page.get_by_text("Or type or paste").click()
    page.get_by_label("kWh of each month", exact=True).fill("\t".join(["50 000,5"] * 12))
    press(page, "Use these")
    until(page, lambda: written(study)["load"] == {"generator": {"monthly_kwh": [50000.5] * 12}})
    assert not mcrisk.check_study(study).problems
    assert re.findall("#.*", study.read_text(encoding="utf-8")) == re.findall("#.*", STUDY)


def test_options_and_components_are_added_renamed_and_removed(opened, study):
    page, label = opened, '<img src=x onerror="console.error(1)"> {{ 1 + 1 }} "Å"'
    open_tab(page, "Options")
    expect(page.locator(".diagram img")).to_have_attribute("alt", re.compile("100 kW"))
    press(page, "Copy it")
    type_in(page, "options.copy_of_cable.label", label)
    until(page, lambda: written(study)["options"]["copy_of_cable"]["label"] == label)
    expect(page.locator(".diagram")).to_contain_text(label)
    page.get_by_text("Add a component").click()
    page.locator(".q-menu").get_by_text("Battery", exact=True).click()
    type_in(page, "options.copy_of_cable.battery.capacity_kwh", "250")
    expect(page.locator(".diagram img")).to_have_attribute("alt", re.compile("250 kWh"))
    open_tab(page, "Explore")
    expect(page.locator(".answers")).to_contain_text(label)

    open_tab(page, "Options")
    with drawn_anew(page):
        press(page, "Remove this component")
    until(page, lambda: "battery" not in written(study)["options"]["copy_of_cable"])
    press(page, "Remove it")
    until(page, lambda: written(study) == tomllib.loads(STUDY))


def test_an_edit_from_outside_or_from_another_tab_is_followed(opened, app, study):
    study.write_text(STUDY.replace("per_kwh = 1\n", "per_kwh = 0.5\n"), encoding="utf-8")
    expect_npv(opened, 12)  # the same margin
    other = opened.context.new_page()
    other.goto(app.address_of(study))
    open_tab(other, "Money and risks")
    type_in(other, "prices.electricity.per_kwh", "1")
    expect_npv(opened, 10)

    study.write_text("years = = 2", encoding="utf-8")
    expect(opened.locator(".mistakes")).to_contain_text("text editor")
    study.write_text(STUDY, encoding="utf-8")
    expect_npv(opened, 10)


def test_runs_are_cancelled_compared_and_sized(opened, app, study):
    page = opened
    open_tab(page, "Run and share")
    press(page, "Run the analysis")
    press(page, "Cancel")
    expect(page.get_by_text("It was cancelled")).to_be_visible()
    assert not list(app.folder.glob(f"runs/{study.stem} *"))
    press(page, "Run the analysis")
    expect(page.locator(".finished")).to_have_count(1)
    study.write_text(STUDY.replace("per_kwh = 1\n", "per_kwh = 0.5\n"), encoding="utf-8")
    expect(page.get_by_text("edited elsewhere")).to_be_visible()
    press(page, "Run the analysis")
    change = f"{npv_in_millions():.3g} → {npv_in_millions(12):.3g}"
    expect(page.locator(".comparison")).to_contain_text(change)

    page.get_by_text("What to size").click()
    page.get_by_label("Option to size").click()
    with drawn_anew(page):
        page.get_by_role("option", name="Cable").click()
    press(page, "Find the best sizes")
    expect(page.locator(".finished")).to_have_count(3)
    expect(page.locator(".finished").first).to_contain_text("best design")


def test_every_tab_fits_768_pixels_and_is_reached_by_keyboard(opened):
    opened.set_viewport_size({"width": 768, "height": 900})
    opened.get_by_role("tab", name="Explore").focus()
    for name in TABS:
        opened.keyboard.press("Home" if name == "Explore" else "ArrowRight")
        opened.keyboard.press("Enter")
        expect(opened.get_by_role("tab", name=name)).to_have_attribute("aria-selected", "true")
        opened.wait_for_timeout(300)
        assert opened.evaluate("document.documentElement.scrollWidth") <= 768, name
