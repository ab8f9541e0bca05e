"""A study apart from the process that loaded it: to send to a worker, or to save with results."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from mcrisk.errors import InputError
from mcrisk.series.curves import PowerCurve
from mcrisk.study.correlation import Correlated
from mcrisk.study.distributions import DISTRIBUTIONS
from mcrisk.study.layers import Layers
from mcrisk.study.model import Option, Study
from mcrisk.study.paths import Target
from mcrisk.study.schema import Plant
from mcrisk.study.series_tables import Weather
from mcrisk.study.sources import LoadYears
from mcrisk.study.targets import Goal
from mcrisk.study.uncertain import Uncertain
from mcrisk.study.weather_years import SolarYears, WeatherYears, WindYears


def _not_kept(*_: object) -> NoReturn:
    raise InputError(
        "the study in saved results has no hourly series, and cannot be run. Load its file."
    )


_OF_LOADING: dict[str, Any] = {
    "vary": _not_kept,
    "layers": Layers(),
    "working_folder": Path(),
    "sizing": None,
}

# What a `Codec` needs for a study. The hashes of its input files stand for its hourly series.
STUDY_KINDS = (
    *(Study, Option, Plant, Weather, PowerCurve, Goal, Uncertain, Target, Correlated),
    *(WeatherYears, WindYears, SolarYears, LoadYears, *DISTRIBUTIONS.values()),
)
STUDY_LEFT_OUT: dict[type, dict[str, Any]] = {
    Study: _OF_LOADING,
    WindYears: {"make": _not_kept},
    SolarYears: {"make": _not_kept},
    LoadYears: {"make": _not_kept},
}


def portable(study: Study) -> Study:
    """The study with its wind made, and without the readings that only `vary` needs."""

    def of(own: Study) -> Study:
        # Scenarios that share their wind hold the same array, which is then pickled once.
        wind = own.wind and replace(own.wind, make=partial(np.asarray, own.wind.speed_ms))
        scenarios = {name: of(scenario) for name, scenario in own.scenarios.items()}
        return replace(own, wind=wind, pool=wind or own.pool, scenarios=scenarios, **_OF_LOADING)

    return of(study)
