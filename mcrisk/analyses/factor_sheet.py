"""The sheet that the tornado and the Sobol indices share."""

from collections.abc import Collection, Mapping
from functools import partial

import pandas as pd

from mcrisk.analyses.plugin import SheetPart
from mcrisk.analyses.results import Results
from mcrisk.presentation.cells import metric_unit
from mcrisk.presentation.names import factor_name
from mcrisk.presentation.sheet import Sheet, in_unit

sensitivities = partial(SheetPart, "Sensitivities", widths=[24, 20, 18, 56, *[16] * 5])


def add_factors(
    sheet: Sheet,
    results: Results,
    table: pd.DataFrame,
    headings: Mapping[str, str],
    of_the_metric: Collection[str] = (),
) -> None:
    """`headings` is by column. The columns `of_the_metric` are in its unit."""
    if table.empty:
        sheet.note("Nothing is uncertain.")
        return
    study, catalogue = results.study, results.catalogue
    labelled = {item.name for item in study.uncertain if item.distribution.label}
    sheet.headings(["Option", "Metric", "Unit of the metric", "Factor"], headings.values())
    for row in table.to_dict("records"):
        metric, factor = row["metric"], row["factor"]
        words = [catalogue.metrics[metric].label, metric_unit(study, catalogue, metric)]
        words.append(factor_name(study, factor) if factor in labelled else factor)
        cells = [
            in_unit(catalogue, metric, [row[name]])[0] if name in of_the_metric else row[name]
            for name in headings
        ]
        sheet.add([study.label_of(row["option"]), *words, *cells])
