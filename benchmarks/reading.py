"""Time to read generated wind and make model years of it, at 3 and 30 years, in several forms."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import mcrisk

FORMS = {
    "ISO times, hourly": ("h", {}),
    "Norwegian, hourly": ("h", {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M"}),
    "ISO times, 10 minutes": ("10min", {}),
}


def seconds_to_read(file, years, step, how):
    times = pd.date_range("1990", str(1990 + years), freq=step, inclusive="left", name="time")
    speeds_ms = 9 * np.random.default_rng(0).weibull(2, len(times))
    pd.Series(speeds_ms.round(2), times, name="wind_speed_100m").to_csv(file, **how)
    start = time.perf_counter()
    assert mcrisk.inspect(file, "wind").complete_years == years
    return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "wind.csv"
        seconds_to_read(file, 1, "h", {})  # imports
        print(f"{'Reading, in seconds':24}{'3 years':>9}{'30 years':>10}{'ratio':>7}")
        for label, form in FORMS.items():
            short, long = (seconds_to_read(file, years, *form) for years in (3, 30))
            print(f"{label:24}{short:9.2f}{long:10.2f}{long / short:7.1f}")


if __name__ == "__main__":
    main()
