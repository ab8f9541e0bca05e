"""The tables of the study file that describe machines."""

from itertools import pairwise
from typing import Annotated, ClassVar, TypeAlias

from pydantic import AfterValidator

from mcrisk.gases import H2_KG_PER_NM3, O2_KG_PER_NM3
from mcrisk.limits import MOST_CURVE_POINTS, MOST_UNITS
from mcrisk.series.air import STANDARD_KG_PER_M3
from mcrisk.study.keys import Table, key, money, reading
from mcrisk.study.series_tables import SeriesFile

_PER_KW = "{currency}/kW"


def _checked_curve(points: list[list[float]]) -> list[list[float]]:
    if not 2 <= len(points) <= MOST_CURVE_POINTS or any(len(point) != 2 for point in points):
        raise ValueError(
            f"give 2 to {MOST_CURVE_POINTS} pairs of load and efficiency, "
            "such as [[0.2, 0.55], [1.0, 0.4]]."
        )
    if not all(0 <= number <= 1 for point in points for number in point):
        raise ValueError("loads and efficiencies are shares, from 0 to 1. Write 0.55 for 55%.")
    if any(first[0] >= second[0] for first, second in pairwise(points)):
        raise ValueError("the loads must rise from pair to pair. Put the load first in each.")
    if any(load and not efficiency for load, efficiency in points):
        raise ValueError("an efficiency can be 0 only at a load of 0. Remove that pair.")
    return points


EfficiencyCurve: TypeAlias = Annotated[list[list[float]], AfterValidator(_checked_curve)]


class Component(Table):
    """Something that is bought, kept up and worn out. It is built if its size is above zero."""

    size_key: ClassVar[str]
    # The costs go by the product of these keys.
    rating_keys: ClassVar[tuple[str, ...]]
    capex_key: ClassVar[str]
    # The key that counts its machines. With none, it is one machine.
    units_key: ClassVar[str | None] = None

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
        "Upkeep for each running hour of each machine. Only the electrolyser, the fuel cell and "
        "the generator stop; the others count every hour",
        ge=0,
    )
    life_years: float | None = key(None, "years", "Time until it is replaced", gt=0)
    initial_wear: float = key(0.0, "share", "Share of its life that is used up already", ge=0, lt=1)
    replacement_share: float = money(1.0, "share", "Cost of a replacement, of its capex", ge=0)
    replacement_growth: float = money(
        0.0, "share a year", "Real growth of that cost; below 0 if it gets cheaper", gt=-1, le=10
    )


class Breakable(Component):
    """A component whose machines break down, each by itself."""

    mtbf_hours: float | None = key(
        None, "h", "Mean calendar time from repair to breakdown", unset="never breaks down", ge=1
    )
    mttr_hours: float | None = key(
        None, "h", "Mean time to repair", unset="required with `mtbf_hours`", ge=0
    )


class InUnits(Breakable):
    """A component whose size can be split into equal machines."""

    units_key = "units"

    units: int = key(1, "", "Number of equal machines that share the size", ge=1, le=MOST_UNITS)


class Ageing(Component):
    """A component that gets worse with the years."""

    degradation_per_year: float = key(
        0.0,
        "share a year",
        "Yearly fall of output (wind, solar), capacity (battery) or efficiency, until replaced",
        ge=0,
        lt=1,
    )


class RatedInKw(Component):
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


class Wind(RatedInKw, Breakable, Ageing):
    """Identical turbines. Their costs go by `count` × `rated_kw`.

    Give `turbine` or `power_curve`, at most one of `roughness_m` and `shear_exponent`, and at most
    one of `air_density_kg_per_m3` and `elevation_m`.
    """

    size_key = units_key = "count"
    rating_keys = ("count", "rated_kw")

    count: int = key(0, "", "Number of turbines", ge=0, le=MOST_UNITS)
    turbine: str | None = key(None, "", "A catalogue name, such as `SWT113/2300`")
    power_curve: str | None = key(None, "file", "A file of wind speed and power, or a WAsP `.wtg`")
    rated_kw: float | None = key(
        None,
        "kW",
        "The rating that costs go by. If it is given, the curve is scaled to peak at it",
        unset="the catalogue's nameplate; a file's highest power",
        gt=0,
    )
    hub_height_m: float | None = key(None, "m", "Height of the hub", unset="required", gt=0)
    cut_out_ms: float | None = key(
        None,
        "m/s",
        "No power above this. A curve that stops short holds its last power up to it",
        unset="the catalogue's; a file's last point",
        gt=0,
    )
    roughness_m: float = key(
        0.0002, "m", "Roughness length, for the log law: 0.0002 at sea, 0.03 on open land", gt=0
    )
    shear_exponent: float | None = key(
        None,
        "",
        "Exponent, for the power law",
        unset="measured, with `weather.shear_height_m`",
        ge=-1,
        le=1,
    )
    air_density_kg_per_m3: float = key(
        STANDARD_KG_PER_M3, "kg/m³", "Mean density of the air at the hub", ge=0.5, le=2
    )
    elevation_m: float | None = key(
        None,
        "m",
        "Height above sea level, which gives the air the standard atmosphere's density",
        ge=-500,
        le=6000,
    )
    losses: float = key(
        0.0, "share", "Wakes, cables, and downtime other than breakdowns", ge=0, le=1
    )


class Solar(SeriesFile, RatedInKw, Breakable, Ageing):
    """Solar panels. `file` holds their hourly output, as from PVGIS or Renewables.ninja."""

    kind = "solar"

    power_kw: float = key(0.0, "kW", "Peak rating", ge=0)
    file_kw: float | None = reading(
        None, "kW", "The rating that the file's output is for", unset="the file's own, else 1", gt=0
    )


