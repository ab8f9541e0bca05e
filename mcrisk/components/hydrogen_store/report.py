"""What the report says of hydrogen stores."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from mcrisk.components.base import IS_CYCLED
from mcrisk.components.hydrogen_store import has_deliveries
from mcrisk.presentation.names import listed, options_listed, quoted_option
from mcrisk.presentation.numbers import chance_in_life, rough, rough_share
from mcrisk.study.model import Study

if TYPE_CHECKING:
    from mcrisk.analyses.risk.compute import Risk
    from mcrisk.study.option import Option

STORE_FLOWS = {
    f"h2_{verb}_kg": (verb, "kg") for verb in ("produced", "delivered", "burned", "sold")
}


def shown_metrics(study: Study) -> dict[str, bool]:
    return {"h2_shortfall_kg": True} if study.of_kind("fuel_cell") else {}


def glossary(study: Study) -> dict[str, str]:
    meaning = "Hydrogen that the fuel cell would have burned, but the store lacked."
    return {"Storage shortfall": meaning} if study.of_kind("fuel_cell") else {}


def on_supply(study: Study, risk: Risk, name: str) -> Iterator[str]:
    option, option_risk, dry = study.options[name], risk.options[name], "any_h2_shortfall"
    if not option.of_kind("fuel_cell") or dry not in option_risk.risks:
        return
    yearly = option_risk.risks_per_year
    in_life = chance_in_life(study.years, option_risk.risks[dry], yearly[dry])
    yield f"The chance that the hydrogen runs out {in_life}"
    lacking_kg, unserved_kg = (
        option_risk.metrics[metric].mean.value
        for metric in ("h2_shortfall_kg", "h2_shortfall_unserved_kg")
    )
    if yearly[dry].p:
        yield f"On average it lacks {rough(lacking_kg)} kg over the whole project."
        if not unserved_kg:
            yield "Something else then steps in, so no load is lost by it."
        else:
            share = unserved_kg / lacking_kg
            yield f"Of that, {'all' if share == 1 else rough_share(share)} becomes lost load."


def on_flattery(study: Study, flattered: Mapping[str, Sequence[str]]) -> Iterator[str]:
    for name in flattered.get("lives_off_initial_fill", ()):
        yield (
            f"Option {quoted_option(study, name)} lives off the store's initial fill, at least in "
            "part: over the project it burns more hydrogen than it makes."
        )


def caveats(study: Study) -> Iterator[str]:
    """Where the size of the store feeds back into how it is used."""
    causes = {
        name: list(_feedbacks(option))
        for name, option in study.options.items()
        if option.of_kind("fuel_cell") and not has_deliveries(option)
    }
    if every_cause := tuple(dict.fromkeys(cause for some in causes.values() for cause in some)):
        options = options_listed(study, filter(causes.get, causes))
        yield (
            f"The store needed is approximate for {options}: with a store of another size, "
            f"{listed(every_cause)} could differ."
        )


def _feedbacks(option: Option) -> Iterator[str]:
    def uses(kind: str, *keys: str) -> bool:
        return any(
            all(option.uses(part.path(key)) for key in keys) for part in option.of_kind(kind)
        )

    if uses("hydrogen_store", "leakage_per_day"):
        yield "leakage"
    if uses("hydrogen_store", "hold_back") or option.uses("dispatch.forecast_margin"):
        yield "what is held back"
    if option.uses("dispatch.fill_ratio") or option.uses("dispatch.forecast_room"):
        yield "the use of the battery"
    is_cycled = option.base[IS_CYCLED] and option.of_role("storage")
    is_steered = is_cycled or uses("diesel", "min_load") or uses("diesel", "min_run_hours")
    lives = {"electrolyser": "life_hours", "fuel_cell": "life_hours"}
    lives |= {"battery": "life_cycles"} if is_steered else {}
    if any(uses(kind, "degradation_per_year", life) for kind, life in lives.items()):
        yield "ageing"
    if is_steered:
        yield "the running of the generator or fuel cell"
