import io
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mcrisk
from mcrisk.series.curves import read_curve
from tests.support import CASES


def curve_of(tmp_path, text, is_scaled=False):
    (tmp_path / "curve.csv").write_text(text, encoding="utf-8")
    return read_curve(tmp_path / "curve.csv", is_scaled)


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
        "Thrust [kN],Rotor speed [rpm],v [m/s],P [kW]\n9,5,4,0\n30,9,8.5,800\n20,12,12,2000\n",
        "Wind speed,Thrust (kN),Power,Sound power\n4,9,0,90\n8.5,30,800,99\n12,20,2000,104\n",
        "Wind (mph),Wind (m/s),kW,Std dev (kW)\n9,4,0,1\n19,8.5,800,5\n27,12,2000,9\n",
        "m/s,kW at 1.1 kg/m3,kW at 1.225 kg/m3\n4,0,0\n8.5,700,800\n12,1900,2000\n",
        "Wind speed (hub height),Wind power (mode 0 at 1.225 kg/m³)\n4,0\n8.5,800\n12,2000\n",
        "speed,power\n3,-\n4,0\n8.5,800\n12,2000\n13,\n",
        "speed,power\n30,0\n12,0\n12,2000\n8.5,800\n4,-3\n",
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


@pytest.mark.parametrize(
    ("name", "points", "first_ms", "words"),
    [
        ("thrust_kn.csv", 18, 3, None),
        ("curve_step_at_cut_out.csv", 18, 3, None),
        ("turbine.wtg", 18, 3, None),
        ("standby_curve.csv", 20, 1, "standby"),
    ],
)
def test_one_generated_turbine_is_the_same_in_each_file(name, points, first_ms, words):
    curve = read_curve(CASES / "curves" / name)
    assert (len(curve.speed_ms), curve.speed_ms[0], curve.cut_out_ms) == (points, first_ms, 20)
    assert np.interp([1, 9, 20], curve.speed_ms, curve.power_kw, left=0).tolist() == [0, 36.4, 60]
    assert [words in notice for notice in curve.notices] == ([True] if words else [])


def test_steps_at_both_ends_are_cut_in_and_a_stated_cut_out(tmp_path):
    curve = curve_of(tmp_path, "speed,power\n0,0\n4,0\n4,5\n15,50\n15,0\n")
    assert (curve.speed_ms.tolist(), curve.power_kw.tolist()) == ([4, 15], [5, 50])
    assert (curve.cut_out_ms, curve.stops_short) == (15, False)


@pytest.mark.skipif(not find_spec("turbine_models"), reason="needs turbine-models")
def test_every_curve_in_kw_of_turbine_models_reads_as_pandas_reads_it():
    files = Path(find_spec("turbine_models").origin).parent.glob("data/*/*.csv")
    tables = {file: table for file in files if "Power [kW]" in (table := pd.read_csv(file))}
    assert len(tables) >= 69
    for file, table in tables.items():
        points = table[["Wind Speed [m/s]", "Power [kW]"]].dropna().clip(lower=0)
        curve = read_curve(file)
        np.testing.assert_allclose(
            np.column_stack([curve.speed_ms, curve.power_kw]),
            points.sort_values("Wind Speed [m/s]"),
            err_msg=file.name,
        )


def wtg_table(density=1.225, mode="", kw=(0, 800, 2000), speeds=(4, 8.5, 12), cut_out=25):
    points = "".join(
        f'<DataPoint WindSpeed="{speed}" PowerOutput="{power * 1000}" ThrustCoEfficient="0.8"/>'
        for speed, power in zip(speeds, kw, strict=True)
    )
    return (
        f'<PerformanceTable AirDensity="{density}"><StartStopStrategy HighSpeedCutOut="{cut_out}"/>'
        f"<Comments>{mode}</Comments><DataTable>{points}</DataTable></PerformanceTable>"
    )


def wtg(*tables):
    return f'<?xml version="1.0"?>\n<WindTurbineGenerator>{"".join(tables)}</WindTurbineGenerator>'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_wasp_file_gives_its_first_mode_in_standard_air(tmp_path, encoding):
    thin, quiet = wtg_table(1.0, "Full", (0, 600, 1900)), wtg_table(mode="Quiet", kw=(0, 7, 9))
    (file := tmp_path / "a.wtg").write_text(wtg(thin, wtg_table(mode="Høy"), quiet), encoding)
    curve = read_curve(file)
    assert (curve.power_kw.tolist(), curve.cut_out_ms) == ([0, 800, 2000], 25)
    (notice,) = curve.notices
    assert "2 modes of operation, and the first is used: Høy" in notice


def test_a_wasp_curve_for_other_air_is_converted_but_not_its_cut_out(tmp_path):
    table = wtg_table(1.225 * 0.9**3, kw=(0, 800, 800, 0), speeds=(4, 10, 25, 26))
    curve = curve_of(tmp_path, wtg(table))
    assert curve.speed_ms == pytest.approx([3.6, 9, 22.5])
    assert (curve.cut_out_ms, curve.zero_from_ms) == (25, np.inf)
    assert "is converted" in curve.notices[0]


