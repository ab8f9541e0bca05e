"""A study's tables and keys. Validation, the reference and the report's assumptions read this."""

from collections.abc import Collection, Iterator
from functools import cache
from itertools import accumulate
from typing import Any, Literal

from pydantic import Field

from mcrisk.components import KINDS
from mcrisk.components.base import Alternatives, Kind
from mcrisk.components.component import prefix_of
from mcrisk.components.prices import Price
from mcrisk.keys import Key, Table, key, table_in, table_of_tables, walk
from mcrisk.limits import MOST_PROJECT_YEARS
from mcrisk.series.file_keys import HourlyFile
from mcrisk.study.tables.money import Finance, Labour, Prices
from mcrisk.study.tables.named import NAMED_TABLES, Event, NamedFarm, Timing, UserCost, UserMetric
from mcrisk.study.tables.operation import Access, Dispatch, Remove
from mcrisk.study.tables.run import RunTable
from mcrisk.study.tables.series import Load, Weather


class Plant(Table):
    """Everything that one option is made of: the shared tables, with its own merged over them."""

    format: Literal[1] | None = key(None, "", "Version of the file format: 1", unset="required")
    name: str | None = key(None, "", "The report's title", unset="required", min_length=1)
    currency: str = key("NOK", "", "A label only", min_length=1)
    years: int = key(20, "years", "Length of the project", ge=1, le=MOST_PROJECT_YEARS)
    start_month: int = key(1, "", "The month in which each project year begins", ge=1, le=12)
    baseline: str | None = key(None, "", "The option that the others are measured against")
    caveats: list[str] | None = key(None, "", "Sentences of your own, for the report's caveats")
    label: str | None = key(
        None,
        "",
        "Within an option: its words in the report",
        role="analysis",
        unset="its name",
        min_length=1,
    )

    weather: Weather = Field(default_factory=Weather)
    load: Load = Field(default_factory=Load)
    farms: dict[str, NamedFarm] = Field(default_factory=dict)
    # By name, the table of every component that the study has a name for, built or not.
    components: dict[str, Any] = Field(default_factory=dict)
    dispatch: Dispatch = Field(default_factory=Dispatch)
    access: Access = Field(default_factory=Access)
    labour: Labour = Field(default_factory=Labour)
    prices: Prices = Field(default_factory=Prices)  # type: ignore[valid-type]
    finance: Finance = Field(default_factory=Finance)
    events: dict[str, Event] = Field(default_factory=dict)
    costs: dict[str, UserCost] = Field(default_factory=dict)
    metrics: dict[str, UserMetric] = Field(default_factory=dict)
    timing: Timing | None = None
    run: RunTable = Field(default_factory=RunTable)
    remove: Remove = Field(default_factory=Remove)

    def __getattr__(self, name: str) -> Any:
        """`plant.diesel` is short for `plant.components["diesel"]`, as in a study file."""
        if name in KINDS and name in self.components:
            return self.components[name]
        return super().__getattr__(name)  # type: ignore[misc]


_KINDS_TABLES = {name: table for kind in KINDS.values() for name, table in kind.tables.items()}
WholePlant: type[Plant] = table_of_tables(
    "WholePlant", "With the tables that come with kinds.", __name__, _KINDS_TABLES, Plant
)
PRICES: dict[str, type[Price]] = {
    f"prices.{name}": field.annotation for name, field in Prices.model_fields.items()
}
HOURLY_FILES: dict[str, type[HourlyFile]] = {
    path: table for path, table in (PRICES | _KINDS_TABLES).items() if issubclass(table, HourlyFile)
}
_SHARED_TABLES = ("weather", "events", "metrics", "timing", "run")
_BASIS_OF_FINANCE = (
    *("finance.discount_rate", "finance.nominal_discount_rate"),
    *("finance.inflation", "finance.tax.rate", "finance.tax.carry_forward"),
)
_NEEDS = {
    "access.window_hours": ("access.max_wind_ms",),
    "finance.inflation": (
        "finance.nominal_discount_rate",
        "finance.tax.rate",
        "finance.loan.share",
    ),
    "finance.tax.depreciation_years": ("finance.tax.rate",),
    "finance.tax.declining_balance": ("finance.tax.rate",),
    "finance.tax.carry_forward": ("finance.tax.rate",),
    "finance.loan.interest_rate": ("finance.loan.share",),
    "finance.loan.years": ("finance.loan.share",),
    "finance.loan.covenant": ("finance.loan.share",),
    **{
        f"labour.{name}": ("labour.salary_per_year",)
        for name in Labour.model_fields.keys() - {"salary_per_year"}
    },
}


