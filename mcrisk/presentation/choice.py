"""Words on whether there is a choice to make between the options."""

from collections.abc import Iterable

from mcrisk.presentation.kinds import told
from mcrisk.presentation.names import options_listed
from mcrisk.stats.verdict import Verdict
from mcrisk.study.model import Study
from mcrisk.study.option import Option


def why_not_alternatives(study: Study, verdict: Verdict) -> str:
    """What keeps the options from being rival plants for one job, or nothing."""
    for reason in told(study, "why_not_alternatives"):
        return str(reason)
    # Naming a baseline says that they are rivals, and a leaner load may be what an option buys.
    if study.baseline is not None:
        return ""
    first, *_ = study.options.values()
    is_other = any(_demand(study.options[name]) != _demand(first) for name in verdict.other_load)
    return "serve different loads" if is_other else ""


def are_identical(study: Study, options: Iterable[str]) -> str:
    return f"Options {options_listed(study, options)} are identical: every result is the same."


def _demand(option: Option) -> dict[str, object]:
    """Its load as written, before efficiency measures."""
    load = option.plant.load.model_dump(exclude={"peak_saving", "base_saving"})
    return load | {"farms": option.plant.farms}
