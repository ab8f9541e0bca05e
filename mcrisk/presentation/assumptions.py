"""Every assumption of a study, defaults included, and what it takes to repeat a run."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mcrisk.presentation.names import capitalised, factor_name, spaced
from mcrisk.presentation.numbers import NO_VALUE, as_given
from mcrisk.presentation.text_table import Cell, TextTable
from mcrisk.study.checks.unused_keys import why_unused
from mcrisk.study.model import FAILURES_FACTOR, WEATHER_FACTOR, Study
from mcrisk.study.option import Option
from mcrisk.study.schema import value_at

_RESAMPLING = {
    "years": "each project year is drawn from {years} weather years, with replacement",
    "blocks": "blocks of {block} years in a row are drawn from {years} weather years",
    "seasons": "each season of {season} month(s) is drawn from {years} weather years",
    "shuffle": "each project year is drawn from {years} weather years, without replacement",
}


def uncertain_table(study: Study) -> TextTable:
    rows = []
    for item in sorted(study.uncertain, key=lambda item: item.name):
        some = len(item.options) < len(study.options) and item.target.option is None
        scope = f"only in {', '.join(map(study.label_of, item.options))}" if some else ""
        rows.append(
            [
                Cell(capitalised(factor_name(study, item.name)), item.name),
                Cell(item.distribution.describe(), scope),
            ]
        )
    for name in study.chance_factors:
        rows.append(
            [Cell(capitalised(factor_name(study, name)), name), Cell(_how_drawn(study, name))]
        )
    for group in study.correlated:
        for pair, rank in group.ranks.items():
            names = Cell(
                capitalised(" and ".join(factor_name(study, name) for name in pair)),
                ", ".join(pair),
            )
            rows.append([names, Cell(f"rank correlation {as_given(rank)}")])
    return TextTable([Cell("Factor"), Cell("Distribution")], rows)


def values_tables(study: Study) -> tuple[TextTable, TextTable, TextTable]:
    """The values that all options share, as given and as defaults; and those that differ."""
    given: list[list[Cell]] = []
    defaults: list[list[Cell]] = []
    differing = []
    for path, key in study.schema.keys.items():
        if path.rpartition(".")[2] in ("caveats", "label") or path.startswith(
            "run."
        ):  # they stand where they apply
            continue
        applies = [_applies(study, option, path) for option in study.options.values()]
        if not any(applies):
            continue
        cells = [
            _value_cell(study, option, path) if is_used else Cell(NO_VALUE)
            for option, is_used in zip(study.options.values(), applies, strict=True)
        ]
        name = Cell(path, key.fact("unit").replace("{currency}", study.currency))
        used = [cell for cell in cells if cell.text != NO_VALUE]
        # A component that is left out shows in its size; its other keys need not repeat that.
        compared = {
            cell.text
            for cell, is_used in zip(cells, applies, strict=True)
            if is_used or study.schema.is_size(path)
        }
        if len(compared) > 1:
            differing.append([name, *cells])
        elif used:
            is_default = all(
                value_at(option.plant, path) in (None, key.field.default)
                for option in study.options.values()
            )
            (defaults if is_default else given).append(
                [name, used[0], Cell(key.meaning.replace("`", ""))]
            )

    def heading(option: str) -> Cell:
        return Cell(label := study.label_of(option), option if option != label else "")

    return (
        TextTable([Cell("Key"), Cell("Value"), Cell("Meaning")], given),
        TextTable([Cell("Key"), Cell("Value"), Cell("Meaning")], defaults),
        TextTable([Cell("Key"), *map(heading, study.options)], differing),
    )


def scenarios_table(study: Study) -> TextTable:
    rows = [
        [
            Cell(spaced(name)),
            Cell("; ".join(f"{path} = {shown(v)}" for path, v in one.settings.items())),
        ]
        for name, one in study.scenarios.items()
    ]
    return TextTable([Cell("Scenario"), Cell("Values")], rows)


def facts_table(
    study: Study, run_facts: Mapping[str, str], made_by: Mapping[str, str]
) -> TextTable:
    """A run's own facts, then the settings, versions and files that it takes to repeat it."""
    facts = {**run_facts} | {
        f"--set {path}": shown(value) for path, value in study.settings.items()
    }
    facts["Versions"] = ", ".join(f"{name} {number}" for name, number in made_by.items())
    rows = [[Cell(name), Cell(fact)] for name, fact in facts.items()]
    rows += [
        [Cell(Path(file).name, "SHA-256"), Cell(sha)] for file, sha in study.input_hashes.items()
    ]
    return TextTable([], rows)


def _how_drawn(study: Study, chance_factor: str) -> str:
    weather = study.weather
    if chance_factor == WEATHER_FACTOR:
        lengths = {"block": weather.block_years, "season": weather.season_months}
        return _RESAMPLING[weather.resample].format(years=study.pool_years, **lengths)
    if chance_factor == FAILURES_FACTOR:
        return "each machine breaks down and is repaired at random, by its MTBF and MTTR"
    if name := study.event_factors.get(chance_factor):
        event = study.events[name]
        first, last = event.in_years or (1, study.years)
        if event.chance is not None:
            return (
                f"a chance of {as_given(100 * event.chance)}%, in one of the years {first}–{last}"
            )
        in_storms = f", in wind above {event.above_wind_ms:g} m/s" if event.above_wind_ms else ""
        return f"at random, {event.per_year:g} times a year in the years {first}–{last}{in_storms}"
    return "the price moves around its trend each year, by its volatility and reversion"


def _applies(study: Study, option: Option, path: str) -> bool:
    table, _, name = path.rpartition(".")
    if table == "weather":
        draws_years = name in ("resample", "block_years", "season_months", "bootstrap")
        is_there = (study.pool if draws_years else study.wind) is not None
    else:
        is_there = option.builds(path)
    return is_there and why_unused(path, option) is None


def _value_cell(study: Study, option: Option, path: str) -> Cell:
    key, value = study.schema.keys[path], value_at(option.plant, path)
    if key.is_number and math.isnan(option.base.get(path, math.nan)):
        return Cell(NO_VALUE)
    if key.holds(float):
        value = option.base[path]  # it has the defaults that depend on the data
    if value is None:
        return Cell(NO_VALUE)
    if key.fact("unit") == "file":
        files = [value] if isinstance(value, str) else value
        return Cell(", ".join(Path(name).name for name in files))
    return Cell(shown(value), number=value if key.holds(float) or key.holds(int) else None)


def shown(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return as_given(value)
    if isinstance(value, list):
        return "; ".join(
            ": ".join(map(shown, part)) if isinstance(part, list) else shown(part) for part in value
        )
    if isinstance(value, str):
        return value
    parts = {name: part for name, part in dict(value).items() if part is not None}
    return ", ".join(f"{name} {shown(part)}" for name, part in parts.items()) or "{}"
