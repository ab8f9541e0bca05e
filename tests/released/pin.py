"""What this version offers. Run as a module, it pins that in a folder named after the version."""

import contextlib
import inspect
import json
import re
import shutil
from pathlib import Path

import typer

import mcrisk
from mcrisk.cli import app

RELEASED = Path(__file__).parent
BUILT_BY_USERS = ("Draws", "Ledger")


def offered():
    public = {name: getattr(mcrisk, name) for name in mcrisk.__all__}
    return {
        "names": list(public),
        "signatures": {
            name: _parameters(own)
            for name, own in public.items()
            if inspect.isfunction(own) or name in BUILT_BY_USERS
        },
        "attributes": _documented_attributes(),
        "commands": {
            name: [
                f"{'|'.join(own.opts)} {own.required=} {own.default=}".replace("own.", "")
                for own in command.params
            ]
            for name, command in typer.main.get_command(app).commands.items()
        },
    }


def _parameters(function):
    """Each as its kind, its name and any default."""
    return [
        f"{own.kind.name} {own.replace(annotation=own.empty)}"
        for own in inspect.signature(function).parameters.values()
    ]


def _documented_attributes():
    page = (RELEASED.parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    rows = [re.findall(r"`(\w+)`", row) for row in re.findall(r"^\| `[A-Z].*", page, re.M)]
    return {name: attributes for name, *attributes in rows}


def main():
    folder = RELEASED / mcrisk.__version__
    folder.mkdir()  # one that is there has been released
    (folder / "offered.json").write_text(json.dumps(offered(), indent=1) + "\n", encoding="utf-8")
    shutil.copy(RELEASED / "study.toml", folder)
    with contextlib.chdir(folder):  # so that no path of this machine is saved
        mcrisk.run("study.toml", "results", lives=160, sobol_base=16, precision_chance=0.2)
    for drawn in ("report.html", "results.xlsx"):
        (folder / "results" / drawn).unlink()


if __name__ == "__main__":
    main()
