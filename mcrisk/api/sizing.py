"""Finding the best design of one option."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from mcrisk.api import Place
from mcrisk.api.studies import as_study
from mcrisk.arguments import argument
from mcrisk.errors import InputError
from mcrisk.folders import held
from mcrisk.progress import OnStage, quietly
from mcrisk.run_settings import RunSettings
from mcrisk.study.model import Study

if TYPE_CHECKING:
    from mcrisk.analyses.sizing.compute import SizingResults


def size(
    study: Study | Place,
    out: Place | None = None,
    *,
    lives: int | None = None,
    seed: int = RunSettings.seed,
    jobs: int | None = None,
    force: bool = False,
    on_progress: OnStage | None = None,
) -> "SizingResults":
    """The best design that keeps the limits of the study's `[sizing]` table.

    Given a folder `out`, it writes the report, the tables and a study with that design into it.

    Args:
        lives: how many the winner is reported on, in place of `sizing.lives`.
        force: also replace files that mcrisk did not write, or that were edited since.
    """
    settings = RunSettings(RunSettings.lives if lives is None else lives, seed, jobs)
    study = as_study(study)
    if (sizing := study.sizing) is None:
        raise InputError(
            f"{study.file}: has no [sizing] table. Add one with option, maximise or minimise, "
            "vary and require."
        )
    if lives is not None:
        sizing.check_lives(settings.lives, argument("lives"))
        sizing = replace(sizing, lives=settings.lives)
    tell, folder = on_progress or quietly, None if out is None else Path(out)
    with held(folder):
        tell("start", 0.0)
        if folder is not None:
            from mcrisk.report.output import sizing_output, write_sizing

            output = sizing_output(folder, study, force)
            output.check()
        from mcrisk.analyses.sizing.compute import run_sizing

        results = run_sizing(study, sizing, settings.seed, settings.jobs, tell)
        if folder is not None:
            tell("report", 0.0)
            write_sizing(results, output)
    return results
