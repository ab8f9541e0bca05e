"""How long `make test` takes, with a kernel that is yet to be compiled."""

import os
import subprocess
import tempfile

from measuring import FOLDER, against, timed


def main():
    with tempfile.TemporaryDirectory() as cache:
        options = {"cwd": FOLDER.parent, "env": os.environ | {"NUMBA_CACHE_DIR": cache}}
        line = ["make", "--no-print-directory", "test"]
        done, seconds = timed(subprocess.run, line, capture_output=True, **options)
    print(done.stdout.decode(errors="replace").splitlines()[-1])
    done.check_returncode()
    print(f"make test: {seconds:.0f} s{against(seconds, 300, is_most=True)}")


if __name__ == "__main__":
    main()
