"""Where finished batches wait for the analyses: in memory while they are few, then on disk."""

import math
import tempfile
import threading
import weakref
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mcrisk.arguments import carry_on
from mcrisk.folders import writing

# What a batch gives: plain arrays, each under some names.
Key: TypeAlias = tuple[str, ...]
Arrays: TypeAlias = Mapping[Key, NDArray[Any]]

_MOST_BYTES_IN_MEMORY = 50_000_000


class Spool:
    """The file has no name, and is gone when nothing reads from it any more or the process ends."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, _discard, self._file)

    def keep(self, arrays: Arrays) -> Arrays:
        """The same arrays, each of which is read back when it is asked for."""
        places = {}
        with self._lock, writing(Path(tempfile.gettempdir()), _cure()):
            for key, array in arrays.items():
                places[key] = self._file.seek(0, 2), array.dtype, array.shape
                self._file.write(array.tobytes())
            self._file.flush()
        return _Spooled(self, places)

    def read(self, start: int, dtype: np.dtype[Any], shape: tuple[int, ...]) -> NDArray[Any]:
        with self._lock:
            self._file.seek(start)
            content = self._file.read(math.prod(shape) * dtype.itemsize)
        return np.frombuffer(content, dtype).reshape(shape)


def _discard(file: IO[bytes]) -> None:
    with suppress(OSError):  # on a full disk, closing fails as the last write did
        file.close()


class _Spooled(Arrays):
    def __init__(self, spool: Spool, places: Mapping[Key, tuple[int, Any, Any]]) -> None:
        self._spool, self._places = spool, places

    def __getitem__(self, key: Key) -> NDArray[Any]:
        return self._spool.read(*self._places[key])

    def __contains__(self, key: object) -> bool:
        return key in self._places

    def __iter__(self) -> Iterator[Key]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)


def _cure() -> str:
    return f"Make room there, or name another folder in TMPDIR. {carry_on()}"
