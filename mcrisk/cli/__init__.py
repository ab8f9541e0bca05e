"""The command line: parse, call, print."""

from mcrisk.cli.commands import app


def main() -> None:
    app(prog_name="mcrisk")
