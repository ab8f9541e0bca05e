"""Filling in templates. Users' text is escaped, so it can never become markup."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from mcrisk.presentation.names import listed

_SHARED_TEMPLATES = Path(__file__).with_name("templates")


@dataclass(frozen=True)
class Section:
    """A part of the report. `headings` has its entries for the contents, by their anchors."""

    html: Markup
    headings: dict[str, str]


def render(template: Path, **content: Any) -> str:
    """The template can use those beside it, and `base.html` and `parts.html`."""
    return _environment(template.parent).get_template(template.name).render(content)


def render_section(template: Path, **content: Any) -> Section:
    """The template writes each main heading as `{{ heading("anchor", "Title") }}`."""
    headings = {}

    def heading(anchor: str, title: str) -> Markup:
        headings[anchor] = title.partition(":")[0]  # the contents leave out a subtitle
        return Markup('<h2 id="{}">{}</h2>').format(anchor, title)

    return Section(Markup(render(template, heading=heading, **content)), headings)


@cache
def _environment(folder: Path) -> Environment:
    environment = Environment(
        loader=FileSystemLoader([folder, _SHARED_TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["listed"] = listed
    return environment
