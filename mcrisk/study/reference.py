"""The reference of keys and metrics, from their declarations: `make docs` writes it."""

import inspect
import json
from collections.abc import Iterator

from mcrisk.ledger import QUANTITIES
from mcrisk.metrics import METRICS
from mcrisk.study.components import Component
from mcrisk.study.keys import Key
from mcrisk.study.schema import COMPONENTS, KEYS, TABLES, SeriesFile

_SIGNS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


def reference() -> str:
    return "\n".join(_lines()) + "\n"


def _lines() -> Iterator[str]:
    yield "# Reference\n"
    yield "Every key, metric and yearly quantity. `make docs` generates this page from the code."
    yield "[The study file](study-file.md) explains how the keys fit together.\n"
    yield "## Top level"
    yield from _key_table({path: key for path, key in KEYS.items() if "." not in path})
    cost_keys = Component.model_fields
    for name, table in TABLES.items():
        if "." in name and table.__doc__ is None:
            continue  # its keys stand in the table above it
        yield f"\n## `[{name}]`\n\n{inspect.cleandoc(table.__doc__ or '')}"
        own_tables = [inner for inner in TABLES if inner.startswith(f"{name}.")]
        apart = tuple(f"{inner}." for inner in own_tables if TABLES[inner].__doc__)
        keys = {
            path.removeprefix(f"{name}."): key
            for path, key in KEYS.items()
            if path.startswith(f"{name}.") and not path.startswith(apart)
        }
        if name in COMPONENTS:
            keys = {
                short: keys[short] for short in sorted(keys, key=_is_cost) if short not in cost_keys
            }
        if issubclass(table, SeriesFile):
            keys = {
                short: key
                for short, key in keys.items()
                if short == "file" or short not in SeriesFile.model_fields
            }
        yield from _key_table(keys)
    yield "\n## Reading a file\n"
    yield "These keys stand in `[weather]` and in `[load]`. Each is needed only where"
    yield "[the file](your-files.md) leaves it open."
    yield from _key_table(
        {n: Key(field) for n, field in SeriesFile.model_fields.items() if n != "file"}
    )
    yield "\n## Every component\n"
    yield f"These keys stand in each of {', '.join(f'`[{name}]`' for name in COMPONENTS)}."
    yield from _key_table({name: Key(field) for name, field in cost_keys.items()})

    yield "\n## Metrics\n\nOne value for each life and option. Quantities are totals over the life."
    yield "\n| Metric | Unit | Good | Meaning |\n| --- | --- | --- | --- |"
    for name, metric in METRICS.items():
        yield f"| `{name}` | {_unit(metric.unit)} | {metric.good} | {metric.meaning} |"
    yield "\n## Yearly quantities\n\nIn `years.csv` and in a `Ledger`."
    yield "\n| Quantity | Meaning |\n| --- | --- |"
    for name, meaning in QUANTITIES.items():
        yield f"| `{name}` | {meaning} |"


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
