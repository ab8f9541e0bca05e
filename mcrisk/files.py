"""Reading input files."""

import hashlib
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
