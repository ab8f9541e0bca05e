"""Where nothing is uncertain, every life is the same, and a chance has no sampling error."""

from dataclasses import replace

from mcrisk.analyses.results import Results
from mcrisk.stats.estimates import Chance


def with_certainty(results: Results) -> Results:
    """The results to put into words. Files keep the intervals that the number of lives gives."""
    risk = results.risk
    if risk is None or results.study.factors:
        return results
    options = {
        name: replace(
            option,
            risks={event: _exact(chance) for event, chance in option.risks.items()},
            targets={label: chance.exact() for label, chance in option.targets.items()},
            risks_per_year={event: one.exact() for event, one in option.risks_per_year.items()},
        )
        for name, option in risk.options.items()
    }
    bank = {
        name: replace(option, covenant_breach=_exact(option.covenant_breach))
        for name, option in risk.bank.items()
    }
    return replace(
        results, findings=results.findings | {"risk": replace(risk, options=options, bank=bank)}
    )


def _exact(chance: Chance | None) -> Chance | None:
    return chance.exact() if chance else None
