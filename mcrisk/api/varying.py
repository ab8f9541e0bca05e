"""A study at other values of one or two paths."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from mcrisk.api import Place
from mcrisk.api.studies import as_study
from mcrisk.folders import held
from mcrisk.metrics import AGAINST_BASELINE
from mcrisk.outputs import Output
from mcrisk.progress import OnStage, quietly
from mcrisk.run_settings import SWEEP_LIVES, RunSettings
from mcrisk.study.input_files import input_files
from mcrisk.study.model import Study

if TYPE_CHECKING:
    from mcrisk.analysis.break_even import BreakEven
    from mcrisk.analysis.sweep import Sweep

SWEEP_TABLE, SWEEP_PAGE = "sweep.csv", "sweep.html"


def break_even(
    study: Study | Place,
    option: str,
    vary: str,
    *,
    chance: float | None = None,
    lives: int = RunSettings.lives,
    seed: int = RunSettings.seed,
    jobs: int | None = None,
) -> "BreakEven":
    """The value of the path `vary` at which mean NPV is zero, or at which a loss has `chance`."""
    settings, study = RunSettings(lives, seed, jobs), as_study(study)
    from mcrisk.analysis.break_even import find_break_even

    return find_break_even(study, option, vary, chance, settings)


def sweep(
    study: Study | Place,
    vary: Mapping[str, Sequence[float]],
    out: Place | None = None,
    *,
    metric: str = "npv",
    options: Sequence[str] | None = None,
    lives: int = SWEEP_LIVES,
    seed: int = RunSettings.seed,
    jobs: int | None = None,
    force: bool = False,
    on_progress: OnStage | None = None,
) -> "Sweep":
    """A metric or a risk at each value of one path, or each pair of values of two.

    Given a folder `out`, it writes `sweep.csv` and `sweep.html` there.

    Args:
        force: also replace files that mcrisk did not write, or that were edited since.
    """
    settings, study = RunSettings(lives, seed, jobs), as_study(study)
    is_relative = metric in (*AGAINST_BASELINE, "npv_negative")
    everyone = [name for name in study.options if not (is_relative and name == study.baseline)]
    names = [options] if isinstance(options, str) else options or everyone or list(study.options)
    with held(None if out is None else Path(out)):
        if out is not None:
            from mcrisk.report.first_release import sweep_files

            files, inputs = (SWEEP_TABLE, SWEEP_PAGE), input_files(study, Path(out))
            output = Output(Path(out), "sweep", files, inputs, force, recognise=sweep_files)
            output.check()
        from mcrisk.analysis.sweep import run_sweep

        tell = partial(on_progress or quietly, "sweep")
        found = run_sweep(study, vary, metric, list(dict.fromkeys(names)), settings, tell)
        if out is not None:
            from mcrisk.report.sweep_page import render_sweep
            from mcrisk.report.table_files import as_csv

            output.write({SWEEP_TABLE: as_csv(found.table), SWEEP_PAGE: render_sweep(found)})
    return found
