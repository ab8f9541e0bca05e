"""The random lives of a run, as its batches hold them. A column is read when it is asked for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcrisk.analyses.risk.tally import WIND_YEARS, tally
from mcrisk.arrays import Floats, Ints, joined
from mcrisk.components.component import Component
from mcrisk.engine.runner import Runner
from mcrisk.engine.spool import Arrays, Key
from mcrisk.stats.estimates import Estimate
from mcrisk.stats.pooling import pooled_mean, pooled_statistics


@dataclass(frozen=True)
class OptionSamples:
    """One option's lives. `batches` are those of `tally`, with `sizes` lives in each.

    Its `keys`, if given, spare a search through those of all options.
    """

    option: str
    batches: Sequence[Arrays]
    sizes: Sequence[int]
    keys: Sequence[Key] = ()

    @property
    def count(self) -> int:
        return sum(self.sizes)

    @property
    def metrics(self) -> Mapping[str, Floats]:
        return self.by_life("metric")

    @property
    def inputs(self) -> Mapping[str, Floats]:
        """As `Study.inputs_used`."""
        return self.by_life("input")

    @property
    def years_run(self) -> Floats:
        return self.by_life("span")["years"]

    @property
    def wind_years(self) -> Ints:
        return joined([batch[WIND_YEARS] for batch in self.batches], self.sizes)

    @property
    def lost_hours(self) -> Ints:
        """By month and hour of the day, summed over all lives."""
        return np.asarray(sum(self.of_each("lost_hours")))

    def by_life(self, kind: str) -> Mapping[str, NDArray[Any]]:
        return _Columns(self, kind)

    def means(self, *key: str) -> dict[str, Estimate]:
        labels = self.batches[0][self.option, *key, "labels"].tolist()
        by_label = np.stack(self.of_each(*key, "moments"), axis=1)
        return dict(zip(labels, map(pooled_mean, by_label), strict=True))

    def yearly_statistics(self, quantity: str) -> Floats:
        return pooled_statistics(self.of_each("yearly", quantity), self.sizes)

    def yearly_mean(self, quantity: str) -> Floats:
        return np.asarray(self.yearly_statistics(quantity)[0])

    def mean_total(self, part: Component, quantity: str) -> float:
        row = (
            self.batches[0][self.option, "component", part.name, "labels"].tolist().index(quantity)
        )
        moments = self.of_each("component", part.name, "moments")
        return pooled_mean(np.array([of_batch[row] for of_batch in moments])).value

    def component_statistics(self, name: str) -> dict[str, Floats]:
        """By quantity, the mean and the percentiles of a component's totals."""
        quantities = self.batches[0][self.option, "component", name, "labels"].tolist()
        statistics = pooled_statistics(self.of_each("component", name, "digest"), self.sizes)
        return dict(zip(quantities, statistics.T, strict=True))

    def labels(self, kind: str) -> list[str]:
        keys = self.keys or (key for key in self.batches[0] if key[0] == self.option)
        return [key[2] for key in keys if key[2:] and key[1] == kind]

    def of_each(self, *key: str) -> list[NDArray[Any]]:
        whole: Key = (self.option, *key)
        return [batch[whole] for batch in self.batches]

    def covering(self, lives: int) -> "OptionSamples":
        """The first batches, as many as hold the first `lives`."""
        count = 1 + int(np.searchsorted(np.cumsum(self.sizes), lives))
        return replace(self, batches=self.batches[:count], sizes=self.sizes[:count])

    def by_batch(self) -> Iterator["OptionSamples"]:
        for batch, size in zip(self.batches, self.sizes, strict=True):
            yield replace(self, batches=[batch], sizes=[size])


class _Columns(Mapping[str, NDArray[Any]]):
    def __init__(self, samples: OptionSamples, kind: str) -> None:
        self._samples, self._kind = samples, kind

    def __getitem__(self, label: str) -> NDArray[Any]:
        return joined(self._samples.of_each(self._kind, label), self._samples.sizes)

    def __contains__(self, label: object) -> bool:
        return (self._samples.option, self._kind, label) in self._samples.batches[0]

    def __iter__(self) -> Iterator[str]:
        return iter(self._samples.labels(self._kind))

    def __len__(self) -> int:
        return len(self._samples.labels(self._kind))


def run_samples(runner: Runner, lives: int, seed: int) -> dict[str, OptionSamples]:
    """The first `lives` of each option. Full batches that the runner has run are not run again."""
    batches = runner.run_spans("risk", "risk", partial(tally, seed), range(lives))
    sizes = [len(span) for span in runner.spans(range(lives))]
    keys: dict[str, list[Key]] = {}
    for key in batches[0]:
        keys.setdefault(key[0], []).append(key)
    return {name: OptionSamples(name, batches, sizes, keys[name]) for name in runner.study.options}
