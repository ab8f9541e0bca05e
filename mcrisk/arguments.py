"""How a message names an argument: as a flag in a command, and as a keyword in Python."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# The flags that are not simply their keyword with hyphens.
_FLAGS = {
    "day_first": "--day-first or --month-first",
    "height_m": "--height",
    "kind": "--as",
    "options": "--option",
    "settings": "--set",
}
_in_command = ContextVar("in_command", default=False)


@contextmanager
def named_as_flags() -> Iterator[None]:
    """The command line runs inside this."""
    token = _in_command.set(True)
    try:
        yield
    finally:
        _in_command.reset(token)


def argument(keyword: str, value: object = None) -> str:
    """`--sobol-base 64` or `sobol_base=64`. A value of True is a switch, as `--resume` is."""
    if not _in_command.get():
        return keyword if value is None else f"{keyword}={value!r}"
    flag = _FLAGS.get(keyword, f"--{keyword.replace('_', '-')}")
    return flag if value is None or value is True else f"{flag} {value}"


def carry_on() -> str:
    return f"Add {argument('resume', True)} to carry on from the finished batches."
