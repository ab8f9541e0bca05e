"""Where the hourly series of a study may be on different clocks."""

from collections.abc import Iterator

from mcrisk.study.model import Study


def clock_notices(study: Study) -> Iterator[str]:
    yield from ()
