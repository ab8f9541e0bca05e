"""What is wrong with `[metrics.NAME]`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from graphlib import CycleError

from mcrisk.components import KINDS
from mcrisk.components.base import Kind
from mcrisk.components.gathered import ALL_METRICS, metrics_of, quantities_of
from mcrisk.errors import suggest
from mcrisk.limits import MOST_USER_METRICS
from mcrisk.metrics import PLANT_RISKS
from mcrisk.study.formula import can_stand_in_formula
from mcrisk.study.tables.named import UserMetric
from mcrisk.study.user_metrics import formulas_of, in_working_order


def metric_problems(
    tables: Mapping[str, UserMetric], components: Iterable[str], kinds: Sequence[Kind]
) -> Iterator[str]:
    if len(tables) > MOST_USER_METRICS:
        yield f"metrics: has {len(tables):,}, and the limit is {MOST_USER_METRICS}."
        return
    if wrong_names := list(
        _name_problems(tables, components)
    ):  # it is then unclear what the formulas read
        yield from wrong_names
        return
    known, formulas = [*metrics_of(kinds), *tables], formulas_of(tables)
    for name in tables:
        place = f"metrics.{name}.formula"
        if name not in formulas:
            yield f'{place}: is required. Add one, such as "npv / capex".'
            continue
        for read in (read for read in formulas[name].names if read not in known):
            if read in ALL_METRICS:
                yield f"{place}: no option has what {read} measures. Take it out."
            elif read in quantities_of(KINDS.values()):
                yield f"{place}: {read} is a yearly quantity, and not a metric. Use metrics alone."
            else:
                others = (other for other in known if other != name)
                yield f"{place}: there is no metric '{read}'. {suggest(read, others)}"
    try:
        in_working_order(formulas)
    except CycleError as error:
        first, *rest = reversed(error.args[1])
        yield (
            f"metrics.{first}.formula: depends on itself: {first} uses "
            f"{', which uses '.join(rest)}. Break the cycle."
        )


def metric_notices(tables: Mapping[str, UserMetric]) -> Iterator[str]:
    for name in (name for name, table in tables.items() if "good" not in table.model_fields_set):
        yield f'metrics.{name}.good is not given, so its highest values count as the worst ("low").'


def _name_problems(tables: Mapping[str, UserMetric], components: Iterable[str]) -> Iterator[str]:
    risks = [*PLANT_RISKS, *(risk for kind in KINDS.values() for risk in kind.risks)]
    taken = {
        other.casefold(): f"the {what} '{other}'"
        for what, others in (
            ("yearly quantity", quantities_of(KINDS.values())),
            ("built-in metric", ALL_METRICS),
            ("risk", risks),
            ("column of lives.csv", ("option", "life")),
            ("list of results", ("components",)),
            ("component", components),
        )
        for other in others
    }
    for name in tables:
        if clash := taken.get(name.casefold()):
            yield f"metrics.{name}: the name clashes with {clash}. Choose another."
        elif not can_stand_in_formula(name):
            yield (
                f"metrics.{name}: a formula could not use this name. Start with a letter, write _ "
                "for -, and avoid min, max, abs and Python's reserved words, such as yield."
            )
        taken[name.casefold()] = f"the metric '{name}'"
