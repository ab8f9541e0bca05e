"""The files that sizing writes. Their names are fixed, so no name in a study steers them."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from mcrisk.analyses.sizing.compute import SizingResults
from mcrisk.analyses.sizing.words import answer, caveats
from mcrisk.stats.estimates import Estimate
from mcrisk.study.rewriting import unused_name, with_options
from mcrisk.study.tables.targets import Target

CANDIDATES_FILE, STUDY_FILE, SIZING_SUMMARY_FILE = "candidates.csv", "sized.toml", "sizing.json"
_HEADING = "# Written by mcrisk size. The last option is the design that it chose.\n"
_HEADING_OF_SEVERAL = "# Written by mcrisk size. The last options are its designs, by rank.\n"
_NOT_THE_LEVEL = {"name", "probability"}


def sizing_texts(results: SizingResults, folder: Path) -> tuple[SizingResults, dict[str, str]]:
    """The new study and the table of candidates; and the results, with notes on that study."""
    texts = {}
    if feasible := [one for one in results.ranked if one.feasible]:
        study, names = results.study, dict[str, str]()
        for option in (one.sizing.option for one in feasible):
            names[option] = unused_name([*study.options, *names.values()], f"{option}_sized")
        study = replace(study, targets=_with_limits(study.targets, results.sizing.limits))
        added = {names[one.sizing.option]: (one.variant, one.sizing.option) for one in feasible}
        text, lost = with_options(study, added, folder)
        notes = [f"{STUDY_FILE} could not hold {what}. Add it by hand." for what in lost]
        who = "One" if feasible[1:] else "It"
        is_confirmed = all(one.confirmed for one in feasible)
        warnings = [] if is_confirmed else [f"{who} failed its last check: see the report."]
        heading = _HEADING_OF_SEVERAL if feasible[1:] else _HEADING
        texts[STUDY_FILE] = heading + "".join(f"# {line}\n" for line in (*warnings, *notes))
        texts[STUDY_FILE] += f"\n{text}"
        first, *rivals = (
            replace(one, new_option=names.get(one.sizing.option)) for one in results.ranked
        )
        results = replace(first, rivals=rivals, file_notes=notes)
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
    if not results.rivals:
        return _summary_of_one(results)
    ranking = [
        _summary_of_one(one)
        | {"rank": rank, "against_first": asdict(one.against_first)}
        | {"means": _plain({**one.score.means, **one.compared[one.sizing.option]}, one)}
        for rank, one in enumerate(results.ranked, start=1)
    ]
    baseline = {name: asdict(mean) for name, mean in results.baseline_means.items()}
    return _summary_of_one(results) | {
        "ranking": ranking,
        "baseline": {"option": results.study.baseline, "means": baseline} if baseline else None,
    }


def _plain(means: Mapping[str, Estimate], results: SizingResults) -> dict[str, Any]:
    has_npv = "npv" in results.described_by
    return {name: asdict(mean) for name, mean in means.items() if name != "npv" or has_npv}


def _summary_of_one(results: SizingResults) -> dict[str, Any]:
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
