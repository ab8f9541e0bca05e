"""Finished batches, saved beside the results so that a run can carry on where it stopped."""

import hashlib
import json
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from mcrisk.arguments import argument, carry_on
from mcrisk.engine.spool import Arrays
from mcrisk.errors import InputError
from mcrisk.folders import writing
from mcrisk.provenance import build
from mcrisk.run_settings import RunSettings
from mcrisk.study.detached import study_as_data
from mcrisk.study.model import Study

BATCHES_FOLDER = ".mcrisk-batches"
_FACTS, _STUDY = "run.json", "the study"
_ARGUMENTS = (*(field.name for field in fields(RunSettings) if field.name != "jobs"), "settings")


class Checkpoint:
    """The batches of one run. Their folder is named after all that their numbers depend on.

    Without `resume`, those that are there already are not read. They stay until a run succeeds.

    Args:
        command: each has batches of its own, and leaves those of the others alone.
        asked: what else the numbers depend on, by the keyword or the table that gave it.
    """

    def __init__(
        self,
        out: Path,
        study: Study,
        settings: RunSettings,
        resume: bool,
        command: str = "run",
        asked: Mapping[str, object] | None = None,
    ) -> None:
        self._out, self._resume = out, resume
        self._facts = _facts_of(study, settings) | {n: repr(v) for n, v in (asked or {}).items()}
        self._keywords = {*_ARGUMENTS, *filter(str.isidentifier, asked or ())}
        root = out / (BATCHES_FOLDER if command == "run" else f"{BATCHES_FOLDER}-{command}")
        self._folder = root / _digest(self._facts)[:20]
        others = sorted(root.glob(f"*/{_FACTS}"))
        if resume and others and not self._folder.exists():
            changed = min((self._changes_from(other) for other in others), key=len)
            raise InputError(
                f"{argument('resume')}: the batches in {out} are of another run. What differs: "
                f"{', '.join(changed)}. Repeat that run's command from the same folder, "
                f"on the same files, or leave out {argument('resume')} to start over."
            )

    def load(self, name: str) -> Arrays | None:
        """None if it is not there, or not whole: the file holds checksums."""
        if not self._resume:
            return None
        with (
            suppress(OSError, ValueError, KeyError, EOFError, BadZipFile, NotImplementedError),
            (self._folder / f"{name}.npz").open("rb") as stream,
        ):
            saved = np.load(stream, allow_pickle=False)
            label, layouts = json.loads(saved["index"].tobytes())
            if label == [self._folder.name, name] and saved.zip.testzip() is None:
                content = saved["content"]
                return {
                    tuple(key): np.ndarray(shape, dtype, content, start)
                    for key, shape, dtype, start in layouts
                }
        return None

    def save(self, name: str, arrays: Arrays) -> None:
        """End to end, since an entry in the file for each of thousands of arrays is slow."""
        layouts, content = [], bytearray()
        for key, array in arrays.items():
            layouts.append((key, array.shape, array.dtype.str, len(content)))
            content += array.tobytes()
        index = json.dumps([[self._folder.name, name], layouts]).encode()
        with writing(self._out, f"Make room there. {carry_on()}"):
            self._folder.mkdir(parents=True, exist_ok=True)
            with self._written(_FACTS) as file:
                file.write_text(json.dumps(self._facts, indent=1), encoding="utf-8")
            with self._written(f"{name}.npz") as file, file.open("wb") as stream:
                np.savez(stream, index=memoryview(index), content=memoryview(content))

    def clear(self) -> None:
        """Once the results are written, no batch of this command is of any use."""
        shutil.rmtree(self._folder.parent, ignore_errors=True)

    @contextmanager
    def _written(self, name: str) -> Iterator[Path]:
        unfinished = self._folder / "unfinished"
        try:
            yield unfinished
            unfinished.replace(self._folder / name)
        finally:
            unfinished.unlink(missing_ok=True)

    def _changes_from(self, file: Path) -> list[str]:
        try:
            theirs = dict(json.loads(file.read_bytes()))
        except (OSError, ValueError, TypeError):
            theirs = {}
        changed = [
            name for name in self._facts | theirs if self._facts.get(name) != theirs.get(name)
        ]
        explaining = [name for name in changed if name != _STUDY] or [_STUDY]
        return [argument(name) if name in self._keywords else name for name in explaining]


def _facts_of(study: Study, settings: RunSettings) -> dict[str, str]:
    given = asdict(settings) | {"settings": sorted(study.settings.items())}
    # The order of the settings is also that of the notes on them, and changes no number.
    described = replace(
        study,
        notices=(),
        scenarios={
            name: replace(scenario, notices=()) for name, scenario in study.scenarios.items()
        },
    )
    return {
        _STUDY: _digest(study_as_data(described)),
        **study.input_hashes,
        **{name: repr(given[name]) for name in _ARGUMENTS},
        **{f"the version of {name}": number for name, number in build().items()},
    }


def _digest(plain: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()
