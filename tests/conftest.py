import os
from contextlib import nullcontext
from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

import mcrisk
from mcrisk.garbage import collect_seldom
from mcrisk.study import sources
from tests.support import CASES, ROOT, SMALL_STUDY, STEADY_STUDY, without_figures, write_series

collect_seldom()
os.environ["MPLBACKEND"] = "agg"  # no test opens a window
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """One worker starts with tests that need no kernel, so that only the other compiles it."""
    items.sort(key=lambda item: not item.path.is_relative_to(ROOT / "tests" / "series"))


@pytest.fixture(scope="session")
def real_record():
    """NORA3-WP wind at Ocean Farm 1, which may not be in the repository."""
    folder = Path(os.environ.get("MCRISK_REFERENCE_DATA", ROOT.parent / "shared" / "data"))
    file = folder.resolve() / "ocean_farm_1_101m_1996_2019.csv.gz"
    if not file.exists():
        stop = pytest.fail if os.environ.get("MCRISK_REQUIRE_REFERENCE_DATA") else pytest.skip
        stop(f"needs {file.name} in the folder that MCRISK_REFERENCE_DATA names")
    return file


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """A folder with four generated years of wind, two of load, and a power curve."""
    folder = tmp_path_factory.mktemp("site")
    random = np.random.default_rng(1)
    spells = np.convolve(random.normal(size=4 * 8760 + 47), np.ones(48) / 48**0.5, "valid")
    write_series(folder / "wind.csv", "speed_80m", np.abs(9 + 6 * spells).round(2))
    write_series(folder / "load.csv", "load_kw", random.uniform(200, 700, 2 * 8760).round(1))
    (folder / "curve.csv").write_text((CASES / "curve_750kw.csv").read_text())
    return folder


@pytest.fixture(scope="session")
def study_file(site):
    """A function that writes a study beside the site's files. By default, `SMALL_STUDY`."""

    def write(text=SMALL_STUDY):
        file = site / f"study_{len(list(site.iterdir()))}.toml"
        file.write_text(text, encoding="utf-8")
        return file

    return write


@pytest.fixture(scope="module")
def small_batches():
    """A hundred lives to a batch, so that a quick run has many."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mcrisk.engine.runner.LIVES_IN_BATCH", 100)
        yield


@pytest.fixture(scope="session")
def steady(study_file):
    """A function that loads `STEADY_STUDY` with settings, and with more text at its end."""
    return lambda settings, more="": mcrisk.load_study(study_file(STEADY_STUDY + more), settings)


@pytest.fixture(scope="session", autouse=True)
def _site_read_once(site):
    """Hundreds of studies name the site's files, and reading those is most of loading them."""
    readings, read = {}, sources.read_series

    def read_once(origins, options):
        if not all(
            isinstance(file, Path) and file.parent == site and file.is_file() for file in origins
        ):
            return read(origins, options)
        key = repr(options), *((file, hash(file.read_bytes())) for file in origins)
        if key not in readings:
            readings[key] = read(origins, options)
        return deepcopy(readings[key])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sources, "read_series", read_once)
        yield


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Figures take most of a small run's time, so only tests marked `figures` get them in pages."""
    with nullcontext() if item.get_closest_marker("figures") else without_figures():
        return (yield)
