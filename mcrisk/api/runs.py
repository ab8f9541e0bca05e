"""Running the analyses of a study, and drawing their report."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mcrisk.api import Place
from mcrisk.api.studies import as_study
from mcrisk.arguments import argument
from mcrisk.errors import InputError, Problems
from mcrisk.folders import held
from mcrisk.outputs import Output
from mcrisk.progress import OnStage, quietly
from mcrisk.registry import DEFAULT_ANALYSES
from mcrisk.run_settings import RunSettings, analyses_named
from mcrisk.study.input_files import input_files
from mcrisk.study.model import Study

if TYPE_CHECKING:
    from mcrisk.analyses.results import Results

INDEX_FILE = "index.html"


def run(
    study: Study | Place,
    out: Place | None = None,
    *,
    lives: int = RunSettings.lives,
    seed: int = RunSettings.seed,
    jobs: int | None = None,
    analyses: str | Iterable[str] = DEFAULT_ANALYSES,
    sobol_base: int = RunSettings.sobol_base,
    precision_money: float | None = None,
    precision_chance: float | None = None,
    max_lives: int | None = None,
    sampler: str | None = None,
    resume: bool = False,
    parquet: bool = False,
    scheduler: str | None = None,
    force: bool = False,
    on_progress: OnStage | None = None,
) -> "Results":
    """Run the analyses and, given a folder, write the report and the tables into it.

    Args:
        study: a `Study`, or the name of its file.
        out: the folder to write into. With none, nothing is written.
        lives: how many projects to simulate for each option in the risk analysis.
        seed: of the random draws. The same seed gives the same results.
        jobs: how many cores to use; by default, all. It changes no result.
        analyses: which of "risk", "sobol", "tornado" and "decision" to run. The last brings
            "parts", which can also be named.
        sobol_base: Sobol runs this × (factors + 2) lives. Use a power of two.
        precision_money: add lives until the 95% half-width of every mean NPV is this small, in
            the study's currency.
        precision_chance: the same for the risks, as a share: 0.005 is half a percentage point.
        max_lives: where adding lives stops; by default, at 100,000.
        sampler: "random" or "sobol". It, and each of the numbers that the study's `[run]` can
            hold, is taken from there unless it is given.
        resume: carry on from the batches that a run which was stopped has left in `out`.
        parquet: write `lives.parquet` in place of `lives.csv`.
        scheduler: the address of a Dask scheduler, whose workers then run the batches.
        force: also replace files that mcrisk did not write, or that were edited since.
        on_progress: called with the name of a stage and the share of it that is done, 0 to 1.

    Returns:
        The `Results`.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"years": 2, "weather.pool_years": 2})
        >>> results = mcrisk.run(study, lives=8, analyses="risk")
        >>> results.lives.groupby("option").npv.count().to_dict()
        {'diesel': 8, 'wind': 8, 'wind_battery': 8}
    """
    settings = RunSettings(
        lives,
        seed,
        jobs,
        analyses_named(analyses),
        sobol_base,
        precision_money,
        precision_chance,
        max_lives,
        sampler,
    )
    if out is None and parquet:
        raise InputError("parquet: needs a folder. Give out.")
    folder = None if out is None else Path(out)
    by_folder = {folder: as_study(study)}
    with _each_run(by_folder, settings, resume, parquet, scheduler, force, on_progress) as finished:
        return finished[0]


def run_all(
    studies: Iterable[Study | Place],
    out: Place,
    *,
    analyses: str | Iterable[str] = DEFAULT_ANALYSES,
    resume: bool = False,
    parquet: bool = False,
    scheduler: str | None = None,
    force: bool = False,
    on_progress: OnStage | None = None,
    **how: Any,
) -> dict[Path, "Results"]:
    """Run each study into a folder named after its file, and write `index.html` beside them.

    Every study is checked before any is run.

    Args:
        studies: each a `Study`, or the name of its file. No two may have the same file name.
        out: the folder to write into.
        analyses, resume, parquet, scheduler, force, on_progress: as for `run`.
        how: the other keyword arguments of `run`, such as `lives` and `seed`.

    Returns:
        The `Results` of each study, by the path of its report.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"years": 2, "weather.pool_years": 2})
        >>> reports = mcrisk.run_all([study], "reports", lives=8, analyses="risk")
        >>> [path.as_posix() for path in reports]
        ['reports/study/report.html']
    """
    settings = RunSettings(analyses=analyses_named(analyses), **how)
    by_name: dict[str, Study] = {}
    for study in map(as_study, [studies] if isinstance(studies, str | Path | Study) else studies):
        if study.file.stem.casefold() in map(str.casefold, by_name):
            raise InputError(f"{study.file}: another study has this file name. Rename one.")
        by_name[study.file.stem] = study
    by_folder: dict[Path | None, Study] = {
        Path(out) / name: study for name, study in by_name.items()
    }
    with held(Path(out)):
        from mcrisk.report.first_release import index_files
        from mcrisk.report.kinds import REPORT_FILE
        from mcrisk.report.page import render_index

        inputs = [file for study in by_name.values() for file in input_files(study, Path(out))]
        index = Output(Path(out), "run-all", [INDEX_FILE], inputs, force, recognise=index_files)
        with _each_run(
            by_folder, settings, resume, parquet, scheduler, force, on_progress, index
        ) as finished:
            reports = [f"{name}/{REPORT_FILE}" for name in by_name]
            by_report = dict(zip(reports, finished, strict=True))
            index.write({INDEX_FILE: render_index(by_report)})
    return {Path(out) / report: results for report, results in by_report.items()}


def redraw_report(folder: Place, *, force: bool = False) -> Path:
    """Draw the page of a run, a sizing, a sweep or a break-even again, from its saved results.

    Args:
        folder: where the results were written.
        force: also replace a page that mcrisk did not write, or that was edited since.

    Returns:
        The page's path. Where a folder holds several, all are drawn, and a run's is returned.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"years": 2, "weather.pool_years": 2})
        >>> _ = mcrisk.sweep(study, {"prices.diesel.per_l": [10, 20]}, "sweep", lives=8)
        >>> mcrisk.redraw_report("sweep").as_posix()
        'sweep/sweep.html'
    """
    return redraw_all(Path(folder), force)[0]


def redraw_all(folder: Path, force: bool) -> list[Path]:
    if not folder.is_dir():
        raise InputError(f"{folder}: is no folder. Name the folder that a run wrote.")
    with held(folder):
        from mcrisk.report.saved import redraw_pages

        return redraw_pages(folder, force)


@contextmanager
def _each_run(
    studies: Mapping[Path | None, Study],
    settings: RunSettings,
    resume: bool,
    parquet: bool,
    scheduler: str | None,
    force: bool,
    on_progress: OnStage | None,
    index: Output | None = None,
) -> Iterator[list["Results"]]:
    """The batches of all stay until the block has written the rest, so that none is run twice."""
    if parquet and "risk" not in settings.analyses:
        raise InputError(
            f"{argument('parquet')}: applies to the risk analysis. "
            f"Add risk to {argument('analyses')}."
        )
    tell, finished = on_progress or quietly, []
    with ExitStack() as stack:
        for folder in studies:
            stack.enter_context(held(folder))
        tell("start", 0.0)
        from mcrisk.analyses.running import run_analyses
        from mcrisk.api.background import Background
        from mcrisk.api.long_work import LongWork
        from mcrisk.engine.pilot import with_all_rules_chosen
        from mcrisk.engine.threads import cores

        outputs = {}
        with Problems() as problems:  # every file in the way is named at once
            for folder, study in studies.items():
                if folder is not None:
                    from mcrisk.report.output import run_output, write_run

                    inputs = index.inputs if index else ()
                    outputs[folder] = run_output(
                        folder, study, settings.analyses, parquet, force, inputs
                    )
            for output in filter(None, (index, *outputs.values())):
                with problems.noted():
                    output.check()
        runs = {folder: study.with_settings(settings) for folder, study in studies.items()}
        works = {
            folder: stack.enter_context(LongWork("run", *runs[folder], folder, resume))
            for folder in studies
        }
        overlaps = len(runs) > 1 and cores(settings.jobs) > 1
        with Background() as background:
            start = background.start if overlaps else operator.call
            for folder, (as_given, settled) in runs.items():
                study = with_all_rules_chosen(as_given, settings.jobs)
                compute = partial(run_analyses, settings=settled)
                write = partial(write_run, output=outputs[folder]) if folder else None
                finished.append(works[folder].do(study, scheduler, tell, compute, write, start))
        yield finished
