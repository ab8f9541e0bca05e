"""Which code gave a result."""

import hashlib
import platform
from collections.abc import Iterable
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from mcrisk.version import VERSION

_LIBRARIES = ("numpy", "numba", "scipy", "pandas", "SALib", "windpowerlib", "turbine-models")
_PACKAGE = Path(__file__).parent


def versions() -> dict[str, str]:
    libraries = {name: _version_of(name) for name in _LIBRARIES}
    return {"mcrisk": VERSION, "Python": platform.python_version(), **libraries}


@cache
def _version_of(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:  # turbine-models is optional
        return "not installed"


@cache
def build() -> dict[str, str]:
    """What must be the same wherever the batches of one run are computed.

    The version number alone does not tell two commits apart.
    """
    python = ".".join(platform.python_version_tuple()[:2])
    return versions() | {"Python": python, "mcrisk's code": digest_of_code(["**/*.py"])[:12]}


def digest_of_code(patterns: Iterable[str]) -> str:
    """Of the package's own files that match, whatever the system's line ends."""
    files = {file for pattern in patterns for file in _PACKAGE.glob(pattern)}
    texts = (file.read_text(encoding="utf-8") for file in sorted(files, key=Path.as_posix))
    return hashlib.sha256("".join(texts).encode()).hexdigest()