class Battery(InUnits, Ageing):
    """Takes surplus first, and meets a deficit first."""

    size_key = "capacity_kwh"
    rating_keys = ("capacity_kwh",)
    capex_key = "capex_per_kwh"

    capacity_kwh: float = key(0.0, "kWh", "Nameplate capacity", ge=0)
    c_rate: float = key(1.0, "per h", "Limit at the bus, both ways, as a share of capacity", ge=0)
    min_soc: float = key(0.1, "share", "Lowest state of charge", ge=0, le=1)
    max_soc: float = key(1.0, "share", "Highest state of charge", ge=0, le=1)
    initial_soc: float | None = key(
        None, "share", "State of charge at the start", unset="`min_soc`", ge=0, le=1
    )
    charge_efficiency: float = key(0.95, "share", "Stored / taken", gt=0, le=1)
    discharge_efficiency: float = key(0.95, "share", "Delivered / removed", gt=0, le=1)
    capex_per_kwh: float = money(0.0, "{currency}/kWh", "Investment", ge=0)
    life_cycles: float | None = key(
        None, "cycles", "Energy removed until it is replaced, in nameplate capacities", gt=0
    )


class Grid(RatedInKw, Breakable):
    """A shore cable. It meets the deficit that the battery leaves, and takes no surplus.

    The connection is `capex_fixed` and `capex_per_kw`, outages are breakdowns, and the tariffs are
    `prices.electricity` and `prices.peak_power`.
    """

    power_kw: float = key(0.0, "kW", "The most that can be drawn", ge=0)
    co2_kg_per_kwh: float = key(0.0, "kg/kWh", "Counted in `co2_t`, and not taxed", ge=0)


class AlkalineCell(Table):
    """The stack's efficiency by load, from the cell model of Sánchez et al. for alkaline cells.

    It takes the place of `kwh_per_kg`. Allow for the rest of the plant with `curve_scale`.
    """

    temperature_c: float = key(75.0, "°C", "Of the stack", role="shaping", ge=40, le=90)
    pressure_bar: float = key(7.0, "bar", "Of the stack", role="shaping", ge=1, le=35)
    rated_a_per_m2: float = key(
        4000.0, "A/m²", "Current density at full load", role="shaping", ge=1000, le=10_000
    )


class Electrolyser(Stack):
    """Turns the surplus that the battery leaves into hydrogen and oxygen."""

    power_kw: float = key(
        0.0, "kW", "Rating at the bus, with compression and water treatment", ge=0
    )
    kwh_per_kg: float = key(55.0, "kWh/kg", "Energy taken from the bus for each kg made", gt=0)
    alkaline: AlkalineCell | None = None
    min_load: float = key(0.1, "share", "A machine starts only with this much load", ge=0, le=1)
    from_grid: bool = key(False, "", "Whether it also takes what the load leaves of the grid")
    availability: float = key(1.0, "share", "Of the year, outside planned stops", ge=0, le=1)
    stops_per_year: int = key(12, "", "Planned stops, equal and evenly spaced", ge=1, le=365)


class GasStore(Component):
    """A tank, with the compressor that fills it."""

    size_key = "capacity_kg"
    rating_keys = ("capacity_kg",)
    capex_key = "capex_per_kg"
    kg_per_nm3: ClassVar[float]

    capacity_kg: float = key(0.0, "kg", "Usable capacity", ge=0)
    initial_fill: float = key(1.0, "share", "Content at the start", ge=0, le=1)
    capex_per_kg: float = money(0.0, "{currency}/kg", "Investment", ge=0)
    capex_per_nm3: float = money(0.0, "{currency}/Nm³", "Investment, by normal volume", ge=0)
    compressor_kw: float = money(
        0.0,
        "kW",
        "Adds a compressor's cost, by Turton's correlation for 450–3,000 kW. It takes no power",
        ge=0,
    )
    compressor_factor: float = money(
        2.7, "", "Its bare-module factor: 2.7 in carbon steel, 5.7 in stainless", gt=0
    )


class HydrogenStore(GasStore):
    """Holds hydrogen. Its initial fill is bought in year 0."""

    kg_per_nm3 = H2_KG_PER_NM3

    leakage_per_day: float = key(0.0, "share a day", "Loss, of the content", ge=0, lt=1)


class OxygenStore(GasStore):
    """Holds the electrolyser's oxygen for the fish. Its initial fill is bought in year 0."""

    kg_per_nm3 = O2_KG_PER_NM3


class FuelCell(Stack):
    """Meets the deficit that the battery and the grid leave."""

    power_kw: float = key(0.0, "kW", "Rating at the bus", ge=0)
    efficiency: float = key(
        0.5, "share", "From the lower heating value, 33.33 kWh/kg, to the bus", gt=0, le=1
    )


class Diesel(Running):
    """Meets the deficit that the battery, the grid and the fuel cell leave."""

    power_kw: float = key(0.0, "kW", "Electrical rating", ge=0)
    l_per_kwh: float = key(0.3, "l/kWh", "Fuel for the energy delivered", ge=0)
    idle_l_per_kw_hour: float = key(
        0.0, "l/kW an hour", "Fuel by rated kW of each running machine", ge=0
    )
    co2_kg_per_l: float = key(2.67, "kg/l", "Emission factor", ge=0)
    min_load: float = key(0.0, "share", "The least that a running machine gives", ge=0, le=1)
    min_run_hours: float = key(0.0, "h", "The shortest run after a start", ge=0)
