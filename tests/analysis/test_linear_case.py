"""In this case NPV is a constant plus one term for each input, so everything has a closed form."""

import json

import numpy as np
import pytest
from scipy import stats

import mcrisk
from mcrisk.registry import ANALYSES
from tests.support import CASES, LINEAR

KNOWN = json.loads((CASES / "delivered.json").read_text())["options"]
BASE_NPV = KNOWN["retrofit"]["npv"]
DISCOUNT = 1.08 ** -np.arange(1, 21)
ANNUITY = DISCOUNT.sum()


def discounted_hydrogen_kg():
    """The first fill, and a refill whenever whole hours have taken the store under 10%."""
    kg_per_hour = 50 / (0.5 * 33.33)
    hours_between = int(0.9 * 974 / kg_per_hour) + 1
    refills = np.arange(hours_between, 20 * 8760, hours_between)
    return 974 + hours_between * kg_per_hour * DISCOUNT[refills // 8760].sum()


# For each input: its base value, its distribution, and what one unit of it adds to NPV.
TERMS = {
    "prices.diesel.per_l": (16.85, stats.uniform(13, 8), 50 * 8760 * 0.4124 * ANNUITY),
    "prices.hydrogen.per_kg": (65, stats.norm(65, 9), -discounted_hydrogen_kg()),
    "fuel_cell.capex_per_kw": (
        28000,
        stats.triang(0.4 / 0.9, 0.6 * 28000, 0.9 * 28000),
        -140 * (0.8 / 0.65 + 0.02 * ANNUITY + 0.5 * DISCOUNT[9]),
    ),
}
MEAN = BASE_NPV + sum(slope * (dist.mean() - base) for base, dist, slope in TERMS.values())
VARIANCES = {name: slope**2 * dist.var() for name, (_, dist, slope) in TERMS.items()}
VARIANCE = sum(VARIANCES.values())


@pytest.fixture(scope="module")
def results():
    return mcrisk.run(LINEAR, lives=20_000, sobol_base=4096)


def retrofit_npv(table):
    return table.query("option == 'retrofit' and metric == 'npv'").set_index("factor")


def test_mean_and_spread(results):
    npv = mcrisk.summary_of(results)["options"]["retrofit"]["metrics"]["npv"]
    assert npv["mean"] == pytest.approx(MEAN, abs=3 * npv["mean_se"])
    assert npv["sd"] == pytest.approx(VARIANCE**0.5, rel=0.015)  # three standard errors
    assert npv["mean_se"] == pytest.approx((VARIANCE / 20_000) ** 0.5, rel=0.015)


def test_sobol_indices_are_the_shares_of_the_variance(results):
    found = retrofit_npv(results.sobol)
    for name, variance in VARIANCES.items():
        for index in ("s1", "st"):
            assert found[index][name] == pytest.approx(variance / VARIANCE, abs=0.003)
    assert not results.sobol_not_converged


def test_sobol_indices_are_empty_where_nothing_varies(results):
    constant = results.sobol.query("option == 'diesel' or metric != 'npv'")
    assert len(constant) == 5 * 3
    assert constant[["s1", "s1_conf", "st", "st_conf"]].isna().all(axis=None)


def test_tornado(results):
    found = retrofit_npv(results.tornado)
    for name, (base, dist, slope) in TERMS.items():
        inputs = dist.ppf([0.1, 0.9])
        assert found.loc[name, ["low_input", "high_input"]].tolist() == pytest.approx(inputs)
        assert found.loc[name, ["low", "high"]].tolist() == pytest.approx(
            BASE_NPV + slope * (inputs - base)
        )
        assert found.base[name] == pytest.approx(BASE_NPV)
    assert list(found.index) == sorted(VARIANCES, key=VARIANCES.get, reverse=True)


def test_intervals_from_whole_runs_cover_the_truth_95_times_in_100(monkeypatch):
    # Hourly traces, which only figures need, would take most of each run.
    monkeypatch.delitem(ANALYSES, "profiles")
    monkeypatch.setattr("mcrisk.analyses.risk.compute._worst_life", lambda *_: None)
    study = mcrisk.load_study(LINEAR, {"prices.diesel.per_l": 15})
    study_npv = BASE_NPV + TERMS["prices.diesel.per_l"][2] * (15 - 16.85)
    base, dist, slope = TERMS["fuel_cell.capex_per_kw"]
    true_mean = study_npv + slope * (dist.mean() - base)
    hydrogen_sd = VARIANCES["prices.hydrogen.per_kg"] ** 0.5
    true_loss = dist.expect(
        lambda x: stats.norm.cdf(0, study_npv + slope * (x - base), hydrogen_sd)
    )

    runs, means, losses = 100, 0, 0
    for seed in range(runs):
        results = mcrisk.run(study, lives=300, seed=seed, jobs=1, analyses="risk")
        found = results.risk.options["retrofit"]
        mean, loss = found.metrics["npv"].mean, found.risks["npv_negative"]
        means += abs(mean.value - true_mean) < 1.96 * mean.se
        losses += loss.low <= true_loss <= loss.high
    assert 88 <= means < runs
    assert losses >= 88
