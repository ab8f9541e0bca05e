"""How long `make test` takes, with a kernel that is yet to be compiled."""

import os
import subprocess
import tempfile

from measuring import FOLDER, against, timed


def main():
    with tempfile.TemporaryDirectory() as cache:
        options = {"cwd": FOLDER.parent, "env": os.environ | {"NUMBA_CACHE_DIR": cache}}
        done, seconds = timed(subprocess.run, ["make", "test"], capture_output=True, **options)
    print(done.stdout.decode(errors="replace").splitlines()[-1])
    print(f"make test: {seconds:.0f} s{against(seconds, 300, is_most=True)}")


if __name__ == "__main__":
    main()
