"""The commands that deal with wind, load, the output of sources and prices."""

import json as json_text
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from mcrisk.cli.arguments import Force
from mcrisk.cli.terminal import plain_failures, print_paragraphs, tell
from mcrisk.errors import InputError, located


def _option(meaning: str, metavar: str | None = None) -> Any:
    return typer.Option(help=meaning, metavar=metavar, show_default=False)


Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="The files of one record.")]
Height = Annotated[float | None, _option("The height of the wind to read, in metres.", "M")]
Column = Annotated[str | None, _option("The column to read.", "NAME")]
At = Annotated[str | None, _option("The site, to choose a grid cell.", "LAT,LON")]
Unit = Annotated[str | None, _option("Such as m/s, knots, kW, kWh or EUR/MWh.", "UNIT")]
Timezone = Annotated[str | None, _option("Such as Europe/Oslo or +01:00.", "ZONE")]
DayFirst = Annotated[
    bool | None,
    typer.Option("--day-first/--month-first", help="How to read 01/02.", show_default=False),
]
Decimal = Annotated[str | None, _option("The decimal mark: . or ,", "MARK")]
Station = Annotated[str | None, _option("The station or meter to read.", "NAME")]
Sheet = Annotated[str | None, _option("The sheet of a workbook.", "NAME")]
Step = Annotated[int | None, _option("The step of a file with no times.", "N")]
MaxGap = Annotated[int | None, _option("The longest gap to fill.", "N")]
Stuck = Annotated[int | None, _option("One speed for this long is a stuck sensor; 0: never.", "N")]


def inspect(
    context: typer.Context,
    files: Files,
    kind: Annotated[
        str,
        typer.Option("--as", metavar="KIND", help="Such as wind, load, solar, source or price."),
    ],
    height: Height = None,
    column: Column = None,
    at: At = None,
    unit: Unit = None,
    timezone: Timezone = None,
    day_first: DayFirst = None,
    decimal: Decimal = None,
    station: Station = None,
    sheet: Sheet = None,
    step_minutes: Step = None,
    max_gap_hours: MaxGap = None,
    stuck_hours: Stuck = None,
    file_kw: Annotated[float | None, _option("The rating that the output is for.", "KW")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    plot: Annotated[Path | None, _option("Draw it in a PNG, SVG or PDF file.", "FILE")] = None,
    force: Force = False,
) -> None:
    """Show what is understood of a file of wind, load, a source's output or prices."""
    with plain_failures():
        from mcrisk.api import data

        summary = data.inspect(
            files, kind, plot=plot, force=force, **_reading_keys(context)
        ).summary()
        if json:
            typer.echo(json_text.dumps(summary, indent=2))
        else:
            print_paragraphs(_in_words(summary))
        tell("warning", summary["warnings"])
        if plot is not None:
            tell("note", [f"the figure is in {plot}"])


def fit_climate(
    context: typer.Context,
    files: Files,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The climate file to write, in JSON.")],
    source: Annotated[
        str | None, _option("What the record is and who made it, for reports.")
    ] = None,
    height: Height = None,
    column: Column = None,
    at: At = None,
    unit: Unit = None,
    timezone: Timezone = None,
    day_first: DayFirst = None,
    decimal: Decimal = None,
    station: Station = None,
    sheet: Sheet = None,
    step_minutes: Step = None,
    max_gap_hours: MaxGap = None,
    stuck_hours: Stuck = None,
    force: Force = False,
) -> None:
    """Fit a climate to a wind record, to generate years from."""
    with plain_failures():
        from mcrisk.api import data

        climate = data.fit_climate(
            files, out, source=source, force=force, on_notice=_note, **_reading_keys(context)
        )
        typer.echo(f"Fitted to {climate.record_years} years at {climate.height_m:g} m: {out}")
        typer.echo("Name that file as weather.climate in a study.")


def fetch_wind(
    at: Annotated[str, typer.Option(metavar="LAT,LON", help="The site, in decimal degrees.")],
    years: Annotated[str, typer.Option(metavar="FIRST-LAST", help="Such as 1996-2019.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The CSV file to write.")],
    source: Annotated[
        str,
        typer.Option(metavar="NAME", help="open-meteo (ERA5, anywhere) or nora3 (around Norway)."),
    ] = "open-meteo",
    url: Annotated[str | None, _option("An Open-Meteo archive of your own.", "ADDRESS")] = None,
    force: Force = False,
) -> None:
    """Download hourly wind for a site."""
    with plain_failures():
        from mcrisk.api import data

        span = re.fullmatch(r"(\d{4})(?: ?[-–] ?(\d{4}))?", years.strip())
        if not span:
            raise InputError(f"--years: write it as 1996-2019 or as 2019, not {years}.")
        first_and_last = int(span[1]), int(span[2] or span[1])
        data.fetch_wind(
            _place(at), first_and_last, out, source=source, url=url, force=force, on_notice=_note
        )
        typer.echo(f"Wind: {out}")
        typer.echo("Name that file as weather.file in a study, and set weather.height_m = 100.")


def _note(notice: str) -> None:
    tell("note", [notice])


def _place(text: str) -> tuple[float, float]:
    from mcrisk.series.reading.formats.places import parse_place

    with located("--at"):
        return parse_place(text)


def _reading_keys(context: typer.Context) -> dict[str, Any]:
    """The flags that are keys of a study, under the study's names."""
    from mcrisk.study.tables.series import Weather

    flags = context.params
    names = {*Weather.model_fields, "file_kw"}
    keys = {name: value for name, value in flags.items() if name in names}
    return keys | {"height_m": flags["height"], "at": flags["at"] and _place(flags["at"])}


def _in_words(summary: dict[str, Any]) -> list[str]:
    unit, gap = summary["unit"], summary["longest_gap_hours"]
    decimals = 4 if unit.endswith("/kWh") else 2  # a price
    mean, least, most = (f"{summary[name]:,.{decimals}f}" for name in ("mean", "min", "max"))
    lines = {
        "Column": summary["column"],
        "Unit": summary["unit_in_file"] or f"not stated; taken as {unit.partition('/kW')[0]}",
        "Height": summary["height_m"] and f"{summary['height_m']:g} m",
        "Step": f"{summary['step_minutes']:g} minutes",
        "Time": f"{summary['first']} to {summary['last']}"
        if summary["first"]
        else "none; taken from 1 January",
        "Time zone": summary["first"]
        and (summary["timezone"] or "not stated; times are taken as they stand"),
        "Hours with data": f"{summary['hours']:,}",
        "Missing hours": f"{summary['missing_hours']:,}"
        + f", at most {gap:,} in a row" * bool(gap),
        "Complete years": str(summary["complete_years"]),
        "Mean": f"{mean} {unit}, from {least} to {most}",
        "Shear exponent": summary["shear_height_m"]
        and f"{summary['shear_exponent']:.3f}, against {summary['shear_height_m']:g} m",
    }
    return [*(f"{name + ':':17}{text}" for name, text in lines.items() if text), *summary["notes"]]
