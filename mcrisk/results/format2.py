"""Saved results: `STEM.json`, and `STEM.TABLE.parquet` for each table. See docs/results.md."""

import hashlib
import io
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

from mcrisk.errors import InputError, located
from mcrisk.files import read_bytes
from mcrisk.folders import Content
from mcrisk.outputs import sha256_in
from mcrisk.results.fields import Tables, to_plain
from mcrisk.results.table_files import write_parquet

RESULTS_FORMAT = 2
_SIGNS_OF_DAMAGE = (
    *(OSError, EOFError, zlib.error, RecursionError, pa.ArrowException),
    *(ValueError, LookupError, TypeError, AttributeError, ArithmeticError, StopIteration),
)


@dataclass(frozen=True)
class Saved:
    """Results as plain data. In `content`, a table is given by its name in `tables`."""

    content: dict[str, Any]
    tables: Tables


def as_saved(results: object) -> Saved:
    tables: Tables = {}
    return Saved(to_plain(results, tables), tables)


def saved_files(stem: str, saved: Saved) -> dict[str, Content]:
    """By file name. `saved.content` is read only when its file is written, which is last."""
    files: dict[str, Content] = {}
    listing = {}
    for name, table in saved.tables.items():
        file, packed = _table_file(stem, name), io.BytesIO()
        write_parquet([table], packed)
        files[file] = packed.getvalue()
        listing[name] = {"file": file, "sha256": sha256_in(packed)}

    def write_json(stream: BinaryIO) -> None:
        content = {"format": RESULTS_FORMAT, "tables": listing, **saved.content}
        # JSON has no NaN or Infinity, so they become text.
        strict = json.loads(json.dumps(content), parse_constant=str)
        stream.write(json.dumps(strict, separators=(",", ":")).encode() + b"\n")

    return files | {f"{stem}.json": write_json}


def names_in_use(folder: Path, stem: str) -> list[str]:
    """The files that saving may replace. It can be asked before the tables are known."""
    return [f"{stem}.json", *sorted(file.name for file in folder.glob(_table_file(stem, "*")))]


def read_format2(file: Path) -> Saved:
    """From the JSON file, and the tables beside it."""
    with refused_if_damaged(file):
        content = json.loads(read_bytes(file))
        if (saved_format := content.pop("format")) != RESULTS_FORMAT:
            raise InputError(
                f"is in format {saved_format}, and this mcrisk reads up to format "
                f"{RESULTS_FORMAT}. Install a later one."
            )
        tables = {}
        for name, entry in content.pop("tables").items():
            table_file = file.with_name(_table_file(file.stem, name))
            if not table_file.is_file():
                raise InputError(
                    f"its table {table_file.name} is gone. Put it back, or run the study again."
                )
            packed = read_bytes(table_file)
            if hashlib.sha256(packed).hexdigest() != entry["sha256"]:
                raise InputError(
                    f"its table {table_file.name} is damaged or changed. Run the study again."
                )
            tables[name] = pq.ParquetFile(pa.BufferReader(packed)).read().to_pandas()
        return Saved(content, tables)


@contextmanager
def refused_if_damaged(file: Path) -> Iterator[None]:
    """Around the first use of what a file holds, which may have any shape."""
    try:
        with located(str(file)):
            yield
    except InputError:
        raise
    except _SIGNS_OF_DAMAGE as error:
        raise InputError(
            f"{file}: is damaged, or is from a later mcrisk. Run the study again."
        ) from error


def _table_file(stem: str, name: str) -> str:
    return f"{stem}.{name}.parquet"
