"""The keys that several kinds of component share."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, ClassVar, TypeAlias

from pydantic import AfterValidator

from mcrisk.keys import Table, key, money
from mcrisk.limits import MOST_CURVE_POINTS, MOST_UNITS

_PER_KW = "{currency}/kW"


def check_pairs_by_load(points: list[list[float]], what: str) -> None:
    if not 2 <= len(points) <= MOST_CURVE_POINTS or any(len(point) != 2 for point in points):
        raise ValueError(f"give 2 to {MOST_CURVE_POINTS} pairs of load and {what}.")
    if any(first[0] >= second[0] for first, second in pairwise(points)):
        raise ValueError("the loads must rise from pair to pair. Put the load first in each.")


def _checked_curve(points: list[list[float]]) -> list[list[float]]:
    check_pairs_by_load(points, "efficiency, such as [[0.2, 0.55], [1.0, 0.4]]")
    if not all(0 <= number <= 1 for point in points for number in point):
        raise ValueError("loads and efficiencies are shares, from 0 to 1. Write 0.55 for 55%.")
    if any(load and not efficiency for load, efficiency in points):
        raise ValueError("an efficiency can be 0 only at a load of 0. Remove that pair.")
    return points


EfficiencyCurve: TypeAlias = Annotated[list[list[float]], AfterValidator(_checked_curve)]


class Equipment(Table):
    """Something that is bought, kept up and worn out. It is built if its size is above zero."""

    size_key: ClassVar[str]
    # The costs go by the product of these keys.
    rating_keys: ClassVar[tuple[str, ...]]
    capex_key: ClassVar[str]
    # The key that counts its machines. With none, it is one machine.
    units_key: ClassVar[str | None] = None

    label: str | None = key(
        None, "", "Its words in the report", role="analysis", unset="its name", min_length=1
    )
    from_year: int = key(
        1, "year", "Its first year of service. It is paid for in the one before", ge=1
    )
    until_year: int | None = key(None, "year", "Its last", unset="the project's last", ge=1)
    from_event: str | None = key(None, "", "It is built only in lives where this event happens")
    lead_years: int = key(0, "years", "From the year of that event to its first of service", ge=0)
    capex_growth: float = money(
        0.0, "share a year", "Real growth of its capex until it is bought", gt=-1, le=10
    )
    capex_exponent: float | None = money(
        None,
        "",
        "Economies of scale: the investment that goes by size grows as the size to this power",
        unset="1",
        gt=0,
        le=2,
    )
    capex_at: float | None = money(
        None,
        "as its size",
        "The size, in kW, kWh or kg, at which its unit price holds",
        unset="required with `capex_exponent`",
        gt=0,
    )
    capex_fixed: float = money(0.0, "{currency}", "Investment that does not go by size", ge=0)
    existing: bool = money(
        False, "", "It is there already: no investment, but upkeep and replacements by its capex"
    )
    grant_share: float | None = money(
        None, "share", "Grant, of its investment", unset="`finance.grant_share`", ge=0, le=1
    )
    opex_share: float = money(0.0, "share", "Yearly upkeep, as a share of its capex", ge=0, le=1)
    opex_per_year: float = money(0.0, "{currency} a year", "Upkeep that does not go by size", ge=0)
    opex_per_hour: float = money(
        0.0,
        "{currency}/h",
        "Upkeep for each running hour of each machine. A kind that does not count its "
        "`unit_hours` pays for every hour",
        ge=0,
    )
    life_years: float | None = key(None, "years", "Time until it is replaced", gt=0)
    initial_wear: float = key(0.0, "share", "Share of its life that is used up already", ge=0, lt=1)
    replacement_share: float = money(1.0, "share", "Cost of a replacement, of its capex", ge=0)
    replacement_growth: float = money(
        0.0, "share a year", "Real growth of that cost; below 0 if it gets cheaper", gt=-1, le=10
    )


class Breakable(Equipment):
    """A component whose machines break down, each by itself."""

    mtbf_hours: float | None = key(
        None, "h", "Mean calendar time from repair to breakdown", unset="never breaks down", ge=1
    )
    mttr_hours: float | None = key(
        None, "h", "Mean time to repair", unset="required with `mtbf_hours`", ge=0
    )
    repair_cost: float = money(0.0, "{currency}", "For each breakdown, as a part of upkeep", ge=0)


class InUnits(Breakable):
    """A component whose size can be split into equal machines."""

    units_key = "units"

    units: int = key(1, "", "Number of equal machines that share the size", ge=1, le=MOST_UNITS)


class HoldingBack(Equipment):
    """A store of energy."""

    hold_back: float = key(
        0.0,
        "share",
        "Of its usable capacity, what is drawn only when all else is at its limit or down",
        ge=0,
        le=1,
    )


class Delivery(Table):
    """Brings fuel by boat."""

    is_optional = True

    reorder_fill: float = key(0.1, "share", "A delivery is ordered below this", gt=0, le=1)
    lead_hours: float = key(0.0, "h", "From the order to the delivery", ge=0)
    cost_per_delivery: float = money(0.0, "{currency}", "The trip, without the fuel", ge=0)
    enabled: bool = key(True, "", "Lets one option do without a shared delivery")


class Ageing(Equipment):
    """A component that gets worse with the years."""

    degradation_per_year: float = key(
        0.0,
        "share a year",
        "Yearly fall of a source's output, of storage's capacity or of efficiency, until replaced",
        ge=0,
        lt=1,
    )


class RatedInKw(Equipment):
    """A component whose costs go by kW."""

    size_key = "power_kw"
    rating_keys: ClassVar[tuple[str, ...]] = ("power_kw",)
    capex_key = "capex_per_kw"

    capex_per_kw: float = money(0.0, _PER_KW, "Investment", ge=0)
    opex_per_kw_year: float = money(0.0, f"{_PER_KW} a year", "Upkeep", ge=0)


class Running(RatedInKw, InUnits):
    """A component whose running hours are counted."""

    life_hours: float | None = key(None, "h", "Running time until a machine is replaced", gt=0)


class Stack(Running, Ageing):
    """A component whose efficiency can depend on its load."""

    efficiency_curve: EfficiencyCurve | None = key(
        None,
        "shares",
        "`[[load, efficiency], …]` of one machine, by the lower heating value and at the bus, in "
        "place of the one figure. Linear between the pairs, and level beyond them",
    )
    curve_scale: float = key(1.0, "", "Multiplies those efficiencies, and can be uncertain", gt=0)

    def efficiency_points(self, _values: Mapping[str, float]) -> list[list[float]] | None:
        """The curve, as given or as modelled from its values by key."""
        return self.efficiency_curve
