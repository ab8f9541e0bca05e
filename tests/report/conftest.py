import pytest

import mcrisk
from tests.support import OFFSHORE


@pytest.fixture(scope="session")
def offshore_folder(tmp_path_factory):
    """A whole run, to be read only. Ask for it only in tests that are marked `figures`."""
    folder = tmp_path_factory.mktemp("offshore")
    study = mcrisk.load_study(OFFSHORE, {"weather.pool_years": 5, "years": 8})
    mcrisk.run(study, folder, lives=400, sobol_base=16, precision_chance=0.1)
    return folder
