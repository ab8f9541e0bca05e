"""Scenarios: the study again with some values changed, on the same lives."""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mcrisk.analyses.risk.samples import OptionSamples
from mcrisk.analyses.risk.tally import tally
from mcrisk.arrays import Floats
from mcrisk.catalogue import WITHOUT_ROWS
from mcrisk.components.component import Component
from mcrisk.engine.cluster import Work
from mcrisk.engine.plans import has_same_physics
from mcrisk.engine.runner import Runner
from mcrisk.engine.spool import Arrays
from mcrisk.progress import OnProgress
from mcrisk.stats.base_case import simulate_base_case
from mcrisk.stats.estimates import mean_of
from mcrisk.stats.headlines import CHANGES, changed_by, figures_of
from mcrisk.stats.verdict import Verdict, judge
from mcrisk.study.model import Study
from mcrisk.study.tables.run import SCRAMBLED_LIVES

_LIVES_DISPATCHED = 1000
_COLUMNS = ["scenario", "option", "figure", "lives", "base_case"]
_COLUMNS += [f"{kind}{end}" for kind in CHANGES for end in ("", "_se")]


@dataclass(frozen=True)
class _Repriced:
    """An option's lives in a scenario that changes only money, as far as the verdict reads them."""

    samples: OptionSamples
    scenario: str

    @property
    def metrics(self) -> Mapping[str, Floats]:
        layers: list[Any] = [
            self.samples.by_life(f"metric in {self.scenario}"),
            self.samples.metrics,
        ]
        return ChainMap(*layers)

    def yearly_mean(self, quantity: str) -> Floats:
        if quantity != "cost_unserved":
            return self.samples.yearly_mean(quantity)
        return np.average(self.samples.of_each(quantity, self.scenario), 0, self.samples.sizes)

    def mean_total(self, part: Component, quantity: str) -> float:
        return self.samples.mean_total(part, quantity)


def analyse_scenarios(
    runner: Runner, samples: Mapping[str, OptionSamples], seed: int
) -> tuple[pd.DataFrame, dict[str, Verdict]]:
    """A row for each metric, risk and target, and each scenario's verdict.

    `change` is against the same lives of the study.
    """
    study, all_lives, rows = runner.study, next(iter(samples.values())).count, []
    few = min(all_lives, SCRAMBLED_LIVES if study.sampler.is_scrambled else _LIVES_DISPATCHED)
    dispatched, verdicts = _dispatched(runner, few, seed), {}
    first = {option: option_samples.covering(few) for option, option_samples in samples.items()}
    for name, scenario in study.scenarios.items():
        repriced = {option: _Repriced(samples[option], name) for option in samples}
        verdicts[name] = judge(scenario, dispatched.get(name) or repriced)
        for option, base_case in simulate_base_case(scenario).metrics.items():
            if name in dispatched:
                before = {n: values[:few] for n, values in figures_of(study, first, option).items()}
                kinds = changed_by(before, figures_of(scenario, dispatched[name], option)).values()
                means, changes = (
                    {n: mean_of(values, study.sampler) for n, values in kind.items()}
                    for kind in kinds
                )
            else:  # each batch was priced again as it was run
                means, changes = (samples[option].means(kind, name) for kind in CHANGES)
            lives = few if name in dispatched else all_lives
            for figure, mean in means.items():
                numbers = base_case.get(figure, np.nan), *astuple(mean), *astuple(changes[figure])
                if figure not in WITHOUT_ROWS:
                    rows.append((name, option, figure, lives, *numbers))
    return pd.DataFrame(rows, columns=_COLUMNS), verdicts


def _dispatched(runner: Runner, lives: int, seed: int) -> dict[str, dict[str, OptionSamples]]:
    """By scenario and option, the lives of those scenarios that change the physics."""
    study = runner.study
    names = [
        name
        for name, scenario in study.scenarios.items()
        if not has_same_physics(scenario, study, scenario.changed)
    ]
    works: dict[str, Work] = {
        f"scenario-{number}-{lives}": partial(_tally_scenario, name, seed, lives)
        for number, name in enumerate(names)
    }
    return {
        name: {option: OptionSamples(option, [batch], [lives]) for option in study.options}
        for name, batch in zip(names, runner.run("scenarios", works) if works else (), strict=True)
    }


def _tally_scenario(
    name: str, seed: int, lives: int, study: Study, jobs: int, on_progress: OnProgress | None
) -> Arrays:
    return tally(seed, range(lives), study.scenarios[name], jobs, on_progress)
