"""Factors and options as they stand in a sentence."""

from collections.abc import Iterable

from mcrisk.study.model import WEATHER_FACTOR
from mcrisk.study.paths import split_path

_WORDS = {"co2": "CO2", "kw": "kW", "kwh": "kWh", "ms": "m/s", "unserved": "lost-load"}
_OWN_NAMES = {
    WEATHER_FACTOR: "year-to-year weather",
    "weather.speed_scale": "error of the wind record",
    "load.scale": "size of the load",
}


def factor_name(factor: str) -> str:
    parts = split_path(factor)
    if parts[0] == "options":
        return f"{factor_name('.'.join(parts[2:]))} in {parts[1]}"
    if factor in _OWN_NAMES:
        return _OWN_NAMES[factor]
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
