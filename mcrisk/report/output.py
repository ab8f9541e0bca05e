"""The folder that each command writes, all or nothing."""

import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from mcrisk.analyses.plugin import analyses_to_run, analysis_named
from mcrisk.analyses.results import Results
from mcrisk.analyses.sizing.compute import SizingResults
from mcrisk.analyses.sizing.files import (
    CANDIDATES_FILE,
    SIZING_SUMMARY_FILE,
    STUDY_FILE,
    sizing_summary,
    sizing_texts,
)
from mcrisk.analyses.sweep.compute import Sweep
from mcrisk.folders import Content, held
from mcrisk.outputs import Output, sha256_in
from mcrisk.report.kinds import REPORT_FILE, RUN, SIZING, SWEEP
from mcrisk.report.saved import LIVES_CSV, LIVES_PARQUET
from mcrisk.report.summary import summary_of
from mcrisk.report.workbook import workbook_of
from mcrisk.results.format2 import as_saved, saved_files
from mcrisk.results.json_text import as_json
from mcrisk.results.table_files import as_csv, write_csv, write_parquet
from mcrisk.study.model import Study

SUMMARY_FILE, WORKBOOK_FILE, SWEEP_TABLE_FILE = "summary.json", "results.xlsx", "sweep.csv"


def run_output(
    folder: Path,
    study: Study,
    analyses: Collection[str],
    parquet: bool,
    force: bool,
    other_inputs: Collection[Path] = (),
) -> Output:
    """The files that a run will write, as far as can be told before it starts."""
    names = [LIVES_PARQUET if parquet else LIVES_CSV] if "risk" in analyses else []
    names += [f"{table}.csv" for table in _csv_tables(study, analyses_to_run(study, analyses))]
    output = RUN.output(folder, study, [*names, WORKBOOK_FILE, SUMMARY_FILE], force)
    return replace(output, inputs=[*output.inputs, *other_inputs])


def write_results(
    results: Results, out: str | os.PathLike[str], *, parquet: bool = False, force: bool = False
) -> Path:
    """Write the report and the tables into a folder, all or nothing.

    Args:
        results: from `run` or `load_results`.
        out: the folder. It is made if it is not there.
        parquet: write `lives.parquet` in place of `lives.csv`.
        force: also replace files that mcrisk did not write, or that were edited since.

    Returns:
        The path of the report.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"years": 2, "weather.pool_years": 2})
        >>> results = mcrisk.run(study, analyses="tornado")
        >>> mcrisk.write_results(results, "results").as_posix()
        'results/report.html'
    """
    output = run_output(Path(out), results.study, results.settings.analyses, parquet, force)
    with held(output.folder):
        output.check()
        write_run(results, output)
    return output.folder / REPORT_FILE


def write_run(results: Results, output: Output) -> None:
    risk, parquet = results.risk, LIVES_PARQUET in output.names
    lives_name, saved = LIVES_PARQUET if parquet else LIVES_CSV, as_saved(results)
    saved.content["settings"].pop("jobs")  # the number of cores must not change a byte
    saved.content["lives"] = None

    def write_lives(stream: BinaryIO) -> None:
        assert risk
        if parquet:
            write_parquet(risk.lives_in_parts(), stream)
        else:
            write_csv(iter(risk.lives_in_parts()), stream, results.settings.jobs)
        saved.content["lives"] = {"file": lives_name, "sha256": sha256_in(stream)}

    files: dict[str, Content] = {lives_name: write_lives} if risk else {}
    for name in _csv_tables(results.study, results.findings):
        if name in saved.tables:  # results of an earlier release may lack it
            files[f"{name}.csv"] = as_csv(saved.tables[name])
    files[REPORT_FILE] = RUN.render(results)
    files[WORKBOOK_FILE] = workbook_of(results)
    files |= saved_files(RUN.stem, saved)  # after the lives, since it holds their checksum
    _write_with_summary(output, files, SUMMARY_FILE, summary_of(results))


def sizing_output(folder: Path, study: Study, force: bool) -> Output:
    return SIZING.output(folder, study, [SIZING_SUMMARY_FILE, CANDIDATES_FILE, STUDY_FILE], force)


def write_sizing(results: SizingResults, output: Output) -> None:
    results, texts = sizing_texts(results, output.folder)
    files = {**texts, **SIZING.files(results)}
    _write_with_summary(output, files, SIZING_SUMMARY_FILE, sizing_summary(results))


def sweep_output(folder: Path, study: Study, force: bool) -> Output:
    return SWEEP.output(folder, study, [SWEEP_TABLE_FILE], force)


def write_sweep(sweep: Sweep, output: Output) -> None:
    output.write({SWEEP_TABLE_FILE: as_csv(sweep.table), **SWEEP.files(sweep)})


def _csv_tables(study: Study, analyses: Iterable[str]) -> list[str]:
    return [table for name in analyses for table in analysis_named(name).csv_tables(study)]


def _write_with_summary(
    output: Output, files: Mapping[str, Content], name: str, summary: Mapping[str, Any]
) -> None:
    output.write({**files, name: as_json({**summary, "files": [*files, name]}) + "\n"})
