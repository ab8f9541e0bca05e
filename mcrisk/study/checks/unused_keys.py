"""Keys that act only together with others."""

from mcrisk.components import KINDS
from mcrisk.components.base import AUTO, Role
from mcrisk.study.option import Option
from mcrisk.study.schema import PRICES, value_at
from mcrisk.study.tables.named import ONCE

_SERVED_BY = {table: kind for kind in KINDS.values() for table in kind.serves}
_REFILLED: dict[str, Role] = {"dispatch.refill": "storage", "dispatch.store_refill": "store"}
_NEEDED_BY_RULE = {
    "dispatch.forecast_margin": "wind, stored energy, and a generator or a grid",
    "dispatch.forecast_room": "wind, a battery, an electrolyser and a fuel cell",
    "dispatch.store_refill": "an electrolyser, a fuel cell, and a generator or a grid",
    "dispatch.fill_ratio": "a battery and a fuel cell",
}
_RESAMPLED_BY = {"weather.block_years": "blocks", "weather.season_months": "seasons"}


def why_unused(path: str, option: Option) -> str | None:
    """What a key needs and this option lacks, or None if the key can act."""
    plant, (table, _, name) = option.plant, path.rpartition(".")
    leaders, needed = option.schema.leaders_of(path), option.schema.needs.get(path)
    if leaders and all(value_at(plant, leader) is None for leader in leaders):
        return " or ".join(leaders)
    if needed and not any(_is_on(other, option) for other in needed):
        return " or ".join(needed)
    if table in _SERVED_BY and not option.of_kind(_SERVED_BY[table].name):
        return _SERVED_BY[table].one
    if path in _RESAMPLED_BY and plant.weather.resample != _RESAMPLED_BY[path]:
        return f'resample = "{_RESAMPLED_BY[path]}"'
    if path == "load.generator.spacing_days":
        farms = plant.farms or value_at(plant, "load.generator.farms") or ()
        return None if len(farms) > 1 else "a second farm"
    if table in PRICES:
        return _why_price_is_unused(table, name, option)
    if table.startswith("costs.") and name.endswith("_year"):
        is_once = value_at(plant, f"{table}.per") == ONCE
        return None if is_once == (name == "in_year") else "another per"
    if name == "lead_years" and value_at(plant, f"{table}.from_event") is None:
        return "from_event"
    if name == "capex_growth":
        starts = (f"{table}.from_year", f"{table}.from_event")
        return None if any(_is_on(start, option) for start in starts) else "a later start"
    if name == "grant_share" and value_at(plant, f"{table}.existing"):
        return "an investment"
    if path == "finance.loan.share" and option.uses(path):
        if plant.baseline is None and not option.sells:
            return "a baseline or sales, to give the cash that repays it"
        return None if _invests(option) else "an investment"
    if table == "access" and not option.needs_access:
        return "deliveries or breakdowns"
    if path == "dispatch.order":
        has_choice = sum(part.kind.supplies for part in option.components.values()) > 1
        return None if has_choice else "two components that can meet a deficit"
    if name == "repair_cost" and not option.has(f"{table}.mttr_hours"):
        return "breakdowns"
    if table == "dispatch.reserve":
        kind = KINDS.get(name.removeprefix("of_"))
        started = [other for other in KINDS.values() if other.is_pooled]
        lacking = (one for one in (*started, kind) if one and not option.of_kind(one.name))
        return next((one.one for one in lacking), None)
    if table == "dispatch" and plant.dispatch.strategy == AUTO:
        return None  # it may well be shared by options that have nothing to choose
    has_forecast = option.uses("dispatch.forecast_margin")
    if path == "dispatch.forecast_error_ms":
        is_used = has_forecast or option.uses("dispatch.forecast_room")
        return None if is_used else "forecast_margin or forecast_room"
    if path in _NEEDED_BY_RULE and path not in option.rule_paths:
        return _NEEDED_BY_RULE[path]
    if path in _REFILLED:
        held = (option.uses(part.path("hold_back")) for part in option.of_role(_REFILLED[path]))
        return None if has_forecast or any(held) else "a hold_back"
    if path in _NEEDED_BY_RULE:
        return None
    if table == "dispatch":
        if not (option.of_role("storage") and option.machines):
            storage = (kind.one for kind in KINDS.values() if kind.role == "storage")
            machines = (kind.one for kind in KINDS.values() if kind.is_machine)
            return f"{' or '.join(storage)} beside {' or '.join(machines)}"
        if name != "strategy" and plant.dispatch.strategy != "cycle_charging":
            return 'strategy = "cycle_charging"'
    return None


def _why_price_is_unused(table: str, name: str, option: Option) -> str | None:
    schedule = value_at(option.plant, f"{table}.by_year")
    if name == "reversion" and not option.uses(f"{table}.volatility"):
        return "volatility"
    if name == "growth" and len(schedule or ()) >= option.plant.years:
        return "years beyond the end of by_year"
    has_file = value_at(option.plant, f"{table}.file") is not None
    is_priced = schedule or has_file or option.uses(f"{table}.{PRICES[table].base_key}")
    return "a price above 0" if name in ("volatility", "growth") and not is_priced else None


def _invests(option: Option) -> bool:
    return option.uses("finance.fixed_capex") or any(
        option.uses(part.path(key))
        for part in option.components.values()
        if not option.base[part.path("existing")]
        for key in (part.kind.table.capex_key, *part.kind.investment_keys)
    )


def _is_on(path: str, option: Option) -> bool:
    return (
        path in option.drawn
        or value_at(option.plant, path) != option.schema.keys[path].field.default
    )
