"""What a cell looks like, before anything is known about its column."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, TypeAlias

from mcrisk.series.reading.vocabulary import CALM, MISSING_MARKS, plain

Look: TypeAlias = Literal["number", "date", "clock", "missing", "text"]

NUMBER = re.compile(
    r"[-+−]?(?:\d*[.,]?\d+\.?(?:e[-+]?\d+)?"
    r"|\d{1,3}(?P<group>[ ,.'’])\d{3}(?:(?P=group)\d{3})*(?:(?!(?P=group))[.,]\d+)?)"
)
_MONTH_NAME = r"[a-zæøå]{3,9}\.?"
DATE = (
    r"\d{1,4}(?P<mark>[-/.])\d{1,2}(?P=mark)\d{1,4}"
    rf"|\d{{1,2}}\.?[- ]{_MONTH_NAME}[- ]\d{{2,4}}|{_MONTH_NAME} \d{{1,2}},? \d{{4}}"
)
_STARTS_WITH_DATE = re.compile(rf"[\[(]?(?:{DATE})(?:[ t,].*|z)?|\d{{8}}[t: ]\d\d.*")
_CLOCK = re.compile(r"\d{1,2}:\d\d.*|(?:kl\.? ?)?[0-2]?\d(?:\.\d\d)? ?[-–] ?[0-2]?\d(?:\.\d\d)?")


@lru_cache(maxsize=2**14)
def look_of(cell: str) -> Look:
    text = plain(cell)
    if text in MISSING_MARKS:
        return "missing"
    if NUMBER.fullmatch(text) or text in CALM:
        return "number"
    if _STARTS_WITH_DATE.fullmatch(text):
        return "date"
    return "clock" if _CLOCK.fullmatch(text) else "text"


def usual_look(cells: Iterable[str]) -> Look:
    """The look of most cells that hold anything."""
    looks = Counter(look for look in map(look_of, cells) if look != "missing")
    return looks.most_common(1)[0][0] if looks else "missing"
