"""Stress tests of the weather: its calm spells, and its months against those of the load."""

from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from mcrisk.arrays import Floats, runs_of
from mcrisk.components.gathered import wind_energy
from mcrisk.engine.evaluate import trace_life
from mcrisk.engine.pilot import with_chosen_rules
from mcrisk.errors import InputError
from mcrisk.sampling.draws import base_draws
from mcrisk.series.cycles import monthly_means
from mcrisk.series.weather_years import OutputYears, WindYears
from mcrisk.study.model import Study
from mcrisk.study.option import Option
from mcrisk.timebase import HOURS_PER_YEAR, hours_in_months


def calm_spells(study: Study) -> pd.DataFrame:
    """Every unbroken spell below `weather.calm_ms`, at the record's height; the longest first."""
    wind = _wind_of(study)
    starts, ends = runs_of(
        wind.speed_ms.ravel() * study.weather.speed_scale < study.weather.calm_ms
    ).T
    row, hour = np.divmod(starts, HOURS_PER_YEAR)
    month = np.searchsorted(_month_starts(study), hour, side="right") - 1
    spells = pd.DataFrame(dict(zip(("year", "month"), _dated(study, row, month), strict=True)))
    return spells.assign(hours=ends - starts).sort_values(
        "hours", ascending=False, kind="stable", ignore_index=True
    )


def month_pairings(study: Study) -> pd.DataFrame:
    """Each option in the calmest month under its heaviest load, and the reverse.

    The plant is new and at its base values, and the shorter of the two months sets the length.
    """
    wind, rows = _wind_of(study), []
    wind_means = monthly_means(wind.speed_ms, study.start_month).ravel()
    of_kinds = [kind.total_of(key) for kind in study.kinds for key in kind.in_pairings]
    summed = ("load_kwh", "wind_kwh", "curtailed_kwh", *of_kinds, "unserved_kwh")
    has_other_sources = any(map(_other_sources, study.options.values()))
    for option in map(_fully_built, with_chosen_rules(study).options.values()):
        load_kw = option.grown_load_kw(study.years)
        load_means = monthly_means(load_kw, study.start_month).ravel()
        for pairing, of_wind, of_load in (
            ("worst", wind_means.argmin(), load_means.argmax()),
            ("best", wind_means.argmax(), load_means.argmin()),
        ):
            hours = min(
                hours_in_months(study.start_month, 12)[at % 12] for at in (of_wind, of_load)
            )
            traced = _trace_from(study, option, int(of_wind), load_kw, int(of_load))
            wind_year, wind_month = _dated(study, *divmod(of_wind, 12))
            when = {
                "wind_year": wind_year,
                "wind_month": wind_month,
                "load_year": of_load // 12 + 1,
                "load_month": (of_load + study.start_month - 1) % 12 + 1,
            }
            traced["wind_kwh"] = wind_energy(study.kinds, traced)
            sums = {name: float(traced[name][:hours].sum()) for name in summed}
            if has_other_sources:
                columns = (f"components.{name}.kwh" for name in _other_sources(option))
                sums["other_sources_kwh"] = float(sum(traced[one][:hours].sum() for one in columns))
            rows.append({"pairing": pairing, "option": option.name, **when, "hours": hours, **sums})
    return pd.DataFrame(rows)


def _other_sources(option: Option) -> list[str]:
    return [part.name for part in option.of_role("source") if not part.kind.needs_wind]


def _trace_from(
    study: Study, option: Option, month: int, load_kw: Floats, load_month: int
) -> dict[str, Floats]:
    """A study of one year that begins with this month of the pool."""
    wind = _wind_of(study)
    speed_ms = _from_month(study, wind.speed_ms, month)
    pool = replace(wind, years=1, calendar_years=None, make=lambda: speed_ms)

    def one_year(path: str, years: OutputYears) -> OutputYears:
        if path in option.series:
            hourly = _from_month(study, years.make()[years.rows_beside(wind)], month)
        else:  # a cycle goes with the load
            hourly = _from_month(study, years.make(), load_month)
        return replace(years, years=1, calendar_years=None, make=partial(np.asarray, hourly))

    components = {
        name: replace(part, data=one_year(part.prefix, part.data))
        for name, part in option.components.items()
        if part.prefix in option.series
    }
    paired = replace(
        option,
        load=replace(option.load, make=lambda _shaping: _from_month(study, load_kw, load_month)),
        components={**option.components, **components},
        table_series={path: one_year(path, years) for path, years in option.table_series.items()},
    )
    trial = replace(study, years=1, wind=pool, pool=pool, options={option.name: paired})
    return trace_life(trial, option.name, base_draws(trial), life=0)


def _fully_built(option: Option) -> Option:
    """As it stands once the last of its planned components has come, with no events."""
    planned = [part for part in option.components.values() if part.keys.from_event is None]
    year = max((part.keys.from_year for part in planned), default=1)
    parts = {part.name: part for part in planned if (part.keys.until_year or year) >= year}
    base = {**option.base, **{part.path("from_year"): 1.0 for part in planned}}
    plant = option.plant.model_copy(update={"events": {}})
    return replace(option, plant=plant, base=base, components=parts)


def _from_month(study: Study, years: Floats, month: int | np.intp) -> Floats:
    start = month // 12 * HOURS_PER_YEAR + _month_starts(study)[month % 12]
    return np.take(years, start + np.arange(HOURS_PER_YEAR), mode="wrap")[None]


def _month_starts(study: Study) -> list[int]:
    return list(accumulate(hours_in_months(study.start_month, 11), initial=0))


def _dated(study: Study, row: Any, month: Any) -> tuple[Any, Any]:
    """The calendar year and month. Years with no dates count from 1."""
    dates = _wind_of(study).calendar_years
    later, calendar_month = divmod(month + study.start_month - 1, 12)
    return np.take(dates, row) + later if dates else row + 1, calendar_month + 1


def _wind_of(study: Study) -> WindYears:
    if study.wind is None:
        raise InputError(f"{study.file}: no option runs on wind, so none was read.")
    return study.wind
