"""`results.json.gz`: all that a run found, so that it opens again without the study's files.

The format is the names and fields of the classes below. A field that is added needs a default. Any
other change needs a new `RESULTS_FORMAT`, and a step in `read_saved` that migrates the older ones.
"""

import gzip
import io
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from mcrisk.analysis.bank import OptionBank, WindYield
from mcrisk.analysis.base_case import BaseCase
from mcrisk.analysis.decision import Decision
from mcrisk.analysis.estimates import Chance, Estimate, Summary
from mcrisk.analysis.failure_rules import Condition, Rule
from mcrisk.analysis.precision import Precision
from mcrisk.analysis.results import Results
from mcrisk.analysis.risk import OptionRisk, Risk, WorstLife
from mcrisk.analysis.verdict import Verdict
from mcrisk.codec import Codec
from mcrisk.engine.outcomes import Outcome
from mcrisk.errors import InputError, located
from mcrisk.files import read_bytes, refuse_if_too_large
from mcrisk.finance.costs import Costs
from mcrisk.finance.loan import Debt, Schedule
from mcrisk.folders import recover
from mcrisk.ledger import Ledger
from mcrisk.limits import MOST_FILE_MB
from mcrisk.outputs import sha256_in
from mcrisk.report.summary import RESULTS_FORMAT, summary_of
from mcrisk.report.table_files import read_lives
from mcrisk.run_settings import RunSettings
from mcrisk.study.detached import STUDY_KINDS, STUDY_LEFT_OUT

SAVED_FILE, LIVES_CSV, LIVES_PARQUET = "results.json.gz", "lives.csv", "lives.parquet"
_SIGNS_OF_DAMAGE = (
    *(OSError, EOFError, zlib.error, RecursionError),
    *(ValueError, LookupError, TypeError, AttributeError, ArithmeticError, StopIteration),
)


@dataclass(frozen=True)
class LivesFile:
    """The one table that is too large to be saved twice."""

    name: str
    sha256: str


_CODEC = Codec(
    [
        *(Results, RunSettings, BaseCase, Verdict, Outcome, Ledger, Costs, Debt, Schedule),
        *(Risk, OptionRisk, WorstLife, Precision, OptionBank, WindYield, LivesFile),
        *(Decision, Rule, Condition, Summary, Estimate, Chance, *STUDY_KINDS),
    ],
    {**STUDY_LEFT_OUT, Risk: {"lives_in_parts": None}, RunSettings: {"jobs": None}},
)


def saved(results: Results, lives: LivesFile | None) -> bytes:
    content = {"format": RESULTS_FORMAT, **_CODEC.encode({"results": results, "lives": lives})}
    return gzip.compress(json.dumps(content, allow_nan=False).encode(), compresslevel=6, mtime=0)


def load_results(folder: str | os.PathLike[str]) -> Results:
    """The results that `run` wrote into a folder. Their study can be read, but not run."""
    recover(Path(folder))
    file = Path(folder) / SAVED_FILE
    if not file.is_file():
        raise InputError(f"{folder}: holds no {SAVED_FILE}. Name the folder that a run wrote.")
    results, lives = read_saved(file)
    if results.risk is None or lives is None:
        return results
    table = file.absolute().with_name(LIVES_PARQUET if lives.name == LIVES_PARQUET else LIVES_CSV)
    options, count = list(results.study.options), results.risk.life_count
    parts = partial(_lives_in, table, lives.sha256, options, count)
    return replace(results, risk=replace(results.risk, lives_in_parts=parts))


def read_saved(file: Path) -> tuple[Results, LivesFile | None]:
    with refused_if_damaged(file):
        text = gzip.open(io.BytesIO(read_bytes(file))).read(MOST_FILE_MB * 1_000_000 + 1)  # noqa: SIM115
        refuse_if_too_large(len(text), MOST_FILE_MB)
        content = json.loads(text)
        if content["format"] != RESULTS_FORMAT:
            raise InputError(
                f"is in format {content['format']}, and this mcrisk reads format {RESULTS_FORMAT}. "
                "Install a later one."
            )
        results, lives = _CODEC.decode([content["results"], content["lives"]])
        if results.risk is not None and not isinstance(lives.name + lives.sha256, str):
            raise TypeError
        summary_of(results)  # it reads most of what is saved
        return results, lives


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
