import numpy as np
import pandas as pd
import pytest

import mcrisk
from mcrisk.series.catalogue import catalogue_curve, turbine_names
from mcrisk.series.curves import read_curve


def curve_of(tmp_path, text):
    (tmp_path / "curve.csv").write_text(text, encoding="utf-8")
    return read_curve(tmp_path / "curve.csv")


@pytest.mark.parametrize(
    "text",
    [
        "speed,power\n4,0\n8.5,800\n12,2000\n",
        "4,0\n8.5,800\n12,2000\n",
        "4 0\n8.5 800\n12 2000\n",
        "Power (MW),Cp,Wind speed (km/h)\n2,0.3,43.2\n0.8,0.4,30.6\n0,0,14.4\n",
        "Min turbin\n\nVindhastighet;Effekt\nm/s;W\n4;0\n\n8,5;800 000\n12;2 000 000\n\nKilde: "
        "ark\n",
        'SPEED,POWER\n4,0\n8.5,800\n12,"2,000"\n',
        "speed;power;\n4;0;\n8,5;800;\n12;2.000;\n",
    ],
)
def test_a_curve_is_read_in_any_form(tmp_path, text):
    curve = curve_of(tmp_path, text)
    assert curve.speed_ms == pytest.approx([4, 8.5, 12])
    assert curve.power_kw == pytest.approx([0, 800, 2000])


def test_a_curve_from_pandas():
    assert read_curve(pd.Series([0, 800], [4.0, 8.5], name="kW")).speed_ms.tolist() == [4, 8.5]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("speed,power\n4,0\n5,2000000\n", "W, kW or MW"),
        ("speed,power\n4,0\n90,2000\n", "too high for m/s"),
        ("speed,power\n4,1\n4,2\n5,9\n", "comes twice"),
        ("speed,power\n4,0\n5,0\n", "power at some"),
        ("speed,power\n4,0\n5,\n6,9\n", "line 3.*missing"),
        ("speed,power coefficient\n4,0.2\n5,0.4\n", "one of power"),
    ],
)
def test_a_doubtful_curve_is_refused(tmp_path, text, words):
    with pytest.raises(mcrisk.InputError, match=words):
        curve_of(tmp_path, text)


@pytest.mark.filterwarnings("ignore:The inplace keyword")  # inside windpowerlib
def test_the_catalogue_agrees_with_windpowerlib():
    from windpowerlib import WindTurbine

    theirs = WindTurbine(turbine_type="SWT113/2300", hub_height=99.5).power_curve
    ours = catalogue_curve("SWT113/2300")
    np.testing.assert_allclose(ours.speed_ms, theirs["wind_speed"])
    np.testing.assert_allclose(ours.power_kw, theirs["value"] / 1000)


def test_every_turbine_in_the_catalogue_has_a_usable_curve():
    for name in turbine_names():
        curve = catalogue_curve(name)
        assert (np.diff(curve.speed_ms) > 0).all(), name
        assert 0.5 < curve.rated_kw < 20_000, name
