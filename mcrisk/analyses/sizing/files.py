"""The files that sizing writes. Their names are fixed, so no name in a study steers them."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from mcrisk.analyses.sizing.compute import SizingResults
from mcrisk.analyses.sizing.words import answer, caveats
from mcrisk.study.rewriting import unused_name, with_option
from mcrisk.study.tables.targets import Target

CANDIDATES_FILE, STUDY_FILE, SIZING_SUMMARY_FILE = "candidates.csv", "sized.toml", "sizing.json"
_HEADING = "# Written by mcrisk size. The last option is the design that it chose.\n"
_NOT_THE_LEVEL = {"name", "probability"}


def sizing_texts(results: SizingResults, folder: Path) -> tuple[SizingResults, dict[str, str]]:
    """The new study and the table of candidates; and the results, with notes on that study."""
    texts = {}
    if results.feasible:
        study, option = results.study, results.sizing.option
        name = unused_name(study, f"{option}_sized")
        study = replace(study, targets=_with_limits(study.targets, results.sizing.limits))
        text, lost = with_option(study, results.variant, option, name, folder)
        notes = [f"{STUDY_FILE} could not hold {what}. Add it by hand." for what in lost]
        warnings = [] if results.confirmed else ["It failed its last check: see the report."]
        texts[STUDY_FILE] = _HEADING + "".join(f"# {line}\n" for line in (*warnings, *notes))
        texts[STUDY_FILE] += f"\n{text}"
        results = replace(results, new_option=name, file_notes=notes)
    texts[CANDIDATES_FILE] = results.candidates.to_csv(index=False, lineterminator="\n")
    return results, texts


def _with_limits(targets: Iterable[Target], limits: Iterable[Target]) -> tuple[Target, ...]:
    """Each limit becomes a target with its probability. It takes the place of a weaker twin."""
    goals = {target.label: target for target in targets}
    for limit in limits:
        goal = Target.model_validate(limit.model_dump(exclude_none=True))
        while twin := goals.get(goal.label):
            if twin.model_dump(exclude=_NOT_THE_LEVEL) == goal.model_dump(exclude=_NOT_THE_LEVEL):
                goal = max(goal, twin, key=lambda either: either.probability or 0)
                break
            goal = goal.model_copy(update={"name": f"{goal.label} (sizing)"})
        goals[goal.label] = goal
    return tuple(goals.values())


def sizing_summary(results: SizingResults) -> dict[str, Any]:
    """The content of `sizing.json`."""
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
                **asdict(chance),
                "when_chosen": asdict(earlier),
            }
            for limit, chance, earlier in limits
        ],
        "means": {name: asdict(score.means[name]) for name in results.described_by},
        "designs_tried": len(results.tried),
        "lives": {
            "search": max(tried.lives for tried in results.tried.values()),
            "choice": chosen.lives,
            "report": score.lives,
        },
        "seed": results.seed,
        "study": results.study.name,
        "settings": dict(results.study.settings),
        "input_hashes": dict(results.study.input_hashes),
        "versions": results.versions,
        "new_option": results.new_option,
        "notes": [*results.file_notes, *caveats(results)],
    }
