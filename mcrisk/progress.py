"""How work tells its progress."""

from collections.abc import Callable
from typing import TypeAlias

# Told the share of the work that is done.
OnProgress: TypeAlias = Callable[[float], None]
# Told the name of a stage, and the share of it that is done.
OnStage: TypeAlias = Callable[[str, float], None]


def quietly(_stage: str, _share: float) -> None:
    """Where no one listens."""
