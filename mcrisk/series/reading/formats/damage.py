"""Turning whatever a library raises on a damaged file into one plain message."""

from collections.abc import Iterator
from contextlib import contextmanager

from mcrisk.errors import InputError


@contextmanager
def refused_if_damaged(kind: str, more: str = "") -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in a library that is written in Rust is no Exception
        raise InputError(f"is a damaged {kind}. Copy or download it again.{more}") from error
