"""What a kind of component declares."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeAlias

from mcrisk.arrays import Floats
from mcrisk.components.equipment import Breakable, Equipment
from mcrisk.components.prices import Price
from mcrisk.keys import Table
from mcrisk.ledger import Ledger
from mcrisk.metrics import Metric, RiskEntry
from mcrisk.series.weather_years import WindYears

if TYPE_CHECKING:
    from mcrisk.components.component import Component, ComponentValues, PlantValues
    from mcrisk.finance.costs import Costs
    from mcrisk.stats.verdict import Judged
    from mcrisk.study.model import Study
    from mcrisk.study.option import Option
    from mcrisk.study.sources import Sources

# A source gives power whether or not it is needed. Storage takes surplus and meets a deficit, and
# a supplier only meets a deficit. A converter takes what storage leaves, and fills stores.
Role: TypeAlias = Literal["source", "storage", "supplier", "converter", "store"]
# Gives a yearly quantity of the plant, summed over each life.
Total: TypeAlias = Callable[[str], Floats]
# Groups of paths that exclude each other. Each group is led by the key that chooses it.
Alternatives: TypeAlias = tuple[tuple[str, ...], ...]

# Quantities by which energy is traced: what storage took, and the parts of a supplier's `kwh` that
# went to storage, to converters and to nothing.
TAKEN, TO_STORAGE, TO_CONVERTERS, DUMPED = (
    "in_kwh",
    "to_battery_kwh",
    "to_electrolyser_kwh",
    "dumped_kwh",
)
EXPORTED = "export_kwh"  # surplus that left through a supplier
# Among an option's values: 1 in the lives that run by cycle charging, and else 0.
IS_CYCLED = "dispatch.is_cycled"
AUTO = "auto"


class Quantity:
    """Something that a component counts each year, and the plant's `totals` that it adds to."""

    def __init__(self, meaning: str, unit: str, *totals: str, label: str = "Energy") -> None:
        self.meaning, self.unit, self.totals, self.label = meaning, unit, totals, label


@dataclass(frozen=True)
class CostLine:
    """A line of the yearly costs: an amount, times a price if it has one.

    Attributes:
        amount: a yearly quantity of the plant, or a function that gives lives × years 0…T, or None
            for nothing.
        price: such as `prices.diesel`.
        weight: gives a component's lives × years 0…T, by which those of its kind share the line.
            A line for a total of their `quantities` needs none. Any other is the plant's.
        by_file: the quantity that is the amount where the price has a file.
    """

    label: str
    amount: str | Callable[[PlantValues, Ledger], Floats | None] | None = None
    price: str | None = None
    is_fuel: bool = False
    is_sale: bool = False
    colour: str | None = None
    weight: Callable[[ComponentValues, Ledger], Floats] | None = None
    by_file: str | None = None

    def amount_in(
        self, option: Option
    ) -> str | Callable[[PlantValues, Ledger], Floats | None] | None:
        return self.by_file if self.price in option.table_series else self.amount


@dataclass(frozen=True)
class Stock:
    """What the stores of a kind hold together, in kg, and can run out of.

    Attributes:
        content, shortfall: hourly quantities. The second is a metric too.
        needed: the metric of the smallest store that never runs dry.
        tie_breakers: metrics that pick the worst life where those two do not.
    """

    name: str
    content: str
    shortfall: str
    needed: str
    tie_breakers: tuple[str, ...] = ()


