"""A study at other values of one or two paths."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from mcrisk.api import Place
from mcrisk.api.studies import as_study
from mcrisk.folders import held
from mcrisk.metrics import AGAINST_BASELINE
from mcrisk.progress import OnStage, quietly
from mcrisk.run_settings import SWEEP_LIVES, RunSettings
from mcrisk.study.model import Study

if TYPE_CHECKING:
    from mcrisk.analyses.break_even.compute import BreakEven
    from mcrisk.analyses.sweep.compute import Sweep


def break_even(
    study: Study | Place,
    option: str,
    vary: str,
    out: Place | None = None,
    *,
    chance: float | None = None,
    lives: int = RunSettings.lives,
    seed: int = RunSettings.seed,
    jobs: int | None = None,
    force: bool = False,
) -> "BreakEven":
    """The value of the path `vary` at which mean NPV is zero, or at which a loss has `chance`.

    Given a folder `out`, it writes `break_even.html` and the saved results there.

    Args:
        force: also replace files that mcrisk did not write, or that were edited since.
    """
    settings, study = RunSettings(lives, seed, jobs), as_study(study)
    with held(None if out is None else Path(out)):
        if out is not None:
            from mcrisk.report.kinds import BREAK_EVEN

            output = BREAK_EVEN.output(Path(out), study, (), force)
            output.check()
        from mcrisk.analyses.break_even.compute import run_break_even

        results = run_break_even(study, option, vary, chance, settings)
        if out is not None:
            output.write(BREAK_EVEN.files(results))
    return results.break_even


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

    Given a folder `out`, it writes `sweep.csv`, `sweep.html` and the saved results there.

    Args:
        force: also replace files that mcrisk did not write, or that were edited since.
    """
    settings, study = RunSettings(lives, seed, jobs), as_study(study)
    is_relative = metric in (*AGAINST_BASELINE, "npv_negative")
    everyone = [name for name in study.options if not (is_relative and name == study.baseline)]
    names = [options] if isinstance(options, str) else options or everyone or list(study.options)
    with held(None if out is None else Path(out)):
        if out is not None:
            from mcrisk.report.output import sweep_output, write_sweep

            output = sweep_output(Path(out), study, force)
            output.check()
        from mcrisk.analyses.sweep.compute import run_sweep

        tell = partial(on_progress or quietly, "sweep")
        results = run_sweep(study, vary, metric, list(dict.fromkeys(names)), settings, tell)
        if out is not None:
            write_sweep(results, output)
    return results
