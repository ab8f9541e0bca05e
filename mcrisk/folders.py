"""Writing into a folder: one run at a time, and all of its files or none."""

import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO, TypeAlias

from mcrisk.errors import InputError

# What a file holds, or a function that writes it where it is too large to hold.
Content: TypeAlias = str | bytes | Callable[[BinaryIO], None]

_LOCK, _STAGING, _JOURNAL = ".mcrisk-lock", ".mcrisk-staging", "journal.json"
_held: ContextVar[tuple[Path, ...]] = ContextVar("held", default=())


def check_writable(folder: Path) -> None:
    """Refuse a folder that cannot take results, without creating it."""
    with writing(folder):
        nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
        tempfile.TemporaryFile(dir=nearest).close()


@contextmanager
def held(folder: Path | None) -> Iterator[None]:
    """Keep other runs out of a folder, if one is given, and undo what a killed one left half done.

    The system frees the lock when its process ends, however it ends.
    """
    if folder is None or folder.resolve() in _held.get():
        yield
        return
    from filelock import FileLock, Timeout  # slow to import

    with ExitStack() as undo:
        with writing(folder):
            for new in reversed(
                [place for place in (folder, *folder.parents) if not place.exists()]
            ):
                undo.callback(_quietly, new.rmdir)  # if nothing came of the run
            folder.mkdir(parents=True, exist_ok=True)
            try:
                undo.enter_context(FileLock(folder / _LOCK, blocking=False))
            except Timeout:
                raise InputError(
                    f"{folder}: another run is writing here. Wait for it, or write elsewhere."
                ) from None
            undo.callback(_quietly, (folder / _LOCK).unlink)  # on Windows, releasing removes it
            _clear_up(folder, folder / _STAGING)
        undo.callback(_held.reset, _held.set((*_held.get(), folder.resolve())))
        yield


def recover(folder: Path) -> None:
    """For a reader: undo a swap that was cut short. Only then is the folder written to."""
    if (folder / _STAGING / _JOURNAL).exists():
        with held(folder):
            pass


def write_together(folder: Path, files: Mapping[str, Content], stale: Iterable[str] = ()) -> None:
    """Put all of `files` into `folder` and remove the `stale` ones, or else change nothing.

    It replaces whatever is there. Commands write through an `Output`, which guards users' files.
    """
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        names = list(dict.fromkeys([*files, *stale]))
        if folder.resolve() in _held.get():  # where the next run will look
            (staging := folder / _STAGING).mkdir()
        else:
            staging = Path(tempfile.mkdtemp(prefix=".mcrisk-", dir=folder))
        try:
            for name, content in files.items():
                _write(staging / f"new-{name}", content)
            _swap_in(folder, staging, names)
        finally:
            _clear_up(folder, staging)


@contextmanager
def writing(folder: Path, cure: str = "") -> Iterator[None]:
    """Turn the system's refusal into an error that names the folder."""
    try:
        yield
    except OSError as error:
        cure = cure or "Choose a folder that you may write to and that has room."
        reason = error.strerror or error
        raise InputError(f"{folder}: cannot be written ({reason}). {cure}") from None


def write_content(content: Content, stream: BinaryIO) -> None:
    if callable(content):
        content(stream)
    else:
        stream.write(content.encode() if isinstance(content, str) else content)


def _write(file: Path, content: Content) -> None:
    with file.open("w+b") as stream:
        write_content(content, stream)
        stream.flush()
        os.fsync(stream.fileno())


def _swap_in(folder: Path, staging: Path, names: list[str]) -> None:
    """All old files go before any new one comes, so the folder never holds some of each."""
    existed = {name: (folder / name).exists() for name in names}
    _write(staging / _JOURNAL, json.dumps(existed))
    for name in filter(existed.get, reversed(names)):
        (folder / name).replace(staging / f"old-{name}")
    for name in names:
        if (staging / f"new-{name}").exists():
            (staging / f"new-{name}").replace(folder / name)
    (staging / _JOURNAL).unlink()


def _clear_up(folder: Path, staging: Path) -> None:
    """While the journal is there the swap is unfinished, and the old files go back."""
    try:
        existed = json.loads((staging / _JOURNAL).read_bytes())
    except (OSError, ValueError):
        existed = {}
    for name in (Path(name).name for name in existed):
        if (staging / f"old-{name}").exists():
            (staging / f"old-{name}").replace(folder / name)
        elif not existed.get(name, True) and not (staging / f"new-{name}").exists():
            (folder / name).unlink(missing_ok=True)
    shutil.rmtree(staging, ignore_errors=True)


def _quietly(remove: Callable[[], None]) -> None:
    with suppress(OSError):
        remove()
