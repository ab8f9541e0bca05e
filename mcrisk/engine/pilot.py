"""`strategy = "auto"`: trying operating rules on pilot lives, and keeping the best.

A rule is a few numbers, so all that are tried share one dispatch, as designs do.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mcrisk.arrays import NOISE_SHARE, Floats
from mcrisk.components.base import IS_CYCLED
from mcrisk.components.component import PlantValues
from mcrisk.engine.dispatching import dispatch_values
from mcrisk.engine.plans import moves_only_money
from mcrisk.engine.threads import cores
from mcrisk.finance.costs import price_ledger
from mcrisk.finance.lines import cost_lines_in
from mcrisk.sampling.draws import Draws, draws_at
from mcrisk.sampling.events import values_in
from mcrisk.sampling.streams import uniforms
from mcrisk.study.model import Study
from mcrisk.study.option import Option

_PILOT_YEARS, _FEWEST_LIVES, _MOST_LIVES = 160, 4, 32
_PILOT_STREAM = -1  # no run's lives come from it
_MOST_LIFE_YEARS_AT_ONCE = 400_000
_LEAST_GAIN_OF_SLOW_RULE = 0.001  # of the cost


class _Rule(NamedTuple):
    """`storage` and `stores` are the hold-backs of each. A set point of NaN is full."""

    is_cycled: float = 0.0
    set_point: float = np.nan
    refill: float = 0.0
    storage: float = 0.0
    stores: float = 0.0
    margin: float = 0.0
    room: float = 0.0
    store_refill: float = 0.0
    fill_ratio: float = 0.0


# These take the most general form of the hour.
_SLOW = [_Rule._fields.index(name) for name in ("margin", "room", "store_refill", "fill_ratio")]
_FIRST_ROUND = [
    _Rule(),
    _Rule(stores=0.1),
    _Rule(stores=0.5),
    _Rule(storage=0.15, stores=0.1),
    _Rule(refill=1, storage=0.15),
    _Rule(refill=1, storage=0.45, stores=0.1),
    _Rule(refill=1, storage=1, stores=0.5),
    _Rule(is_cycled=1),
    _Rule(is_cycled=1, set_point=0.5),
    _Rule(fill_ratio=1),
    _Rule(stores=0.02, fill_ratio=3),
    _Rule(refill=1, margin=1),
    _Rule(refill=1, margin=3, room=0.5),
    _Rule(refill=1, stores=0.1, margin=2, room=1, fill_ratio=1),
    _Rule(refill=1, stores=0.3, margin=2, store_refill=0.5),
    _Rule(refill=1, storage=1, stores=0.9, store_refill=0.9),
]
# Each later round moves one number of the winner so many rungs up or down its ladder.
_RUNGS_BY_ROUND = (2, 2, 1, 1)
_LADDERS = {
    "refill": (0, 1),
    "storage": (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.45, 0.6, 0.8, 1),
    "stores": (0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 0.9, 1),
    "margin": (0, 0.5, 1, 1.5, 2, 3, 5),
    "room": (0, 0.5, 1, 2),
    "store_refill": (0, 0.3, 0.5, 0.7, 0.9),
    "fill_ratio": (0, 0.25, 0.5, 1, 1.5, 2, 3, 5),
}


def with_chosen_rules(
    study: Study, jobs: int | None = None, only: Collection[str] | None = None
) -> Study:
    """With the rule of each `auto` option, or of `only` some, among its base values."""
    chosen = {
        name: _with_chosen_rule(study, option, jobs)
        for name, option in study.options.items()
        if np.isnan(option.base[IS_CYCLED]) and (only is None or name in only)
    }
    return replace(study, options={**study.options, **chosen}) if chosen else study


def with_all_rules_chosen(study: Study, jobs: int | None) -> Study:
    """Those of its scenarios too."""
    scenarios = {name: with_chosen_rules(one, jobs) for name, one in study.scenarios.items()}
    return replace(with_chosen_rules(study, jobs), scenarios=scenarios)


def _with_chosen_rule(study: Study, option: Option, jobs: int | None) -> Option:
    # Kept as a cached property is, so that a changed copy of the option chooses anew.
    if "chosen" not in vars(option):
        rule = best_rules(study, option, {}, jobs, option.given_rule)
        vars(option)["chosen"] = under_rule(option, rule)
    chosen: Option = vars(option)["chosen"]
    return chosen


def under_rule(option: Option, rule: Mapping[str, Floats]) -> Option:
    """With the rule of one design, as `best_rules` gives it, among its base values."""
    return replace(option, base={**option.base, **{p: float(v) for p, (v,) in rule.items()}})


def best_rules(
    study: Study,
    option: Option,
    designs: Mapping[str, Floats],
    jobs: int | None,
    kept: Collection[str] = (),
) -> dict[str, Floats]:
    """By path, the best rule's value for each design. The paths in `kept` are not changed.

    The first round is coarse, and the others try rules near the winner's.
    """
    count = len(next(iter(designs.values()), [None]))
    paths = {
        path: name for path, name in option.rule_paths.items() if path not in (*kept, *designs)
    }
    if not paths:
        return {IS_CYCLED: np.zeros(count)}
    pilot = _Pilot(study, option, designs, paths, cores(jobs))
    best = pilot.best(np.tile(np.array(_FIRST_ROUND), (count, 1, 1)))
    for rungs in _RUNGS_BY_ROUND:
        best = pilot.best(_near(best, rungs))
    chosen = {path: best[:, _Rule._fields.index(name)] for path, name in paths.items()}
    return {IS_CYCLED: np.zeros(count)} | chosen


def _near(rules: Floats, rungs: int) -> Floats:
    """Designs × rules × fields, with each design's own rule first."""
    near = [rules]
    for name, ladder in _LADDERS.items():
        field = _Rule._fields.index(name)
        for move in (-rungs, rungs):
            near.append(rules.copy())
            rung = np.searchsorted(ladder, rules[:, field]) + move
            near[-1][:, field] = np.take(ladder, rung, mode="clip")
    return np.stack(near, axis=1)


