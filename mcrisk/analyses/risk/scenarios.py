"""Scenarios: the study again with some values changed, on the same lives."""

from collections.abc import Mapping
from dataclasses import astuple

import numpy as np
import pandas as pd

from mcrisk.analyses.risk.samples import OptionSamples
from mcrisk.catalogue import catalogue_of
from mcrisk.engine.plans import has_same_physics
from mcrisk.engine.runner import Runner
from mcrisk.sampling.draws import random_draws
from mcrisk.stats.base_case import simulate_base_case
from mcrisk.stats.estimates import mean_of
from mcrisk.stats.headlines import CHANGES, changed_by, figures_of

_LIVES_DISPATCHED = 1000
_COLUMNS = ["scenario", "option", "figure", "lives", "base_case"]
_COLUMNS += [f"{kind}{end}" for kind in CHANGES for end in ("", "_se")]


def analyse_scenarios(
    runner: Runner, samples: Mapping[str, OptionSamples], seed: int
) -> pd.DataFrame:
    """A row for each metric, risk and target. `change` is against the same lives of the study."""
    study, all_lives, rows = runner.study, next(iter(samples.values())).count, []
    few = min(all_lives, _LIVES_DISPATCHED)
    draws = {
        name: random_draws(scenario, few, seed)
        for name, scenario in study.scenarios.items()
        if not has_same_physics(scenario, study, scenario.changed)
    }
    measured = runner.measure_each(
        "scenarios", list(draws.items()), list(catalogue_of(study).metrics)
    )
    dispatched = dict(zip(draws, measured, strict=True))
    first = {option: option_samples.covering(few) for option, option_samples in samples.items()}
    for name, scenario in study.scenarios.items():
        for option, base_case in simulate_base_case(scenario).metrics.items():
            if name in dispatched:
                before = {n: values[:few] for n, values in figures_of(study, first, option).items()}
                kinds = changed_by(before, figures_of(scenario, dispatched[name], option)).values()
                means, changes = (
                    {n: mean_of(values) for n, values in kind.items()} for kind in kinds
                )
            else:  # each batch was priced again as it was run
                means, changes = (samples[option].means(kind, name) for kind in CHANGES)
            lives = few if name in dispatched else all_lives
            for figure, mean in means.items():
                numbers = base_case.get(figure, np.nan), *astuple(mean), *astuple(changes[figure])
                rows.append((name, option, figure, lives, *numbers))
    return pd.DataFrame(rows, columns=_COLUMNS)
