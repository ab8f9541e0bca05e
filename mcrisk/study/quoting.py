"""Names within a path, as TOML needs them written."""

import json
import re

from mcrisk.keys import Parts


def quoted(part: str) -> str:
    """One part of a path."""
    return part if re.fullmatch(r"[A-Za-z0-9_-]+", part) else json.dumps(part, ensure_ascii=False)


def joined_path(parts: Parts) -> str:
    """The path of a value in nested tables. Its first part may be a path in quotes."""
    return ".".join([parts[0], *map(quoted, parts[1:])])
