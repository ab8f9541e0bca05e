"""Today's code beside release 0.1.0, which is taken from git.

First on that release's own six studies, and then on `make experiments` as each version has it.
With `--lives`, the first of the two is run on fewer lives and a smaller Sobol base.
"""

import argparse
import json
import os
import subprocess
import tarfile
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import FOLDER, SET_WIND, against, command

RELEASE = "6aeeca8"
SAME_COLUMNS = ["npv", "npc", "lole_hours_per_year", "unserved_kwh", "h2_shortfall_kg", "co2_t"]
LOST_LOAD, Z_95 = "lost load, ±%", 1.96


def export_release(folder):
    archive = Path(folder, "release.tar")
    subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=FOLDER.parent, check=True)
    with tarfile.open(archive) as files:
        files.extractall(Path(folder, "release"), filter="data")
    return Path(folder, "release")


def run_by(code, out, *arguments):
    return command(*arguments, "--out", out, *SET_WIND, code=code)


def same_studies(release, folder, lives):
    """Each version has one core, and both run at once, so that they meet the same machine."""
    fewer = ["--lives", lives, "--sobol-base", 2 ** (lives // 8).bit_length() // 2] if lives else []
    totals = np.zeros(2)
    for file in sorted(release.glob("experiments/*.toml")):
        outs = {release: folder / "then" / file.stem, FOLDER.parent: folder / "now" / file.stem}
        with ThreadPoolExecutor(min(os.cpu_count(), 2)) as pool:
            runs = [
                pool.submit(run_by, *one, "run", file, "--jobs", 1, *fewer) for one in outs.items()
            ]
        then, now = (run.result().processor_seconds for run in runs)
        totals += then, now
        before, after = (pd.read_csv(out / "lives.csv")[SAME_COLUMNS] for out in outs.values())
        difference = ((after - before).abs().max() / before.abs().max()).max()
        times = f"{then:.1f} s, now {now:.1f} s of processor time: {then / now:.2f}×"
        print(f"{file.stem}: {times}; lives differ by {difference:.0e} of the largest", flush=True)
    print(f"All: {(ratio := totals[0] / totals[1]):.2f}× as fast{against(ratio, 1.5)}", flush=True)


def experiments(release, folder):
    outs = {release: folder / "all_then", FOLDER.parent: folder / "all_now"}
    then, now = (
        run_by(code, out, "run-all", *sorted(code.glob("experiments/*.toml")))
        for code, out in outs.items()
    )
    for what, clock in (("on the clock", "seconds"), ("of processor time", "processor_seconds")):
        before, after = getattr(then, clock), getattr(now, clock)
        share = f"{after / before:.2f} of it{against(after / before, 0.5, is_most=True)}"
        print(f"make experiments: {before:.0f} s {what}, now {after:.0f} s: {share}")
    before, after = map(intervals_in, outs.values())
    table = before.add_suffix(" then").join(after.add_suffix(" now"), how="inner")
    print(table[sorted(table)].to_string(float_format="{:.3g}".format))
    allowed = before.assign(**{LOST_LOAD: before[LOST_LOAD].clip(lower=5)}).loc[table.index]
    print("Options with a wider interval:", (after.loc[table.index] > allowed).sum().to_dict())


def intervals_in(out):
    """The widths of the 95% intervals, by study and option."""
    rows = {}
    for file in sorted(out.glob("*/summary.json")):
        for name, option in json.loads(file.read_text(encoding="utf-8"))["options"].items():
            npv, lost = (option["metrics"][metric] for metric in ("npv", "unserved_kwh"))
            loss = option["risks"]["npv_negative"]
            rows[file.parent.name, name] = {
                "NPV, ±": Z_95 * npv["mean_se"],
                "chance of loss, points": 100 * (loss["high"] - loss["low"]) if loss else np.nan,
                LOST_LOAD: 100 * Z_95 * lost["mean_se"] / (lost["mean"] or np.nan),
            }
    return pd.DataFrame(rows).T


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lives", type=int)
    parser.add_argument("--first-only", action="store_true")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        release = export_release(folder)
        for code in (release, FOLDER.parent):  # compiles each kernel
            command("simulate", code / "experiments" / "barge_skrosen.toml", code=code)
        same_studies(release, Path(folder), asked.lives)
        if not asked.first_only:
            experiments(release, Path(folder))


if __name__ == "__main__":
    main()
