"""Time and peak memory of the default run of the offshore study. Arguments go to `mcrisk run`."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

STUDY = Path(__file__).parent / "offshore.toml"


def mcrisk(*arguments):
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-m", "mcrisk", *arguments], capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return time.perf_counter() - start


def main():
    mcrisk("simulate", STUDY)  # compiles the kernel, if it is not cached
    with tempfile.TemporaryDirectory() as folder:
        seconds = mcrisk("run", STUDY, "--out", folder, *sys.argv[1:])
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * bytes_per_unit / 1e6
    print(f"Whole run of the offshore study: {seconds:.1f} s, {peak_mb:,.0f} MB")


if __name__ == "__main__":
    main()
