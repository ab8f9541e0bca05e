import numpy as np
import pytest
from SALib.analyze import sobol
from SALib.sample.sobol import sample
from SALib.test_functions import Ishigami

from mcrisk.analyses.sobol.compute import indices_of


@pytest.mark.parametrize("shape", [np.asarray, lambda values: 1.0 * (values > 14)])
def test_they_are_salibs_also_where_a_resample_misses_a_rare_event(shape):
    problem = {"num_vars": 3, "names": list("xyz"), "bounds": [[-np.pi, np.pi]] * 3}
    values = shape(Ishigami.evaluate(sample(problem, 64, calc_second_order=False, seed=1)))
    theirs = sobol.analyze(problem, values, calc_second_order=False, num_resamples=200, seed=2)
    picks = np.random.default_rng(2).integers(64, size=(64, 200))
    ours = indices_of(values.reshape(64, 5), picks)
    for name in ("S1", "S1_conf", "ST", "ST_conf"):
        assert theirs[name].any()
        np.testing.assert_allclose(ours[name.lower()], theirs[name], rtol=1e-10)
