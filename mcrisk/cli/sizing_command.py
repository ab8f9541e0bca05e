"""The command that sizes an option."""

from typing import Annotated

import typer

from mcrisk.cli.arguments import Force, Jobs, OutFolder, Seed, Settings, StudyFile, cores, load
from mcrisk.cli.progress_bar import progress_bar
from mcrisk.cli.terminal import plain_failures, print_grid, print_paragraphs, tell
from mcrisk.run_settings import RunSettings


def size(
    study_file: StudyFile,
    out: OutFolder,
    settings: Settings = None,
    lives: Annotated[
        int | None,
        typer.Option(help="Lives that the winner is reported on.", show_default="sizing.lives"),
    ] = None,
    seed: Seed = RunSettings.seed,
    jobs: Jobs = "all",
    force: Force = False,
) -> None:
    """Find the best design that keeps the limits of the study's [sizing] table."""
    with plain_failures():
        job_count = cores(jobs)
        study = load(study_file, settings)
        from mcrisk.api import sizing as api

        with progress_bar() as advance:
            results = api.size(
                study, out, lives=lives, seed=seed, jobs=job_count, force=force, on_progress=advance
            )
        from mcrisk.report import sizing_tables, sizing_words
        from mcrisk.report.sizing_output import REPORT_FILE, STUDY_FILE

        print_paragraphs([study.name], "bold")
        print_paragraphs(sizing_words.answer(results))
        print_grid(sizing_tables.design_grid(results))
        if results.sizing.limits:
            print_grid(sizing_tables.limits_grid(results))
        tell("note", [own for own in sizing_words.caveats(results) if own not in study.notices])
        if results.feasible:
            typer.echo(f"Study: {out / STUDY_FILE}")
        typer.echo(f"Report: {out / REPORT_FILE}")
