import numpy as np
import pytest

import mcrisk
from mcrisk.timebase import HOURS_IN_MONTH, MONTH_START_HOUR
from tests.support import BARE_STUDY

FLAT = {"monthly_mean_kw": [100] * 12}


@pytest.fixture
def load_of(study_file):
    def generate(table, **top_level):
        study = mcrisk.load_study(study_file(BARE_STUDY), {"load.generator": table, **top_level})
        return mcrisk.trace(study, "base").load_kwh.to_numpy()

    return generate


def test_each_month_has_exactly_its_energy_and_the_cycle_repeats(load_of):
    table = {"monthly_kwh": list(range(1, 25)), "first_month": 5, "scatter": 0.5}
    load_kw = load_of(table, years=3).reshape(3, 8760)
    january_on = np.add.reduceat(load_kw, MONTH_START_HOUR, axis=1).ravel()
    assert january_on == pytest.approx((np.arange(36) + 8) % 24 + 1)


def test_the_day_has_its_shape(load_of):
    load_kw = load_of(FLAT | {"day_shape": [1] * 9 + [4] * 8 + [1] * 7})
    assert load_kw[[8, 9, 16, 17, 24 + 9]] == pytest.approx([50, 200, 200, 50, 200])


def test_scatter_has_its_spread_and_its_spells(load_of):
    load_kw = load_of({"monthly_mean_kw": [100] * 120, "scatter": 0.4, "spell_hours": 4}, years=10)
    assert load_kw.std() == pytest.approx(40, rel=0.03)
    logs = np.log(load_kw)
    assert np.corrcoef(logs[4:], logs[:-4])[0, 1] == pytest.approx(1 / np.e, abs=0.03)


def test_farms_start_in_their_year_and_lag_by_their_shift(load_of):
    table = {"monthly_mean_kw": list(range(1, 13))}
    farms = [{}, {"start_year": 2, "shift_days": 31}]
    one_kw = np.repeat(np.arange(1, 13), HOURS_IN_MONTH)
    first, second = load_of(table | {"farms": farms}).reshape(2, 8760)
    assert first == pytest.approx(one_kw)
    assert (second - first)[[0, 31 * 24]] == pytest.approx([12, 1])
