"""The risk register in the report."""

from collections.abc import Iterator
from pathlib import Path

from mcrisk.analyses.events.compute import Register
from mcrisk.analyses.results import Results
from mcrisk.presentation.cells import scale_of_money
from mcrisk.presentation.html import Section, render_section
from mcrisk.presentation.names import in_quotes, quoted_option
from mcrisk.presentation.numbers import rounded
from mcrisk.presentation.text_table import Cell, TextTable
from mcrisk.stats.estimates import Z_95, Estimate
from mcrisk.study.model import Study


def event_label(study: Study, event: str) -> str:
    return study.label_at(f"events.{event}")


def sections(results: Results, register: Register) -> list[Section]:
    study, money = results.study, scale_of_money(results.study, results.base_case)
    headings = [
        Cell("Option"),
        *(Cell(text, money.unit) for text in ("NPV without", "NPV with", "Change of NPV")),
        Cell("Change of its cost", money.unit),
        *(Cell(text, "h a year") for text in ("Lost load without", "Lost load with")),
    ]
    tables = []
    for event, of_event in register.table.groupby("event", sort=False):
        rows = []
        for row in of_event.to_dict("records"):
            npv, npc = (Estimate(row[f"{m}_change"], row[f"{m}_change_se"]) for m in ("npv", "npc"))
            texts = [
                *(money.show(Estimate(row[f"npv_{end}"], npv.se)) for end in ("without", "with")),
                *(money.show(change, error=True) for change in (npv, npc)),
                *(
                    rounded(row[f"lole_{end}"], row["lole_change_se"])
                    for end in ("without", "with")
                ),
            ]
            rows.append([Cell(study.label_of(row["option"])), *map(Cell, texts)])
        chance = _percent(of_event["chance"].iloc[0])
        tables.append((event_label(study, str(event)), chance, TextTable(headings, rows)))
    template = Path(__file__).with_suffix(".html")
    return [render_section(template, study=study, tables=tables, lives=register.lives)]


def answers(results: Results, register: Register) -> Iterator[tuple[str, str]]:
    """The event that takes most from the recommended option."""
    study, verdict, table = results.study, results.verdict, register.table
    money, best = scale_of_money(study, results.base_case), table[table["option"] == verdict.best]
    metric, words, sign = (
        ("npc", "cost", 1) if verdict.best == study.baseline else ("npv", "NPV", -1)
    )
    harm = sign * best[f"{metric}_change"]
    for row in best[(harm == harm.max()) & (harm > 0)].to_dict("records")[:1]:
        ends = f"{metric}_with", f"{metric}_without"
        with_it, without = (money.show(Estimate(row[end], harm.max() / 20)) for end in ends)
        if harm.max() > Z_95 * row[f"{metric}_change_se"] and with_it != without:
            event, option = event_label(study, row["event"]), quoted_option(study, verdict.best)
            sentence = (
                f"The worst event is {in_quotes(event)}, with a chance of {_percent(row['chance'])}"
                f". It takes the mean {words} of {option} from {without} to {with_it} {money.unit}."
            )
            yield "Events", sentence


def _percent(chance: float) -> str:
    return "over 99%" if 0.99 < chance < 1 else f"{rounded(float(f'{100 * chance:.2g}'))}%"