class Kind:
    """A kind of component. In its paths, `{}` stands for a component's own table.

    Attributes:
        table: its keys.
        label, one: its words, as in "the generator" and "with a generator".
        in_every_study: whether its metrics and quantities are reported even where none is built.
        is_bought_in: whether its energy counts against self-sufficiency.
        is_machine: whether it starts and stops, and so can charge batteries.
        is_pooled: whether those that stand in the dispatch order as a kind run together.
        is_a_limit: whether a plant without it is taken to have no limit, and so looks better.
        carrier: what it makes, holds or burns, if that is made or stored on site.
        tables, prices: those of the plant that come with the kind.
        serves: those of them that have no effect without it.
        orders: pairs of paths whose values must keep an order, such as `le`.
        needs: for a path, the paths of which one must be set for it to have an effect.
        quantities: of each component. They must include `kwh`.
        shared_quantities: those that its `Shared` slots count, with their meanings.
        metrics: each is the total of the quantity of that name, unless `measure` gives it.
        only_with: for a metric, total or cost line, a part of a path. A study reports it only if it
            gives such a path, so that the files of other studies stay as they are.
        risks: they apply to the options that are `at_risk`.
        risks_in_every_study: whether they are measured even where no option is.
        emission_metrics: those of its metrics that stand for CO2 in a limit.
        in_pairings: those of `kwh` and `hours` whose totals `pairings.csv` has.
        colour: of its energy in figures. Without one it gets a spare.
        record: what its file is a record of, such as "sunshine".
        origins: the label and colour of each origin that `brought_in` adds.

    Its folder may also hold words for the report: see `mcrisk.presentation.kinds`.
    """

    name: ClassVar[str]
    role: ClassVar[Role]
    table: ClassVar[type[Equipment]]
    label: ClassVar[str]
    one: ClassVar[str]
    in_every_study: ClassVar[bool] = False
    needs_wind: ClassVar[bool] = False
    is_bought_in: ClassVar[bool] = False
    is_machine: ClassVar[bool] = False
    is_pooled: ClassVar[bool] = False
    is_a_limit: ClassVar[bool] = False
    carrier: ClassVar[str | None] = None
    tables: ClassVar[Mapping[str, type[Table]]] = {}
    prices: ClassVar[Mapping[str, type[Price]]] = {}
    serves: ClassVar[tuple[str, ...]] = ()
    alternatives: ClassVar[tuple[Alternatives, ...]] = ()
    orders: ClassVar[tuple[tuple[str, str, str], ...]] = ()
    needs: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    investment_keys: ClassVar[tuple[str, ...]] = ("capex_fixed",)  # besides its `capex_key`
    quantities: ClassVar[Mapping[str, Quantity]]
    shared_quantities: ClassVar[Mapping[str, str]] = {}
    cost_lines: ClassVar[Mapping[str, CostLine]] = {}
    metrics: ClassVar[Mapping[str, Metric]] = {}
    only_with: ClassVar[Mapping[str, str]] = {}
    risks: ClassVar[Mapping[str, RiskEntry]] = {}
    risks_in_every_study: ClassVar[bool] = False
    emission_metrics: ClassVar[tuple[str, ...]] = ()
    in_pairings: ClassVar[tuple[str, ...]] = ()
    stock: ClassVar[Stock | None] = None
    colour: ClassVar[str | None] = None
    record: ClassVar[str | None] = None
    origins: ClassVar[Mapping[str, tuple[str, str]]] = {}
    # The module of its hourly rules, if that is not `rules` in its folder.
    rules: ClassVar[str | None] = None

    left_out: frozenset[str] = frozenset()

    def for_study(self, paths: Collection[str]) -> Kind:
        """As a study that gives these paths reports it."""
        if not self.only_with:
            return self
        kind = copy(self)
        kind.left_out = frozenset(
            name for name, part in self.only_with.items() if not any(part in path for path in paths)
        )
        return kind

    @property
    def supplies(self) -> bool:
        """Whether it stands in the dispatch order."""
        return self.role in ("storage", "supplier")

    def total_of(self, quantity: str) -> str:
        """The name of the sum of a quantity over the kind."""
        return self.quantities[quantity].totals[0]

    @cached_property
    def counted(self) -> dict[str, Quantity]:
        """Its `quantities`, and its breakdowns if it can have any."""
        breakdowns = {
            "breakdowns": Quantity(
                "Breakdowns of its machines", "number", "breakdowns", label="Breakdowns"
            )
        }
        return {**self.quantities, **(breakdowns if issubclass(self.table, Breakable) else {})}

    # Loading a study calls these, in this order.

    def problems(self, option: Option, /) -> Iterator[str]:
        """What keeps an option from being run. Each starts with the path that is at fault."""
        yield from ()

    def read(self, component: Component, option: Option, sources: Sources, /) -> Any:
        """A component's `data`, such as a curve or a series."""
        return None

    def defaults(
        self, component: Component, option: Option, wind: WindYears | None, /
    ) -> dict[str, float]:
        """By key, the base values that depend on something else."""
        return {}

    def bounds(self, component: Component, key: str, option: Option, /) -> dict[str, float]:
        """Limits on a key that depend on other keys, named as in `Key.bounds`."""
        return {}

    def notices(self, study: Study, /) -> Iterator[str]:
        """What is allowed, but more likely a mistake than meant."""
        yield from ()

    def mismatches(self, option: Option, /) -> Iterator[str]:
        """Notices of a component that the rest of the plant leaves nothing to do."""
        yield from ()

    def doubts(self, study: Study, /) -> Iterator[str]:
        """What may well be meant, and so is told only by `mcrisk check`."""
        yield from ()

    def needs_access(self, option: Option, /) -> bool:
        """Whether a boat comes for anything but repairs."""
        return False

    def sells(self, option: Option, /) -> bool:
        return False

    # Pricing and measuring lives calls these.

    def capex(self, part: ComponentValues, /) -> Floats:
        return part.priced_rating * part[self.table.capex_key] + part["capex_fixed"]

    def measure(
        self, plant: PlantValues, ledger: Ledger, costs: Costs, total: Total, /
    ) -> dict[str, Floats]:
        """Those of its `metrics` that are no plain totals."""
        return {}

    def round_trip(self, part: ComponentValues, /) -> Floats | float:
        """Of storage: the share of what it takes that it gives back."""
        return 1.0

    def brought_in(self, part: ComponentValues, total: Total, /) -> dict[str, Floats]:
        """For tracing energy: by origin, what storage or a store got other than from the bus.

        `made` is what converters made. The amounts of one carrier must have one unit.
        """
        return {}

    # Judging options calls these.

    def at_risk(self, option: Option, /) -> bool:
        """Whether its `risks` can come about in an option."""
        return bool(option.of_kind(self.name))

    def leading_metrics(self, study: Study, /) -> tuple[str, ...]:
        """Those by which options are compared beside NPV, and whose sensitivity is analysed."""
        return ()

    def given_kwh(self, option: Option, lives: Judged, /) -> float | None:
        """Of stores: the energy that they all led to in a mean life. None if it is no measure."""
        return None

    def flatteries(self, option: Option, lives: Judged, /) -> dict[str, bool]:
        """By their keys in the verdict, whether each of some things flatters an option's NPV."""
        return {}


class StackKind(Kind):
    """One whose efficiency can go by a curve."""

    def bounds(self, stack: Component, key: str, option: Option, /) -> dict[str, float]:
        points = key == "curve_scale" and stack.keys.efficiency_points(stack.by_key(option.base))
        return {"le": 1 / max(efficiency for _, efficiency in points)} if points else {}


def running_hours(kind: str, one: str) -> dict[str, Quantity]:
    return {
        "hours": Quantity(
            f"Hours in which {one} ran, for each component",
            "h",
            f"{kind}_hours",
            label="Running time",
        ),
        "unit_hours": Quantity(
            "Running hours of the machines, summed", "h", f"{kind}_unit_hours", label="Machine time"
        ),
    }


def nothing_to_hold_back_for(store: Component, option: Option) -> str:
    return (
        f"{store.path('hold_back')} has nothing to hold back for in option '{option.label}', "
        "since nothing else can meet a deficit in its place."
    )
