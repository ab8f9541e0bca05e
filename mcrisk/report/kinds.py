"""The commands that save results, and how each kind is drawn again."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mcrisk.analyses.break_even.compute import BreakEvenResults
from mcrisk.analyses.break_even.page import render_break_even
from mcrisk.analyses.results import Results
from mcrisk.analyses.sizing.compute import SizingResults
from mcrisk.analyses.sizing.page import render_sizing
from mcrisk.analyses.sweep.compute import Sweep
from mcrisk.analyses.sweep.page import render_sweep
from mcrisk.folders import Content
from mcrisk.outputs import Checksums, Output
from mcrisk.report import first_release
from mcrisk.report.page import render_report
from mcrisk.results.format2 import as_saved, names_in_use, saved_files
from mcrisk.study.input_files import input_files
from mcrisk.study.model import Study

REPORT_FILE = "report.html"


@dataclass(frozen=True)
class ResultKind:
    """What one command saves.

    Attributes:
        stem: starts the names of its saved files. It differs by kind, so kinds can share a folder.
        results: the dataclass that is saved.
        recognise: finds its files in a folder of release 0.1.0.
    """

    command: str
    stem: str
    page: str
    results: type
    render: Callable[[Any], str]
    recognise: Callable[[Path], Checksums] | None = None

    def output(self, folder: Path, study: Study, other_files: Iterable[str], force: bool) -> Output:
        """For its page, its saved results and `other_files`."""
        names = [*other_files, self.page, *names_in_use(folder, self.stem)]
        inputs = input_files(study, folder)
        return Output(folder, self.command, names, inputs, force, recognise=self.recognise)

    def files(self, results: object) -> dict[str, Content]:
        """Its page and its saved results."""
        return {self.page: self.render(results), **saved_files(self.stem, as_saved(results))}


RUN = ResultKind("run", "results", REPORT_FILE, Results, render_report, first_release.run_files)
SIZING = ResultKind(
    "size", "sizing_results", REPORT_FILE, SizingResults, render_sizing, first_release.sizing_files
)
SWEEP = ResultKind(
    "sweep", "sweep_results", "sweep.html", Sweep, render_sweep, first_release.sweep_files
)
BREAK_EVEN = ResultKind(
    "break-even", "break_even_results", "break_even.html", BreakEvenResults, render_break_even
)
RESULT_KINDS = (RUN, SIZING, SWEEP, BREAK_EVEN)
