"""The command that opens the app."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from mcrisk.cli.terminal import plain_failures, tell
from mcrisk.errors import InputError
from mcrisk.garbage import collect_as_usual


def app(
    path: Annotated[
        Path, typer.Argument(metavar="[PATH]", help="A study, or a folder for studies.")
    ] = Path(),
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="With 0, any free one is taken.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address to open.")
    ] = False,
) -> None:
    """Build and explore a study in your browser, on this machine alone."""
    with plain_failures():
        if not all(map(find_spec, ("nicegui", "tomlkit"))):
            raise InputError(
                "the app needs the extra mcrisk[app]. In a clone, run: pip install '.[app]'"
            )
        from mcrisk.app.server import serve

        def show(address: str) -> None:
            typer.echo(address)
            tell("note", ["Open that address in your browser. Ctrl-C stops the app."])

        collect_as_usual()  # a closed page may leave its ledgers in cycles
        serve(path, port, not no_browser, show)
