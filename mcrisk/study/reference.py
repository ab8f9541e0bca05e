"""The reference of keys and metrics, from their declarations: `make docs` writes it."""

import inspect
import json
from collections.abc import Iterator

from mcrisk.components import KINDS
from mcrisk.components.equipment import (
    Ageing,
    Breakable,
    Delivery,
    Equipment,
    HoldingBack,
    InUnits,
    Stack,
)
from mcrisk.components.gas_store import GasStoreKeys
from mcrisk.components.gathered import ALL_METRICS, quantities_of
from mcrisk.components.prices import Price
from mcrisk.keys import Key, Table
from mcrisk.series.file_keys import SeriesFile
from mcrisk.study.schema import schema_of_every_table

KEYS, TABLES = schema_of_every_table().keys, schema_of_every_table().tables
_SIGNS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
# Keys that several tables have are listed once.
_SHARED: dict[str, type[Table]] = {
    "Reading a file": SeriesFile,
    "Every component": Equipment,
    "Breakdowns": Breakable,
    "Units": InUnits,
    "Ageing": Ageing,
    "Efficiency by load": Stack,
    "Holding back": HoldingBack,
    "Deliveries": Delivery,
    "Gas stores": GasStoreKeys,
    "Every price": Price,
}


def reference() -> str:
    return "\n".join(_lines()) + "\n"


def _lines() -> Iterator[str]:
    yield "# Reference\n"
    yield "Every key, metric and yearly quantity. `make docs` generates this page from the code."
    yield "[The study file](study-file.md) explains how the keys fit together.\n"
    yield "## Top level"
    yield from _key_table({path: key for path, key in KEYS.items() if "." not in path})
    for name, table in TABLES.items():
        if "." in name and table.__doc__ is None:
            continue  # its keys stand in the table above it
        yield f"\n## `[{name}]`\n\n{inspect.cleandoc(table.__doc__ or '')}"
        inner_tables = [inner for inner in TABLES if inner.startswith(f"{name}.")]
        apart = tuple(f"{inner}." for inner in inner_tables if TABLES[inner].__doc__)
        keys = {
            path.removeprefix(f"{name}."): key
            for path, key in KEYS.items()
            if path.startswith(f"{name}.") and not path.startswith(apart) and not _is_shared(path)
        }
        if keys:
            yield from _key_table(dict(sorted(keys.items(), key=lambda item: _is_cost(item[0]))))
    for heading, base in _SHARED.items():
        homes = ", ".join(
            f"`[{name}]`" for name, table in TABLES.items() if issubclass(table, base)
        )
        yield f"\n## {heading}\n\nThese keys stand in {homes}."
        yield from _key_table(
            {name: Key(base.model_fields[name]) for name in _keys_declared_in(base)}
        )

    yield "\n## Metrics\n\nOne value for each life and option. Quantities are totals over the life."
    yield "\n| Metric | Unit | Good | Meaning |\n| --- | --- | --- | --- |"
    for name, metric in ALL_METRICS.items():
        yield f"| `{name}` | {_unit(metric.unit)} | {metric.good} | {metric.meaning} |"
    yield "\n## Yearly quantities\n\nIn `years.csv` and in a `Ledger`."
    yield "\n| Quantity | Meaning |\n| --- | --- |"
    for name, meaning in quantities_of(KINDS.values()).items():
        yield f"| `{name}` | {meaning} |"
    yield "\n## Quantities of a component\n\nIn `components.csv`, as totals over the life."
    yield "\n| Kind | Quantity | Unit | Meaning |\n| --- | --- | --- | --- |"
    for kind in KINDS.values():
        for name, quantity in kind.counted.items():
            yield f"| `{kind.name}` | `{name}` | {quantity.unit} | {quantity.meaning} |"


def _keys_declared_in(base: type[Table]) -> list[str]:
    return [name for name in inspect.get_annotations(base) if name in base.model_fields]


def _is_shared(path: str) -> bool:
    table, _, name = path.rpartition(".")
    return any(
        issubclass(TABLES[table], base) and name in _keys_declared_in(base)
        for base in _SHARED.values()
    )


def _is_cost(name: str) -> bool:
    return name.startswith(("capex", "opex", "life"))


def _key_table(keys: dict[str, Key]) -> Iterator[str]:
    yield "\n| Key | Unit | Default | Limits | Meaning |\n| --- | --- | --- | --- | --- |"
    for name, key in keys.items():
        default = key.field.default
        shown = key.fact("unset") if default is None else json.dumps(default).removesuffix(".0")
        limits = [f"{_SIGNS[order]} {limit:g}" for order, limit in key.bounds.items()]
        kind = ["whole"] if key.holds(int) else []
        cells = f"`{name}`", _unit(key.fact("unit")), shown, ", ".join(kind + limits), key.meaning
        yield f"| {' | '.join(cells)} |"


def _unit(unit: str) -> str:
    return unit.replace("{currency}", "money")


if __name__ == "__main__":
    print(reference(), end="")
