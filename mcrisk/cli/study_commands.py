"""The commands that start a study, check it and try one life of it."""

import json as json_text
from pathlib import Path
from typing import Annotated

import typer

from mcrisk.cli.arguments import Force, Settings, StudyFile, as_mapping, load
from mcrisk.cli.terminal import plain_failures, print_paragraphs, print_table, shell_word, tell
from mcrisk.errors import InputError


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write study.toml.")],
    template: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="wind_battery, wind_hydrogen, delivered_hydrogen or barge_board."
        ),
    ] = "wind_battery",
    force: Force = False,
) -> None:
    """Write a commented study to start from."""
    with plain_failures():
        from mcrisk.api import studies

        file = studies.init(folder, template, force=force)
        typer.echo(f"Study: {file}")
        typer.echo(
            f"Edit it, then: mcrisk run {shell_word(file)} --out {shell_word(folder / 'results')}"
        )


def check(study_file: StudyFile, settings: Settings = None) -> None:
    """Report every mistake in a study, and warn of likely ones."""
    with plain_failures():
        from mcrisk.study.loading import check_study

        findings = check_study(study_file, as_mapping(settings))
        tell("warning", findings.warnings)
        if findings.problems:
            raise InputError(*findings.problems)
        count = f", with {len(findings.warnings)} warning(s)" if findings.warnings else ""
        typer.echo(f"{study_file} can be run{count}.")


def schema() -> None:
    """Print the JSON Schema of the study file."""
    from mcrisk.study.json_schema import json_schema

    typer.echo(json_text.dumps(json_schema(), indent=1))


def simulate(
    study_file: StudyFile,
    settings: Settings = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")] = False,
    scenario: Annotated[
        str | None, typer.Option(metavar="NAME", help="Run one of the study's scenarios.")
    ] = None,
) -> None:
    """Run one life at the base values, on the wind years in order, with no breakdowns or events."""
    with plain_failures():
        study = load(study_file, settings)
        from mcrisk.catalogue import catalogue_of
        from mcrisk.engine.pilot import with_chosen_rules
        from mcrisk.presentation.operation import on_chosen_rules, rules_as_data
        from mcrisk.presentation.scope import shown_metrics
        from mcrisk.report.caveats import caveats
        from mcrisk.report.comparison import base_case_components, base_case_table
        from mcrisk.results.json_text import as_json
        from mcrisk.stats.base_case import simulate_base_case

        title = f"{study.name}. Scenario: {scenario}" if scenario else study.name
        if scenario:
            tell("note", [n for n in study.scenario(scenario).notices if n not in study.notices])
            study = study.scenario(scenario)
        study = with_chosen_rules(study)
        base_case, catalogue = simulate_base_case(study), catalogue_of(study)
        if json:
            typer.echo(
                as_json(
                    {
                        "options": base_case.metrics,
                        "components": base_case.components,
                        **rules_as_data(study),
                    }
                )
            )
        else:
            print_paragraphs([title], "bold")
            print_table(
                base_case_table(
                    study, catalogue, base_case, shown_metrics(study, catalogue, base_case.metrics)
                )
            )
            for name, table in base_case_components(study, catalogue, base_case).items():
                print_paragraphs([study.label_of(name)], "bold")
                print_table(table)
        tell("note", [*on_chosen_rules(study), *caveats(study, catalogue, base_case.verdict)])
