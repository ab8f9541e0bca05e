"""Running draws through dispatch and finance, on all cores."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.engine.dispatching import dispatch_values
from mcrisk.engine.outcomes import Outcome, price_options
from mcrisk.engine.pilot import with_chosen_rules
from mcrisk.engine.plans import plan_dispatch
from mcrisk.engine.threads import cores, release_memory, shared_progress
from mcrisk.errors import InputError, suggest
from mcrisk.kernel.dispatch import trace
from mcrisk.ledger import Ledger
from mcrisk.progress import OnProgress
from mcrisk.sampling.draws import Draws
from mcrisk.sampling.events import values_in
from mcrisk.study.checks.feasibility import impossible_inputs
from mcrisk.study.model import Study

# Of all options at a time, for the sake of memory.
_MOST_LIFE_YEARS_DISPATCHED, _MOST_LIFE_YEARS_PRICED = 800_000, 400_000


def evaluate(
    study: Study,
    draws: Draws,
    *,
    jobs: int | None = None,
    reuse: bool = True,
    on_progress: OnProgress | None = None,
) -> dict[str, Outcome]:
    """Run every option through every life. A life's result depends on its own draw alone.

    Args:
        study: from `load_study`.
        draws: from `random_draws` or `base_draws`, or your own.
        jobs: how many cores to use; by default, all. It changes no result.
        reuse: whether lives that differ only in money share one dispatch. It changes no result.
        on_progress: called with the share of the work that is done, 0 to 1.

    Returns:
        An `Outcome` by the name of each option. `METRICS` has the units of its `metrics`.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"years": 2, "weather.pool_years": 2})
        >>> outcome = mcrisk.evaluate(study, mcrisk.random_draws(study, lives=5))["wind"]
        >>> outcome.metrics["npv"].shape, outcome.yearly["diesel_l"].shape
        ((5,), (5, 2))
    """
    study = with_chosen_rules(study, jobs)
    ledgers = dispatch_draws(study, draws, jobs, reuse, on_progress)
    return price_options(study, draws, ledgers, jobs)


def evaluate_in_turns(
    study: Study, draws: Draws, jobs: int, on_progress: OnProgress | None
) -> Iterator[dict[str, Outcome]]:
    """`evaluate` for some options at a time. The baseline is in every turn, and is run once."""
    _check(study, draws)
    baseline = [] if study.baseline is None else [study.baseline]
    others = [name for name in study.options if name not in baseline]

    def in_turns(names: list[str], most_life_years: int) -> list[list[str]]:
        most = max(most_life_years // (draws.lives * study.years), 1)
        return [names[first : first + most] for first in range(0, len(names), most)] or [[]]

    turns, ledgers = in_turns(others, _MOST_LIFE_YEARS_DISPATCHED), dict[str, Ledger]()
    work = [baseline + turns[0], *turns[1:]]
    with shared_progress([*map(len, work)], on_progress) as tellers:
        for turn, names, tell in zip(turns, work, tellers, strict=True):
            ledgers |= _dispatch_options(study, draws, names, jobs, True, tell)
            release_memory()
            for priced in in_turns(turn, _MOST_LIFE_YEARS_PRICED):
                yield price_options(study, draws, {n: ledgers[n] for n in priced + baseline}, jobs)
                ledgers = {name: one for name, one in ledgers.items() if name not in priced}
            release_memory()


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
    names = study.options if only is None else only
    return _dispatch_options(study, draws, names, cores(jobs), reuse, on_progress)


def reprice(study: Study, draws: Draws, ledgers: Mapping[str, Ledger]) -> dict[str, Outcome]:
    """Price ledgers that you already have, or have changed, without running the plant again.

    Args:
        study: one with the plant that the ledgers came from. Other sizes would be paid for but
            not run.
        draws: those that the ledgers came from.
        ledgers: a `Ledger` by the name of each option, the baseline included.

    Returns:
        An `Outcome` by the name of each option, as from `evaluate`.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"years": 2, "weather.pool_years": 2})
        >>> draws = mcrisk.base_draws(study)
        >>> ledgers = {name: one.ledger for name, one in mcrisk.evaluate(study, draws).items()}
        >>> dearer = study.vary({"prices.diesel.per_l": 30})
        >>> yearly = mcrisk.reprice(dearer, draws, ledgers)["diesel"].yearly
        >>> round(yearly["cost_diesel"].sum() / yearly["diesel_l"].sum())
        30
    """
    _check(study, draws)
    if study.baseline is not None and study.baseline not in ledgers:
        raise InputError(f"ledgers: the baseline, '{study.baseline}', needs one too.")
    if any(
        (ledger.lives, ledger.years) != (draws.lives, study.years) for ledger in ledgers.values()
    ):
        raise InputError(f"ledgers: each needs {draws.lives} lives of {study.years} years.")
    return price_options(study, draws, ledgers)


def trace_life(study: Study, option: str, draws: Draws, life: int) -> dict[str, Floats]:
    """One life hour by hour, by the same rules: flows, and stocks at the end of each hour."""
    _check(study, draws, [option])
    if not 0 <= life < draws.lives:
        raise InputError(f"life: must be from 0 to {draws.lives - 1}, not {life}.")
    one, study = draws.take([life]), with_chosen_rules(study, only=[option])
    values = values_in(study, option, one)
    plan = plan_dispatch(study, study.option(option), values, one, reuse=True)
    return trace(plan.groups[0]())


def _check(study: Study, draws: Draws, only: Collection[str] | None = None) -> None:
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
    for name, numbers in draws.events.items():
        if name not in study.events:
            raise InputError(f"draws: there is no event '{name}'. {suggest(name, study.events)}")
        if np.shape(numbers) != (draws.lives,) or np.any((numbers < 0) | (numbers > 1)):
            raise InputError(f"draws: '{name}' needs a number from 0 to 1 for each life.")
    if draws.failures is not None and np.shape(draws.failures) != (draws.lives,):
        raise InputError(f"draws: failures needs one number for each of {draws.lives} lives.")
    years, shapes = draws.wind_years, [(study.years * seasons,) for seasons in (1, 2, 3, 4, 6, 12)]
    if years.shape[1:] not in shapes or not years.size:
        raise InputError(f"draws: wind_years must be lives × {study.years}, or × their seasons.")
    if years.min() < 0 or years.max() >= study.pool_years:
        raise InputError(f"draws: wind_years must run from 0 to {study.pool_years - 1}.")
    for problem in impossible_inputs(study, draws.inputs, draws.lives, only):
        raise InputError(f"draws: {problem}")


def _dispatch_options(
    study: Study,
    draws: Draws,
    names: Collection[str],
    jobs: int,
    reuse: bool,
    on_progress: OnProgress | None,
) -> dict[str, Ledger]:
    study = with_chosen_rules(study, jobs, names)
    values = {name: values_in(study, name, draws) for name in study.options if name in names}
    return dispatch_values(study, draws, values, jobs, reuse, on_progress)
