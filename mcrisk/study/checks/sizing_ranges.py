"""Whether every design that `[sizing]` allows is a plant that can be run."""

from collections.abc import Iterator

from mcrisk.errors import InputError, Problems, located
from mcrisk.study.checks.unused_keys import why_unused
from mcrisk.study.model import Study
from mcrisk.study.schema import Schema
from mcrisk.study.tables.sizing import Design, Sizing


def check_ranges(study: Study, sizing: Sizing) -> None:
    """Every rule of a plant is monotone in a value, so it is enough to try corners."""
    with located("sizing.vary, at the high ends"):
        option = study.vary(sizing.settings(sizing.highest)).option(sizing.option)
    for where, design in _low_corners(sizing, study.schema):
        with located(f"sizing.vary, {where}"):
            study.vary(sizing.settings(design))
    with Problems() as problems:
        for variable in sizing.variables:
            path = variable.target.path
            needs = why_unused(path, option) if option.has(path) else path.rpartition(".")[0]
            if needs and variable.last:
                with problems.noted(), located(f"sizing.vary, {variable.name}"):
                    raise InputError(
                        f"has no effect in '{option.name}' without {needs}. Add that, or remove it."
                    )


def _low_corners(sizing: Sizing, schema: Schema) -> Iterator[tuple[str, Design]]:
    highest = sizing.highest
    yield "at the low ends", sizing.lowest
    for n, variable in enumerate(sizing.variables):
        # The low end of these can clash with the high end of another.
        name = schema.component_at(path := variable.target.path)
        is_supply = name and schema.is_size(path) and schema.kinds[name].role == "supplier"
        if is_supply or any(path == second for _, _, second in schema.orders):
            yield f"with only {variable.name} low", (*highest[:n], 0, *highest[n + 1 :])
