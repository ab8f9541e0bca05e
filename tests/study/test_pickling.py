import copy
import pickle
import shutil

import pandas as pd
import pytest

import mcrisk
from tests.support import SMALL_STUDY, assert_same_outcomes, read_column

MORE = """
[scenarios.busier]
load.scale = 1.2

[sizing]
option = "hybrid"
maximise = "npv"
lives = 100
vary = { "wind.count" = { low = 1, high = 2 } }
"""


def pickled(study):
    return pickle.loads(pickle.dumps(study))


def outcomes(study):
    return mcrisk.evaluate(study, mcrisk.random_draws(study, 2), jobs=1)


@pytest.fixture(scope="module")
def study(site, tmp_path_factory):
    """With a load from pandas, and files that are gone once it is loaded."""
    folder = shutil.copytree(site, tmp_path_factory.mktemp("pickled") / "site")
    (folder / "study.toml").write_text(SMALL_STUDY + MORE)
    load = pd.DataFrame({"load_kw": read_column(site / "load.csv")})
    study = mcrisk.load_study(folder / "study.toml", {"load.file": load})
    shutil.rmtree(folder)
    return study


@pytest.mark.parametrize("copied", [pickled, copy.deepcopy])
def test_a_copy_runs_and_varies_as_the_study_does(study, copied):
    twin = copied(study)
    change = {"load.file": pd.Series([300.0, 500.0] * 4380, name="load_kw"), "years": 2}
    for pick in (
        lambda one: one,
        lambda one: one.scenario("busier").vary({"years": 2}),
        lambda one: copied(one.vary(change)).vary({"load.scale": 2}),
    ):
        assert_same_outcomes(outcomes(pick(twin)), outcomes(pick(study)))
    assert twin.scenario("busier").vary({"years": 2}).settings == {"load.scale": 1.2, "years": 2}


def test_a_pickled_study_is_sized_as_the_study_is(study):
    pd.testing.assert_frame_equal(
        mcrisk.size(pickled(study)).candidates, mcrisk.size(study).candidates
    )
