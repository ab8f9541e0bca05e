"""What is allowed in a study, but is more likely a mistake than meant."""

from collections.abc import Iterator

import numpy as np

from mcrisk.study.model import Option, Study
from mcrisk.study.schema import KEYS
from mcrisk.study.uncertain import Uncertain

_HIGHEST_LIKELY_RATE = 0.5
_FAR = 5.0  # times the nearest end of a distribution's likely range
_LIKELY_RANGE = np.array([0.01, 0.99])


def likely_mistakes(study: Study) -> Iterator[str]:
    for option in study.options.values():
        yield from _in_values(option)
        yield from _in_plant(option)
    delivered_to = [own for own in study.options.values() if own.has_deliveries]
    if delivered_to and not any("hydrogen_store" in own.built for own in delivered_to):
        yield "hydrogen_delivery has no effect, since no option that has it has a hydrogen store."
    for item in study.uncertain:
        yield from _in_draws(study, item)


def _in_values(option: Option) -> Iterator[str]:
    for path, value in option.base.items():
        if _is_rate(path) and value > _HIGHEST_LIKELY_RATE:
            yield f"{path} is {value:g}, which means {value:.0%} a year. Write 0.07 for 7%."
        if path.startswith("prices.") and ".per_" in path:
            cap_path = f"{path.rpartition('.')[0]}.cap"
            if option.base[cap_path] < value:
                yield f"{cap_path} is below {path}, so the cap is the price from the start."


def _in_plant(option: Option) -> Iterator[str]:
    if "hydrogen_store" not in option.built:
        for name in sorted({"electrolyser", "fuel_cell"} & option.built):
            yield f"Option '{option.name}' has no hydrogen store, so its {name} can never run."


def _in_draws(study: Study, item: Uncertain) -> Iterator[str]:
    path, reached = item.target.path, [study.options[name] for name in item.options]
    bases = [option.base[path] for option in reached if option.has(path)]
    low, high = item.distribution.quantile(_LIKELY_RANGE)
    span = f"{item.name} is drawn from about {low:.3g} to {high:.3g}"

    def is_far(value: float) -> bool:
        return value > 0 and high > 0 and not low / _FAR <= value <= high * _FAR

    if not bases or (path.startswith("weather.") and study.wind is None):
        yield f"{item.name} is uncertain, but no option builds what it applies to."
    elif item.distribution.relative:
        if not any(bases):
            yield f"{item.name} is uncertain and relative, but the value that it multiplies is 0."
        elif is_far(1.0):
            yield f"{span} times its own value. Remove relative = true if those are the values."
    elif _is_rate(path) and high > 2 * _HIGHEST_LIKELY_RATE:
        yield f"{span}. Write 0.07 for 7%, or add relative = true if those are multipliers."
    elif is_far(bases[0]):
        yield f"{span}, far from its base, {bases[0]:g}. For multipliers, add relative = true."


def _is_rate(path: str) -> bool:
    return KEYS[path].fact("unit") == "share a year"
