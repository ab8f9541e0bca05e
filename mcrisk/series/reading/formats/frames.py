"""pandas objects and Parquet files as tables."""

import hashlib
import io
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mcrisk.errors import InputError
from mcrisk.files import refuse_if_too_large
from mcrisk.limits import MOST_FILE_MB
from mcrisk.series.reading.formats.damage import refused_if_damaged
from mcrisk.series.reading.table import SAMPLE_ROWS, Body, Table

_BYTES_PER_CELL = 8


def table_from_frame(given: "pd.Series[Any] | pd.DataFrame") -> Table:
    frame = given.to_frame(given.name or "value") if isinstance(given, pd.Series) else given
    if frame.empty:
        raise InputError("holds no data.")
    index = frame.index
    counts_rows = index.name is None and index.equals(pd.RangeIndex(len(frame)))
    levels = [] if counts_rows else [index.get_level_values(n) for n in range(index.nlevels)]
    columns = [pd.Series(level) for level in levels] + [data for _, data in frame.items()]
    names = [level.name or "index" for level in levels] + list(frame.columns)
    headings = [" ".join(map(str, n)) if isinstance(n, tuple) else str(n) for n in names]

    def take(wanted: Sequence[int]) -> Body:
        lines = np.arange(1, len(frame) + 1, dtype=np.int64)
        return Body({number: _as_text(columns[number]) for number in wanted}, lines)

    return Table(headings, [_as_text(data.iloc[:SAMPLE_ROWS]) for data in columns], take)


def parquet_table(content: bytes) -> Table:
    from pyarrow import parquet

    with refused_if_damaged("Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(content), page_checksum_verification=True)
        cells = file.metadata.num_rows * file.metadata.num_columns
        refuse_if_too_large(cells * _BYTES_PER_CELL, MOST_FILE_MB)
        table = file.read()
        table.validate(full=True)
        return table_from_frame(table.to_pandas())


def sha256_of_frame(given: "pd.Series[Any] | pd.DataFrame") -> str:
    return hashlib.sha256(given.to_csv(lineterminator="\n").encode()).hexdigest()


def _as_text(column: "pd.Series[Any]") -> list[str]:
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    if pd.api.types.is_timedelta64_dtype(column):  # the time of day, beside a column of dates
        return list(map(str, (column + pd.Timestamp(0)).dt.strftime("%H:%M:%S")))
    if not pd.api.types.is_datetime64_any_dtype(column):
        return [str(value).removesuffix(".0") for value in column.tolist()]
    suffix = "" if column.dt.tz is None else "Z"
    times = column if column.dt.tz is None else column.dt.tz_convert(None)
    stamps = np.datetime_as_string(times.dt.round("s").to_numpy(), "s").tolist()
    return [stamp + suffix for stamp in stamps]
