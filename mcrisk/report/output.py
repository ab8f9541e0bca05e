"""The folder of results."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcrisk.analysis.results import Results
from mcrisk.files import write_together
from mcrisk.report.page import render_report
from mcrisk.report.summary import as_json, summary_of
from mcrisk.report.workbook import workbook_of

REPORT_FILE, SUMMARY_FILE, WORKBOOK_FILE = "report.html", "summary.json", "results.xlsx"
_FORMULA_STARTS = ("=", "+", "-", "@")


def write_results(results: Results, out: str | os.PathLike[str]) -> Path:
    """Write the report and the tables into a folder, all or nothing. Returns the report's path."""
    folder = Path(out)
    tables = {
        "lives.csv": results.lives,
        "years.csv": results.years,
        "outages.csv": results.outages,
        "scenarios.csv": results.scenarios,
        "pairings.csv": results.month_pairings,
        "decision.csv": results.decision.options if results.decision else None,
        "information.csv": results.decision.information if results.decision else None,
        "sobol.csv": results.sobol,
        "tornado.csv": results.tornado,
    }
    texts: dict[str, str | bytes] = {
        name: as_csv(table) for name, table in tables.items() if table is not None
    }
    texts[REPORT_FILE] = render_report(results)
    texts[WORKBOOK_FILE] = workbook_of(results, results.risk.bank if results.risk else None)
    texts[SUMMARY_FILE] = as_json(summary_of(results) | {"files": [*texts, SUMMARY_FILE]}) + "\n"
    # A table left by an earlier run would pass for one of this run's.
    write_together(folder, texts, stale=[name for name in tables if name in _listed_in(folder)])
    return folder / REPORT_FILE


def as_csv(table: pd.DataFrame) -> str:
    # A spreadsheet would run a name such as =SUM(A1); an apostrophe keeps it text.
    guarded = {
        column: {
            name: f"'{name}"
            for name in table[column].unique()
            if name.lstrip().startswith(_FORMULA_STARTS)
        }
        for column in ("option", "scenario", "factor")
        if column in table
    }
    numbers = {str(name): _as_text(table[name]) for name in table.select_dtypes(float)}
    return table.replace(guarded).assign(**numbers).to_csv(index=False, lineterminator="\n")


def _as_text(column: "pd.Series[float]") -> "pd.Series[Any]":
    """Each distinct number is spelled once, since most columns hold few."""
    codes, distinct = pd.factorize(column)
    texts = np.array([*map(repr, distinct.tolist()), ""], dtype=object)
    return pd.Series(texts[codes], column.index, dtype=object)


def _listed_in(folder: Path) -> list[str]:
    try:
        return list(json.loads((folder / SUMMARY_FILE).read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return []
