"""The arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mcrisk.cli.terminal import tell
from mcrisk.errors import InputError

if TYPE_CHECKING:
    from mcrisk.study.model import Study

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="A study file in TOML.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Change one value. May be repeated."),
]
OutFolder = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write results into.")]
Force = Annotated[
    bool,
    typer.Option("--force", help="Replace files that mcrisk did not write, or that were edited."),
]
Seed = Annotated[int, typer.Option(help="The same seed gives the same results.")]
Jobs = Annotated[str, typer.Option(metavar="N", help="Cores to use. It changes no result.")]


def as_mapping(assignments: list[str] | None) -> dict[str, str]:
    from mcrisk.study.paths import split_assignment

    return dict(map(split_assignment, assignments or []))


def load(file: Path, assignments: list[str] | None) -> "Study":
    from mcrisk.study.loading import load_study

    study = load_study(file, as_mapping(assignments))
    tell("note", study.notices)
    return study


def cores(jobs: str) -> int | None:
    if jobs.lower() == "all":
        return None
    if not jobs.isdecimal():
        raise InputError(f"--jobs: must be a whole number from 1 up, or all, not {jobs}.")
    return int(jobs)
