"""NORA3 from MET Norway, through its own package, metocean-api."""

import contextlib
import io
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from mcrisk.arguments import argument
from mcrisk.errors import InputError, ServiceError
from mcrisk.fetch.download import WindYear
from mcrisk.series.reading.formats.places import distance_km

_HEIGHTS_M = (10, 20, 50, 100, 250)
_FARTHEST_KM = 5.0  # its cells are 3 km apart
_WAITS_S = (10, 60)


class Nora3:
    name = "nora3"
    first_year = 1959
    credit = (
        "NORA3 by MET Norway (CC BY 4.0). Haakenstad et al. 2021 (doi:10.1175/JAMC-D-21-0029.1)."
    )
    terms = (
        "MET Norway's server is shared and free: run one download at a time. "
        "Credit MET Norway, as the file's first line does."
    )

    def __init__(self, tell: Callable[[str], None]) -> None:
        try:
            from metocean_api import ts
        except ImportError:
            raise InputError(
                f'{argument("source", self.name)}: needs an extra: pip install "mcrisk[nora3]".'
            ) from None
        self._time_series, self._tell = ts.TimeSeries, tell

    def fetch_year(self, at: tuple[float, float], year: int, scratch: Path) -> WindYear:
        for wait_s in (*_WAITS_S, None):
            try:
                series = self._import(at, year, scratch)
                break
            except Exception as error:  # the package raises the base class too
                if "out of model domain" in str(error):
                    raise _outside() from None
                trouble = f"MET Norway's server gave no data ({str(error)[:200]})."
                if wait_s is None:
                    raise ServiceError(trouble) from None
                self._tell(f"Trying again in {wait_s} s, since {trouble}")
                time.sleep(wait_s)

        cell = float(series.lat_data), float(series.lon_data)
        # Just outside its area, the package gives the nearest edge with no word of it.
        if distance_km(at, np.array(cell[0]), np.array(cell[1])) > _FARTHEST_KM:
            raise _outside()
        try:
            speeds_ms = {h: series.data[f"wind_speed_{h}m"].to_numpy(float) for h in _HEIGHTS_M}
        except KeyError as error:
            raise ServiceError(f"MET Norway's data lack {error}.") from None
        return WindYear(series.data.index.to_numpy(), speeds_ms, cell)

    def _import(self, at: tuple[float, float], year: int, scratch: Path) -> Any:
        series = self._time_series(
            lat=at[0],
            lon=at[1],
            start_time=f"{year}-01-01",
            end_time=f"{year}-12-31",
            product="NORA3_wind_sub",
            variable=["wind_speed"],
        )
        # The package writes and deletes files in the current folder, and prints as it goes.
        scratch.mkdir(parents=True, exist_ok=True)
        try:
            with contextlib.chdir(scratch), contextlib.redirect_stdout(io.StringIO()):
                series.import_data(save_csv=False)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
        return series


def _outside() -> InputError:
    return InputError(
        f"{argument('at')}: is outside NORA3's area. Put the latitude first, or use "
        f"{argument('source', 'open-meteo')}."
    )
