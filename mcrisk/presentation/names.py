"""Factors and options as they stand in a sentence."""

import re
from collections.abc import Iterable

from mcrisk.components.component import Component
from mcrisk.presentation.kinds import declared
from mcrisk.study.model import FAILURES_FACTOR, GROUP_JOINER, WEATHER_FACTOR, Study
from mcrisk.study.paths import split_path
from mcrisk.study.tables.named import NAMED_TABLES

_WORDS = {"co2": "CO2", "kw": "kW", "kwh": "kWh", "ms": "m/s", "unserved": "lost-load"}
_WORDS |= {"nm3": "Nm³", "l": "litre", "soc": "state of charge", "min": "lowest", "max": "highest"}
# By the start of a component's key: its words before "of the". Others use the key's own.
_COMPONENT_KEYS = {"capex_per": "price", "capex_fixed": "fixed price", "opex": "upkeep"}
_COMPONENT_KEYS |= {"capex_growth": "price trend", "life": "lifetime", "degradation": "ageing"}
_COMPONENT_KEYS |= {"mtbf": "time between breakdowns", "mttr": "repair time", "count": "number"}
_COMPONENT_KEYS |= {"power_kw": "size", "capacity": "size", "rated_kw": "rating"}
_COMPONENT_KEYS |= {
    "l_per_kwh": "fuel use",
    "kwh_per_kg": "power use",
    "curve_scale": "curve error",
}
_COMPONENT_KEYS |= {"compressor_kw": "compressor", "from_year": "first year"}
_COMPONENT_KEYS |= {"until_year": "last year", "hub_height_m": "hub height"}
# Of an event or a cost, before "of".
_NAMED_KEYS = {"per_year": "yearly rate", "hours": "duration", "above_wind_ms": "wind speed"}
_NAMED_KEYS |= {"in_year": "year", "from_year": "first year", "until_year": "last year"}
_FACTOR_NAMES = {
    WEATHER_FACTOR: "year-to-year weather",
    FAILURES_FACTOR: "randomness of breakdowns",
    "weather.speed_scale": "error of the wind record",
    "load.scale": "size of the load",
    "load.constant_kw": "constant load",
    "finance.fixed_capex": "other investment",
    "finance.fixed_opex_per_year": "other yearly costs",
    "weather.bootstrap": "bootstrap of the weather record",
}
# One name of a correlated group. An option's name, in its quotes, may hold the joiner.
_MEMBER = rf"""((?:"(?:[^"\\]|\\.)*"|[^" ])+)(?:{re.escape(GROUP_JOINER)}|$)"""


def factor_name(study: Study, factor: str) -> str:
    """An input's label, or else words made from its path."""
    if len(members := re.findall(_MEMBER, factor)) > 1:
        return " together with the ".join(factor_name(study, member) for member in members)
    labels = {item.name: item.distribution.label for item in study.uncertain}
    label, parts = labels.get(factor), split_path(factor)
    if label and list(labels.values()).count(label) == 1:
        return label
    if parts[0] == "options":
        words = path_name(study, ".".join(parts[2:]), parts[1])
        words += f" in {quoted_option(study, parts[1])}"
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
    parts = tuple(path.split("."))
    if parts[0] in NAMED_TABLES:
        label = in_quotes(study.label_at(".".join(parts[:2])))
        if not parts[2:]:
            return f"event {label}"
        return f"{_NAMED_KEYS.get(parts[2], parts[2].replace('_', ' '))} of {label}"
    if component := study.schema.component_at(path):
        return _component_key_name(study, path, component, option)
    if parts[0] == "prices":
        before = {"path": "yearly_swing", "schedule_scale": "level"}.get(parts[2], parts[2])
        parts = (*(() if before.startswith("per_") else (before, "of_the")), parts[1], "price")
    elif parts[0] == "finance":
        parts = parts[1:]
    return _in_words("_".join(parts).replace("lead_hours", "time"))


def _component_key_name(study: Study, path: str, component: str, option: str | None) -> str:
    options = study.options.values() if option is None else [study.options[option]]
    names = {
        component_name(one.components[component]) for one in options if component in one.components
    }
    owner = names.pop() if len(names) == 1 else _in_words(component)
    table, _, key = path.partition(f"{component}.")
    start = next((start for start in _COMPONENT_KEYS if f"{key}_".startswith(f"{start}_")), None)
    if start is None:
        return f"{_in_words(key)} of the {owner}"
    # Two prices of one component are told apart by their units.
    alike = {item.target.path for item in study.uncertain}
    alike = {other for other in alike if other.startswith(f"{table}{component}.{start}")} - {path}
    unit = key.removeprefix(start.removesuffix("_per")) if alike else ""
    return f"{_COMPONENT_KEYS[start]}{_in_words(unit)} of the {owner}"


def _in_words(name: str) -> str:
    return " ".join(_WORDS.get(word, word) for word in re.split("[._]", name))


def without_keys(study: Study, text: str) -> str:
    """A message to the study's author, for a reader who has not seen the study file."""

    def words(match: re.Match[str]) -> str:
        if match[0] not in study.schema.keys:
            return match[0]
        starts_sentence = not match.start() or text[: match.start()].endswith(". ")
        return f"{'The' if starts_sentence else 'the'} {path_name(study, match[0])}"

    for option in study.options:
        text = text.replace(f"'{option}'", quoted_option(study, option))
    return re.sub(r"\b[a-z]\w*(?:\.\w+)+", words, text)


def spaced(name: str) -> str:
    """A name such as `shore_cable`, where the study gives no label for it."""
    return name.replace("_", " ") if re.fullmatch(r"[^\W_]+(_[^\W_]+)+", name) else name


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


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