GOOD, WTG = "speed (m/s),power (kW)\n4,0\n8.5,800\n12,2000\n", wtg(wtg_table())
ENTITY = '<!DOCTYPE a [<!ENTITY b "c">]><WindTurbineGenerator>'
IN_HP = "speed,power (hp)\n4,0\n8.5,1073\n12,2682\n"
IN_W = "speed,power\n4,0\n8.5,800000\n12,2000000\n"
IN_KMH = "speed{},power\n14.4,0\n30.6,800\n43.2,2000\n90,2000\n"
CURES = [
    (IN_W, "Put W, kW or MW in its heading", IN_W.replace("power", "power W")),
    (IN_W.partition("\n")[2], "Put W, kW or MW", IN_W.replace("speed,power", ",W")),
    (IN_KMH.format(""), "Put its unit in the heading", IN_KMH.format(" km/h")),
    (IN_KMH.format(" m/s"), "or the unit in its heading", IN_KMH.format(" km/h")),
    (IN_HP, r"head it power \(kW\)", GOOD),
    *(
        (GOOD.replace("(kW)", unit), "not in a unit of power", GOOD)
        for unit in ("(GW)", "[PS]", "in horsepower", "(kWh)", "(W/m2)", "[-]", "kVA")
    ),
    *(
        (GOOD.replace("(m/s)", unit), r"head it speed \(m/s\)", GOOD)
        for unit in ("ft/min", "(Bft)", "[furlongs]", "(yards per second)")
    ),
    (GOOD.replace("speed (m/s)", "Thrust [kN]"), "Keep those two", GOOD),
    (GOOD.replace("power (kW)", "Thrust [kN]"), "Keep those two", GOOD),
    (GOOD.replace("speed (m/s)", "Rotor speed"), "Keep those two", GOOD),
    ("m/s,Mode 0 (kW),Mode 1 (kW)\n4,0,0\n8.5,800,700\n12,2000,1800\n", "Keep those two", GOOD),
    (
        "speed;MW\n4;0\n10.25;1.400\n12;2.000\n",
        "commas between the columns",
        "speed,MW\n4,0\n10.25,1.400\n12,2.000\n",
    ),
    *(
        (GOOD.replace("12,", f"{row}\n12,"), cure, GOOD)
        for row, cure in (
            ("9,", "line 4.*remove its row"),
            (",900", "line 4.*remove its row"),
            ("9,high", "line 4.*remove its row"),
            ("9,-999", "line 4.*remove that point"),
            ("-1,0", "line 4.*remove that point"),
            ("8.5,700", "line 4.*Keep one"),
        )
    ),
    (WTG.replace("<WindTurbineGenerator>", ENTITY), "DOCTYPE.*Remove it", WTG),
    (WTG[:-30], "damaged WAsP file", WTG),
    (wtg(), "as a CSV file", GOOD),
    (WTG.replace("8.5", "8,5"), "with a decimal point", WTG),
    (WTG.replace("1.225", "1225"), "as 1.225", WTG),
    (WTG.replace("8.5", "85"), "DataPoint 2.*too high", WTG),
]


@pytest.mark.parametrize(("text", "cure", "cured"), CURES, ids=range(len(CURES)))
def test_the_cure_in_a_refusal_works(tmp_path, text, cure, cured):
    with pytest.raises(mcrisk.InputError, match=cure):
        curve_of(tmp_path, text)
    curve = curve_of(tmp_path, cured)
    assert np.interp([4, 10.25, 12], curve.speed_ms, curve.power_kw) == pytest.approx(
        [0, 1400, 2000]
    )


@pytest.mark.parametrize("text", [IN_HP, IN_W, "speed,Power [-]\n4,0\n8.5,0.4\n12,1\n"])
def test_a_rating_cures_any_unit_of_power(tmp_path, text):
    with pytest.raises(mcrisk.InputError, match=r"or set wind\.rated_kw"):
        curve_of(tmp_path, text)
    curve = curve_of(tmp_path, text, is_scaled=True)
    assert curve.power_kw / curve.rated_kw == pytest.approx([0, 0.4, 1], abs=1e-4)


def test_a_workbook_of_several_curves_names_no_key_of_the_wind_record(tmp_path):
    table = pd.read_csv(io.StringIO(GOOD))
    with pd.ExcelWriter(tmp_path / "curves.xlsx") as workbook:
        for mode in ("Full", "Quiet"):
            table.to_excel(workbook, sheet_name=mode, index=False)
    with pytest.raises(mcrisk.InputError, match=r"sheets\. Save the curve alone, as a CSV file\.$"):
        read_curve(tmp_path / "curves.xlsx")
    assert curve_of(tmp_path, table.to_csv(index=False)).rated_kw == 2000


@pytest.mark.parametrize("heading", ["speed,Power (V27)", "Wind (bin centre),Power (warranted)"])
def test_a_remark_in_a_curves_heading_is_no_unit(tmp_path, heading):
    (tmp_path / "curve.csv").write_text(f"{heading}\n4,0\n8.5,800\n20,2000\n")
    assert read_curve(tmp_path / "curve.csv").power_kw.tolist() == [0, 800, 2000]
