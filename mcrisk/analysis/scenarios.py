"""Scenarios: the study again with some values changed, on the same lives."""

from collections.abc import Mapping
from dataclasses import astuple

import numpy as np
import pandas as pd

from mcrisk.analysis.base_case import simulate_base_case
from mcrisk.analysis.estimates import mean_of
from mcrisk.analysis.headlines import CHANGES, changed_by, figures_of
from mcrisk.analysis.lived import Lived
from mcrisk.engine.plans import has_same_physics
from mcrisk.engine.runner import Runner
from mcrisk.metrics import METRICS
from mcrisk.sampling.draws import random_draws

_LIVES_DISPATCHED = 1000
_COLUMNS = ["scenario", "option", "figure", "lives", "base_case"]
_COLUMNS += [f"{kind}{end}" for kind in CHANGES for end in ("", "_se")]


def analyse_scenarios(runner: Runner, lived: Mapping[str, Lived], seed: int) -> pd.DataFrame:
    """A row for each metric, risk and target. `change` is against the same lives of the study."""
    study, all_lives, rows = runner.study, next(iter(lived.values())).count, []
    few = min(all_lives, _LIVES_DISPATCHED)
    draws = {
        name: random_draws(scenario, few, seed)
        for name, scenario in study.scenarios.items()
        if not has_same_physics(scenario, study, scenario.changed)
    }
    measured = runner.measure_each("scenarios", list(draws.items()), list(METRICS))
    dispatched = dict(zip(draws, measured, strict=True))
    first = {option: own.covering(few) for option, own in lived.items()}
    for name, scenario in study.scenarios.items():
        for option, base_case in simulate_base_case(scenario).metrics.items():
            if name in dispatched:
                before = {n: own[:few] for n, own in figures_of(study, first, option).items()}
                kinds = changed_by(before, figures_of(scenario, dispatched[name], option)).values()
                means, changes = ({n: mean_of(own) for n, own in kind.items()} for kind in kinds)
            else:  # each batch was priced again as it was run
                means, changes = (lived[option].means(kind, name) for kind in CHANGES)
            lives = few if name in dispatched else all_lives
            for figure, mean in means.items():
                numbers = base_case.get(figure, np.nan), *astuple(mean), *astuple(changes[figure])
                rows.append((name, option, figure, lives, *numbers))
    return pd.DataFrame(rows, columns=_COLUMNS)
