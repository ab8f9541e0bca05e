"""How often Python looks for cycles of garbage. Only a process of our own may change that."""

import atexit
import gc

_USUAL_THRESHOLDS = gc.get_threshold()
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def collect_seldom() -> None:
    """Otherwise all that the libraries import is searched again and again, and at the exit."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def collect_as_usual() -> None:
    """For a process that lasts, once its imports are done. Those are never searched again."""
    gc.freeze()
    gc.set_threshold(*_USUAL_THRESHOLDS)
