import subprocess
import sys

import numpy as np
import pytest

import mcrisk
from mcrisk.series.catalogue import catalogue_curve, turbine_names
from tests.support import ROOT, command


@pytest.mark.filterwarnings("ignore:The inplace keyword")  # inside windpowerlib
@pytest.mark.parametrize("name", ["SWT113/2300", "E-82/2000"])
def test_the_catalogue_agrees_with_windpowerlib(name):
    from windpowerlib import WindTurbine

    theirs, ours = WindTurbine(turbine_type=name, hub_height=99.5), catalogue_curve(name)
    np.testing.assert_allclose(ours.speed_ms, theirs.power_curve["wind_speed"])
    np.testing.assert_allclose(ours.power_kw, theirs.power_curve["value"] / 1000)
    assert ours.rated_kw == theirs.nominal_power / 1000


def test_every_turbine_in_the_catalogue_has_a_usable_curve():
    for name in turbine_names():
        curve = catalogue_curve(name)
        assert (np.diff(curve.speed_ms) > 0).all(), name
        assert 0.5 < curve.rated_kw < 20_000, name


def test_a_windpowerlib_turbine_cuts_out_at_its_last_point_from_20_ms_up():
    expected = {"N117/2400": 20, "V126/3300": 22.5, "S126/6150": 30, "V90/2000": 25}
    assert mcrisk.turbines().cut_out_ms[list(expected)].to_dict() == expected


def test_turbines_are_found_by_maker_and_listed_with_their_nameplate():
    table = mcrisk.turbines("enercon 82")
    assert list(table)[:4] == ["rated_kw", "first_power_ms", "cut_out_ms", "source"]
    assert table.rated_kw.to_dict() == {f"E-82/{kw}": kw for kw in (2000, 2300, 2350, 3000)}
    assert (table.maker["E-82/2000"], table.peak_kw["E-82/2000"]) == ("Enercon", 2050)
    listed = command("turbines", "enercon").stdout
    assert "E48/800" in listed
    assert "Enercon" in listed
    assert "Did you mean 'Enercon'?" in command("turbines", "enerkon").stderr


WITHOUT_TURBINE_MODELS = """
import importlib.metadata, sys

def version(name, installed=importlib.metadata.version):
    return installed("absent" if name == "turbine-models" else name)

importlib.metadata.version, sys.modules["turbine_models"] = version, None
import mcrisk
from mcrisk.provenance import versions
from mcrisk.study.starter import TEMPLATES

print(set(mcrisk.turbines().source), versions()["turbine-models"])
print([mcrisk.load_study(file).notices for file in TEMPLATES.values()])
print(mcrisk.check_study(TEMPLATES["wind_battery"], {"wind.turbine": "VestasV47_660kW_47"}))
"""


def test_only_its_turbines_are_missed_without_turbine_models():
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_TURBINE_MODELS], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    sources, notices, findings = done.stdout.splitlines()
    assert sources == "{'windpowerlib'} not installed"
    assert notices == "[(), (), (), ()]"
    assert "turbine-models is not installed" in findings
