"""The tables of the study file that say how a plant is run, supplied and reached."""

from typing import Literal

from mcrisk.study.keys import Table, key, money


class HydrogenDelivery(Table):
    """Fills the store with bought hydrogen. Without this table there are no deliveries."""

    reorder_fill: float = key(0.1, "share", "A delivery is ordered below this", gt=0, le=1)
    lead_hours: float = key(0.0, "h", "From the order to the delivery", ge=0)
    cost_per_delivery: float = money(0.0, "{currency}", "The trip, without the hydrogen", ge=0)
    enabled: bool = key(True, "", "Lets one option do without a shared delivery")


class Dispatch(Table):
    """How the fuel cell and the generator treat the battery."""

    strategy: Literal["load_following", "cycle_charging"] = key(
        "load_following",
        "",
        "`load_following`: they give what the load lacks. `cycle_charging`: once running, they "
        "also charge the battery, and go on until it reaches the set point",
    )
    set_point_soc: float | None = key(
        None, "share", "State of charge to charge up to", unset="`battery.max_soc`", ge=0, le=1
    )
    charge_load: float | None = key(
        None,
        "share",
        "Share of its rating at which a machine runs to charge",
        unset="where its efficiency is best",
        gt=0,
        le=1,
    )


class Access(Table):
    """When a boat can reach the site."""

    max_wind_ms: float | None = key(
        None,
        "m/s",
        "No delivery or repair is completed in more wind than this, at `weather.height_m`",
        unset="no limit",
        ge=0,
    )


class Sales(Table):
    """What the electrolyser's products are sold for is in `[prices]`."""

    hydrogen: bool = key(False, "", "Whether hydrogen that the store need not keep is sold")
    reserve_fill: float = key(1.0, "share", "The store is filled to this before any is", ge=0, le=1)
    oxygen_surplus_share: float = money(
        1.0, "share", "Sold, of the oxygen that the fish and the store leave", ge=0, le=1
    )
    heat_share: float = money(
        0.0, "share", "Heat that can be recovered, of the electrolyser's input", ge=0, le=1
    )
    heat_sold_share: float = money(1.0, "share", "Sold over a year, of that heat", ge=0, le=1)
