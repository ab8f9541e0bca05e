import platform
import time

import mcrisk
from validation.rows import ROOT, Row, Section

HEADING = "## The IEEE Reliability Test System"
STUDY = ROOT / "validation" / "rts79.toml"
# For a standard error of about 1% in the energy, which varies more than the hours.
LIVES = 60_000


def sections(lives=LIVES):
    study = mcrisk.load_study(STUDY)
    mcrisk.evaluate(study, mcrisk.random_draws(study, 1))  # so that compiling is not timed
    start = time.perf_counter()
    metrics = mcrisk.evaluate(study, mcrisk.random_draws(study, lives), jobs=1)["base"].metrics
    seconds = time.perf_counter() - start

    def row(label, exact, values, digits):
        error = values.std(ddof=1) / lives**0.5
        return Row(label, exact, values.mean(), digits, within=round(3 * error, digits))

    rows = [
        row("Hours with lost load, a year", 9.394, metrics["lole_hours_per_year"], 3),
        row("Unserved energy, MWh a year", 1176.3, metrics["unserved_kwh"] / 1e3, 1),
    ]
    text = (
        "IEEE RTS Task Force, IEEE Transactions on Power Apparatus and Systems, PAS-98 (6), 1979. "
        "It has 32 generators of nine sizes, 3,405 MW in all, under an hourly load that peaks at "
        "2,850 MW. The exact figures come from convolving its table of outages. The study is "
        f"`validation/rts79.toml`. Ours is the mean of {lives:,} lives of one year, which took "
        f"{seconds:.0f} s on one core ({platform.machine()}). "
        "The tolerance is three standard errors."
    )
    return [Section(HEADING, text, rows)]
