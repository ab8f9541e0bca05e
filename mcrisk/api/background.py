"""Writing one study's files while the next study runs."""

import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context

# Drawing holds the GIL. At Python's 5 ms, each of the run's numpy calls would wait that long.
_SWITCH_SECONDS = 2e-4


class Background:
    """One piece of work at a time. Its error is raised by the next `start`, or on leaving."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._last: Future[None] | None = None

    def __enter__(self) -> "Background":
        return self

    def __exit__(self, *_: object) -> None:
        with self._thread:
            self._wait()

    def start(self, work: Callable[[], None]) -> None:
        self._wait()
        # The context says which folders this run holds.
        self._last = self._thread.submit(copy_context().run, _switching_often, work)

    def _wait(self) -> None:
        if self._last:
            self._last.result()


def _switching_often(work: Callable[[], None]) -> None:
    usual_seconds = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        work()
    finally:
        sys.setswitchinterval(usual_seconds)
