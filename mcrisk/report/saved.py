"""Opening saved results, and drawing their pages again."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from mcrisk.analyses.results import Results
from mcrisk.errors import InputError
from mcrisk.folders import recover
from mcrisk.outputs import Output, sha256_in
from mcrisk.presentation.names import listed
from mcrisk.report.kinds import RESULT_KINDS, RUN, ResultKind
from mcrisk.report.summary import summary_of
from mcrisk.results.fields import from_plain
from mcrisk.results.format1 import FORMAT_1_FILE, read_format1
from mcrisk.results.format2 import Saved, read_format2, refused_if_damaged
from mcrisk.results.table_files import read_lives
from mcrisk.study.detached import unknown_keys

LIVES_CSV, LIVES_PARQUET = "lives.csv", "lives.parquet"


@dataclass(frozen=True)
class LivesFile:
    """The table of lives is too large to be saved twice, so the saved results only point to it."""

    file: Literal["lives.csv", "lives.parquet"]
    sha256: str


def load_results(folder: str | os.PathLike[str]) -> Results:
    """Read the results that `run` or `write_results` saved.

    Args:
        folder: where they were written.

    Returns:
        The `Results`. Their study can be read, but not run.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"years": 2, "weather.pool_years": 2})
        >>> results = mcrisk.run(study, "results", analyses="tornado")
        >>> mcrisk.load_results("results").tornado.equals(results.tornado)
        True
    """
    recover(Path(folder))
    file = _saved_file(Path(folder), RUN)
    if file is None:
        raise InputError(f"{folder}: holds no {RUN.stem}.json. Name the folder that a run wrote.")
    return _load_run(file)


def redraw_pages(folder: Path, force: bool) -> list[Path]:
    """The page of each kind of results in a folder. Of two with one name, the run's is drawn."""
    drawn: dict[str, tuple[Output, str]] = {}
    for kind in RESULT_KINDS:
        if kind.page in drawn or (file := _saved_file(folder, kind)) is None:
            continue
        results = _load_run(file) if kind is RUN else _load(kind, file)
        output = kind.output(folder, results.study, (), force)
        output = replace(output, names=[kind.page], removes_stale=False)
        output.check()
        with refused_if_damaged(file):
            drawn[kind.page] = output, kind.render(results)
    if not drawn:
        raise InputError(
            f"{folder}: holds no {RUN.stem}.json or other saved results. Name the folder that run, "
            "size, sweep or break-even wrote. Release 0.1.0 saved those of a run alone."
        )
    for name, (output, page) in drawn.items():
        output.write({name: page})
    return [folder / name for name in drawn]


def _saved_file(folder: Path, kind: ResultKind) -> Path | None:
    names = [f"{kind.stem}.json", *([FORMAT_1_FILE] if kind is RUN else [])]
    return next((folder / name for name in names if (folder / name).is_file()), None)


def _read(file: Path) -> Saved:
    if file.name != FORMAT_1_FILE:
        return read_format2(file)
    with refused_if_damaged(file):
        return Saved(*read_format1(file))


def _load(kind: ResultKind, file: Path) -> Any:
    saved = _read(file)
    with refused_if_damaged(file):
        return from_plain(kind.results, saved.content, saved.tables)


def _load_run(file: Path) -> Results:
    saved = _read(file)
    with refused_if_damaged(file):
        results = from_plain(Results, saved.content, saved.tables)
        if unknown := unknown_keys(saved.content["study"]):
            notice = (
                f"The study sets {listed(unknown)}, which this version of mcrisk does not know. "
                "The figures allow for that, but the list of assumptions leaves it out."
            )
            results = replace(results, notices=(*results.notices, notice))
        if risk := results.risk:
            lives = from_plain(LivesFile, saved.content["lives"], {})
            table, options = file.absolute().with_name(lives.file), list(results.study.options)
            parts = partial(_lives_in, table, lives.sha256, options, risk.life_count)
            results.findings["risk"] = replace(risk, lives_in_parts=parts)
        summary_of(results)  # this finds parts that are each valid, but do not fit together
        return results


def _lives_in(file: Path, sha256: str, options: list[str], lives: int) -> Iterator[pd.DataFrame]:
    if not file.is_file():
        raise InputError(f"{file}: is gone. Put it back, or run the study again.")
    with file.open("rb") as stream:
        if sha256_in(stream) != sha256:
            raise InputError(f"{file}: is not the one that this run wrote. Run the study again.")
        stream.seek(0)
        first = 0
        for part in read_lives(stream, is_parquet=file.name == LIVES_PARQUET):
            rows = np.arange(first, first := first + len(part))
            # CSV may have changed the options' names, to keep them text.
            yield part.assign(option=[options[row] for row in rows // lives])