class Schema:
    """The paths of a study, which depend on the components that it names. See `schema_of`.

    Attributes:
        kinds: by the name of each component. Every kind has one that is named after it.
        prefixes: by the same names, the path of their tables.
        named_tables: the paths of its events, costs, metrics and farms, such as `events.ban`.
        children: by table, with "" for the top, the names in it and whether each is a table.
        alternatives, orders, needs: as a `Kind` has them, for all components and the plant.
    """

    def __init__(self, named: tuple[tuple[str, str], ...], named_tables: tuple[str, ...]) -> None:
        self.named, self.named_tables = named, named_tables
        self.kinds: dict[str, Kind] = KINDS | {name: KINDS[kind] for name, kind in named}
        self.prefixes = {name: prefix_of(name, kind.name) for name, kind in self.kinds.items()}
        self.keys: dict[str, Key] = {}
        self.tables: dict[str, type[Table]] = {}
        for path, declared in self._declared():
            (self.keys if isinstance(declared, Key) else self.tables)[path] = declared
        self.children: dict[str, dict[str, bool]] = {}
        for path in (*self.keys, *self.tables, "components"):
            table, _, name = path.rpartition(".")
            self.children.setdefault(table, {})[name] = path not in self.keys
        self._keys_in: dict[str, dict[str, str]] = {}
        for path in self.keys:
            table, _, name = path.rpartition(".")
            self._keys_in.setdefault(table, {})[name] = path
        self.numeric_paths = tuple(path for path, key in self.keys.items() if key.is_number)

        self.alternatives = self._plant_alternatives()
        self.orders = [("finance.loan.years", "le", "years")]
        self.needs = dict(_NEEDS)
        for name, kind in self.kinds.items():
            self._add_rules_of(kind, self.prefixes[name])
        for table in (*self.prefixes.values(), *named_tables):
            self._add_orders_of_years(table)
        self._rivals: dict[str, list[tuple[str, ...]]] = {}
        self._leaders: dict[str, dict[str, None]] = {}
        for leader, *followers in (group for groups in self.alternatives for group in groups):
            for path in followers:
                self._leaders.setdefault(path, {})[leader] = None
        self._roles = {path: self.keys[path].fact("role") for path in self.numeric_paths}

    def __reduce__(self) -> tuple[Any, ...]:
        return schema_of, (self.named, self.named_tables)

    def names_in(self, section: str) -> list[str]:
        """Of its events, costs, metrics or farms."""
        return list(self.children.get(section, ()))

    @staticmethod
    @cache
    def component_at(path: str) -> str | None:
        """The name of the component that a path lies in."""
        first, _, rest = path.partition(".")
        return (
            rest.partition(".")[0] if first == "components" else first if first in KINDS else None
        )

    def values_of(self, plant: Plant) -> dict[str, Any]:
        """`value_at` for every key, which is much quicker a table at a time."""
        values = dict.fromkeys(self.keys)
        for table, paths in self._keys_in.items():
            if (given := value_at(plant, table) if table else plant) is not None:
                values.update(zip(paths.values(), map(vars(given).get, paths), strict=True))
        return values

    def limit_sized_by(self, path: str) -> "Kind | None":
        """The kind whose size this is, if a plant with none of it is taken to have no limit."""
        name = self.component_at(path)
        kind = self.kinds[name] if name and self.is_size(path) else None
        return kind if kind and kind.is_a_limit else None

    def is_size(self, path: str) -> bool:
        """Whether this key decides if a component is built."""
        name = self.component_at(path)
        return name is not None and path == self.size_path(name)

    def is_count(self, path: str) -> bool:
        """Whether it is a whole number that can differ from life to life."""
        is_named = self.component_at(path) or path.partition(".")[0] in NAMED_TABLES
        key = self.keys[path]
        return bool(is_named or key.fact("role") == "shaping") and key.holds(int)

    def is_file(self, path: str) -> bool:
        return path in self.keys and self.keys[path].fact("unit") == "file"

    def size_path(self, name: str) -> str:
        return f"{self.prefixes[name]}.{self.kinds[name].table.size_key}"

    def paths_with_role(self, *roles: str) -> list[str]:
        return [path for path, role in self._roles.items() if role in roles]

    def _rivals_of(self, path: str) -> list[tuple[str, ...]]:
        """The groups of keys that take the place of this one."""
        if path not in self._rivals:
            lacks = set(accumulate(path.split("."), "{}.{}".format)).isdisjoint  # it and its tables
            involved = (groups for groups in self.alternatives if not all(map(lacks, groups)))
            self._rivals[path] = [group for groups in involved for group in groups if lacks(group)]
        return self._rivals[path]

    def is_displaced(self, path: str, by: Collection[str]) -> bool:
        """Whether the paths `by` choose an alternative to `path`."""
        for leader, *_ in self._rivals_of(path):
            if leader in by or (leader in self.tables and any(is_under(one, leader) for one in by)):
                return True
        return False

    def leaders_of(self, path: str) -> list[str]:
        """The keys of which one must be given for this one to act. Empty if it needs none."""
        return list(self._leaders.get(path, ()))

    def scale_in_place_of(self, path: str, plant: Plant) -> str | None:
        """The key to make uncertain where a plant has a curve or schedule in place of `path`."""
        for groups in (groups for groups in self.alternatives if (path,) in groups):
            for leader, *others in groups:
                if value_at(plant, leader) is not None and others and others[0].endswith("_scale"):
                    return others[0]
        return None

    def _declared(self) -> Iterator[tuple[str, Any]]:
        """Each key or table by its path, with the components' where the plant lists them."""
        for parts, field in walk(WholePlant):
            tables: dict[str, type[Table]] = {}
            if parts == ("components",):
                tables = {self.prefixes[name]: kind.table for name, kind in self.kinds.items()}
            elif named := NAMED_TABLES.get(parts[0]):
                tables = {path: named for path in self.named_tables if is_under(path, parts[0])}
            else:
                yield ".".join(parts), table_in(field) or Key(field)
            for path, table in tables.items():
                yield path, table
                for inner, inner_field in walk(table, (path,)):
                    yield ".".join(inner), table_in(inner_field) or Key(inner_field)

    def _plant_alternatives(self) -> list[Alternatives]:
        def read_from_file(table: str, *scales: str) -> tuple[str, ...]:
            paths = (path for path in self.keys if is_under(path, table))
            reading = (path for path in paths if self.keys[path].fact("role") == "reading")
            return (f"{table}.file", *scales, *reading)

        def ways_to_give(table: str) -> Alternatives:
            scales = [f"{table}.schedule_scale"] if table in PRICES else []
            return (
                (f"{table}.{(PRICES.get(table) or HOURLY_FILES[table]).base_key}",),
                *([(f"{table}.by_year", *scales)] if scales else []),
                *([read_from_file(table, *scales)] if table in HOURLY_FILES else []),
            )

        return [
            (
                read_from_file("weather"),
                ("weather.climate", "weather.pool_years", "weather.pool_seed"),
            ),
            (read_from_file("load"), ("load.constant_kw",), ("load.generator",)),
            (("load.generator.monthly_kwh",), ("load.generator.monthly_mean_kw",)),
            (("finance.discount_rate",), ("finance.nominal_discount_rate",)),
            (("finance.tax.depreciation_years",), ("finance.tax.declining_balance",)),
            *map(ways_to_give, dict.fromkeys([*PRICES, *HOURLY_FILES])),
            *(
                ((f"{event}.chance",), (f"{event}.per_year", f"{event}.above_wind_ms"))
                for event in self.named_tables
                if is_under(event, "events")
            ),
        ]

    def _add_orders_of_years(self, table: str) -> None:
        first, last, once = (f"{table}.{name}_year" for name in ("from", "until", "in"))
        pairs = (first, "years"), (last, "years"), (once, "years"), (first, last)
        self.orders += [(early, "le", late) for early, late in pairs if early in self.keys]

    def _add_rules_of(self, kind: Kind, prefix: str) -> None:
        def filled(paths: tuple[str, ...]) -> Any:
            return tuple(path.replace("{}", prefix) for path in paths)

        self.alternatives += [tuple(map(filled, groups)) for groups in kind.alternatives]
        self.orders += map(filled, kind.orders)
        for path, needed in zip(filled(tuple(kind.needs)), kind.needs.values(), strict=True):
            self.needs[path] = tuple(dict.fromkeys((*self.needs.get(path, ()), *filled(needed))))


