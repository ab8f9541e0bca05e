"""Tables with a row for each component."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from mcrisk.catalogue import Catalogue, QuantityEntry
from mcrisk.components.component import Component
from mcrisk.presentation.names import component_name, listed
from mcrisk.presentation.numbers import NO_VALUE, Scale, rounded
from mcrisk.presentation.text_table import Cell, TextTable
from mcrisk.stats.by_component import PRESENT_COST, present_cost_of
from mcrisk.stats.estimates import Estimate
from mcrisk.study.model import Study
from mcrisk.study.option import Option

# By quantity of `components.csv`.
Figures: TypeAlias = Mapping[str, Estimate]


def cost_entries(catalogue: Catalogue, unit: str) -> dict[str, QuantityEntry]:
    labels = {present_cost_of(line): label for line, label in catalogue.cost_lines.items()}
    labels[PRESENT_COST] = "Net present cost"
    return {quantity: QuantityEntry(label, unit) for quantity, label in labels.items()}


def work_table(option: Option, catalogue: Catalogue, figures: Mapping[str, Figures]) -> TextTable:
    """What each component did over a life."""
    rows = []
    for name, part in option.components.items():
        entries = dict(catalogue.counted[part.kind.name])
        if figures[name].get("hours") == figures[name].get("unit_hours"):
            entries.pop("unit_hours", None)  # of one machine, it would only repeat the hours
        rows.append((_name_cell(part), {one: figures[name][key] for key, one in entries.items()}))
    columns = list(dict.fromkeys(entry for _, row in rows for entry in row))
    return _table(Cell("Component", "over the project"), columns, rows, Scale("").show)


def cost_table(
    option: Option,
    catalogue: Catalogue,
    figures: Mapping[str, Figures],
    closing_rows: Mapping[str, Figures],
    money: Scale,
) -> TextTable:
    """The present costs of each component, and then the `closing_rows`, by their labels."""
    entries = cost_entries(catalogue, "")
    rows = [
        (
            label,
            {
                entry: costs[key]
                for key, entry in entries.items()
                if key in costs and costs[key].value
            },
        )
        for label, costs in (
            *((_name_cell(part), figures[name]) for name, part in option.components.items()),
            *((Cell(label), costs) for label, costs in closing_rows.items()),
        )
    ]
    return _table(Cell("Component", money.unit), list(entries.values()), rows, money.show)


def components_by_path(study: Study) -> dict[str, tuple[Component, str]]:
    """Each component that any option builds, kind by kind, with a title that no other has."""
    parts: dict[str, Component] = {}
    titles: dict[str, dict[str, None]] = {}
    for kind in study.kinds:
        for _, part in study.of_kind(kind.name):
            parts.setdefault(part.prefix, part)
            titles.setdefault(part.prefix, {})[part.title] = None  # options may label it apart
    joined = {path: " / ".join(titles[path]) for path in parts}
    uses = Counter(joined.values())
    return {
        path: (part, joined[path] if uses[joined[path]] == 1 else f"{joined[path]} ({part.name})")
        for path, part in parts.items()
    }


def size_in_words(option: Option, part: Component) -> str:
    paths = [part.path(key) for key in part.kind.table.rating_keys]
    size = " × ".join(rounded(option.base[path]) for path in paths)
    return f"{size} {option.schema.keys[paths[-1]].fact('unit')}"


def plant_in_words(option: Option, parts: Iterable[Component]) -> str:
    told = [f"{size_in_words(option, part)} of {component_name(part)}" for part in parts]
    return listed(told) or "no plant"


def _name_cell(part: Component) -> Cell:
    return Cell(part.title, "" if part.label == part.kind.label else part.kind.label)


def _table(
    corner: Cell,
    columns: list[QuantityEntry],
    rows: list[tuple[Cell, dict[QuantityEntry, Estimate]]],
    show: Callable[[Estimate], str],
) -> TextTable:
    """Without the columns that are 0 in every row."""
    shown = [one for one in columns if any(one in row and row[one].value for _, row in rows)]
    return TextTable(
        [corner, *(Cell(entry.label, entry.unit) for entry in shown)],
        [
            [label, *(Cell(show(row[entry]) if entry in row else NO_VALUE) for entry in shown)]
            for label, row in rows
        ],
    )
