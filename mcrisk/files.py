"""Reading input files, and writing results so that a failure leaves the earlier ones whole."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from mcrisk.errors import InputError
from mcrisk.limits import MOST_FILE_MB

_BYTES_PER_MB = 1_000_000


def read_bytes(file: Path, most_mb: int = MOST_FILE_MB) -> bytes:
    try:
        refuse_if_too_large(file.stat().st_size, most_mb)
        with file.open("rb") as stream:
            content = stream.read(most_mb * _BYTES_PER_MB + 1)  # a pipe states no size
        refuse_if_too_large(len(content), most_mb)
        return content
    except InputError:
        raise
    except FileNotFoundError:
        if not str(file).isprintable():  # TOML reads "data\new.csv" with a line break in it
            raise InputError(
                "there is no such file. Write its name with / in place of \\."
            ) from None
        raise InputError("there is no such file. Check its name and its folder.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read ({reason}). Name a file that you may read.") from None


def refuse_if_too_large(size_bytes: int, most_mb: int) -> None:
    if size_bytes > most_mb * _BYTES_PER_MB:
        raise InputError(
            f"holds more than the limit of {most_mb} MB, once unpacked. "
            "Leave out what is not needed, or split it."
        )


def sha256_of(file: Path) -> str:
    return hashlib.sha256(read_bytes(file)).hexdigest()


def check_writable(folder: Path) -> None:
    """Refuse a folder that cannot take results, without creating it."""
    with _writing(folder):
        nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
        tempfile.TemporaryFile(dir=nearest).close()


def write_together(
    folder: Path, texts: Mapping[str, str | bytes], stale: Iterable[str] = ()
) -> None:
    """Put all of `texts` into `folder` and remove the `stale` files, or else change nothing."""
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        names = list(dict.fromkeys([*texts, *stale]))
        for name in names:
            if (folder / name).is_dir():
                raise InputError(f"{folder / name}: is a folder. Move it, or write elsewhere.")
        staging = Path(tempfile.mkdtemp(prefix=".mcrisk-", dir=folder))
        try:
            for name, text in texts.items():
                with (staging / f"new-{name}").open("wb") as stream:
                    stream.write(text.encode() if isinstance(text, str) else text)
                    stream.flush()
                    os.fsync(stream.fileno())
            _swap_in(folder, staging, names)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def _swap_in(folder: Path, staging: Path, names: list[str]) -> None:
    earlier = {name for name in names if (folder / name).exists()}
    try:
        for name in names:
            if name in earlier:
                (folder / name).replace(staging / f"old-{name}")
            if (staging / f"new-{name}").exists():
                (staging / f"new-{name}").replace(folder / name)
    except BaseException:  # Ctrl-C too
        for name in names:
            if (staging / f"old-{name}").exists():
                (staging / f"old-{name}").replace(folder / name)
            elif name not in earlier:
                (folder / name).unlink(missing_ok=True)
        raise


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written ({error.strerror or error}). "
            "Choose a folder that you may write to and that has room."
        ) from None
