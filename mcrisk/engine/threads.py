"""Work on several cores. The kernel and numpy release the GIL, so threads do.

They start at once, share the wind, and behave alike on every system.
"""

import ctypes
import operator
import os
import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import TypeVar
from weakref import WeakValueDictionary

import joblib

from mcrisk.kernel.loop import ShareOut, on_this_core
from mcrisk.progress import OnProgress
from mcrisk.run_settings import RunSettings

T = TypeVar("T")
_SPANS_FOR_A_CORE, _FEWEST_BLOCKS_IN_SPAN = 4, 2
_STEPS_IN_PART = 10**9
_pools: WeakValueDictionary[tuple[int, int], ThreadPoolExecutor] = WeakValueDictionary()


def cores(jobs: int | None) -> int:
    """None stands for all."""
    return RunSettings(jobs=jobs).jobs or int(joblib.cpu_count())


def in_threads(works: Sequence[Callable[[], T]], jobs: int | None) -> Generator[T]:
    """The results in order, each as soon as it is there."""
    if (count := min(cores(jobs), len(works))) <= 1:
        yield from (work() for work in works)
        return
    # Not joblib's threads: it polls for results every 10 ms, which delays every small run.
    pool = ThreadPoolExecutor(count)
    try:
        yield from pool.map(operator.call, works)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def for_each(names: Iterable[str], work: Callable[[str], T], jobs: int | None) -> dict[str, T]:
    names = list(names)
    return dict(zip(names, in_threads([partial(work, name) for name in names], jobs), strict=True))


def shared_cores(jobs: int) -> ShareOut:
    """Cores that take a year's blocks from all the options and batches that are being dispatched.

    So no core waits for the last option, and the lives of a wind year stay together in the lanes.
    """
    if jobs == 1:
        return on_this_core
    # All callers share one pool, which ends when the last of them is done with it.
    pool = _pools.setdefault((os.getpid(), jobs), ThreadPoolExecutor(jobs))

    def share_out(run: Callable[[int, int], None], blocks: int) -> None:
        spans = min(_SPANS_FOR_A_CORE * jobs, max(blocks // _FEWEST_BLOCKS_IN_SPAN, 1))
        edges = [blocks * span // spans for span in range(spans + 1)]
        list(pool.map(run, edges[:-1], edges[1:]))

    return share_out


@contextmanager
def shared_progress(
    weights: Sequence[int], on_progress: OnProgress | None
) -> Iterator[list[OnProgress]]:
    """For each part of some work, where it tells its own progress.

    Once the block is left, as after Ctrl-C, a part that tells it is stopped.
    """
    # A running sum, since there may be a part for each life; in whole steps, so that it is exact.
    steps, done, whole = [0] * len(weights), 0, _STEPS_IN_PART * sum(weights)
    lock, stopped = threading.Lock(), threading.Event()

    def teller(part: int) -> OnProgress:
        def tell(share: float) -> None:
            nonlocal done
            if stopped.is_set():
                raise CancelledError
            with lock:
                before, steps[part] = steps[part], round(share * _STEPS_IN_PART)
                done += (steps[part] - before) * weights[part]
                if on_progress:
                    on_progress(done / whole)

        return tell

    try:
        yield [teller(part) for part in range(len(weights))]
    finally:
        stopped.set()


def release_memory() -> None:
    """Unless asked, glibc keeps all that each thread has ever needed. Elsewhere it does nothing."""
    with suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
