"""Ledgers that were dispatched before, known by all that a dispatch reads."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcrisk.arrays import Values
from mcrisk.engine.dispatching import dispatch_values
from mcrisk.engine.outcomes import Outcome, price_options
from mcrisk.engine.plans import paths_dispatched
from mcrisk.engine.threads import cores
from mcrisk.ledger import Ledger
from mcrisk.progress import OnProgress
from mcrisk.sampling.draws import Draws
from mcrisk.sampling.events import values_in
from mcrisk.study.model import Study
from mcrisk.study.option import Option
from mcrisk.study.schema import value_at


@dataclass(frozen=True)
class _Inputs:
    """What is the same in every life, and the columns that have a row for each."""

    shared: list[Any]
    columns: list[NDArray[Any]]

    def lives_in_common(self, other: "_Inputs") -> int:
        lives = min(len(self.columns[0]), len(other.columns[0]))
        is_same = self.shared == other.shared and all(
            np.array_equal(_unpadded(mine[:lives]), _unpadded(theirs[:lives]), equal_nan=True)
            for mine, theirs in zip(self.columns, other.columns, strict=True)
        )
        return lives if is_same else 0


class LedgerCache:
    """Evaluates variants of one study. It dispatches only the options and lives that are new.

    Of each option it keeps `most` ledgers: the latest, and those with the most lives.
    """

    def __init__(self, jobs: int | None, most: int = 1) -> None:
        self._jobs, self._most = cores(jobs), most
        self._kept: dict[str, list[tuple[_Inputs, Ledger]]] = defaultdict(list)

    def evaluate(
        self, study: Study, draws: Draws, on_progress: OnProgress | None = None
    ) -> dict[str, Outcome]:
        """The rules of `auto` options must have been chosen."""
        values = {name: values_in(study, name, draws) for name in study.options}
        inputs = {n: _inputs_of(study, study.options[n], values[n], draws) for n in values}
        known = {name: self._known(name, inputs[name]) for name in values}
        others = {n: [one for one in self._kept[n] if one is not known[n]] for n in values}
        ledgers = {name: kept[1] for name, kept in known.items() if kept}
        done = {name: ledgers[name].lives if name in ledgers else 0 for name in values}
        for first in {count for count in done.values() if count < draws.lives}:
            rest = {
                name: {path: column[first:] for path, column in values[name].items()}
                for name in values
                if done[name] == first
            }
            later = draws.take(slice(first, None))
            for name, new in dispatch_values(
                study, later, rest, self._jobs, True, on_progress
            ).items():
                rows = np.arange(draws.lives)
                ledgers[name] = Ledger.gather([ledgers[name], new], rows) if first else new
                known[name] = inputs[name], ledgers[name]
        for name, kept in known.items():
            longest_first = sorted(others[name], key=lambda one: -one[1].lives)
            self._kept[name] = [*filter(None, [kept]), *longest_first][: self._most]
            if ledgers[name].lives > draws.lives:
                ledgers[name] = Ledger.gather([ledgers[name]], np.arange(draws.lives))
        return price_options(study, draws, {name: ledgers[name] for name in values}, self._jobs)

    def _known(self, name: str, inputs: _Inputs) -> tuple[_Inputs, Ledger] | None:
        return next((kept for kept in self._kept[name] if inputs.lives_in_common(kept[0])), None)


def _unpadded(rows: NDArray[Any]) -> NDArray[Any]:
    """The hours of an event are padded with infinity, to the most that any life of a batch has."""
    return rows[:, ~np.isinf(rows).all(axis=0)] if rows.ndim > 1 else rows


def _inputs_of(study: Study, option: Option, values: Values, draws: Draws) -> _Inputs:
    paths = paths_dispatched(option, values)
    by_life = [path for path in paths if values[path].strides[0]]
    settings = [
        value_at(option.plant, path)
        for path, key in study.schema.keys.items()
        if option.builds(path) and (role := key.fact("role")) not in ("money", "analysis")
        if path not in values or role == "reading"
    ]
    numbers = np.array([values[path][0] for path in paths if not values[path].strides[0]])
    kinds = [(kind.name, kind.left_out) for kind in study.kinds]
    failures = draws.failures if option.breakable and draws.failures is not None else np.empty(0)
    return _Inputs(
        [paths, by_life, numbers.tobytes(), settings, kinds, list(option.components)],
        [draws.wind_years, failures, *(values[path] for path in by_life)],
    )
