"""The command that lists turbines."""

from typing import Annotated

import typer

from mcrisk.cli.terminal import plain_failures, print_grid
from mcrisk.errors import InputError, suggest
from mcrisk.report.grid import Cell, Grid


def turbines(
    word: Annotated[
        str, typer.Argument(metavar="[WORD]", help="Part of a name.", show_default=False)
    ] = "",
) -> None:
    """List the turbines that a study can name."""
    with plain_failures():
        from mcrisk.api import turbines as api

        found = api.turbines(word)
        if found.empty:
            advice = suggest(word, api.turbines().index)
            raise InputError(f"no turbine has '{word}' in its name. {advice}")
        headings = [
            Cell("Turbine"),
            Cell("Rating", "kW"),
            Cell("Starts", "m/s"),
            Cell("Cut-out", "m/s"),
        ]
        rows = [
            [Cell(name), Cell(f"{kw:,.{int(kw < 100)}f}"), Cell(f"{start:.1f}"), Cell(f"{end:g}")]
            for name, kw, start, end, _ in found.itertuples()
        ]
        print_grid(Grid(headings, rows))
