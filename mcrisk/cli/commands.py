"""The commands. Each imports what it needs when it runs, so that `--help` is quick."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mcrisk.cli.terminal import plain_failures, print_grid, print_paragraphs, progress_bar, tell
from mcrisk.errors import InputError, Problems
from mcrisk.run_settings import ANALYSES, RunSettings
from mcrisk.version import VERSION

if TYPE_CHECKING:
    from mcrisk.analysis.results import Results
    from mcrisk.study.model import Study

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="A study file in TOML.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Change one value. May be repeated."),
]
OutFolder = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write results into.")]
Lives = Annotated[int, typer.Option(help="Lives for each option, in the risk analysis.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same results.")]
Jobs = Annotated[str, typer.Option(metavar="N", help="Cores to use. It changes no result.")]
Analyses = Annotated[str, typer.Option(help="Which to run, with commas between them.")]
SobolBase = Annotated[int, typer.Option(help="Sobol runs this × (factors + 2) lives.")]
_EVERY_ANALYSIS = ",".join(ANALYSES)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"mcrisk {VERSION}")
        raise typer.Exit


@app.callback()
def _before_any(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Will an off-grid plant of wind, hydrogen, battery and diesel pay, and keep the lights on?"""


@app.command()
def simulate(
    study_file: StudyFile,
    settings: Settings = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")] = False,
) -> None:
    """Run one life at the base values, on the wind years in order."""
    with plain_failures():
        study = _load(study_file, settings)
        from mcrisk.analysis.base_case import simulate_base_case
        from mcrisk.metrics import METRICS
        from mcrisk.report.caveats import caveats
        from mcrisk.report.comparison import base_case_grid
        from mcrisk.report.summary import as_json

        base_case = simulate_base_case(study)
        if json:
            typer.echo(as_json({"options": base_case.metrics}))
        else:
            print_paragraphs([study.name], "bold")
            print_grid(base_case_grid(study, base_case, tuple(METRICS)))
        tell("note", caveats(study, base_case.verdict))


@app.command()
def run(
    study_file: StudyFile,
    out: OutFolder,
    settings: Settings = None,
    lives: Lives = RunSettings.lives,
    seed: Seed = RunSettings.seed,
    jobs: Jobs = "all",
    analyses: Analyses = _EVERY_ANALYSIS,
    sobol_base: SobolBase = RunSettings.sobol_base,
) -> None:
    """Analyse risk and sensitivity, and write a report and tables."""
    with plain_failures():
        study = _load(study_file, settings)
        from mcrisk import api

        with progress_bar() as advance:
            results = api.run(
                study,
                out,
                lives=lives,
                seed=seed,
                jobs=_cores(jobs),
                analyses=analyses,
                sobol_base=sobol_base,
                on_progress=advance,
            )
        from mcrisk.report.output import REPORT_FILE

        _print_results(results, out / REPORT_FILE)


@app.command()
def run_all(
    study_files: Annotated[list[Path], typer.Argument(metavar="STUDY...", help="Study files.")],
    out: OutFolder,
    settings: Settings = None,
    lives: Lives = RunSettings.lives,
    seed: Seed = RunSettings.seed,
    jobs: Jobs = "all",
    analyses: Analyses = _EVERY_ANALYSIS,
    sobol_base: SobolBase = RunSettings.sobol_base,
) -> None:
    """Run several studies, and write an index page."""
    with plain_failures():
        studies = []
        with Problems() as problems:
            for file in study_files:
                with problems.noted():
                    studies.append(_load(file, settings))
        from mcrisk import api

        with progress_bar() as advance:
            found = api.run_all(
                studies,
                out,
                lives=lives,
                seed=seed,
                jobs=_cores(jobs),
                analyses=analyses,
                sobol_base=sobol_base,
                on_progress=advance,
            )
        for report, results in found.items():
            _print_results(results, report)
        typer.echo(f"Index: {out / 'index.html'}")


@app.command()
def fit_climate(
    record: Annotated[Path, typer.Argument(help="Three or more years of hourly wind in m/s.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The climate file to write, in JSON.")],
    column: Annotated[str | None, typer.Option(help="The column, if that is not clear.")] = None,
    height: Annotated[
        float | None, typer.Option(help="Its height in metres, if the heading does not say.")
    ] = None,
    source: Annotated[
        str | None, typer.Option(help="What the record is and who made it, for reports.")
    ] = None,
) -> None:
    """Fit a climate to a wind record, to generate years from."""
    with plain_failures():
        from mcrisk import api

        climate = api.fit_climate(record, out, column=column, height_m=height, source=source)
        typer.echo(f"Fitted to {climate.record_years} years at {climate.height_m:g} m: {out}")
        typer.echo("Name that file as weather.climate in a study.")


def _load(file: Path, assignments: list[str] | None) -> "Study":
    from mcrisk.study.loading import load_study
    from mcrisk.study.paths import split_assignment

    study = load_study(file, dict(map(split_assignment, assignments or [])))
    tell("note", study.notices)
    return study


def _cores(jobs: str) -> int | None:
    if jobs.lower() == "all":
        return None
    if not jobs.isdecimal():
        raise InputError(f"--jobs: must be a whole number from 1 up, or all, not {jobs}.")
    return int(jobs)


def _print_results(results: "Results", report: Path) -> None:
    from mcrisk.report.answer import answer
    from mcrisk.report.caveats import caveats
    from mcrisk.report.comparison import comparison

    print_paragraphs([results.study.name], "bold")
    print_paragraphs(answer(results))
    print_grid(comparison(results))
    tell("note", caveats(results.study, results.verdict, results.risk))
    tell("note", [notice for notice in results.notices if notice not in results.study.notices])
    if doubtful := [f"{metric} of {option}" for option, metric in results.sobol_not_converged]:
        tell("note", [f"Sobol has not converged for {', '.join(doubtful)}. Raise --sobol-base."])
    typer.echo(f"Report: {report}")
