"""Words for what a study names but does not label: `shore_cable` reads as "shore cable"."""

from dataclasses import replace
from typing import Any

from mcrisk.presentation.names import spaced
from mcrisk.study.model import Study
from mcrisk.study.option import Option


def with_labels(study: Study) -> Study:
    return replace(study, options={name: _labelled(one) for name, one in study.options.items()})


def _labelled(option: Option) -> Option:
    def labelled(table: Any, name: str) -> Any:
        needs_label = not table.label and spaced(name) != name
        return table.model_copy(update={"label": spaced(name)}) if needs_label else table

    events = {name: labelled(event, name) for name, event in option.plant.events.items()}
    return replace(
        option,
        plant=labelled(option.plant, option.name).model_copy(update={"events": events}),
        components={
            name: part if name == part.kind.name else replace(part, keys=labelled(part.keys, name))
            for name, part in option.components.items()
        },
    )
