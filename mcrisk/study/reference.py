"""The reference of keys and metrics, from their declarations: `make docs` writes it."""

import inspect
import json
from collections.abc import Iterator

from mcrisk.ledger import QUANTITIES
from mcrisk.metrics import METRICS
from mcrisk.study.components import Ageing, Breakable, Component, GasStore, InUnits, Stack
from mcrisk.study.keys import Key, Table
from mcrisk.study.money_tables import Price
from mcrisk.study.schema import KEYS, TABLES
from mcrisk.study.series_tables import SeriesFile

_SIGNS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
# Keys that several tables have are listed once.
_SHARED: dict[str, type[Table]] = {
    "Reading a file": SeriesFile,
    "Every component": Component,
    "Breakdowns": Breakable,
    "Units": InUnits,
    "Ageing": Ageing,
    "Efficiency by load": Stack,
    "Gas stores": GasStore,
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
        own_tables = [inner for inner in TABLES if inner.startswith(f"{name}.")]
        apart = tuple(f"{inner}." for inner in own_tables if TABLES[inner].__doc__)
        keys = {
            path.removeprefix(f"{name}."): key
            for path, key in KEYS.items()
            if path.startswith(f"{name}.") and not path.startswith(apart) and not _is_shared(path)
        }
        if keys:
            yield from _key_table(dict(sorted(keys.items(), key=lambda own: _is_cost(own[0]))))
    for heading, base in _SHARED.items():
        homes = ", ".join(f"`[{name}]`" for name, own in TABLES.items() if issubclass(own, base))
        yield f"\n## {heading}\n\nThese keys stand in {homes}."
        yield from _key_table({name: Key(base.model_fields[name]) for name in _own_keys(base)})

    yield "\n## Metrics\n\nOne value for each life and option. Quantities are totals over the life."
    yield "\n| Metric | Unit | Good | Meaning |\n| --- | --- | --- | --- |"
    for name, metric in METRICS.items():
        yield f"| `{name}` | {_unit(metric.unit)} | {metric.good} | {metric.meaning} |"
    yield "\n## Yearly quantities\n\nIn `years.csv` and in a `Ledger`."
    yield "\n| Quantity | Meaning |\n| --- | --- |"
    for name, meaning in QUANTITIES.items():
        yield f"| `{name}` | {meaning} |"


def _own_keys(base: type[Table]) -> list[str]:
    return [name for name in inspect.get_annotations(base) if name in base.model_fields]


def _is_shared(path: str) -> bool:
    table, _, name = path.rpartition(".")
    return any(
        issubclass(TABLES[table], base) and name in _own_keys(base) for base in _SHARED.values()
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
