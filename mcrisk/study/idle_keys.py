"""Keys that act only together with others."""

from mcrisk.study.fish_tables import Fish
from mcrisk.study.model import Option
from mcrisk.study.money_tables import Labour
from mcrisk.study.schema import COMPONENTS, KEYS, PRICES, leaders_of, value_at

_MADE_BY_ELECTROLYSER = ("sales", "prices.hydrogen_sale", "prices.heat", "prices.oxygen")
_COMPRESSORS = ("hydrogen_store.compressor_kw", "oxygen_store.compressor_kw")
# Keys that act only where one of some others is set, and not to its default.
_NEEDS = {
    "electrolyser.stops_per_year": ("electrolyser.availability",),
    "sales.reserve_fill": ("sales.hydrogen",),
    "sales.heat_share": ("prices.heat.per_kwh", "prices.heat.by_year"),
    "sales.heat_sold_share": ("sales.heat_share",),
    "sales.oxygen_surplus_share": ("prices.oxygen.per_kg", "prices.oxygen.by_year"),
    "prices.hydrogen_sale.per_kg": ("sales.hydrogen",),
    "prices.heat.per_kwh": ("sales.heat_share",),
    "prices.heat.by_year": ("sales.heat_share",),
    "prices.oxygen_shortfall.per_kg": ("fish.count",),
    "prices.oxygen_shortfall.by_year": ("fish.count",),
    "finance.cost_index": _COMPRESSORS,
    "finance.per_usd": _COMPRESSORS,
    "finance.inflation": (
        "finance.nominal_discount_rate",
        "finance.tax.rate",
        "finance.loan.share",
    ),
    "finance.tax.depreciation_years": ("finance.tax.rate",),
    "finance.tax.declining_balance": ("finance.tax.rate",),
    "finance.loan.interest_rate": ("finance.loan.share",),
    "finance.loan.years": ("finance.loan.share",),
    "finance.loan.covenant": ("finance.loan.share",),
    **{path.replace("_kw", "_factor"): (path,) for path in _COMPRESSORS},
    **{
        f"labour.{name}": ("labour.salary_per_year",)
        for name in Labour.model_fields.keys() - {"salary_per_year"}
    },
    **{
        f"fish.{name}": ("fish.count",)
        for name in Fish.model_fields.keys() - {"count", "harvest_kg_per_year"}
    },
}
_RESAMPLED_BY = {"weather.block_years": "blocks", "weather.season_months": "seasons"}


def why_idle(path: str, option: Option) -> str | None:
    """What a key needs and this option lacks, or None if the key can act."""
    plant, (table, _, name) = option.plant, path.rpartition(".")
    if (leaders := leaders_of(path)) and all(value_at(plant, own) is None for own in leaders):
        return " or ".join(leaders)
    if path in _NEEDS and not any(_is_on(other, option) for other in _NEEDS[path]):
        return " or ".join(_NEEDS[path])
    if table in _MADE_BY_ELECTROLYSER and "electrolyser" not in option.built:
        return "an electrolyser"
    if path in _RESAMPLED_BY and plant.weather.resample != _RESAMPLED_BY[path]:
        return f'resample = "{_RESAMPLED_BY[path]}"'
    if table in PRICES:
        return _why_price_is_idle(table, name, option)
    if name == "grant_share" and value_at(plant, f"{table}.existing"):
        return "an investment"
    if path == "finance.loan.share" and option.uses(path):
        if plant.baseline is None and not option.sells:
            return "a baseline or sales, to give the cash that repays it"
        return None if _invests(option) else "an investment"
    if table == "access" and not option.needs_access:
        return "deliveries or breakdowns"
    if table == "dispatch":
        if "battery" not in option.built or not option.built & {"fuel_cell", "diesel"}:
            return "a battery beside a fuel cell or a generator"
        if name != "strategy" and plant.dispatch.strategy != "cycle_charging":
            return 'strategy = "cycle_charging"'
    return None


def _why_price_is_idle(table: str, name: str, option: Option) -> str | None:
    schedule = value_at(option.plant, f"{table}.by_year")
    if table in ("prices.electricity", "prices.peak_power") and "grid" not in option.built:
        return "a grid"
    if name == "reversion" and not option.uses(f"{table}.volatility"):
        return "volatility"
    if name == "growth" and len(schedule or ()) >= option.plant.years:
        return "years beyond the end of by_year"
    is_priced = schedule or option.uses(f"{table}.{PRICES[table].base_key}")
    return "a price above 0" if name in ("volatility", "growth") and not is_priced else None


def _invests(option: Option) -> bool:
    return option.uses("finance.fixed_capex") or any(
        option.uses(f"{name}.{key}")
        for name in option.built
        if not option.base[f"{name}.existing"]
        for key in COMPONENTS[name].model_fields
        if key.startswith("capex_") or key == "compressor_kw"
    )


def _is_on(path: str, option: Option) -> bool:
    return path in option.drawn or value_at(option.plant, path) != KEYS[path].field.default
