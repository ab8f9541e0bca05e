"""Time of sizing five variables of the offshore study. Arguments go to `mcrisk size`."""

import json
import os
import resource
import sys
import tempfile
from pathlib import Path

from whole_run import mcrisk

STUDY = Path(__file__).parent / "offshore_sizing.toml"
TARGET_S = 120


def main():
    mcrisk("simulate", STUDY)  # compiles the kernel, if it is not cached
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        seconds = mcrisk("size", STUDY, "--out", folder, "--jobs", "2", *sys.argv[1:])
        found = json.loads((Path(folder) / "sizing.json").read_text())
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    processor_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    peak_mb = after.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    print(f"Sizing five variables: {seconds:.0f} s (target {TARGET_S} s), {peak_mb:,.0f} MB")
    print(f"Processor time: {processor_s:.0f} s. Load average at the end: {os.getloadavg()[0]:.1f}")
    print(f"Designs tried: {found['designs_tried']:,}")
    print(*found["answer"], sep="\n")


if __name__ == "__main__":
    main()
