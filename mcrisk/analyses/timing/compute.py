"""NPV for each start year, for a rule that waits to see, and with foresight."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from functools import partial
from typing import Annotated

import numpy as np
import pandas as pd

from mcrisk.analyses.plugin import Run
from mcrisk.analyses.timing.rule import Gain, chosen_starts, cross_fitted_starts, fit_rule
from mcrisk.arrays import Bools, Floats, Ints
from mcrisk.components.component import PlantValues
from mcrisk.engine.spool import Arrays, Key
from mcrisk.engine.switching import npv_by_start
from mcrisk.finance.changes import as_events_set_them
from mcrisk.finance.lines import cost_lines_in
from mcrisk.finance.prices import yearly_price
from mcrisk.progress import OnProgress
from mcrisk.results.fields import saved_table
from mcrisk.sampling.draws import Draws, random_draws
from mcrisk.sampling.events import values_in
from mcrisk.stats.estimates import Z_95, Estimate, mean_of
from mcrisk.study.model import Study
from mcrisk.study.tables.run import INDEPENDENT, SCRAMBLED_LIVES

NEVER, RULE, FORESIGHT = "never", "rule", "foresight"
_FEWEST_LIVES = 2000  # unless the run has fewer
_SHARE_OF_RISK_WORK = 0.4
# With 95% confidence, as shares of the gain itself and of the range of all policies.
_ERROR_OF_GAIN, _ERROR_OF_RANGE = 0.3, 0.02
_NOT_SEEN = "prices.unserved"  # a judgement, which no market shows
_PRICE_SHARES = np.linspace(0.01, 0.99, 197)
_NOTABLE_GAIN = 0.05  # of the spread of the gains


@dataclass(frozen=True)
class Trigger:
    """When the rule starts in one year, as far as a reader can follow it.

    Attributes:
        share: of the lives, those in which it starts then.
        in_any_case: whether it does so at typical prices, with no event.
        price, is_above, limit: the price of the year before that tips it most, with the others
            typical and no event. None if none does.
        events: those that tip it by themselves.
    """

    year: int
    share: float
    in_any_case: bool
    events: tuple[str, ...]
    price: str | None = None
    is_above: bool = True
    limit: float = 0.0


@dataclass(frozen=True)
class Timing:
    """When to change from the baseline to `option`.

    Attributes:
        policies: the table of `timing.csv`.
        best_fixed: the start year, or `never`, with the highest mean NPV.
        lead_over_first, rule_over_first, rule_over_best_fixed: gains in NPV on the same lives.
            The first is of `best_fixed` over the first start year.
    """

    option: str
    lives: int
    policies: Annotated[pd.DataFrame, saved_table("timing")]
    best_fixed: str
    lead_over_first: Estimate
    rule_over_first: Estimate
    rule_over_best_fixed: Estimate
    triggers: list[Trigger]


def analyse_timing(run: Run) -> Timing:
    """Scrambled lives are few at first, and the rest are run only if the advice needs them."""
    study, settings = run.runner.study, run.settings
    _, starts = _asked(study)
    # In years of the option that are dispatched for each life.
    budget = _SHARE_OF_RISK_WORK * settings.lives * len(study.options) * study.years
    lives = min(settings.lives, max(_FEWEST_LIVES, int(budget / (study.years + 1 - starts).sum())))
    few = min(lives, max(SCRAMBLED_LIVES, lives // 4)) if study.sampler.is_scrambled else lives
    work = partial(_batch, settings.seed)
    batches = run.runner.run_spans("timing", "timing", work, range(few), len(starts))
    timing = _timing_of(study, batches)
    if few == lives or _is_settled(timing):
        return timing
    batches += run.runner.run_spans("timing", "timing", work, range(few, lives), len(starts))
    return _timing_of(study, batches)


def _is_settled(timing: Timing) -> bool:
    """Whether each gain that the advice turns on is known well enough."""
    negligible = _ERROR_OF_RANGE * np.ptp(timing.policies["mean_npv"])
    return all(
        Z_95 * gain.se <= max(_ERROR_OF_GAIN * gain.value, negligible)
        for gain in (timing.lead_over_first, timing.rule_over_best_fixed)
    )


def _timing_of(study: Study, batches: Sequence[Arrays]) -> Timing:
    option, starts = _asked(study)
    columns = {key: np.concatenate([batch[key] for batch in batches]) for key in batches[0]}
    npv, is_open = columns.pop(("npv",)), columns.pop(("is_open",))
    seen = np.stack([np.zeros_like(npv), *columns.values()], axis=2)[:, :, 1:]
    signals, lives = [name for (name,) in columns], len(npv)

    by_policy = dict(zip(map(str, starts), npv.T, strict=True)) | {NEVER: np.zeros(lives)}
    fixed = np.column_stack([*by_policy.values()])
    best_fixed = max([NEVER, *by_policy], key=lambda policy: by_policy[policy].mean())
    by_policy[RULE] = fixed[np.arange(lives), cross_fitted_starts(npv, seen, is_open)]
    by_policy[FORESIGHT] = fixed.max(axis=1)
    # The rule is fitted to some lives and valued on others, so its replicates are not independent.
    samplers = dict.fromkeys(by_policy, study.sampler) | {RULE: INDEPENDENT}
    rows = [
        (
            policy,
            *astuple(mean_of(values, samplers[policy])),
            *astuple(mean_of((values < 0).astype(np.float64))),
        )
        for policy, values in by_policy.items()
    ]
    return Timing(
        option=option,
        lives=lives,
        policies=pd.DataFrame(
            rows, columns=["policy", "mean_npv", "mean_npv_se", "p_loss", "p_loss_se"]
        ),
        best_fixed=best_fixed,
        lead_over_first=mean_of(by_policy[best_fixed] - npv[:, 0], study.sampler),
        rule_over_first=mean_of(by_policy[RULE] - npv[:, 0]),
        rule_over_best_fixed=mean_of(by_policy[RULE] - by_policy[best_fixed]),
        triggers=_triggers(starts, signals, npv, seen, is_open),
    )


def _asked(study: Study) -> tuple[str, Ints]:
    assert study.timing and study.timing.option
    first, last = study.timing.start_years or (1, study.years)
    return study.timing.option, np.arange(first, last + 1)


def _batch(
    seed: int, lives: range, study: Study, jobs: int, on_progress: OnProgress | None
) -> Arrays:
    """Each array is lives × starts. A signal is as it stood in the year before the start."""
    (option, starts), draws = (
        _asked(study),
        random_draws(study, len(lives), seed, first=lives.start),
    )
    plants = [
        PlantValues(study.options[name], values_in(study, name, draws))
        for name in (option, study.baseline)
        if name
    ]
    arrays: dict[Key, Floats | Bools] = {
        ("npv",): npv_by_start(study, option, starts, draws, jobs, on_progress),
        ("is_open",): plants[0].span.last[:, None] >= starts,
    }
    for plant in plants:
        for table, prices in as_events_set_them(plant, partial(_prices, study, draws)).items():
            # No price has been seen when year 1 is decided on.
            arrays.setdefault((table,), prices[:, starts - 1] * (starts > 1))
    for factor in study.event_factors:
        arrays[factor,] = (plants[0].values[factor][:, None] < starts).astype(np.float64)
    return arrays


def _prices(study: Study, draws: Draws, plant: PlantValues) -> Mapping[str, Floats]:
    """Those that are uncertain for this option."""
    moving = {path.rpartition(".")[0] for path in plant.option.drawn}
    moving |= {path.removesuffix(".path") for path in study.price_paths}
    paid = {line.price for line in cost_lines_in(study).values() if line.price}
    return {
        table: yearly_price(
            table, plant.plant, plant.values, draws.price_shocks.get(f"{table}.path")
        )
        for table in sorted(moving & paid - {_NOT_SEEN})
    }


def _triggers(
    starts: Ints, signals: Sequence[str], npv: Floats, seen: Floats, is_open: Bools
) -> list[Trigger]:
    """Of the rule that all lives give."""
    rule = fit_rule(npv, seen, is_open)
    shares = np.bincount(chosen_starts(rule, seen, is_open), minlength=len(starts)) / len(npv)
    return [
        _trigger(int(year), float(shares[n]), rule[n], signals, seen[:, n])
        for n, year in enumerate(starts)
    ]


def _trigger(year: int, share: float, gain: Gain, signals: Sequence[str], seen: Floats) -> Trigger:
    is_event = np.array([name.startswith("events.") for name in signals], np.bool_)
    is_quiet = ~seen[:, is_event].any(axis=1)
    quiet = seen[is_quiet] if is_quiet.any() else seen
    typical = np.median(quiet, axis=0)
    goes = bool(gain.at(typical[None])[0] > 0)
    events, by_price = [], []
    for number, name in enumerate(signals):
        if is_event[number] and (after := seen[seen[:, number] > 0]).size:
            is_notable = gain.at(np.median(after, axis=0)[None])[0] > _NOTABLE_GAIN * gain.spread
            events += [name] * bool(is_notable and not goes)
        elif not is_event[number]:
            varied = np.tile(typical, (len(_PRICE_SHARES), 1))
            varied[:, number] = prices = np.quantile(quiet[:, number], _PRICE_SHARES)
            gains = gain.at(varied)
            if len(turns := np.flatnonzero(np.diff(gains > 0))):
                turn = turns[np.abs(turns - len(prices) / 2).argmin()]
                limit = float(prices[turn : turn + 2].mean())
                by_price.append((np.ptp(gains), name, bool(gains[turn + 1] > 0), limit))
    return Trigger(year, share, goes, tuple(events), *max(by_price, default=(0,))[1:])
