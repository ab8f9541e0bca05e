"""The program that the commands belong to."""

from typing import Annotated

import typer

from mcrisk.version import VERSION

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"mcrisk {VERSION}")
        raise typer.Exit


@app.callback()
def _before_any(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Will an off-grid plant of wind, hydrogen, battery and diesel pay, and keep the lights on?"""
