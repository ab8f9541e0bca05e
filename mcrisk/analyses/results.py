"""A whole run: the findings of the analyses that were asked for."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, cast

import pandas as pd

from mcrisk.analyses.decision.compute import Decision
from mcrisk.analyses.plugin import analysis_named
from mcrisk.analyses.risk.compute import Risk
from mcrisk.catalogue import Catalogue
from mcrisk.results.fields import SavedAs, SavedStudy, Tables, from_plain, tables_in, to_plain
from mcrisk.run_settings import RunSettings
from mcrisk.stats.base_case import BaseCase
from mcrisk.stats.verdict import Verdict


def _findings_to_plain(findings: dict[str, Any], tables: Tables) -> dict[str, Any]:
    return {name: to_plain(part, tables) for name, part in findings.items()}


def _findings_from_plain(content: dict[str, Any], tables: Tables) -> dict[str, Any]:
    return {
        name: from_plain(analysis_named(name).findings, part, tables)
        for name, part in content.items()
    }


class _Table:
    """One of the `tables` of results, as their attribute."""

    def __init__(self, name: str, meaning: str = "") -> None:
        self._name, self.__doc__ = name, meaning or f"The table of `{name}.csv`."

    def __get__(self, results: "Results | None", _owner: type) -> pd.DataFrame | None:
        return cast(pd.DataFrame, self) if results is None else results.tables.get(self._name)


@dataclass(frozen=True, repr=False)
class Results:
    """What `mcrisk run` finds. A table of an analysis that was not asked for is None.

    Attributes:
        catalogue: the metrics, yearly quantities, cost lines and risks that were measured.
        base_case: one life at the base values, as `simulate` gives it.
        findings: by the name of each analysis that was run.
        notices: what the user should know about the study and the run.
        versions: of mcrisk and its libraries, when the run was made.
        needs_correction: whether they are from 0.1.0, and are corrected when they are drawn.

    Example:
        >>> study = mcrisk.load_study(mcrisk.init("site"), {"years": 2, "weather.pool_years": 2})
        >>> results = mcrisk.run(study, lives=8, analyses="risk")
        >>> list(results.years.columns)
        ['option', 'year', 'quantity', 'mean', 'p10', 'p50', 'p90']
        >>> results.sobol is None
        True
    """

    study: SavedStudy
    catalogue: Catalogue
    settings: RunSettings
    base_case: BaseCase
    findings: Annotated[dict[str, Any], SavedAs(_findings_to_plain, _findings_from_plain)]
    notices: tuple[str, ...]
    versions: dict[str, str]
    needs_correction: bool = False

    def __repr__(self) -> str:
        return f"<Results of {self.study.name!r}: {', '.join(self.settings.analyses)}>"

    @cached_property
    def tables(self) -> Tables:
        """Every table but `lives`, by the name under which it is saved."""
        return tables_in([self.base_case, *self.findings.values()])

    @property
    def risk(self) -> Risk | None:
        return self.findings.get("risk")

    @property
    def decision(self) -> Decision | None:
        return self.findings.get("decision")

    @property
    def verdict(self) -> Verdict:
        return (self.risk or self.base_case).verdict

    @property
    def subject(self) -> str:
        """The best option or, since the baseline's NPV is always zero, its closest rival."""
        if self.risk:
            return self.risk.subject
        npv = {name: metrics["npv"] for name, metrics in self.base_case.metrics.items()}
        return max(npv, key=lambda n: (n != self.study.baseline, n == self.verdict.best, npv[n]))

    @cached_property
    def for_reader(self) -> "Results":
        """As pages and plots show them: corrected if they are old, and with words for names."""
        from mcrisk.analyses.for_reader import for_reader

        return for_reader(self)

    def _repr_html_(self) -> str:
        from mcrisk.report.page import render_summary

        return render_summary(self)

    @cached_property
    def lives(self) -> pd.DataFrame | None:
        """The table of `lives.csv`. It is put together on first use, at 500 bytes a row."""
        return pd.concat(self.risk.lives_in_parts(), ignore_index=True) if self.risk else None

    years = _Table("years")
    components = _Table("components")
    outages = _Table("outages")
    scenarios = _Table("scenarios")
    parts = _Table("parts")
    sobol = _Table("sobol")
    ranking = _Table("ranking")
    tornado = _Table("tornado")
    events = _Table("events")
    timing = _Table("timing")
    spider = _Table(
        "spider", "`option`, `factor`, `input`, its `change` from the base as a share, and `npv`."
    )
    month_pairings = _Table("pairings")
    calm_spells = _Table(
        "calm_spells", "Every calm spell, the longest first: its `year`, `month` and `hours`."
    )

    @property
    def sobol_not_converged(self) -> list[tuple[str, str]]:
        """Each option and metric whose Sobol indices should not be relied on."""
        return list(self.findings["sobol"].not_converged) if "sobol" in self.findings else []
