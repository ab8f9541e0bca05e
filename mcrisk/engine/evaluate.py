"""Running draws through dispatch and finance, on all cores."""

import threading
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import CancelledError
from itertools import islice
from typing import TypeAlias

import joblib
import numpy as np

from mcrisk.arrays import Floats
from mcrisk.dispatch.lives import Group, dispatch, trace
from mcrisk.engine.plans import Plan, plan_dispatch
from mcrisk.engine.outcomes import Outcome, price_options
from mcrisk.engine.threads import for_each
from mcrisk.errors import InputError, suggest
from mcrisk.ledger import Ledger
from mcrisk.run_settings import RunSettings
from mcrisk.sampling.draws import Draws
from mcrisk.study.feasibility import impossible_inputs
from mcrisk.study.model import Study

# Told the share of the work that is done.
OnProgress: TypeAlias = Callable[[float], None]


def evaluate(
    study: Study,
    draws: Draws,
    *,
    jobs: int | None = None,
    reuse: bool = True,
    on_progress: OnProgress | None = None,
) -> dict[str, Outcome]:
    """Every option's outcome in every life. A life's result depends on its own draw alone.

    Args:
        jobs: how many cores to use; by default, all.
        reuse: whether lives that differ only in money share one dispatch. It changes no result.
    """
    ledgers = dispatch_draws(study, draws, jobs, reuse, on_progress)
    return price_options(study, draws, ledgers, jobs)


def dispatch_draws(
    study: Study,
    draws: Draws,
    jobs: int | None,
    reuse: bool,
    on_progress: OnProgress | None,
    only: Collection[str] | None = None,
) -> dict[str, Ledger]:
    """The physical half of `evaluate`, for all options or `only` some."""
    _check(study, draws)
    jobs = RunSettings(jobs=jobs).jobs or joblib.cpu_count()
    options = {name: own for name, own in study.options.items() if only is None or name in only}
    plans = {
        name: plan_dispatch(
            study,
            option,
            study.values(name, draws.inputs, draws.lives),
            draws,
            jobs,
            reuse,
            len(options),
        )
        for name, option in options.items()
    }
    return _dispatch_all(plans, study.years, jobs, on_progress)


def reprice(study: Study, draws: Draws, ledgers: Mapping[str, Ledger]) -> dict[str, Outcome]:
    """Outcomes from ledgers that you already have, or have changed.

    Nothing is dispatched, so the study must have the plant that the ledgers came from: other sizes
    would be paid for but not run.
    """
    _check(study, draws)
    if study.baseline is not None and study.baseline not in ledgers:
        raise InputError(f"ledgers: the baseline, '{study.baseline}', needs one too.")
    if any((own.lives, own.years) != (draws.lives, study.years) for own in ledgers.values()):
        raise InputError(f"ledgers: each needs {draws.lives} lives of {study.years} years.")
    return price_options(study, draws, ledgers)


def trace_life(study: Study, option: str, draws: Draws, life: int) -> dict[str, Floats]:
    """One life hour by hour, by the same rules: flows, and stocks at the end of each hour."""
    _check(study, draws)
    if not 0 <= life < draws.lives:
        raise InputError(f"life: must be from 0 to {draws.lives - 1}, not {life}.")
    one = draws.take([life])
    values = study.values(option, one.inputs, lives=1)
    plan = plan_dispatch(study, study.option(option), values, one, jobs=1, reuse=True)
    return trace(plan.groups[0]())


def _check(study: Study, draws: Draws) -> None:
    """Draws may be built by hand, and the kernel does not check its indices."""
    known = [item.name for item in study.uncertain]
    for name, drawn in draws.inputs.items():
        if name not in known:
            raise InputError(f"draws: '{name}' is not uncertain here. {suggest(name, known)}")
        if np.shape(drawn) != (draws.lives,):
            raise InputError(f"draws: '{name}' needs one value for each of {draws.lives} lives.")
    for name, shocks in draws.price_shocks.items():
        if name not in study.price_paths:
            raise InputError(f"draws: '{name}' is not the path of a price with volatility.")
        if np.shape(shocks) != (draws.lives, study.years):
            raise InputError(f"draws: the shocks of '{name}' must be lives × {study.years}.")
    if draws.failures is not None and np.shape(draws.failures) != (draws.lives,):
        raise InputError(f"draws: failures needs one number for each of {draws.lives} lives.")
    years, shapes = draws.wind_years, [(study.years * seasons,) for seasons in (1, 2, 3, 4, 6, 12)]
    if years.shape[1:] not in shapes or not years.size:
        raise InputError(f"draws: wind_years must be lives × {study.years}, or × their seasons.")
    if years.min() < 0 or years.max() >= study.pool_years:
        raise InputError(f"draws: wind_years must run from 0 to {study.pool_years - 1}.")
    for problem in impossible_inputs(study, draws.inputs, draws.lives):
        raise InputError(f"draws: {problem}")


def _dispatch_all(
    plans: Mapping[str, Plan], years: int, jobs: int, on_progress: OnProgress | None
) -> dict[str, Ledger]:
    life_years = years * sum(sum(plan.sizes) for plan in plans.values())
    done, lock, stopped = 0, threading.Lock(), threading.Event()

    def run(make_group: Callable[[], Group], lives: int) -> Ledger:
        def year_done() -> None:
            nonlocal done
            if stopped.is_set():
                raise CancelledError
            with lock:
                done += lives
                if on_progress:
                    on_progress(done / life_years)

        return dispatch(make_group(), year_done)

    tasks = [
        joblib.delayed(run)(make_group, lives)
        for plan in plans.values()
        for make_group, lives in zip(plan.groups, plan.sizes, strict=True)
    ]
    try:
        # The kernel releases the GIL, so threads do, and they start at once and share the wind.
        parts = iter(joblib.Parallel(n_jobs=jobs, require="sharedmem")(tasks))
    finally:
        stopped.set()  # after Ctrl-C, workers end with their current year
    own = {name: list(islice(parts, len(plan.groups))) for name, plan in plans.items()}
    return for_each(plans, lambda name: Ledger.gather(own.pop(name), plans[name].rows), jobs)
