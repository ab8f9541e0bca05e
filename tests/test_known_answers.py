import json
import math

import pytest
from typer.testing import CliRunner

import mcrisk
from mcrisk.cli import app
from tests.support import CASES, FROZEN_OFFSHORE


def assert_case(name, *arguments):
    done = CliRunner().invoke(app, ["simulate", str(CASES / f"{name}.toml"), "--json", *arguments])
    found = json.loads(done.stdout)["options"]
    expected = json.loads((CASES / f"{name}.json").read_text())["options"]
    assert found.keys() == expected.keys()
    # The cases' own tolerances: two hours on counts of hours.
    absolute = {"lolp": 1e-5, "irr": 1e-5, "diesel_hours": 2, "lole_hours_per_year": 2 / 20}
    for option, metrics in expected.items():
        assert found[option].keys() == mcrisk.METRICS.keys()
        for metric, value in metrics.items():
            tolerances = {"rel": 1e-6, "abs": absolute.get(metric, 1e-3)}
            close = None if value is None else pytest.approx(value, **tolerances)
            assert found[option][metric] == close, (option, metric)


def test_delivered_hydrogen():
    assert_case("delivered")


def test_every_component_on_the_real_record(real_record):
    assert_case("offshore", "--set", f"weather.file={real_record}")


def test_the_offshore_study_matches_an_independent_script(real_record):
    life = mcrisk.simulate(mcrisk.load_study(FROZEN_OFFSHORE, {"weather.file": real_record}))
    # That script gave "about 22 t" and "about 13%".
    assert round(life.h2_store_needed_kg["wind_hydrogen"] / 1000) == 22
    assert round(100 * life.diesel_kwh["hybrid"] / life.load_kwh["hybrid"]) == 13
    # The thesis: 771.4 MWh a farm. The monthly means are rounded to 1 kW, or 0.6%.
    farm_years = sum(min(year, 6) for year in range(1, 21))
    assert math.isclose(life.load_kwh["diesel"], farm_years * 771_400, rel_tol=0.006)
