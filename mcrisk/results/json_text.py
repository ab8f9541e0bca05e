"""JSON for other programs to read, with null for what is undefined."""

import json
import math
from typing import Any


def as_json(content: Any) -> str:
    return json.dumps(with_nulls(content), indent=2, allow_nan=False)


def with_nulls(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: with_nulls(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [with_nulls(value) for value in content]
    return None if isinstance(content, float) and not math.isfinite(content) else content
