"""From options' values to their ledgers, on all cores."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import islice

from mcrisk.arrays import Values
from mcrisk.engine.plans import plan_dispatch
from mcrisk.engine.threads import for_each, in_threads, shared_cores, shared_progress
from mcrisk.kernel.dispatch import Group, dispatch
from mcrisk.ledger import Ledger
from mcrisk.progress import OnProgress
from mcrisk.sampling.draws import Draws
from mcrisk.study.model import Study


def dispatch_values(
    study: Study,
    draws: Draws,
    values: Mapping[str, Values],
    jobs: int,
    reuse: bool,
    on_progress: OnProgress | None,
) -> dict[str, Ledger]:
    """`values` are by option, as from `values_in`."""

    def run(make_group: Callable[[], Group], tell: OnProgress) -> Ledger:
        return dispatch(make_group(), tell, share_out)

    share_out = shared_cores(jobs)
    plans = {
        name: plan_dispatch(study, study.options[name], values[name], draws, reuse)
        for name in values
    }
    groups = [make_group for plan in plans.values() for make_group in plan.groups]
    sizes = [size for plan in plans.values() for size in plan.sizes]
    with shared_progress(sizes, on_progress) as tellers:
        works = [partial(run, *work) for work in zip(groups, tellers, strict=True)]
        parts = iter(list(in_threads(works, jobs)))
    work = {name: list(islice(parts, len(plan.groups))) for name, plan in plans.items()}
    del parts
    return for_each(plans, lambda name: Ledger.gather(work.pop(name), plans[name].rows), jobs)
