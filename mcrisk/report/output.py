"""The folder of results."""

import json
import os
from pathlib import Path
from typing import BinaryIO

from mcrisk.analysis.results import Results
from mcrisk.folders import Content, held, write_together
from mcrisk.report.page import render_report
from mcrisk.report.saved import LIVES_CSV, LIVES_PARQUET, SAVED_FILE, LivesFile, saved, sha256_in
from mcrisk.report.summary import as_json, summary_of
from mcrisk.report.table_files import as_csv, write_csv, write_parquet
from mcrisk.report.workbook import workbook_of

REPORT_FILE, SUMMARY_FILE, WORKBOOK_FILE = "report.html", "summary.json", "results.xlsx"


def write_results(results: Results, out: str | os.PathLike[str], *, parquet: bool = False) -> Path:
    """Write the report and the tables into a folder, all or nothing. Returns the report's path.

    With `parquet`, `lives.parquet` takes the place of `lives.csv`.
    """
    folder, risk = Path(out), results.risk
    lives_name, lives = LIVES_PARQUET if parquet else LIVES_CSV, None

    def write_lives(stream: BinaryIO) -> None:
        nonlocal lives
        assert risk
        if parquet:
            write_parquet(risk.lives_in_parts(), stream)
        else:
            write_csv(risk.lives_in_parts(), stream, results.settings.jobs)
        lives = LivesFile(lives_name, sha256_in(stream))

    def write_saved(stream: BinaryIO) -> None:
        stream.write(saved(results, lives))

    tables = {
        "years.csv": results.years,
        "outages.csv": results.outages,
        "scenarios.csv": results.scenarios,
        "pairings.csv": results.month_pairings,
        "decision.csv": results.decision.options if results.decision else None,
        "information.csv": results.decision.information if results.decision else None,
        "sobol.csv": results.sobol,
        "tornado.csv": results.tornado,
    }
    files: dict[str, Content] = {lives_name: write_lives} if risk else {}
    files |= {name: as_csv(table) for name, table in tables.items() if table is not None}
    files[REPORT_FILE] = render_report(results)
    files[WORKBOOK_FILE] = workbook_of(results)
    files[SAVED_FILE] = write_saved
    files[SUMMARY_FILE] = as_json(summary_of(results) | {"files": [*files, SUMMARY_FILE]}) + "\n"
    with held(folder):
        # A table left by an earlier run would pass for one of this run's.
        stale = {LIVES_CSV, LIVES_PARQUET, *tables}.intersection(_listed_in(folder))
        write_together(folder, files, sorted(stale))
    return folder / REPORT_FILE


def _listed_in(folder: Path) -> list[str]:
    try:
        return list(map(str, json.loads((folder / SUMMARY_FILE).read_bytes())["files"]))
    except (OSError, ValueError, KeyError, TypeError):
        return []
