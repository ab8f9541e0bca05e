"""Factors and options as they stand in a sentence."""

import re
from collections.abc import Iterable

from mcrisk.study.model import FAILURES_FACTOR, GROUP_JOINER, WEATHER_FACTOR
from mcrisk.study.paths import split_path

_WORDS = {"co2": "CO2", "kw": "kW", "kwh": "kWh", "ms": "m/s", "unserved": "lost-load"}
_WORDS |= {"mtbf": "MTBF", "mttr": "MTTR", "nm3": "Nm³"}
_COMPONENTS = {"wind": "turbines", "solar": "solar panels", "diesel": "generator"}
_FACTOR_NAMES = {
    WEATHER_FACTOR: "year-to-year weather",
    FAILURES_FACTOR: "luck with breakdowns",
    "weather.speed_scale": "error of the wind record",
    "fish.oxygen_scale": "oxygen demand",
    "load.scale": "size of the load",
}
# One name of a correlated group. An option's name, in its quotes, may hold the joiner.
_MEMBER = rf"""((?:"(?:[^"\\]|\\.)*"|[^" ])+)(?:{re.escape(GROUP_JOINER)}|$)"""


def component_name(component: str) -> str:
    return _COMPONENTS.get(component, component.replace("_", " "))


def factor_name(factor: str) -> str:
    if len(members := re.findall(_MEMBER, factor)) > 1:
        return " with ".join(map(factor_name, members))
    parts = split_path(factor)
    if parts[0] == "options":
        return f"{factor_name('.'.join(parts[2:]))} in {parts[1]}"
    if factor in _FACTOR_NAMES:
        return _FACTOR_NAMES[factor]
    if parts[0] == "prices":
        parts = (
            (parts[1], "price") if parts[2].startswith("per_") else (parts[1], "price", parts[2])
        )
    elif parts[0] == "finance":
        parts = parts[1:]
    return " ".join(_WORDS.get(word, word) for part in parts for word in part.split("_"))


def listed(words: list[str] | tuple[str, ...]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def in_quotes(name: str) -> str:
    return f"“{name}”"


def options_listed(names: Iterable[str]) -> str:
    return listed([in_quotes(name) for name in names])
