"""One or more files as one series."""

import glob
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mcrisk.arrays import Floats
from mcrisk.errors import InputError, Problems, located
from mcrisk.series.reading.faults import HOURS_WITH_A_SUMMER, doubts_of_output, without_stuck
from mcrisk.series.reading.formats.containers import Origin
from mcrisk.series.reading.one_file import read_one
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.price_units import currency_of, doubts_of_price
from mcrisk.series.reading.reading import ASSUMED_UNITS, Reading
from mcrisk.series.reading.steps import step_warnings
from mcrisk.series.reading.time.hourly import refuse_if_too_long
from mcrisk.series.reading.time.typical import TYPICAL_YEAR_WARNING
from mcrisk.series.reading.time.undated import leap_days_among
from mcrisk.series.reading.vocabulary import plain
from mcrisk.timebase import HOURS_PER_YEAR


def files_named(name: str) -> list[Path]:
    """The file, or if the name has a * and there is no such file, those that match it in order."""
    path = Path(name)
    if "*" not in path.name or path.exists():
        return [path]
    matches = path.parent.glob("*".join(map(glob.escape, path.name.split("*"))))
    if files := sorted(match for match in matches if match.is_file()):
        return files
    raise InputError(f"{name}: no file matches it. Check the name and its folder.")


def name_of(origin: Origin) -> str:
    return str(origin) if isinstance(origin, Path) else f"the pandas {type(origin).__name__}"


def read_series(origins: Sequence[Origin], options: ReadOptions) -> Reading:
    parts, doubts = [], []
    with Problems() as problems:
        for origin in origins:
            with problems.noted(), located(name_of(origin)):
                parts.append(read_one(origin, options))
                # A year in the wrong unit would hide behind the best hour of the other years.
                if len(origins) > 1 and parts[-1].hours >= HOURS_WITH_A_SUMMER:
                    doubts += [
                        f"{Path(name_of(origin)).name}: {d}" for d in _doubts(parts[-1], options)
                    ]
    with located(", ".join(map(name_of, origins))):
        whole = parts[0] if len(parts) == 1 else _joined(parts, options)
        repairs = [*whole.repairs, *(_doubts(whole, options) or doubts)]
        whole = replace(whole, values=without_stuck(whole.values, options, repairs))
    if whole.is_typical:
        repairs.append(TYPICAL_YEAR_WARNING)
    return replace(whole, repairs=(*repairs, *step_warnings(whole)))


def _doubts(reading: Reading, options: ReadOptions) -> list[str]:
    if options.kind == "price":
        return doubts_of_price(reading, options)
    return doubts_of_output(reading, options) if options.kind == "solar" else []


def _joined(parts: list[Reading], options: ReadOptions) -> Reading:
    kinds: dict[str, set[Any]] = {
        "heights": {part.height_m for part in parts} - {None},
        "a stated unit and none": {
            part.unit is None for part in parts if part.unit != ASSUMED_UNITS.get(options.kind)
        },
        "a stated rating and none": {part.file_kw is None for part in parts if part.file_kw != 1},
        "currencies": {currency_of(part.unit) for part in parts if part.currency and part.unit},
        "times and none": {part.first_hour is None for part in parts},
        "stations or cells": {tuple(map(plain, part.place)) for part in parts if part.place},
    }
    for what, distinct in kinds.items():
        if len(distinct) > 1:
            raise InputError(f"these files differ: they mix {what}. Give the files of one record.")
    repairs = [repair for part in parts for repair in part.repairs]
    if len({part.zone is None for part in parts}) > 1:
        repairs.append("Only some of the files state a time zone; the others were taken as UTC.")

    starts = [part.first_hour for part in parts if part.first_hour is not None]
    if starts:
        values = _overlaid(parts, starts)
    elif any(leap_days_among(len(part.values)) is None for part in parts):
        raise InputError(
            f"with no times, each file must hold whole years of {HOURS_PER_YEAR:,} hours, with or "
            "without leap days. Paste them into one file, in their order."
        )
    else:
        values = np.concatenate([part.values for part in parts])
        refuse_if_too_long(len(values))
    sheared = [(part.shear, part.hours) for part in parts if part.shear]
    exponent = sum(shear[1] * hours for shear, hours in sheared) / (sum(h for _, h in sheared) or 1)
    return replace(
        parts[0],
        values=values,
        first_hour=min(starts, default=None),
        file_hours=() if starts else tuple(len(part.values) for part in parts),
        zone=next((part.zone for part in parts if part.zone), None),
        is_typical=all(part.is_typical for part in parts),
        known_step=next((part.known_step for part in parts if part.known_step), None),
        height_m=next((part.height_m for part in parts if part.height_m), None),
        shear=(sheared[0][0][0], exponent) if sheared else None,
        facts=(
            f"Joined {len(parts)} files.",
            *dict.fromkeys(f for part in parts for f in part.facts),
        ),
        repairs=tuple(repairs),
    )


def _overlaid(parts: list[Reading], starts: list[int]) -> Floats:
    first = min(starts)
    length = (
        max(start + len(part.values) for start, part in zip(starts, parts, strict=True)) - first
    )
    refuse_if_too_long(length)
    values = np.full(length, np.nan)
    for start, part in zip(starts, parts, strict=True):
        earlier = values[start - first : start - first + len(part.values)]
        differ = np.abs(earlier - part.values) > 1e-6 * (1 + np.abs(part.values))
        differ[[0, -1]] &= part.step_minutes >= 60  # two files may each hold part of an hour
        if differ.any():
            raise InputError(
                f"these files give different values for {part.time_of(int(differ.argmax()))}. "
                "Give the files of one record, or remove the overlap."
            )
        np.copyto(earlier, part.values, where=np.isnan(earlier))
    return values
