"""Where the time of `make experiments` goes: seconds for each study and stage."""

import tempfile
import time
from collections import Counter

import pandas as pd
from measuring import FOLDER, WIND

import mcrisk


def stages_of(file, out):
    """A stage lasts until the next begins, and so holds the statistics of its lives."""
    seconds, current, since = Counter(), "load", time.perf_counter()

    def on_progress(stage, _share):
        nonlocal current, since
        now = time.perf_counter()
        seconds[current] += now - since
        current, since = stage, now

    mcrisk.run(mcrisk.load_study(file, WIND), out, on_progress=on_progress)
    on_progress("end", 1)
    return seconds


def main():
    files = sorted((FOLDER.parent / "experiments").glob("*.toml"))
    mcrisk.simulate(files[0])  # compiles the kernel, if it is not cached
    with tempfile.TemporaryDirectory() as out:
        table = pd.DataFrame({file.stem: stages_of(file, out) for file in files}).T.fillna(0)
    table["all"] = table.sum(axis=1)
    table.loc["all"] = table.sum()
    print(table.round(1).to_string())


if __name__ == "__main__":
    main()
