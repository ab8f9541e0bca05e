"""What the app's child process runs. It tells its progress as lines of JSON."""

import json
import sys

import mcrisk
from mcrisk.garbage import collect_seldom


def main(kind: str, study: str, out: str) -> int:
    last = None

    def tell(stage: str, share: float) -> None:
        nonlocal last
        if last != (last := (stage, round(share, 2))):
            sys.stdout.write(json.dumps({"stage": stage, "share": share}) + "\n")
            sys.stdout.flush()

    try:
        (mcrisk.size if kind == "size" else mcrisk.run)(study, out, on_progress=tell)
    except mcrisk.InputError as error:
        sys.stdout.write(json.dumps({"problem": str(error)}) + "\n")
        return 2
    return 0


if __name__ == "__main__":
    collect_seldom()
    sys.exit(main(*sys.argv[1:]))
