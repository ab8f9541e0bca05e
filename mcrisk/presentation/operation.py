"""Operating rules in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from mcrisk.components.base import AUTO, IS_CYCLED
from mcrisk.components.component import Component
from mcrisk.presentation.names import component_name, listed, quoted_option
from mcrisk.study.model import Study
from mcrisk.study.option import Option

_FURTHER_RULES = {
    "dispatch.forecast_margin": "holding back {:.0%} of what a forecast lull will lack",
    "dispatch.forecast_room": "leaving room in the {storage} for {:.0%} of a forecast surplus",
    "dispatch.store_refill": "refilling the store from spare power to {:.0%} of what it holds back",
    "dispatch.fill_ratio": "drawing on the store first while the {storage} is under {:.0%} as full",
}


def rule_in_words(option: Option, values: Mapping[str, float]) -> str:
    """`values` take the place of its base values."""

    def words_for(part: Component) -> str:
        return component_name(part, len(option.of_kind(part.kind.name)) > 1)

    values = {**option.base, **values}
    words = "cycle charging" if values[IS_CYCLED] else "load following"
    if values[IS_CYCLED] and (set_point := values["dispatch.set_point_soc"]) >= 0:
        words += f" up to {set_point:.0%}"
    held = {
        part.name: f"{share:.0%} of the {words_for(part)}"
        for part in option.components.values()
        if (share := values.get(part.path("hold_back")))
    }
    if held:
        words += f", holding back {listed([*held.values()])}"
    storage = option.of_role("storage")
    is_held = values["dispatch.forecast_margin"] or any(part.name in held for part in storage)
    if values["dispatch.refill"] and storage and is_held:
        words += ", with refill"
    for path, text in _FURTHER_RULES.items():
        if values[path] and path in option.rule_paths:
            words += ", " + text.format(values[path], storage=storage and storage[0].kind.label)
    return words


def chosen_rules(study: Study) -> dict[str, Option]:
    """The `auto` options that had a choice, of a study whose rules have been chosen."""
    return {
        name: option
        for name, option in study.options.items()
        if option.plant.dispatch.strategy == AUTO and option.has_choice_of_rule
    }


def on_chosen_rules(study: Study) -> Iterator[str]:
    for name, option in chosen_rules(study).items():
        yield f"{quoted_option(study, name)} is run by {rule_in_words(option, {})}."


def rules_as_data(study: Study) -> dict[str, Any]:
    """For JSON: the settings that would run each `auto` option in the same way."""
    rules: dict[str, Any] = {}
    for name, option in chosen_rules(study).items():
        base, is_cycled = option.base, option.base[IS_CYCLED]
        paths = [part.path("hold_back") for part in option.components.values()]
        paths += ["dispatch.set_point_soc"] if is_cycled else []
        paths += filter(option.uses, _FURTHER_RULES)
        rules[name] = {
            "dispatch.strategy": "cycle_charging" if is_cycled else "load_following",
            "dispatch.refill": bool(base["dispatch.refill"]),
            **{path: base[path] for path in paths if option.has(path)},
        }
    return {"chosen_rules": rules} if rules else {}
