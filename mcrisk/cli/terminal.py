"""Printing. Results go to standard output, and everything else to standard error.

Users' text is wrapped in `Text` or echoed as it is, so that none of it is taken for markup.
"""

import os
import re
import shlex
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from mcrisk.arguments import carry_on, named_as_flags
from mcrisk.errors import InputError, ServiceError
from mcrisk.presentation.text_table import Cell, TextTable

SERVICE_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
UNTOUCHED = "earlier results are as they were."
_WIDTH_IN_A_FILE = 200
_COLUMN_GAP = 3


@contextmanager
def plain_failures(if_stopped: str = UNTOUCHED, can_resume: bool = False) -> Iterator[None]:
    """Turn what the user can mend into a message and an exit code, with no traceback."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a narrow encoding must not cost the result
            stream.reconfigure(errors="replace")
    try:
        with named_as_flags():
            if can_resume:
                if_stopped += f" {carry_on()}"
            yield
    except InputError as error:
        tell("error", error.problems)
        raise typer.Exit(BAD_INPUT) from None
    except ServiceError as error:
        tell("error", [str(error)])
        raise typer.Exit(SERVICE_FAILED) from None
    except MemoryError:
        tell("error", ["out of memory. Use fewer --lives or a smaller --sobol-base."])
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        tell("stopped", [if_stopped])
        raise typer.Exit(INTERRUPTED) from None


def tell(kind: str, messages: Iterable[str]) -> None:
    for message in messages:
        typer.echo(f"{kind}: {_printable(message)}", err=True)


def shell_word(path: Path) -> str:
    """To be pasted into a command. Double quotes are the only ones that every shell removes."""
    word = f".{os.sep}{path}" if str(path).startswith("-") else str(path)
    if sys.platform != "win32" and re.search(r'[$`"!\\]', word):
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w./:\\-]+", word) else f'"{word}"'


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def print_paragraphs(paragraphs: Iterable[str], style: str = "") -> None:
    console = _console()
    for paragraph in paragraphs:
        console.print(Text(_printable(paragraph), style), soft_wrap=not console.is_terminal)


def print_table(text_table: TextTable) -> None:
    """Columns that do not fit go into a further table, which repeats the first column."""
    console, rows = (
        _console(),
        [list(map(_text, row)) for row in (text_table.headings, *text_table.rows)],
    )
    widths = [
        max(console.measure(text).maximum for text in column) + _COLUMN_GAP
        for column in zip(*rows, strict=True)
    ]
    groups = [[0]]
    for column in range(1, len(widths)):
        if len(groups[-1]) > 1 and sum(widths[n] for n in (*groups[-1], column)) > console.width:
            groups.append([0])
        groups[-1].append(column)
    for group in groups:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
        for column in group:
            table.add_column(
                rows[0][column], justify="right" if column else "left", overflow="fold"
            )
        for row in rows[1:]:
            table.add_row(*(row[column] for column in group))
        console.print("", table)
    console.print()


def _console() -> Console:
    return Console(width=None if sys.stdout.isatty() else _WIDTH_IN_A_FILE)


def _text(cell: Cell) -> Text:
    lines = ((cell.text, ""), (cell.detail, "dim"), (cell.warning, "yellow"))
    return Text("\n").join(Text(_printable(line), style) for line, style in lines if line)
