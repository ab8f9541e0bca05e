"""A whole run: the findings of the analyses that were asked for."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import pandas as pd

from mcrisk.analyses.decision.compute import Decision
from mcrisk.analyses.plugin import analysis_named
from mcrisk.analyses.risk.compute import Risk
from mcrisk.catalogue import Catalogue
from mcrisk.results.fields import SavedAs, SavedStudy, Tables, from_plain, to_plain
from mcrisk.results.format2 import as_saved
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
        return as_saved(self).tables

    @property
    def risk(self) -> Risk | None:
        return self.findings.get("risk")

    @property
    def decision(self) -> Decision | None:
        return self.findings.get("decision")

    @property
    def verdict(self) -> Verdict:
        return (self.risk or self.base_case).verdict

    @cached_property
    def lives(self) -> pd.DataFrame | None:
        """The table of `lives.csv`. It is put together on first use, at 500 bytes a row."""
        return pd.concat(self.risk.lives_in_parts(), ignore_index=True) if self.risk else None

    @property
    def years(self) -> pd.DataFrame | None:
        """The table of `years.csv`."""
        return self.tables.get("years")

    @property
    def components(self) -> pd.DataFrame | None:
        """The table of `components.csv`."""
        return self.tables.get("components")

    @property
    def outages(self) -> pd.DataFrame | None:
        """The table of `outages.csv`."""
        return self.tables.get("outages")

    @property
    def scenarios(self) -> pd.DataFrame | None:
        """The table of `scenarios.csv`."""
        return self.tables.get("scenarios")

    @property
    def sobol(self) -> pd.DataFrame | None:
        """The table of `sobol.csv`."""
        return self.tables.get("sobol")

    @property
    def tornado(self) -> pd.DataFrame | None:
        """The table of `tornado.csv`."""
        return self.tables.get("tornado")

    @property
    def spider(self) -> pd.DataFrame | None:
        """`option`, `factor`, `input`, its `change` from the base as a share, and `npv`."""
        return self.tables.get("spider")

    @property
    def month_pairings(self) -> pd.DataFrame | None:
        """The table of `pairings.csv`."""
        return self.tables.get("pairings")

    @property
    def calm_spells(self) -> pd.DataFrame | None:
        """Every calm spell, the longest first: its `year`, `month` and `hours`."""
        return self.tables.get("calm_spells")

    @property
    def sobol_not_converged(self) -> list[tuple[str, str]]:
        """Each option and metric whose Sobol indices should not be relied on."""
        return self.findings["sobol"].not_converged if "sobol" in self.findings else []
