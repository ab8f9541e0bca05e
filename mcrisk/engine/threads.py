"""Work on each option at once. numpy releases the GIL, as the kernel does."""

from collections.abc import Callable, Iterable
from typing import TypeVar

import joblib

T = TypeVar("T")


def for_each(names: Iterable[str], work: Callable[[str], T], jobs: int | None) -> dict[str, T]:
    """`jobs` is the number of cores, or None for all."""
    names = list(names)
    tasks = (joblib.delayed(work)(name) for name in names)
    results = joblib.Parallel(
        n_jobs=min(jobs or joblib.cpu_count(), len(names)), require="sharedmem"
    )(tasks)
    return dict(zip(names, results, strict=True))
