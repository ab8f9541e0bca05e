"""Finding the best design of one option."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from mcrisk.api import Place
from mcrisk.api.studies import OnStage, as_study
from mcrisk.errors import InputError
from mcrisk.files import check_writable
from mcrisk.run_settings import RunSettings
from mcrisk.study.model import Study

if TYPE_CHECKING:
    from mcrisk.analysis.sizing import SizingResults


def size(
    study: Study | Place,
    out: Place | None = None,
    *,
    lives: int | None = None,
    seed: int = RunSettings.seed,
    jobs: int | None = None,
    on_progress: OnStage | None = None,
) -> "SizingResults":
    """The best design that keeps the limits of the study's `[sizing]` table.

    Given a folder `out`, it writes the report, the tables and a study with that design into it.
    `lives` is how many the winner is reported on, in place of `sizing.lives`.
    """
    settings = RunSettings(RunSettings.lives if lives is None else lives, seed, jobs)
    study = as_study(study)
    if (sizing := study.sizing) is None:
        raise InputError(
            f"{study.file}: has no [sizing] table. Add one with option, maximise or minimise, "
            "vary and require."
        )
    if lives is not None:
        sizing.check_lives(settings.lives, "--lives")
        sizing = replace(sizing, lives=settings.lives)
    tell = on_progress or (lambda _stage, _share: None)
    if out is not None:
        check_writable(Path(out))
        from mcrisk.report.sizing_output import refuse_to_overwrite, write_sizing

        refuse_to_overwrite(study, Path(out))
    tell("start", 0.0)
    from mcrisk.analysis.sizing import run_sizing

    results = run_sizing(study, sizing, settings.seed, settings.jobs, tell)
    if out is not None:
        tell("report", 0.0)
        write_sizing(results, Path(out))
    return results
