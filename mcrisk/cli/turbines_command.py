"""The command that lists turbines."""

from typing import Annotated

import typer

from mcrisk.cli.terminal import plain_failures, print_table, tell
from mcrisk.errors import InputError, suggest
from mcrisk.presentation.text_table import Cell, TextTable


def turbines(
    word: Annotated[
        str,
        typer.Argument(
            metavar="[WORD]", help="Part of a name or of a maker's.", show_default=False
        ),
    ] = "",
) -> None:
    """List the turbines that a study can name."""
    with plain_failures():
        from mcrisk.api import turbines as api
        from mcrisk.series.catalogue import missing_turbines_notices

        tell("warning", missing_turbines_notices())
        table = api.turbines(word)
        if table.empty:
            catalogue = api.turbines()
            advice = suggest(word, [*sorted(set(catalogue.maker) - {""}), *catalogue.index])
            raise InputError(f"no turbine has '{word}' in its name or its maker's. {advice}")
        headings = [
            Cell("Turbine", "maker"),
            Cell("Rating", "kW"),
            Cell("Peak", "kW"),
            Cell("Starts", "m/s"),
            Cell("Cut-out", "m/s"),
        ]
        rows = [
            [
                Cell(name, maker),
                *(Cell(f"{kw:,.{int(kw < 100)}f}") for kw in (rated_kw, peak_kw)),
                Cell(f"{first_ms:.1f}"),
                Cell(f"{cut_out_ms:g}"),
            ]
            for name, rated_kw, first_ms, cut_out_ms, _, maker, peak_kw in table.itertuples()
        ]
        print_table(TextTable(headings, rows))
