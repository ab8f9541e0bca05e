"""The words that stand beside a rate or a sum: real or nominal, and before or after tax."""

from mcrisk.catalogue import Catalogue
from mcrisk.metrics import RETURNS
from mcrisk.study.model import Study

_WITH_TAX = (*RETURNS, "npc", "worst_year_cash")


def is_taxed(study: Study) -> bool:
    return any(option.uses("finance.tax.rate") for option in study.options.values())


def discount_rate_path(study: Study) -> str:
    """The key that holds the study's discount rate."""
    nominal = "finance.nominal_discount_rate"
    is_nominal = any(option.has(nominal) for option in study.options.values())
    return nominal if is_nominal else "finance.discount_rate"


def discount_rate_terms(study: Study) -> str:
    """Of the rate as the study gives it."""
    is_real = discount_rate_path(study) == "finance.discount_rate"
    return f"{'real' if is_real else 'nominal'}, {_tax_words(study)}"


def npv_terms(study: Study) -> str:
    """Also of net present cost, yearly cash, break-even and payback."""
    return f"real, {_tax_words(study)}"


def irr_terms(study: Study) -> str:
    return npv_terms(study)


def equity_irr_terms(study: Study) -> str:
    return f"real, {_tax_words(study)}, after the loan"


def loan_rate_terms() -> str:
    return "nominal, before tax"


def metric_terms(study: Study, catalogue: Catalogue, metric: str) -> str:
    """Empty for a metric that has nothing to do with money, and for the user's formulas."""
    if metric in study.user_metrics:
        return ""
    if metric == "equity_irr":
        return equity_irr_terms(study)
    if metric in ("min_dscr", "covenant_breach_years"):
        return _tax_words(study)
    if metric in _WITH_TAX:
        return npv_terms(study)
    return "real, before tax" if "{currency}" in catalogue.metrics[metric].unit else ""


def _tax_words(study: Study) -> str:
    return "after tax" if is_taxed(study) else "before tax"
