"""The command line: parse, call, print.

Each command imports what it needs when it runs, so that `--help` is quick.
"""

from mcrisk.cli import (
    app_command,
    data_commands,
    run_commands,
    sizing_command,
    study_commands,
    turbines_command,
    varying_commands,
)
from mcrisk.cli.program import app
from mcrisk.garbage import collect_seldom

for _command in (
    app_command.app,
    study_commands.init,
    study_commands.check,
    study_commands.simulate,
    run_commands.run,
    run_commands.run_all,
    run_commands.report,
    sizing_command.size,
    varying_commands.break_even,
    varying_commands.sweep,
    data_commands.inspect,
    data_commands.fetch_wind,
    data_commands.fit_climate,
    turbines_command.turbines,
    study_commands.schema,
):
    app.command()(_command)


def main() -> None:
    collect_seldom()
    app(prog_name="mcrisk")
