"""The risk analysis on one core and on two, and from a thousand lives to a million."""

import argparse
import statistics
import tempfile

from measuring import OFFSHORE, SET_WIND, WIND, WIND_BATTERY, against, command, timed

import mcrisk

ROUNDS = 3


def print_cores():
    print(f"\n{'Risk analysis, in seconds':32}{'lives':>8}{'one core':>10}{'two':>7}{'ratio':>7}")
    for file, lives in ((WIND_BATTERY, 10_000), (WIND_BATTERY, 40_000), (OFFSHORE, 10_000)):
        study = mcrisk.load_study(file, WIND)
        mcrisk.simulate(study)
        times = [
            [
                timed(mcrisk.run, study, lives=lives, jobs=jobs, analyses="risk")[1]
                for jobs in (1, 2)
            ]
            for _ in range(ROUNDS)
        ]
        one, two = map(statistics.median, zip(*times, strict=True))
        missed = against(one / two, 1.8)
        print(f"{file.name:32}{lives:8,}{one:10.1f}{two:7.1f}{one / two:7.2f}{missed}", flush=True)


def print_lives(file, most_lives):
    print(f"{file.name}, the whole command with risk and decision")
    print(f"{'lives':>10}{'seconds':>9}{'ms a further life':>19}{'peak MB':>9}")
    before = None
    command("simulate", file)  # compiles the kernel, if it is not cached
    for lives in (count for count in (1000, 10_000, 100_000, 1_000_000) if count <= most_lives):
        with tempfile.TemporaryDirectory() as out:
            flags = "--lives", lives, "--analyses", "risk,decision", "--parquet", *SET_WIND
            cost = command("run", file, "--out", out, *flags)
        each = f"{1000 * (cost.seconds - before[1]) / (lives - before[0]):.2f}" if before else ""
        missed = against(cost.peak_mb, 1500, is_most=True)
        print(f"{lives:10,}{cost.seconds:9.1f}{each:>19}{cost.peak_mb:9,.0f}{missed}", flush=True)
        before = lives, cost.seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most-lives", type=int, default=1_000_000)
    asked = parser.parse_args()
    # First, while this process is small: on Linux a child's peak starts from its parent's size.
    print_lives(OFFSHORE, asked.most_lives)
    print_cores()


if __name__ == "__main__":
    main()
