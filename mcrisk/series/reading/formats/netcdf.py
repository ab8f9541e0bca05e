"""A NetCDF file as a table: one cell, with a column for each variable and height."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mcrisk.errors import InputError
from mcrisk.files import refuse_if_too_large
from mcrisk.limits import MOST_FILE_MB
from mcrisk.series.reading.formats.damage import refused_if_damaged
from mcrisk.series.reading.formats.frames import table_from_frame
from mcrisk.series.reading.formats.places import nearest_cell
from mcrisk.series.reading.options import ReadOptions
from mcrisk.series.reading.table import Table
from mcrisk.series.reading.vocabulary import LATITUDE, LONGITUDE, height_in, is_only


def netcdf_table(content: bytes, options: ReadOptions) -> Table:
    try:
        import netCDF4
        import xarray
    except ImportError:
        raise InputError('is NetCDF, which needs an extra: pip install "mcrisk[netcdf]".') from None
    facts: list[str] = []
    with refused_if_damaged("NetCDF file"):
        store = xarray.backends.NetCDF4DataStore(netCDF4.Dataset("in memory", memory=content))
        with xarray.open_dataset(store, decode_timedelta=False) as dataset:
            cell = _at_site(dataset, options, facts)
            frame = _frame(dataset if cell is None else cell)
    return replace(table_from_frame(frame), place=facts, is_from_grid=cell is not None)


def _at_site(dataset: Any, options: ReadOptions, facts: list[str]) -> Any:
    """The nearest cell, or None if the file gives no places."""
    import xarray

    coordinates = [
        next((dataset[name] for name in dataset.variables if is_only(meaning, name)), None)
        for meaning in (LATITUDE, LONGITUDE)
    ]
    if coordinates[0] is None or coordinates[1] is None:
        return None
    latitude, longitude = xarray.broadcast(coordinates[0], coordinates[1])
    refuse_if_too_large(latitude.nbytes, MOST_FILE_MB)
    flat = [np.ravel(degrees).astype(float) for degrees in (latitude, longitude)]
    cell = np.unravel_index(nearest_cell(flat[0], flat[1], options, facts), latitude.shape)
    return dataset.isel(dict(zip(latitude.dims, cell, strict=True)))


def _frame(dataset: Any) -> pd.DataFrame:
    times = [axis for axis in dataset.coords.values() if axis.ndim == 1 and axis.dtype.kind == "M"]
    if not times:
        raise InputError("has no times on the ordinary calendar. Export it as CSV with ISO times.")
    time = max(times, key=len)
    refuse_if_too_large(dataset.nbytes, MOST_FILE_MB)
    columns = {}
    for name, variable in dataset.data_vars.items():
        if time.dims[0] not in variable.dims or variable.dtype.kind not in "fiu":
            continue
        if "expver" in variable.dims:  # ERA5 keeps its newest hours apart from the final ones
            variable = variable.mean("expver", keep_attrs=True)
        unit = f" ({variable.attrs['units']})" if "units" in variable.attrs else ""
        for label, values in _by_level(variable, time.dims[0]).items():
            stated_m = None if label else height_in(variable.attrs.get("long_name", ""))
            height = f" {stated_m:g}m" if stated_m and not height_in(name) else label
            gust = " gust" if "gust" in variable.attrs.get("long_name", "").lower() else ""
            columns[f"{name}{gust}{height}{unit}"] = values
    return pd.DataFrame(columns, pd.DatetimeIndex(time.values, tz="UTC", name="time"))


def _by_level(variable: Any, time: str) -> dict[str, Any]:
    """Its series by a label for the heading, such as " 100m"."""
    heights = [name for name in variable.coords if str(name).startswith(("height", "z"))]
    variable = variable.squeeze([d for d in variable.dims if d != time and variable.sizes[d] == 1])
    others = [dimension for dimension in variable.dims if dimension != time]
    if not others:
        stated = [float(variable[name]) for name in heights if not variable[name].ndim]
        return {f" {stated[0]:g}m" if stated else "": variable.values}
    by_level = {}
    for number, level in enumerate(variable[others[0]].values):
        for label, values in _by_level(variable.isel({others[0]: number}), time).items():
            by_level[label if others[0] in heights else f"{label} {others[0]}={level}"] = values
    return by_level
