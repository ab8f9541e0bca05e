"""Factors and options as they stand in a sentence."""

import re
from collections.abc import Iterable

from mcrisk.components.base import Component
from mcrisk.presentation.kinds import declared
from mcrisk.study.model import FAILURES_FACTOR, GROUP_JOINER, WEATHER_FACTOR, Study
from mcrisk.study.paths import split_path
from mcrisk.study.tables.named import NAMED_TABLES

_WORDS = {"co2": "CO2", "kw": "kW", "kwh": "kWh", "ms": "m/s", "unserved": "lost-load"}
_WORDS |= {"mtbf": "MTBF", "mttr": "MTTR", "nm3": "Nm³"}
# Of an event or a cost, before "of".
_NAMED_KEYS = {"per_year": "yearly rate", "hours": "duration", "above_wind_ms": "wind speed"}
_NAMED_KEYS |= {"in_year": "year", "from_year": "first year", "until_year": "last year"}
_FACTOR_NAMES = {
    WEATHER_FACTOR: "year-to-year weather",
    FAILURES_FACTOR: "luck with breakdowns",
    "weather.speed_scale": "error of the wind record",
    "load.scale": "size of the load",
}
# One name of a correlated group. An option's name, in its quotes, may hold the joiner.
_MEMBER = rf"""((?:"(?:[^"\\]|\\.)*"|[^" ])+)(?:{re.escape(GROUP_JOINER)}|$)"""


def factor_name(study: Study, factor: str) -> str:
    """An input's label, or else words made from its path."""
    if len(members := re.findall(_MEMBER, factor)) > 1:
        return " with ".join(factor_name(study, member) for member in members)
    labels = {item.name: item.distribution.label for item in study.uncertain}
    label, parts = labels.get(factor), split_path(factor)
    if label and list(labels.values()).count(label) == 1:
        return label
    if parts[0] == "options":
        words = path_name(study, ".".join(parts[2:]), parts[1])
        words += f" in {study.label_of(parts[1])}"
    else:
        words = path_name(study, factor)
    return f"{label} ({words})" if label else words


def the_factor(study: Study, factor: str) -> str:
    """Within a sentence, where a label needs quotes."""
    name = factor_name(study, factor)
    is_label = any(item.distribution.label == name for item in study.uncertain)
    return f"the {in_quotes(name) if is_label else name}"


def path_name(study: Study, path: str, option: str | None = None) -> str:
    for names in (_FACTOR_NAMES, *declared(study, "FACTOR_NAMES")):
        if path in names:
            return str(names[path])
    parts, owner = tuple(path.split(".")), []
    if parts[0] in NAMED_TABLES:
        label = in_quotes(study.label_at(".".join(parts[:2])))
        if not parts[2:]:
            return f"event {label}"
        return f"{_NAMED_KEYS.get(parts[2], parts[2].replace('_', ' '))} of {label}"
    if component := study.schema.component_at(path):
        options = study.options.values() if option is None else [study.options[option]]
        labels = {getattr(one.plant.components.get(component), "label", None) for one in options}
        parts = parts[parts.index(component) :]
        if len(labels - {None}) == 1:
            parts, owner = parts[1:], [str(label) for label in labels if label]
    elif parts[0] == "prices":
        is_base = parts[2].startswith("per_")
        parts = (parts[1], "price") if is_base else (parts[1], "price", parts[2])
    elif parts[0] == "finance":
        parts = parts[1:]
    return " ".join(
        [*owner, *(_WORDS.get(word, word) for part in parts for word in part.split("_"))]
    )


def component_name(part: Component, is_one_of_several: bool = False) -> str:
    """After "the"."""
    if part.label == part.kind.label:
        return f"{part.label} {in_quotes(part.name)}" if is_one_of_several else part.label
    tells_its_kind = part.kind.label in part.label.lower()
    return in_quotes(part.label) if tells_its_kind else f"{part.kind.label} {in_quotes(part.label)}"


def listed(words: list[str] | tuple[str, ...]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def in_quotes(name: str) -> str:
    return f"“{name}”"


def quoted_option(study: Study, name: str) -> str:
    return in_quotes(study.label_of(name))


def options_listed(study: Study, names: Iterable[str]) -> str:
    return listed([quoted_option(study, name) for name in names])
