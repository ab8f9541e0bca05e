"""The tables of the study file that describe machines."""

from typing import ClassVar

from mcrisk.study.keys import Table, key, money

_PER_KW = "{currency}/kW"


class Component(Table):
    """Something that is bought, kept up and worn out. It is built if its size is above zero."""

    size_key: ClassVar[str]
    # The costs go by the product of these keys.
    rating_keys: ClassVar[tuple[str, ...]]
    capex_key: ClassVar[str]

    capex_fixed: float = money(0.0, "{currency}", "Investment that does not go by size", ge=0)
    opex_share: float = money(0.0, "share", "Yearly upkeep, as a share of its capex", ge=0, le=1)
    life_years: float | None = key(None, "years", "Time until it is replaced", gt=0)
    replacement_share: float = money(1.0, "share", "Cost of a replacement, of its capex", ge=0)


class RatedInKw(Component):
    """A component whose costs go by kW."""

    capex_key = "capex_per_kw"

    capex_per_kw: float = money(0.0, _PER_KW, "Investment", ge=0)
    opex_per_kw_year: float = money(0.0, f"{_PER_KW} a year", "Upkeep", ge=0)


class Running(RatedInKw):
    """A component whose running hours are counted."""

    size_key = "power_kw"
    rating_keys = ("power_kw",)

    life_hours: float | None = key(None, "h", "Running time until it is replaced", gt=0)


class Wind(RatedInKw):
    """Identical turbines. Their costs go by `count` × `rated_kw`.

    Give `turbine` or `power_curve`, and at most one of `roughness_m` and `shear_exponent`.
    """

    size_key = "count"
    rating_keys = ("count", "rated_kw")

    count: int = key(0, "", "Number of turbines", ge=0)
    turbine: str | None = key(None, "", "A catalogue name, such as `SWT113/2300`")
    power_curve: str | None = key(None, "file", "A file of wind speed and power")
    rated_kw: float | None = key(
        None, "kW", "The curve is scaled to this", unset="the curve's maximum", gt=0
    )
    hub_height_m: float | None = key(None, "m", "Height of the hub", unset="required", gt=0)
    cut_out_ms: float | None = key(
        None,
        "m/s",
        "No power above this. A curve that stops short holds its last power up to it",
        unset="the catalogue's, else 25; a file's last point",
        gt=0,
    )
    roughness_m: float = key(0.0002, "m", "Roughness length, for the log law", gt=0)
    shear_exponent: float | None = key(
        None,
        "",
        "Exponent, for the power law",
        unset="measured, with `weather.shear_height_m`",
        ge=-1,
        le=1,
    )
    losses: float = key(0.0, "share", "Wakes, cables and downtime", ge=0, le=1)


class Battery(Component):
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


class Electrolyser(Running):
    """Turns the surplus that the battery leaves into hydrogen."""

    power_kw: float = key(
        0.0, "kW", "Rating at the bus, with compression and water treatment", ge=0
    )
    kwh_per_kg: float = key(55.0, "kWh/kg", "Energy taken from the bus for each kg made", gt=0)
    min_load: float = key(0.1, "share", "It starts only with this much of `power_kw`", ge=0, le=1)


class HydrogenStore(Component):
    """Holds hydrogen. Its initial fill is bought in year 0."""

    size_key = "capacity_kg"
    rating_keys = ("capacity_kg",)
    capex_key = "capex_per_kg"

    capacity_kg: float = key(0.0, "kg", "Usable capacity", ge=0)
    initial_fill: float = key(1.0, "share", "Content at the start", ge=0, le=1)
    capex_per_kg: float = money(0.0, "{currency}/kg", "Investment", ge=0)


class HydrogenDelivery(Table):
    """Fills the store with bought hydrogen, at once. Without this table there are no deliveries."""

    reorder_fill: float = key(0.1, "share", "The store is filled when below this", gt=0, le=1)
    enabled: bool = key(True, "", "Lets one option do without a shared delivery")


class FuelCell(Running):
    """Meets the deficit that the battery leaves."""

    power_kw: float = key(0.0, "kW", "Rating at the bus", ge=0)
    efficiency: float = key(
        0.5, "share", "From the lower heating value, 33.33 kWh/kg, to the bus", gt=0, le=1
    )


class Diesel(Running):
    """Meets the deficit that the battery and the fuel cell leave."""

    power_kw: float = key(0.0, "kW", "Electrical rating", ge=0)
    l_per_kwh: float = key(0.3, "l/kWh", "Fuel for the energy delivered", ge=0)
    idle_l_per_kw_hour: float = key(
        0.0, "l/kW an hour", "Fuel by rated kW, in each running hour", ge=0
    )
    co2_kg_per_l: float = key(2.67, "kg/l", "Emission factor", ge=0)
