import io
import json
import os
import shutil
import subprocess
import zipfile

import openpyxl
import pytest

import mcrisk
from mcrisk.report.workbook import workbook_of
from tests.support import SMALL_STUDY

SHEETS = ["Summary", "Assumptions", "Sensitivities", "Cash flows", "Components"]
BANK = {
    "years": 10,
    "finance.nominal_discount_rate": 0.09,
    "finance.inflation": 0.02,
    "finance.tax": {"rate": 0.22, "declining_balance": 0.2},
    "finance.loan": {"share": 0.6, "interest_rate": 0.05, "years": 8, "covenant": 1.2},
    "finance.salvage": True,
    "fuel_cell.life_years": 4,
}


def run(study, analyses="risk"):
    return mcrisk.run(study, lives=8, sobol_base=4, jobs=1, analyses=analyses)


def read(content, formulas=False):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=not formulas)


def rows_named(sheet, label):
    return [row for row in sheet.iter_rows() if str(row[0].value).startswith(label)]


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """A function from workbooks with formulas to the cash flows that LibreOffice finds."""
    if not shutil.which("soffice"):
        stop = pytest.fail if os.environ.get("MCRISK_REQUIRE_PROGRAMS") else pytest.skip
        stop("needs LibreOffice's soffice on the PATH")
    folder = tmp_path_factory.mktemp("office")

    def recalculate(*books):
        names = [f"book{number}.xlsx" for number in range(len(books))]
        for book, name in zip(books, names, strict=True):
            book.save(folder / name)  # this drops the stored values, so none can be echoed
            stripped = read((folder / name).read_bytes())["Cash flows"]
            assert rows_named(stripped, "NPV")[0][1].value is None
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
        subprocess.run([*command, *names], cwd=folder, check=True, timeout=180)
        done = [(folder / "out" / name).replace(folder / f"done {name}") for name in names]
        return [read(file.read_bytes())["Cash flows"] for file in done]

    return recalculate


@pytest.mark.parametrize(
    ("baseline", "settings", "rate"),
    [
        ('baseline = "hybrid"', BANK, "finance.nominal_discount_rate"),
        ("", {}, "finance.discount_rate"),
    ],
)
def test_libreoffice_agrees_at_our_rate_and_at_another(
    study_file, recalculated, baseline, settings, rate
):
    file = study_file(SMALL_STUDY.replace('baseline = "diesel"', baseline))
    study = mcrisk.load_study(file, settings)
    content = workbook_of(run(study))
    stored, edited = read(content)["Cash flows"], read(content, formulas=True)
    rows_named(edited["Cash flows"], "Discount rate")[0][1].value = 0.135

    theirs, changed = recalculated(read(content, formulas=True), edited)
    for ours, found in zip(stored.values, theirs.values, strict=True):
        for own, cell in zip(ours, found, strict=True):
            is_number = isinstance(own, int | float)
            assert cell == (pytest.approx(own, rel=1e-9, abs=1e-6) if is_number else own)

    other = mcrisk.load_study(file, settings | {rate: 0.135})
    for sheet, column, own in ((stored, 1, study), (changed, 2, study), (changed, 1, other)):
        expected = mcrisk.simulate(own).npv.drop([study.baseline], errors="ignore")
        found = [row[column].value for row in rows_named(sheet, "NPV")]
        assert found == pytest.approx(list(expected), rel=1e-9)


@pytest.mark.parametrize(
    "names",
    [
        ("=SUM(A1)", "<script>", "$x^2$", "../x", "Årsetfjorden"),
        ("{=1+1}", "<r><t>&</t></r>", "007", "mailto:x", "@_x0041_"),
    ],
)
def test_users_text_stays_text(study_file, names):
    title, currency, *options = names
    text = SMALL_STUDY.replace('"Small"', f"{json.dumps(title)}\ncurrency = {json.dumps(currency)}")
    text = text.replace('= "diesel"', f'= "{options[0]}"')
    for old, new in zip(("diesel", "hydrogen", "hybrid"), options, strict=True):
        text = text.replace(f"[options.{old}]", f'[options."{new}"]')
    book = read(workbook_of(run(study_file(text), "risk,sobol")), formulas=True)

    assert book.sheetnames == SHEETS
    for sheet in book:
        cells = [cell for row in sheet.iter_rows() for cell in row]
        texts = {cell.value for cell in cells if cell.data_type == "s"}
        assert texts >= set(names if sheet.title in SHEETS[:2] else options)
        formulas = [str(cell.value) for cell in cells if cell.data_type == "f"]
        assert bool(formulas) == (sheet.title == "Cash flows")
        assert not {title, currency} & set(formulas)
        assert not any(cell.hyperlink for cell in cells)


def test_options_go_by_their_labels(study_file):
    labels = {"diesel": "As today", "hydrogen": "=Gas", "hybrid": "Both"}
    settings = {f"options.{name}.label": label for name, label in labels.items()}
    results = run(mcrisk.load_study(study_file(), settings), "risk,sobol,tornado")
    for sheet in read(workbook_of(results), formulas=True):
        is_by_column = sheet.title == "Assumptions"
        rows = (
            [row[2:] for row in sheet.values if row[0] == "Key"] if is_by_column else sheet.values
        )
        texts = {text for row in rows for text in (row if is_by_column else row[:1])}
        assert texts >= set(labels.values()) and texts.isdisjoint(labels), sheet.title


@pytest.mark.parametrize("analyses", ["risk", "sobol", "tornado", "risk,sobol,tornado"])
@pytest.mark.parametrize("is_bare", [False, True])
def test_any_analyses_give_all_sheets(study_file, steady, analyses, is_bare):
    results = run(steady({}) if is_bare else study_file(), analyses)
    book = read(workbook_of(results))
    assert book.sheetnames == SHEETS
    rows = [row for row in book["Sensitivities"].values if row[0] in results.study.options]
    tables = [
        table for table in (results.tornado, results.sobol, results.ranking) if table is not None
    ]
    assert len(rows) == sum(map(len, tables))
    rate = rows_named(book["Assumptions"], "finance.discount_rate")[0][2]
    assert rate.value == (0 if is_bare else 0.07)


def test_the_summary_has_the_lives_and_the_banks_figures(study_file):
    study = mcrisk.load_study(study_file(), BANK)
    results = run(study)
    sheet = read(workbook_of(results))["Summary"]
    rows = {row[1]: row for row in sheet.values if row[0] == "hybrid"}
    npv = results.lives.query("option == 'hybrid'").npv
    expected = [npv.mean(), npv.sem(), *npv.quantile([0.1, 0.5, 0.9])]
    assert rows["NPV"][4:9] == pytest.approx(expected)
    assert rows["NPV"][-1] == "real, after tax"
    shedder = next(row for row in sheet.values if row[:2] == ("hydrogen", "NPV"))
    assert "loses more load, unpriced" in shedder[-1]
    assert {"Breaches the covenant", "One of the first ten years", "Equity IRR"} <= rows.keys()


def test_the_same_results_give_the_same_bytes(study_file):
    file = study_file()
    first, second = (workbook_of(run(file)) for _ in range(2))
    archive = zipfile.ZipFile(io.BytesIO(first))
    assert {part.date_time[0] for part in archive.infolist()} == {1980}
    assert read(first).properties.modified.year == 2000
    assert first == second
