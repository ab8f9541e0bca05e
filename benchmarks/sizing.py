"""Time of sizing five variables of the offshore study. Arguments go to `mcrisk size`."""

import json
import sys
import tempfile
from pathlib import Path

from measuring import FOLDER, against, command

STUDY = FOLDER / "offshore_sizing.toml"


def main():
    command("simulate", STUDY)  # compiles the kernel, if it is not cached
    with tempfile.TemporaryDirectory() as folder:
        cost = command("size", STUDY, "--out", folder, "--jobs", "2", *sys.argv[1:])
        found = json.loads((Path(folder) / "sizing.json").read_text(encoding="utf-8"))
    missed = against(cost.seconds, 120, is_most=True)
    print(f"Sizing five variables: {cost.seconds:.0f} s, {cost.peak_mb:,.0f} MB{missed}")
    print(f"Designs tried: {found['designs_tried']:,}")
    print(*found["answer"], sep="\n")


if __name__ == "__main__":
    main()