class _Pilot:
    """Lives of their own, in which all that is uncertain is drawn but money."""

    def __init__(
        self,
        study: Study,
        option: Option,
        designs: Mapping[str, Floats],
        paths: Mapping[str, str],
        jobs: int,
    ) -> None:
        self._study, self._option, self._designs = study, option, designs
        self._paths, self._jobs, self._draws = paths, jobs, _pilot_draws(study)
        self._known: dict[bytes, Floats] = {}
        self._is_all_chosen = paths == option.rule_paths

    def best(self, rules: Floats) -> Floats:
        """Of designs × rules × fields, each design's best. Of equals, the simplest."""
        designs, each, fields = rules.shape
        used = [_Rule._fields.index(field) for field in self._paths.values()]
        rules = np.where(np.isin(np.arange(fields), used), rules, _Rule())
        if self._is_all_chosen:  # a refill of nothing is then the same as none
            field = dict(zip(_Rule._fields, np.moveaxis(rules, 2, 0), strict=True))
            field["refill"] *= field["storage"] + field["margin"] > 0
            field["store_refill"] *= field["stores"] + field["margin"] > 0
        rows = np.column_stack(
            [np.arange(designs).repeat(each), rules.reshape(-1, fields)[:, used]]
        )
        keys = [row.tobytes() for row in rows]
        new = {key: row for key, row in zip(keys, rows, strict=True) if key not in self._known}
        if new:
            life_years = len(new) * self._draws.lives * self._study.years
            parts = np.array_split([*new.values()], -(-life_years // _MOST_LIFE_YEARS_AT_ONCE))
            scores = np.hstack([self._scores(part) for part in parts if len(part)])
            self._known |= zip(new, scores.T, strict=True)
        npc, unserved_kwh = np.transpose([self._known[key] for key in keys]).reshape(
            2, designs, each
        )
        npc += _LEAST_GAIN_OF_SLOW_RULE * np.abs(npc) * rules[..., _SLOW].any(axis=2)
        if not self._option.prices_lost_load:
            least_kwh = unserved_kwh.min(axis=1, keepdims=True)
            npc[unserved_kwh > least_kwh * (1 + NOISE_SHARE) + NOISE_SHARE] = np.inf
        least = npc.min(axis=1, keepdims=True)
        is_best = npc <= least + NOISE_SHARE * np.abs(least)
        numbers_set = np.where(is_best, (rules > 0).sum(axis=2), np.inf)
        return np.asarray(rules[np.arange(designs), numbers_set.argmin(axis=1)])

    def _scores(self, rows: Floats) -> Floats:
        """Mean cost and lost energy, for rows of a design's number and the values of the paths."""
        name, lives, design = self._option.name, self._draws.lives, rows[:, 0].astype(np.int64)
        columns = {IS_CYCLED: np.zeros(len(rows))}
        columns |= {path: values[design] for path, values in self._designs.items()}
        columns |= dict(zip(self._paths, rows[:, 1:].T, strict=True))
        option = replace(self._option, by_life={p: np.tile(c, lives) for p, c in columns.items()})
        study = replace(self._study, options={name: option})
        draws = self._draws.take(np.arange(lives).repeat(len(rows)))
        values = values_in(study, name, draws)
        ledger = dispatch_values(study, draws, {name: values}, self._jobs, True, None)[name]
        costs = price_ledger(PlantValues(option, values), ledger, cost_lines_in(study), {})
        by_life = costs.present_value(costs.net), ledger.total("unserved_kwh")
        return np.asarray(np.reshape(by_life, (2, lives, -1)).mean(axis=1))


def _pilot_draws(study: Study) -> Draws:
    lives = min(max(_PILOT_YEARS // study.years, _FEWEST_LIVES), _MOST_LIVES)
    numbers = {name: uniforms(0, name, lives, _PILOT_STREAM) for name in study.drawn}
    draws, keys = draws_at(study, numbers, lives), study.schema.keys
    physical = [
        item.name for item in study.uncertain if keys[item.target.path].fact("role") != "money"
    ]
    return replace(
        draws,
        inputs={name: draws.inputs[name] for name in physical},
        price_shocks={},
        events={n: one for n, one in draws.events.items() if not moves_only_money(study, n)},
    )
