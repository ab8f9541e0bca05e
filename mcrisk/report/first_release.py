"""Knowing the files of release 0.1.0, which kept no checksums, so that its folders can be reused.

Tables are compared with the saved results. Pages are known by how they start and end, so an edit
within one goes unseen. The rest must not be younger than the file that was written last.
"""

import json
import zipfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from mcrisk.errors import InputError
from mcrisk.outputs import UNVERIFIED, Checksums, checksum_of
from mcrisk.results.format1 import FORMAT_1_FILE, read_format1
from mcrisk.results.format2 import refused_if_damaged
from mcrisk.results.table_files import as_csv

_TABLES = (
    *("lives.csv", "lives.parquet", "years.csv", "outages.csv", "scenarios.csv", "pairings.csv"),
    *("decision.csv", "information.csv", "sobol.csv", "tornado.csv"),
)
_PAGE_START, _PAGE_END = b'<!doctype html>\n<html lang="en">\n<head>\n', b"</html>"
_PAGE_POLICY = b"content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">"
_WORKBOOK_DATE = b">2000-01-01T00:00:00Z</dcterms:modified>"  # saving it again changes this
_COPYING_S = 0.1  # a copied folder has its files' times in another order


def run_files(folder: Path) -> Checksums:
    listed = _listed_in(folder / "summary.json")
    is_report = partial(_is_page, b'<h2 id="assumptions">')
    try:
        with refused_if_damaged(folder / FORMAT_1_FILE):
            content, tables = read_format1(folder / FORMAT_1_FILE)
    except InputError:
        has_run = listed or (folder / FORMAT_1_FILE).exists() or is_report(folder / "report.html")
        return dict.fromkeys(listed or _TABLES, UNVERIFIED) if has_run else {}
    tests: dict[str, Callable[[Path], bool]] = {
        **{
            f"{name}.csv": partial(_holds, as_csv(table))
            for name, table in tables.items()
            if f"{name}.csv" in _TABLES
        },
        "report.html": is_report,
        "results.xlsx": _is_unsaved_workbook,
        "summary.json": _is_summary,
        FORMAT_1_FILE: Path.is_file,
    }
    lives = content["lives"]
    return _verified(folder, tests) | ({lives["file"]: lives["sha256"]} if lives else {})


def index_files(folder: Path) -> Checksums:
    page, title = folder / "index.html", b"<title>Studies</title>"
    content = page.read_bytes() if page.is_file() else b""
    if _PAGE_POLICY not in content or title not in content:  # the user's own, not an edited one
        return {}
    return _verified(folder, {page.name: partial(_is_page, title)})


def sizing_files(folder: Path) -> Checksums:
    summary = folder / "sizing.json"
    is_older = partial(_is_no_younger, summary)
    tests = dict.fromkeys(_listed_in(summary), is_older)
    return _verified(folder, {**tests, summary.name: _is_summary}) if tests else {}


def sweep_files(folder: Path) -> Checksums:
    page = folder / "sweep.html"
    is_sweep = partial(_is_page, b"<p>Each point is the mean of the same ")
    if not is_sweep(page):
        return {}
    return _verified(folder, {page.name: is_sweep, "sweep.csv": partial(_is_no_younger, page)})


def _verified(folder: Path, tests: Mapping[str, Callable[[Path], bool]]) -> Checksums:
    return {
        name: checksum_of(folder / name) if is_unedited(folder / name) else UNVERIFIED
        for name, is_unedited in tests.items()
        if (folder / name).is_file()
    }


def _listed_in(summary: Path) -> list[str]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        content = json.loads(summary.read_bytes())
        if "mcrisk" in content["versions"]:
            return [Path(name).name for name in content["files"]]
    return []


def _holds(content: bytes, file: Path) -> bool:
    return file.read_bytes() == content


def _is_summary(file: Path) -> bool:
    return bool(_listed_in(file)) and _holds(
        f"{json.dumps(json.loads(file.read_bytes()), indent=2)}\n".encode(), file
    )


def _is_page(mark: bytes, file: Path) -> bool:
    page = file.read_bytes().rstrip() if file.is_file() else b""
    is_whole = page.startswith(_PAGE_START) and page.endswith(_PAGE_END)
    return is_whole and _PAGE_POLICY in page and mark in page


def _is_unsaved_workbook(file: Path) -> bool:
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(file) as book:
        return _WORKBOOK_DATE in book.read("docProps/core.xml")
    return False


def _is_no_younger(last_written: Path, file: Path) -> bool:
    return file.stat().st_mtime <= last_written.stat().st_mtime + _COPYING_S
