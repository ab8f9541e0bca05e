"""The commands that deal with a study."""

import json as json_text
import shlex
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mcrisk.cli.terminal import plain_failures, print_grid, print_paragraphs, progress_bar, tell
from mcrisk.errors import InputError, Problems
from mcrisk.run_settings import ANALYSES, DEFAULT_MAX_LIVES, RunSettings, analyses_named

if TYPE_CHECKING:
    from mcrisk.analysis.results import Results
    from mcrisk.study.model import Study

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
PrecisionMoney = Annotated[
    float | None,
    typer.Option(metavar="AMOUNT", help="Add lives until every mean NPV is known to ± this."),
]
PrecisionChance = Annotated[
    float | None,
    typer.Option(metavar="SHARE", help="Add lives until every risk is known to ± this, as 0.005."),
]
MaxLives = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="Add no lives beyond this.", show_default=f"{DEFAULT_MAX_LIVES}"
    ),
]
_EVERY_ANALYSIS = ",".join(ANALYSES)


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write study.toml.")],
    template: Annotated[
        str, typer.Option(metavar="NAME", help="wind_battery, wind_hydrogen or delivered_hydrogen.")
    ] = "wind_battery",
) -> None:
    """Write a commented study to start from."""
    with plain_failures():
        from mcrisk.api import studies

        file = studies.init(folder, template)
        typer.echo(f"Study: {file}")
        command = shlex.join(["mcrisk", "run", str(file), "--out", str(folder / "results")])
        typer.echo(f"Edit it, then: {command}")


def check(study_file: StudyFile, settings: Settings = None) -> None:
    """Report every mistake in a study, and warn of likely ones."""
    with plain_failures():
        from mcrisk.study.loading import check_study

        found = check_study(study_file, _as_mapping(settings))
        tell("warning", found.warnings)
        if found.problems:
            raise InputError(*found.problems)
        count = f", with {len(found.warnings)} warning(s)" if found.warnings else ""
        typer.echo(f"{study_file} can be run{count}.")


def schema() -> None:
    """Print the JSON Schema of the study file."""
    from mcrisk.study.json_schema import json_schema

    typer.echo(json_text.dumps(json_schema(), indent=1))


def simulate(
    study_file: StudyFile,
    settings: Settings = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")] = False,
    scenario: Annotated[
        str | None, typer.Option(metavar="NAME", help="Run one of the study's scenarios.")
    ] = None,
) -> None:
    """Run one life at the base values, on the wind years in order, with no breakdowns."""
    with plain_failures():
        study = load(study_file, settings)
        from mcrisk.analysis.base_case import simulate_base_case
        from mcrisk.report.caveats import caveats
        from mcrisk.report.comparison import base_case_grid
        from mcrisk.report.scope import shown_metrics
        from mcrisk.report.summary import as_json

        title = f"{study.name}. Scenario: {scenario}" if scenario else study.name
        if scenario:
            tell("note", [n for n in study.scenario(scenario).notices if n not in study.notices])
            study = study.scenario(scenario)
        base_case = simulate_base_case(study)
        if json:
            typer.echo(as_json({"options": base_case.metrics}))
        else:
            print_paragraphs([title], "bold")
            print_grid(base_case_grid(study, base_case, shown_metrics(study, base_case.metrics)))
        tell("note", caveats(study, base_case.verdict))


def run(
    study_file: StudyFile,
    out: OutFolder,
    settings: Settings = None,
    lives: Lives = RunSettings.lives,
    seed: Seed = RunSettings.seed,
    jobs: Jobs = "all",
    analyses: Analyses = _EVERY_ANALYSIS,
    sobol_base: SobolBase = RunSettings.sobol_base,
    precision_money: PrecisionMoney = None,
    precision_chance: PrecisionChance = None,
    max_lives: MaxLives = None,
) -> None:
    """Analyse risk and sensitivity, and write a report and tables."""
    with plain_failures():
        how = _checked(
            lives, seed, jobs, analyses, sobol_base, precision_money, precision_chance, max_lives
        )
        study = load(study_file, settings)
        from mcrisk.api import studies as api

        with progress_bar() as advance:
            results = api.run(study, out, **how, on_progress=advance)
        from mcrisk.report.output import REPORT_FILE

        _print_results(results, out / REPORT_FILE)


def run_all(
    study_files: Annotated[list[Path], typer.Argument(metavar="STUDY...", help="Study files.")],
    out: OutFolder,
    settings: Settings = None,
    lives: Lives = RunSettings.lives,
    seed: Seed = RunSettings.seed,
    jobs: Jobs = "all",
    analyses: Analyses = _EVERY_ANALYSIS,
    sobol_base: SobolBase = RunSettings.sobol_base,
    precision_money: PrecisionMoney = None,
    precision_chance: PrecisionChance = None,
    max_lives: MaxLives = None,
) -> None:
    """Run several studies, and write an index page."""
    with plain_failures():
        how = _checked(
            lives, seed, jobs, analyses, sobol_base, precision_money, precision_chance, max_lives
        )
        studies = []
        with Problems() as problems:
            for file in study_files:
                with problems.noted():
                    studies.append(load(file, settings))
        from mcrisk.api import studies as api

        with progress_bar() as advance:
            found = api.run_all(studies, out, **how, on_progress=advance)
        for report, results in found.items():
            _print_results(results, report)
        typer.echo(f"Index: {out / 'index.html'}")


def _as_mapping(assignments: list[str] | None) -> dict[str, str]:
    from mcrisk.study.paths import split_assignment

    return dict(map(split_assignment, assignments or []))


def load(file: Path, assignments: list[str] | None) -> "Study":
    from mcrisk.study.loading import load_study

    study = load_study(file, _as_mapping(assignments))
    tell("note", study.notices)
    return study


def _checked(lives: int, seed: int, jobs: str, analyses: str, *rest: Any) -> dict[str, Any]:
    """The keyword arguments of a run. A mistake in them is refused before any reading."""
    return asdict(RunSettings(lives, seed, cores(jobs), analyses_named(analyses), *rest))


def cores(jobs: str) -> int | None:
    if jobs.lower() == "all":
        return None
    if not jobs.isdecimal():
        raise InputError(f"--jobs: must be a whole number from 1 up, or all, not {jobs}.")
    return int(jobs)


def _print_results(results: "Results", report: Path) -> None:
    from mcrisk.report.answer import answer
    from mcrisk.report.caveats import run_caveats
    from mcrisk.report.comparison import comparison

    print_paragraphs([results.study.name], "bold")
    print_paragraphs(answer(results))
    print_grid(comparison(results))
    tell("note", run_caveats(results))
    tell("note", [notice for notice in results.notices if notice not in results.study.notices])
    if doubtful := [f"{metric} of {option}" for option, metric in results.sobol_not_converged]:
        tell("note", [f"Sobol has not converged for {', '.join(doubtful)}. Raise --sobol-base."])
    typer.echo(f"Report: {report}")
