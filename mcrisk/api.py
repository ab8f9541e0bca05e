"""What the commands do, as functions. Each checks its input before it imports anything heavy."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from mcrisk.errors import InputError, located
from mcrisk.files import check_writable, write_together
from mcrisk.run_settings import ANALYSES, RunSettings
from mcrisk.series.climate import Climate
from mcrisk.series.read import WIND, read_record
from mcrisk.study.loading import load_study
from mcrisk.study.model import Study
from mcrisk.study.sources import settle_height

if TYPE_CHECKING:
    import pandas as pd

    from mcrisk.analysis.results import Results
    from mcrisk.sampling.draws import Draws

Place: TypeAlias = str | os.PathLike[str]
# Told the name of a stage, and the share of it that is done.
OnStage: TypeAlias = Callable[[str, float], None]


def simulate(study: Study | Place) -> "pd.DataFrame":
    """One life at the base values on the wind years in order: options × metrics."""
    study = _as_study(study)
    import pandas as pd

    from mcrisk.analysis.base_case import simulate_base_case

    metrics = simulate_base_case(study).metrics
    return pd.DataFrame.from_dict(metrics, orient="index").rename_axis("option")


def trace(
    study: Study | Place, option: str, draws: "Draws | None" = None, life: int = 0
) -> "pd.DataFrame":
    """One life hour by hour: flows, and stocks at the end of each hour.

    With no `draws` it is the life of `simulate`. Life i of a run with seed s is life i of
    `random_draws(study, i + 1, s)`.
    """
    study = _as_study(study)
    import pandas as pd

    from mcrisk.engine.evaluate import trace_life
    from mcrisk.sampling.draws import base_draws

    return pd.DataFrame(trace_life(study, option, draws or base_draws(study), life)).rename_axis(
        "hour"
    )


def run(
    study: Study | Place,
    out: Place | None = None,
    *,
    lives: int = RunSettings.lives,
    seed: int = RunSettings.seed,
    jobs: int | None = None,
    analyses: str | Iterable[str] = ANALYSES,
    sobol_base: int = RunSettings.sobol_base,
    on_progress: OnStage | None = None,
) -> "Results":
    """Run the analyses and, given a folder `out`, write the report and the tables into it."""
    names = analyses.split(",") if isinstance(analyses, str) else analyses
    chosen = tuple(dict.fromkeys(name.strip() for name in names if name.strip()))
    settings = RunSettings(lives, seed, jobs, chosen, sobol_base)
    study = _as_study(study)
    if out is not None:
        check_writable(Path(out))
    tell = on_progress or (lambda _stage, _share: None)
    tell("start", 0.0)
    from mcrisk.analysis.results import run_analyses

    results = run_analyses(study, settings, tell)
    if out is not None:
        tell("report", 0.0)
        from mcrisk.report.output import write_results

        write_results(results, out)
    return results


def run_all(studies: Iterable[Study | Place], out: Place, **how: Any) -> dict[Path, "Results"]:
    """Run each study into a folder named after its file, and write `index.html` beside them.

    Every study is checked before any is run. `how` takes the keyword arguments of `run`.
    Returns the results by the path of their report.
    """
    by_folder: dict[str, Study] = {}
    for study in map(_as_study, [studies] if isinstance(studies, str) else studies):
        if study.file.stem.casefold() in map(str.casefold, by_folder):
            raise InputError(f"{study.file}: another study has this file name. Rename one.")
        by_folder[study.file.stem] = study
    found = {name: run(study, Path(out) / name, **how) for name, study in by_folder.items()}
    from mcrisk.report.output import REPORT_FILE
    from mcrisk.report.page import opening, render_index

    openings = {f"{name}/{REPORT_FILE}": opening(results) for name, results in found.items()}
    write_together(Path(out), {"index.html": render_index(openings)})
    return {Path(out) / name / REPORT_FILE: results for name, results in found.items()}


def fit_climate(
    record: Place,
    out: Place | None = None,
    *,
    column: str | None = None,
    height_m: float | None = None,
    source: str | None = None,
) -> Climate:
    """Fit a wind climate to an hourly record and, given `out`, save it for `weather.climate`.

    Args:
        source: what the record is and who made it, which reports repeat. By default, its name.
    """
    file = Path(record)
    if out is not None and Path(out).resolve() == file.resolve():
        raise InputError(f"{out}: is the record itself. Name another file for the climate.")
    read = read_record(file, replace(WIND, column_key="--column"), column)
    with located(str(file)):
        with located("--height"):
            height_m = settle_height(height_m, read.height_m)
        # Any month can start the years. Take the one that leaves the fewest hours out.
        start_month = read.first_whole_month
        years_ms = read.complete_years(start_month)
        from mcrisk.series import wind_generator

        climate = wind_generator.fit_climate(years_ms, start_month, height_m, source or file.name)
    if out is not None:
        write_together(Path(out).parent, {Path(out).name: climate.as_text()})
    return climate


def _as_study(study: Study | Place) -> Study:
    return study if isinstance(study, Study) else load_study(study)
