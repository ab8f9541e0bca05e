"""The folder that sizing writes. Its file names are fixed, so no name in a study steers them."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from mcrisk.analysis.sizing import SizingResults
from mcrisk.errors import InputError
from mcrisk.folders import write_together
from mcrisk.provenance import versions
from mcrisk.report.sizing_page import render_sizing
from mcrisk.report.sizing_words import answer, caveats
from mcrisk.report.summary import as_json
from mcrisk.study.model import Study
from mcrisk.study.rewriting import unused_name, with_option

REPORT_FILE, SUMMARY_FILE = "report.html", "sizing.json"
CANDIDATES_FILE, STUDY_FILE = "candidates.csv", "sized.toml"
_HEADING = "# Written by mcrisk size. The last option is the design that it chose.\n"


def refuse_to_overwrite(study: Study, folder: Path) -> None:
    inputs = {(study.working_folder / name).resolve() for name in study.input_hashes}
    for name in (REPORT_FILE, SUMMARY_FILE, CANDIDATES_FILE, STUDY_FILE):
        if (folder / name).resolve() in inputs:
            raise InputError(f"{folder / name}: is an input of this study. Write elsewhere.")


def write_sizing(results: SizingResults, folder: Path) -> None:
    """All or nothing."""
    texts, notes, name = {}, [], None
    if results.feasible:
        study, option = results.study, results.sizing.option
        name = unused_name(study, f"{option}_sized")
        text, lost = with_option(study, results.variant, option, name, folder)
        notes = [f"{STUDY_FILE} could not hold {what}. Add it by hand." for what in lost]
        warnings = [] if results.confirmed else ["It failed its last check: see the report."]
        texts[STUDY_FILE] = _HEADING + "".join(f"# {own}\n" for own in (*warnings, *notes))
        texts[STUDY_FILE] += f"\n{text}"
    texts[CANDIDATES_FILE] = results.candidates.to_csv(index=False, lineterminator="\n")
    texts[REPORT_FILE] = render_sizing(results, notes, name)
    summary = _summary(results) | {"new_option": name, "notes": [*notes, *caveats(results)]}
    texts[SUMMARY_FILE] = as_json(summary | {"files": [*texts, SUMMARY_FILE]}) + "\n"
    # A design left by an earlier search would pass for this one's.
    write_together(folder, texts, stale=[STUDY_FILE] if _was_written(folder / STUDY_FILE) else [])


def _was_written(file: Path) -> bool:
    try:
        return file.read_bytes().startswith(_HEADING.encode())
    except OSError:
        return False


def _summary(results: SizingResults) -> dict[str, Any]:
    sizing, score, chosen = results.sizing, results.score, results.finalists[results.design]
    limits = zip(sizing.limits, score.chances, chosen.chances, strict=True)
    return {
        "feasible": results.feasible,
        "confirmed": results.confirmed,
        "best": results.best,
        "nearest_miss": None if results.feasible else sizing.values(results.design),
        "on_bounds": results.on_bounds,
        "sheds_unpriced_load": results.sheds_unpriced_load,
        "answer": answer(results),
        "option": sizing.option,
        "objective": {
            "maximise" if sizing.maximise else "minimise": sizing.metric,
            "statistic": sizing.statistic,
            **asdict(score.objective),
            "null_share": score.null_share,
        },
        "limits": [
            {
                **limit.model_dump(exclude_none=True),
                "name": limit.label,
                "met": limit not in score.missed(sizing.limits),
                **asdict(found),
                "when_chosen": asdict(earlier),
            }
            for limit, found, earlier in limits
        ],
        "means": {name: asdict(score.means[name]) for name in results.described_by},
        "designs_tried": len(results.tried),
        "lives": {
            "search": max(own.lives for own in results.tried.values()),
            "choice": chosen.lives,
            "report": score.lives,
        },
        "seed": results.seed,
        "study": results.study.name,
        "settings": dict(results.study.settings),
        "input_hashes": dict(results.study.input_hashes),
        "versions": versions(),
    }
