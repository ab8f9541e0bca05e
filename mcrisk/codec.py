"""Objects as plain JSON values, and back. Unlike a pickle, reading one runs nothing.

A list or a dict with text keys stands for itself. Anything else is a dict whose `$` names its kind.
"""

import datetime
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path, PurePath
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

_KIND = "$"
_BUILDERS: dict[str, Callable[[Any], Any]] = {
    "float": float,
    "tuple": tuple,
    "set": frozenset,
    "pairs": dict,
    "path": Path,
    "date": datetime.date.fromisoformat,
    "datetime": datetime.datetime.fromisoformat,
    "array": lambda of: np.array(of["values"], of["dtype"]).reshape(of["shape"]),
    "table": lambda of: pd.DataFrame(
        {name: pd.Series(values, dtype=dtype) for name, dtype, values in of}
    ),
}


class Codec:
    """For the dataclasses and pydantic models in `kinds`, which are known by their names.

    `left_out` names the fields of a dataclass that are not kept, and what takes their place.
    """

    def __init__(self, kinds: Iterable[type], left_out: Mapping[type, Mapping[str, Any]]) -> None:
        self._kinds, self._left_out = {kind.__name__: kind for kind in kinds}, left_out

    def encode(self, thing: Any) -> Any:
        if isinstance(thing, np.generic):
            thing = thing.item()
        if isinstance(thing, float) and not math.isfinite(thing):
            return {_KIND: "float", "of": repr(thing)}
        if thing is None or isinstance(thing, bool | int | float | str):
            return thing
        if isinstance(thing, list):
            return [self.encode(part) for part in thing]
        if isinstance(thing, Mapping) and all(isinstance(k, str) and k != _KIND for k in thing):
            return {key: self.encode(part) for key, part in thing.items()}
        kind, content = self._opened(thing)
        return {_KIND: kind, "of": self.encode(content)}

    def decode(self, plain: Any) -> Any:
        if isinstance(plain, list):
            return [self.decode(part) for part in plain]
        if not isinstance(plain, dict):
            return plain
        if _KIND not in plain:
            return {key: self.decode(part) for key, part in plain.items()}
        name, content = plain[_KIND], self.decode(plain["of"])
        if name in _BUILDERS:
            return _BUILDERS[name](content)
        kind = self._kinds[name]
        return kind(**content, **self._left_out.get(kind, {}))

    def _opened(self, thing: Any) -> tuple[str, Any]:
        kind = type(thing)
        if self._kinds.get(kind.__name__) is kind:
            if isinstance(thing, BaseModel):
                return kind.__name__, thing.model_dump(exclude_unset=True)
            assert is_dataclass(kind)
            kept = (
                own.name for own in fields(kind) if own.name not in self._left_out.get(kind, ())
            )
            return kind.__name__, {name: getattr(thing, name) for name in kept}
        match thing:
            case tuple():
                return "tuple", list(thing)
            case frozenset():
                return "set", sorted(thing)
            case Mapping():
                return "pairs", [list(pair) for pair in thing.items()]
            case PurePath():
                return "path", thing.as_posix()
            case datetime.date():
                return kind.__name__, thing.isoformat()
            case np.ndarray():
                values = thing.ravel().tolist()
                return "array", {
                    "dtype": thing.dtype.name,
                    "shape": [*thing.shape],
                    "values": values,
                }
            case pd.DataFrame():
                return "table", [
                    [name, str(own.dtype), own.tolist()] for name, own in thing.items()
                ]
        raise TypeError(f"a {kind.__name__} cannot be saved")
