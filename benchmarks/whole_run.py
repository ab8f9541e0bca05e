"""What a user waits for: `--help`, compiling, and the default run of the offshore study."""

import statistics
import tempfile

from measuring import OFFSHORE, SET_WIND, against, command

ROUNDS = 3


def main():
    seconds = statistics.median(command("--help").seconds for _ in range(3 * ROUNDS))
    print(f"--help: {seconds:.2f} s{against(seconds, 0.4, is_most=True)}")
    with tempfile.TemporaryDirectory() as cache, tempfile.TemporaryDirectory() as out:
        first, second = (command("simulate", OFFSHORE, NUMBA_CACHE_DIR=cache) for _ in range(2))
        seconds = first.seconds - second.seconds
        print(f"Compiling, once: {seconds:.0f} s{against(seconds, 30, is_most=True)}")
        arguments = "run", OFFSHORE, "--out", out, *SET_WIND
        runs = [command(*arguments, NUMBA_CACHE_DIR=cache) for _ in range(ROUNDS)]
    seconds, peak_mb = sorted(run.seconds for run in runs), max(run.peak_mb for run in runs)
    missed = against(statistics.median(seconds), 30, is_most=True)
    listed = ", ".join(f"{own:.1f}" for own in seconds)
    print(f"Default run of the offshore study: {listed} s; {peak_mb:,.0f} MB{missed}")


if __name__ == "__main__":
    main()
