"""The folder of results."""

import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from mcrisk.analysis.results import Results
from mcrisk.folders import Content, held
from mcrisk.outputs import Output, sha256_in
from mcrisk.report.first_release import run_files
from mcrisk.report.page import render_report
from mcrisk.report.saved import (
    LIVES_CSV,
    LIVES_PARQUET,
    SAVED_FILE,
    LivesFile,
    refused_if_damaged,
    saved,
)
from mcrisk.report.summary import as_json, summary_of
from mcrisk.report.table_files import as_csv, tables_of, write_csv, write_parquet
from mcrisk.report.workbook import workbook_of
from mcrisk.study.input_files import input_files
from mcrisk.study.model import Study

REPORT_FILE, SUMMARY_FILE, WORKBOOK_FILE = "report.html", "summary.json", "results.xlsx"


def run_output(
    folder: Path,
    study: Study,
    analyses: Collection[str],
    parquet: bool,
    force: bool,
    other_inputs: Collection[Path] = (),
) -> Output:
    """The files that a run will write, as far as can be told before it starts."""
    tables = {
        "risk": [
            *(LIVES_PARQUET if parquet else LIVES_CSV, "years.csv", "outages.csv"),
            *["scenarios.csv"] * bool(study.scenarios),
            *["pairings.csv"] * any(option.curve for option in study.options.values()),
        ],
        "decision": ["decision.csv", "information.csv"],
        "sobol": ["sobol.csv"],
        "tornado": ["tornado.csv"],
    }
    names = [name for analysis in analyses for name in tables[analysis]]
    names += [REPORT_FILE, WORKBOOK_FILE, SAVED_FILE, SUMMARY_FILE]
    inputs = [*input_files(study, folder), *other_inputs]
    return Output(folder, "run", names, inputs, force, recognise=run_files)


def write_results(
    results: Results, out: str | os.PathLike[str], *, parquet: bool = False, force: bool = False
) -> Path:
    """Write the report and the tables into a folder, all or nothing. Returns the report's path.

    Args:
        parquet: write `lives.parquet` in place of `lives.csv`.
        force: also replace files that mcrisk did not write, or that were edited since.
    """
    output = run_output(Path(out), results.study, results.settings.analyses, parquet, force)
    with held(output.folder):
        output.check()
        write_run(results, output)
    return output.folder / REPORT_FILE


def write_report(results: Results, folder: Path, force: bool) -> None:
    """The report alone, beside the other files of its run."""
    output = run_output(folder, results.study, (), False, force)
    output = replace(output, names=[REPORT_FILE], removes_stale=False)
    output.check()
    with refused_if_damaged(folder / SAVED_FILE):
        page = render_report(results)
    output.write({REPORT_FILE: page})


def write_run(results: Results, output: Output) -> None:
    risk, parquet = results.risk, LIVES_PARQUET in output.names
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

    files: dict[str, Content] = {lives_name: write_lives} if risk else {}
    files |= {name: as_csv(table) for name, table in tables_of(results).items()}
    files[REPORT_FILE] = render_report(results)
    files[WORKBOOK_FILE] = workbook_of(results)
    files[SAVED_FILE] = write_saved
    files[SUMMARY_FILE] = as_json(summary_of(results) | {"files": [*files, SUMMARY_FILE]}) + "\n"
    output.write(files)
