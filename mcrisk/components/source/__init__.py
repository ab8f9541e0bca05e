"""Any source whose hourly output is read from a file, such as waves or a stream."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

from mcrisk.components.base import Kind, Quantity
from mcrisk.components.component import Component
from mcrisk.components.equipment import Ageing, Breakable, RatedInKw
from mcrisk.keys import key, reading
from mcrisk.metrics import Metric
from mcrisk.series.file_keys import SeriesFile
from mcrisk.series.weather_years import OutputYears

if TYPE_CHECKING:
    from mcrisk.study.model import Study
    from mcrisk.study.option import Option
    from mcrisk.study.sources import Sources


class SourceKeys(SeriesFile, RatedInKw, Breakable, Ageing):
    """Any hourly output from a `file`, such as that of waves or a stream."""

    kind = "solar"  # it is read as a solar plant's output is
    has_nights: ClassVar[bool] = False

    power_kw: float = key(0.0, "kW", "Rating", ge=0)
    file_kw: float | None = reading(
        None, "kW", "The rating that the file's output is for", unset="the file's own, else 1", gt=0
    )


class Source(Kind):
    name, role, table = "source", "source", SourceKeys
    label, one = "source", "a source"
    driven_by = "Its output"  # as the subject of a sentence
    quantities = {"kwh": Quantity("Energy of other sources at the bus", "kWh", "source_kwh")}
    metrics = {"source_kwh": Metric("Other sources", "kWh", "high", "At the bus, used or not")}

    def problems(self, option: Option) -> Iterator[str]:
        for source in option.of_kind(self.name):
            if source.keys.file is None:
                yield (
                    f"{source.path('file')}: is required with {self.one}. Name a file of the "
                    "hourly output."
                )

    def read(self, source: Component, option: Option, sources: Sources) -> OutputYears | None:
        if not source.keys.file:
            return None
        return sources.output(source.keys, source.prefix, option.plant.start_month)

    def notices(self, study: Study) -> Iterator[str]:
        for _, source in study.of_kind(self.name) if study.pool else ():
            if source.data and (notice := source.data.pairing_notice(study.pool, self.driven_by)):
                yield f"{source.path('file')}: {notice}"