@cache
def _schema_of(named: tuple[tuple[str, str], ...], named_tables: tuple[str, ...]) -> Schema:
    return Schema(named, named_tables)


def schema_of(
    named: tuple[tuple[str, str], ...] = (), named_tables: tuple[str, ...] = ()
) -> Schema:
    """For pairs of a name and a kind. With none, it has the paths that every study has."""
    return _schema_of(named, named_tables)


def schema_of_every_table() -> Schema:
    """With an event, a cost, a metric and a farm, each called NAME."""
    return schema_of((), tuple(f"{section}.NAME" for section in NAMED_TABLES))


def is_basis(path: str) -> bool:
    """Whether all options must share this path, for the comparison to be fair."""
    top_level = "." not in path and path in schema_of().keys and path != "label"
    return top_level or path.split(".")[0] in _SHARED_TABLES or path in _BASIS_OF_FINANCE


def is_under(path: str, table_or_key: str) -> bool:
    return path.startswith(table_or_key) and path[len(table_or_key) :][:1] in ("", ".")


def value_at(plant: Plant, path: str) -> Any:
    """The value of a key, or None if it or its table is not set."""
    is_component, parts = _parts_of(path)
    value: Any = plant.components if is_component else plant
    for part in parts:
        value = value.get(part) if type(value) is dict else getattr(value, part, None)
    return value


@cache
def _parts_of(path: str) -> tuple[bool, list[str]]:
    parts = path.removeprefix("components.").split(".")
    return path.startswith("components.") or parts[0] in KINDS, parts
