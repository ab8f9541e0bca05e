"""What `run`, `size` and `sweep` share: saved batches to carry on from, and a cluster."""

import operator
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TypeVar

from mcrisk.arguments import argument, carry_on
from mcrisk.engine.checkpoint import Checkpoint
from mcrisk.engine.cluster import connected
from mcrisk.engine.runner import Runner
from mcrisk.errors import InputError
from mcrisk.progress import OnStage
from mcrisk.run_settings import RunSettings
from mcrisk.study.model import Study

T = TypeVar("T")


class LongWork:
    """Making one refuses the batches of other work. Leaving it without an error removes its own."""

    def __init__(
        self,
        command: str,
        study: Study,
        settings: RunSettings,
        out: Path | None,
        resume: bool,
        asked: Mapping[str, object] | None = None,
    ) -> None:
        if resume and out is None:
            raise InputError(f"{argument('resume')}: needs a folder. Give {argument('out')}.")
        self._jobs, self._varies = settings.jobs, command != "run"
        self._checkpoint = Checkpoint(out, study, settings, resume, command, asked) if out else None

    def __enter__(self) -> "LongWork":
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if self._checkpoint and not failure:
            self._checkpoint.clear()

    def do(
        self,
        study: Study,
        scheduler: str | None,
        tell: OnStage,
        compute: Callable[[Runner], T],
        write: Callable[[T], None] | None,
        start_writing: Callable[[Callable[[], None]], None] = operator.call,
    ) -> T:
        with connected(scheduler, study, self._varies) as cluster:
            results = compute(Runner(study, self._jobs, tell, self._checkpoint, cluster))
        if write:
            tell("report", 0.0)
            start_writing(partial(_write, write, results))
        return results


def _write(write: Callable[[T], None], results: T) -> None:
    try:
        write(results)
    except InputError as error:
        raise InputError(*error.problems, carry_on()) from None
