"""A download that can be stopped and taken up again, and never leaves half a file."""

import calendar
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Protocol

import numpy as np

from mcrisk.arguments import argument
from mcrisk.arrays import Floats
from mcrisk.errors import InputError, ServiceError
from mcrisk.folders import write_together
from mcrisk.outputs import Output
from mcrisk.timebase import HOURS_PER_DAY

_MOST_MISSING_HOURS = 6


@dataclass(frozen=True)
class WindYear:
    """`times` are hours in UTC, and `speeds_ms` is by height in metres."""

    times: np.typing.NDArray[np.datetime64]
    speeds_ms: dict[int, Floats]
    cell: tuple[float, float]


class Service(Protocol):
    name: str
    first_year: int
    credit: str
    terms: str

    def fetch_year(self, at: tuple[float, float], year: int, scratch: Path) -> WindYear: ...


def download(
    service: Service,
    at: tuple[float, float],
    years: range,
    out: Path,
    force: bool,
    tell: Callable[[str], None],
) -> None:
    """Finished years are kept in a folder beside `out` until all are there."""
    last_whole_year = date.today().year - 1
    if not years or years[0] < service.first_year or years[-1] > last_whole_year:
        raise InputError(
            f"{argument('years')}: must run upward, within {service.first_year}-{last_whole_year}."
        )
    if out.suffix.lower() not in (".csv", ".txt"):
        raise InputError(
            f"{argument('out')}: the file will be CSV, so end its name in .csv, not {out.suffix}."
        )
    output = Output(out.parent, None, [out.name], force=force)
    output.check()
    # The name holds the request, so that years of another place or service are never mixed in.
    kept = out.with_name(f"{out.name}.{service.name}_{at[0]:.4f}_{at[1]:.4f}.parts")
    tell(service.terms)
    tell(f"The site is at {at[0]:g} N, {at[1]:g} E.")
    site = at[0], at[1] - 360 if at[1] > 180 else at[1]  # both services count west as negative

    for year in years:
        if not (kept / f"{year}.csv").exists():
            tell(f"Fetching {year}...")
            try:
                wind = service.fetch_year(site, year, kept / "scratch")
                write_together(kept, {f"{year}.csv": _as_csv(wind, year, service)})
            except ServiceError as error:
                raise ServiceError(
                    f"{year}: {error} Finished years are kept: once that is past, run the same "
                    "command again."
                ) from None
    parts = [(kept / f"{year}.csv").read_text("utf-8").splitlines(keepends=True) for year in years]
    # Each part starts with the credit, the cell and the headings.
    if any(part[:3] != parts[0][:3] for part in parts):
        raise ServiceError(f"its years are not all from one cell. Remove {kept} and try again.")
    rows = (row for part in parts for row in part[3:])
    output.write({out.name: "".join((*parts[0][:3], *rows))})
    tell(parts[0][1].strip("# \n") + ".")
    shutil.rmtree(kept, ignore_errors=True)


def _as_csv(wind: WindYear, year: int, service: Service) -> str:
    hours = np.datetime64(f"{year}-01-01T00") + np.arange(
        (365 + calendar.isleap(year)) * HOURS_PER_DAY
    )
    if not np.array_equal(wind.times, hours):
        raise ServiceError(f"the service gave {len(wind.times):,} times, not the year's hours.")
    for speeds_ms in wind.speeds_ms.values():
        if len(speeds_ms) != len(hours) or np.isnan(speeds_ms).sum() > _MOST_MISSING_HOURS:
            raise ServiceError(
                "the service lacks wind for part of this year; it may not be out yet."
            )
    columns = [[f"{speed:.2f}" for speed in speeds.tolist()] for speeds in wind.speeds_ms.values()]
    lines = [
        f"# {service.credit}",
        f"# Grid cell at {wind.cell[0]:.4f} N and {wind.cell[1]:.4f} E",
        ",".join(["time", *(f"wind_speed_{height}m (m/s)" for height in wind.speeds_ms)]),
        *map(",".join, zip(np.char.add(hours.astype(str), ":00Z"), *columns, strict=True)),
    ]
    return "\n".join(lines) + "\n"
