"""A study file's TOML, in any encoding that Notepad saves."""

import re
import tomllib
from pathlib import Path
from typing import Any

from mcrisk.errors import InputError
from mcrisk.files import read_bytes
from mcrisk.limits import MOST_STUDY_MB
from mcrisk.series.reading.formats.text import decode

_LONGEST_QUOTE = 200
_TOML_CURES = (
    (r'"[^"]*\\', "Write a file name with / or in single quotes:"),
    (r"\d ?%", "Write 0.07 for 7%:"),
    (r"= *[\d.]+[, ]\d", "Write a number with a decimal point and no thousands marks:"),
    (r"[“”‘’\xa0]", "Retype its quotes and spaces, which came from a word processor:"),
    (r".", "Mend this line:"),
)


def parse_study(file: Path) -> dict[str, Any]:
    text = decode(read_bytes(file, MOST_STUDY_MB))
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise InputError("is nested too deeply to be a study. Check that it is one.") from None
    except tomllib.TOMLDecodeError as error:
        at = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(at[1]) - 1].strip()[:_LONGEST_QUOTE] if at else ""
        cure = next((cure for mark, cure in _TOML_CURES if re.search(mark, line)), "Mend it.")
        raise InputError(f"is not valid TOML: {error}. {cure} {line}".rstrip()) from None
    version = document.get("format")
    if isinstance(version, int) and version > 1:
        raise InputError(f"format: is {version}, and this mcrisk reads format 1. Upgrade mcrisk.")
    return document
