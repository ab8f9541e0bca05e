"""From options' values to their ledgers, on all cores."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from functools import partial

from mcrisk.arrays import Values
from mcrisk.engine.plans import plan_dispatch
from mcrisk.engine.threads import for_each, in_threads, shared_cores, shared_progress
from mcrisk.kernel.dispatch import dispatch
from mcrisk.kernel.loop import MOST_PLANTS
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

    plans = {
        name: plan_dispatch(study, study.options[name], values[name], draws, reuse)
        for name in values
    }
    by_weather: dict[Hashable, list[tuple[str, int]]] = defaultdict(list)
    for name, plan in plans.items():
        for number, weather in enumerate(plan.weathers):
            by_weather[weather].append((name, number))
    together = [
        alike[first : first + MOST_PLANTS]
        for alike in by_weather.values()
        for first in range(0, len(alike), MOST_PLANTS)
    ]
    parts, share_out = {name: dict[int, Ledger]() for name in plans}, shared_cores(jobs)

    def run(members: Sequence[tuple[str, int]], tell: OnProgress) -> None:
        ledgers = dispatch([plans[name].groups[n]() for name, n in members], tell, share_out)
        for (name, number), ledger in zip(members, ledgers, strict=True):
            parts[name][number] = ledger

    def gathered(name: str) -> Ledger:
        by_number = parts.pop(name)
        return Ledger.gather([by_number[n] for n in sorted(by_number)], plans[name].rows)

    sizes = [sum(plans[name].sizes[n] for name, n in members) for members in together]
    with shared_progress(sizes, on_progress) as tellers:
        list(
            in_threads([partial(run, *work) for work in zip(together, tellers, strict=True)], jobs)
        )
    return for_each(plans, gathered, jobs)
