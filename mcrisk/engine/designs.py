"""Many designs of one option on the same lives, in one dispatch."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from mcrisk.arrays import Floats, Ints
from mcrisk.components.base import AUTO, IS_CYCLED
from mcrisk.engine.evaluate import dispatch_draws
from mcrisk.engine.outcomes import Outcome, price_options
from mcrisk.engine.pilot import best_rules
from mcrisk.ledger import Ledger
from mcrisk.sampling.draws import Draws
from mcrisk.study.model import Study

_MOST_LIFE_YEARS_AT_ONCE = 500_000  # for the sake of memory


class DesignEvaluator:
    """One set of lives, on which the baseline is dispatched once, and no other option at all.

    In `study`, the option must build every component that any design does.
    """

    def __init__(self, study: Study, option: str, draws: Draws, jobs: int | None) -> None:
        self._study, self._option, self._draws, self._jobs = study, option, draws, jobs
        baseline = [] if study.baseline is None else [study.baseline]
        self._rules: dict[tuple[float, ...], dict[str, float]] = {}
        self._ledgers = dispatch_draws(study, draws, jobs, True, None, baseline) if baseline else {}

    def run(self, designs: Mapping[str, Floats], lives: Ints) -> Iterator[dict[str, Outcome]]:
        """Outcomes for some of `lives` at a time. `designs` gives each one's value by path.

        Rows hold every design in one life, then in the next: these meet the same weather, and so
        fill the kernel's lanes.
        """
        count, designs = len(next(iter(designs.values()))), {**designs, **self._rules_for(designs)}
        parts = -(-count * len(lives) * self._study.years // _MOST_LIFE_YEARS_AT_ONCE)
        for part in np.array_split(lives, min(parts, len(lives))):
            columns = {path: np.tile(values, len(part)) for path, values in designs.items()}
            option = self._study.options[self._option]
            base = {**option.base, IS_CYCLED: np.nan_to_num(option.base[IS_CYCLED])}
            option = replace(option, base=base, by_life=columns)
            study = replace(self._study, options={**self._study.options, self._option: option})
            rows = part.repeat(count)
            draws = self._draws.take(rows)
            ledgers = dispatch_draws(study, draws, self._jobs, True, None, [self._option])
            ledgers |= {
                name: Ledger.gather([ledger], rows) for name, ledger in self._ledgers.items()
            }
            yield price_options(study, draws, ledgers, self._jobs)

    def _rules_for(self, designs: Mapping[str, Floats]) -> dict[str, Floats]:
        """Under `auto`, each design is run by the rule that suits it."""
        option = self._study.options[self._option]
        if option.plant.dispatch.strategy != AUTO:
            return {}
        rows = list(zip(*(values.tolist() for values in designs.values()), strict=True))
        if new := [row for row in dict.fromkeys(rows) if row not in self._rules]:
            untried = dict(zip(designs, np.transpose(new), strict=True))
            rules = best_rules(self._study, option, untried, self._jobs, option.given_rule)
            for number, row in enumerate(new):
                self._rules[row] = {path: values[number] for path, values in rules.items()}
        return {p: np.array([self._rules[row][p] for row in rows]) for p in self._rules[rows[0]]}
