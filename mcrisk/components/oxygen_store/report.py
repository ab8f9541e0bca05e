"""What the report says of fish and their oxygen."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from mcrisk.components.oxygen_store import has_fish
from mcrisk.presentation.names import options_listed, quoted_option
from mcrisk.presentation.numbers import chance, rounded
from mcrisk.presentation.scope import MOST_PANELS
from mcrisk.study.model import Study
from mcrisk.timebase import DAYS_IN_MONTH

if TYPE_CHECKING:
    from mcrisk.analyses.risk.compute import Risk

FACTOR_NAMES = {"fish.oxygen_scale": "oxygen demand"}
SCENARIO_METRICS = ("o2_shortfall_kg", "o2_store_needed_kg")


def shown_metrics(study: Study) -> dict[str, bool]:
    if _with_fish(study):
        return {"o2_shortfall_kg": True, "o2_store_needed_kg": True}
    return {} if study.sells else {"o2_produced_kg": False}


def why_not_alternatives(study: Study) -> Iterator[str]:
    farms = map(study.option, _with_fish(study))
    if len({(farm.base["fish.count"], repr(farm.plant.fish.stages)) for farm in farms}) > 1:
        yield "supply different fish"


def on_flattery(study: Study, flattered: Mapping[str, Sequence[str]]) -> Iterator[str]:
    if lacking := flattered.get("lacks_unpriced_oxygen"):
        yield (
            f"The fish of {options_listed(study, lacking)} can lack oxygen, which has no price "
            "here. That flatters the NPV. Set prices.oxygen_shortfall.per_kg."
        )


def answers(study: Study, risk: Risk) -> dict[str, Iterator[str]]:
    return {"Oxygen": _on_oxygen(study, risk)}


def _with_fish(study: Study) -> list[str]:
    return [name for name, option in study.options.items() if has_fish(option)]


def _on_oxygen(study: Study, risk: Risk) -> Iterator[str]:
    for name in _with_fish(study)[:MOST_PANELS]:
        option_risk = risk.options[name]
        days = (option_risk.mean_years_run or study.years) * sum(DAYS_IN_MONTH)
        needed = option_risk.metrics["o2_store_needed_kg"]
        store_kg, demand_kg = (
            needed.percentiles["p90"],
            option_risk.metrics["o2_demand_kg"].mean.value,
        )
        yield (
            f"With {quoted_option(study, name)}, the chance that the oxygen runs out is "
            f"{chance(option_risk.risks['any_o2_shortfall'])}."
        )
        if math.isnan(store_kg.value):
            share = "every life" if needed.null_share == 1 else f"{needed.null_share:.0%} of lives"
            yield f"In {share} it makes less than the fish need, so no store is enough for good."
        elif option_risk.risks_per_year["any_o2_shortfall"].p and demand_kg:
            held_days = rounded(store_kg.value / demand_kg * days, math.nan)
            yield (
                f"A store of {rounded(store_kg.value, store_kg.se)} kg, or {held_days} days of "
                "demand, that starts full prevents that in nine lives of ten."
            )
