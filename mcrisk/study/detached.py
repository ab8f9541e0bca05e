"""A study apart from the process that loaded it: to send to a worker, or to save with results.

Only this module takes a study apart for saving, and puts it together again. The saved layout is
that of `_StudyData`, in the paths of the study file. A field that is added to it needs a default.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from pydantic import BaseModel, Field

from mcrisk.components import KINDS
from mcrisk.components.component import Component
from mcrisk.errors import InputError
from mcrisk.keys import leaves_of
from mcrisk.series.curves import PowerCurve
from mcrisk.series.weather_years import OutputYears, WindYears
from mcrisk.study.layers import Layers
from mcrisk.study.model import Study
from mcrisk.study.option import Option
from mcrisk.study.paths import KeyPath
from mcrisk.study.plants import base_values
from mcrisk.study.schema import HOURLY_FILES, Schema, WholePlant, schema_of
from mcrisk.study.sources import LoadYears
from mcrisk.study.tables.correlation import Correlated
from mcrisk.study.tables.distributions import DISTRIBUTIONS
from mcrisk.study.tables.sizing import Limit, Sizing, Statistic, Variable
from mcrisk.study.tables.targets import Target
from mcrisk.study.tables.uncertain import Uncertain


def _not_kept(*_: object) -> NoReturn:
    raise InputError(
        "the study in saved results has no hourly series, and cannot be run. Load its file."
    )


_WITHOUT_LOADER: dict[str, Any] = {
    "vary": _not_kept,
    "layers": Layers(),
    "working_folder": Path(),
    "sizing": None,
}


class _LoadData(BaseModel):
    generated: bool
    source: str
    has_zone: bool | None = None


class _YearsData(_LoadData):
    years: int
    real_years: int
    calendar_years: tuple[int, ...] | None


class _WindData(_YearsData):
    height_m: float
    shear_exponent: float | None
    has_fitted_lulls: bool = False


class _CurveData(BaseModel):
    speed_ms: list[float]
    power_kw: list[float]
    cut_out_ms: float
    nameplate_kw: float | None = None
    stops_short: bool = False
    notices: tuple[str, ...] = ()


class _ComponentData(BaseModel):
    curve: _CurveData | None = None
    output: _YearsData | None = None


class _OptionData(BaseModel):
    given: dict[str, Any]
    base: dict[str, float | None]
    components: dict[str, _ComponentData]
    drawn: list[str]
    load: _LoadData
    replaced: list[str] = []
    waived_targets: list[str] = []
    table_series: dict[str, _YearsData] = {}


class _UncertainData(BaseModel):
    path: str
    option: str | None
    distribution: dict[str, Any]
    options: tuple[str, ...]


class _CorrelatedData(BaseModel):
    names: tuple[str, ...]
    ranks: list[tuple[str, str, float]]


class _TargetData(BaseModel):
    name: str | None = None
    metric: str
    at_most: float | None = None
    at_least: float | None = None
    of_baseline: bool = False
    probability: float | None = None


class _StudyData(BaseModel):
    """The hashes of its input files stand for its hourly series."""

    file: str
    name: str
    currency: str
    years: int
    start_month: int
    baseline: str | None
    kinds: list[str]
    named_components: dict[str, str]
    wind: _WindData | None
    pool: _YearsData | None
    options: dict[str, _OptionData] = Field(min_length=1)
    uncertain: list[_UncertainData]
    correlated: list[_CorrelatedData]
    targets: list[_TargetData]
    scenarios: dict[str, "_StudyData"]
    settings: dict[str, Any]
    input_hashes: dict[str, str]
    notices: tuple[str, ...]
    named_tables: list[str] = []


class _VariableData(BaseModel):
    name: str
    path: str
    low: float
    high: float
    step: float | None
    is_whole: bool


class _SizingData(BaseModel):
    option: str
    metric: str
    maximise: bool
    statistic: Statistic
    variables: list[_VariableData]
    limits: list[_TargetData]
    lives: int


def portable(study: Study) -> Study:
    """The study with its wind made, and without the readings that only `vary` needs."""

    def of(variant: Study) -> Study:
        # Scenarios that share their wind hold the same array, which is then pickled once.
        wind = variant.wind and replace(
            variant.wind, make=partial(np.asarray, variant.wind.speed_ms)
        )
        scenarios = {name: of(scenario) for name, scenario in variant.scenarios.items()}
        return replace(
            variant, wind=wind, pool=wind or variant.pool, scenarios=scenarios, **_WITHOUT_LOADER
        )

    return of(study)


def study_as_data(study: Study) -> dict[str, Any]:
    """Plain values that JSON can hold."""
    converted = {
        "file": study.file.as_posix(),
        "kinds": [kind.name for kind in study.kinds],
        "named_components": dict(study.schema.named),
        "named_tables": study.schema.named_tables,
        "options": {name: _option_as_data(option) for name, option in study.options.items()},
        "uncertain": [
            {
                "path": item.target.path,
                "option": item.target.option,
                "distribution": item.distribution.model_dump(exclude_unset=True),
                "options": item.options,
            }
            for item in study.uncertain
        ],
        "correlated": [
            {"names": group.names, "ranks": [(*pair, rank) for pair, rank in group.ranks.items()]}
            for group in study.correlated
        ],
        "scenarios": {name: study_as_data(scenario) for name, scenario in study.scenarios.items()},
    }
    return _dumped(_StudyData, _fields_of(study) | converted)


def study_from_data(data: Any) -> Study:
    """A study that can be read but not run. Keys that this version lacks are left out."""
    return _study_from(_StudyData.model_validate(data))


def unknown_keys(data: Mapping[str, Any]) -> list[str]:
    """The paths that a saved study gives, and that this version lacks."""
    given = {path for option in data["options"].values() for path in option["given"]}
    schema = _schema_from(data["named_components"], data.get("named_tables", ()))
    return sorted(path for path in given if not _is_known(path, schema))


def sizing_as_data(sizing: Sizing) -> dict[str, Any]:
    variables = [
        _fields_of(variable) | {"path": variable.target.path} for variable in sizing.variables
    ]
    return _dumped(_SizingData, _fields_of(sizing) | {"variables": variables})


def sizing_from_data(data: Any) -> Sizing:
    saved = _SizingData.model_validate(data)
    variables = tuple(
        Variable(target=KeyPath(item.path, saved.option), **item.model_dump(exclude={"path"}))
        for item in saved.variables
    )
    limits = tuple(Limit.model_construct(**dict(limit)) for limit in saved.limits)
    converted: dict[str, Any] = {"variables": variables, "limits": limits}
    return Sizing(**dict(saved) | converted)


def _option_as_data(option: Option) -> dict[str, Any]:
    given = dict(_by_path(option.plant.model_dump(exclude_unset=True, exclude={"components"})))
    for name, keys in option.plant.components.items():
        given.update(
            _by_path(keys.model_dump(exclude_unset=True), f"{option.schema.prefixes[name]}.")
        )
    return {
        "given": given,
        "base": {path: None if math.isnan(value) else value for path, value in option.base.items()},
        "components": {
            name: {
                "curve": part.data if isinstance(part.data, PowerCurve) else None,
                "output": part.data if isinstance(part.data, OutputYears) else None,
            }
            for name, part in option.components.items()
        },
        "load": option.load,
        "table_series": dict(option.table_series),
        **{key: sorted(getattr(option, key)) for key in ("drawn", "replaced", "waived_targets")},
    }


def _study_from(saved: _StudyData) -> Study:
    schema = _schema_from(saved.named_components, saved.named_tables)
    options = {name: _option_from(name, option, schema) for name, option in saved.options.items()}
    given = [path for option in saved.options.values() for path in (*option.given, *option.drawn)]
    wind = WindYears(**dict(saved.wind), make=_not_kept) if saved.wind else None
    converted: dict[str, Any] = {
        "file": Path(saved.file),
        "weather": next(iter(options.values())).plant.weather,
        "kinds": tuple(KINDS[name].for_study(given) for name in saved.kinds if name in KINDS),
        "wind": wind,
        "pool": wind or _output_from(saved.pool),
        "options": options,
        "uncertain": tuple(
            Uncertain(
                KeyPath(item.path, item.option),
                DISTRIBUTIONS[item.distribution["dist"]].model_validate(item.distribution),
                item.options,
            )
            for item in saved.uncertain
        ),
        "correlated": tuple(
            Correlated(group.names, {(first, second): rank for first, second, rank in group.ranks})
            for group in saved.correlated
        ),
        # Not validated as a study file is: the metric may be in the saved catalogue alone.
        "targets": tuple(Target.model_construct(**dict(target)) for target in saved.targets),
        "scenarios": {name: _study_from(scenario) for name, scenario in saved.scenarios.items()},
    }
    plain = {key: value for key, value in saved if not key.startswith("named_")}
    return Study(**plain | converted | _WITHOUT_LOADER)


def _option_from(name: str, saved: _OptionData, schema: Schema) -> Option:
    tables: dict[str, Any] = {}
    for path in (path for path in saved.given if _is_known(path, schema)):
        *above, key = path.split(".")
        table = tables
        for part in above:
            table = table.setdefault(part, {})
        table[key] = saved.given[path]
    named = tables.pop("components", {})
    keys = {
        part: kind.table.model_validate(named.get(part) or tables.pop(part, {}))
        for part, kind in schema.kinds.items()
    }
    plant = WholePlant.model_validate(tables | {"components": keys})
    base = {path: math.nan if value is None else value for path, value in saved.base.items()}
    return Option(
        name=name,
        plant=plant,
        schema=schema,
        # An earlier release lacked the keys added since, which take their defaults.
        base=base_values(plant, schema, saved.given) | base,
        components={
            part: Component(
                part,
                schema.kinds[part],
                keys[part],
                _curve_from(read.curve) or _output_from(read.output),
            )
            for part, read in saved.components.items()
            if part in schema.kinds
        },
        drawn=frozenset(saved.drawn),
        replaced=frozenset(saved.replaced),
        load=LoadYears(**dict(saved.load), make=_not_kept),
        waived_targets=frozenset(saved.waived_targets),
        table_series={
            path: OutputYears(**dict(years), make=_not_kept)
            for path, years in saved.table_series.items()
            if path in HOURLY_FILES
        },
    )


def _curve_from(saved: _CurveData | None) -> PowerCurve | None:
    if saved is None:
        return None
    points: dict[str, Any] = {
        key: np.array(getattr(saved, key)) for key in ("speed_ms", "power_kw")
    }
    return PowerCurve(**dict(saved) | points)


def _output_from(saved: _YearsData | None) -> OutputYears | None:
    return OutputYears(**dict(saved), make=_not_kept) if saved else None


def _schema_from(named: Mapping[str, str], named_tables: Iterable[str]) -> Schema:
    known = tuple((name, kind) for name, kind in named.items() if kind in KINDS)
    return schema_of(known, tuple(named_tables))


def _is_known(path: str, schema: Schema) -> bool:
    return path in schema.keys or path in schema.tables


def _by_path(table: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    """An empty table is kept, since giving one can switch something on."""
    return ((above + ".".join(parts), value) for parts, value in leaves_of(table))


def _fields_of(instance: Any) -> dict[str, Any]:
    return {field.name: getattr(instance, field.name) for field in fields(instance)}


def _dumped(layout: type[BaseModel], values: Mapping[str, Any]) -> dict[str, Any]:
    return layout.model_validate(values, from_attributes=True).model_dump()
