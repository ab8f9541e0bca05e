import json
import tomllib

import jsonschema
import pytest

import mcrisk
from mcrisk.study.starter import TEMPLATES
from tests.support import LINEAR, OFFSHORE, ROOT, SMALL_STUDY


def test_mistakes_of_every_kind_are_reported_at_once_with_the_warnings(study_file):
    text = (
        SMALL_STUDY.replace("years = 3", "years = 3\nbattery.c_rat = 1")
        .replace('"load.csv"', '"nowhere.csv"')
        .replace('baseline = "diesel"', 'baseline = "disel"')
        .replace("hub_height_m = 60", "hub_height_m = -60")
        .replace("wind.count = 2", "wind.count = 2\nbattery.initial_soc = 0.01")
        .replace("discount_rate = 0.07", "discount_rate = 7")
        .replace("low = 11", "low = 30")
        .replace("sd = 0.05", "sd = 0.5")
    )
    found = mcrisk.check_study(study_file(text), {"options.hybird.wind.count": 1})
    places = [
        "c_rat",
        "nowhere.csv",
        "'disel'",
        "hub_height_m",
        "initial_soc",
        "per_l",
        "speed_scale",
        "hybird",
    ]
    assert [sum(place in problem for problem in found.problems) for place in places] == [1] * 8
    assert len(found.problems) == 8
    assert any("700%" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("hub_height_m", "hub_height"),
        ("[wind]", "[wnd]"),
        ('climate = "ocean_farm_1_v2"', 'file = "nowhere.csv"'),
        ("per_l = 15", 'per_l = "15"'),
        ("wind.count = 1\nbattery", "wind.count = 1.0\nbattery"),
    ],
)
def test_one_mistake_brings_on_no_other_message(study_file, right, wrong):
    text = TEMPLATES["wind_battery"].read_text(encoding="utf-8")
    found = mcrisk.check_study(study_file(text.replace(right, wrong)))
    assert (len(found.problems), found.warnings) == (1, ())


def test_a_load_that_cannot_be_read_has_no_peak_to_warn_of(study_file):
    text = SMALL_STUDY.replace('"load.csv"', '"nowhere.csv"\nload.scale = 1000')
    found = mcrisk.check_study(study_file(text))
    assert len(found.problems) == 1
    assert not any("peak" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"finance.discount_rate": 7}, "0.07 for 7%"),
        ({"prices.co2.per_t": 2}, "per kg. Write 2000"),
        ({"options.hydrogen.fuel_cell.power_kw": 500}, "500 kW, below the peak load of 700 kW"),
        ({}, "rests on 4 real year(s)"),
        ({"options.diesel.battery.capacity_kwh": 10}, "Nothing can charge the battery"),
        ({}, "'hybrid' has a battery and a generator with no idle fuel"),
        ({"options.hydrogen.electrolyser.power_kw": 0}, "Nothing refills"),
        ({"finance.grant_share": 0.3}, "'diesel' gets the grant"),
        (
            {
                "components.night.kind": "diesel",
                "components.night.power_kw": 50,
                "components.night.idle_l_per_kw_hour": 0.03,
            },
            "adds to the default of 0.3 L/kWh",
        ),
    ],
)
def test_a_likely_mistake_is_a_warning(study_file, settings, words):
    found = mcrisk.check_study(study_file(), settings)
    assert not found.problems
    assert any(words in warning for warning in found.warnings)


def test_a_fuel_curve_counts_as_idle_fuel(study_file):
    checked = mcrisk.check_study(study_file(), {"diesel.fuel_curve": [[0.25, 0.35], [1, 0.27]]})
    assert not checked.problems
    assert not any("idle fuel" in warning for warning in checked.warnings)


@pytest.mark.parametrize("template", TEMPLATES)
def test_a_starter_study_has_nothing_to_warn_of_and_runs(tmp_path, template):
    file = mcrisk.init(tmp_path / "new", template)
    found = mcrisk.check_study(file)
    assert (found.problems, found.warnings) == ((), ())
    assert mcrisk.simulate(file).npv.abs().max() > 0
    with pytest.raises(mcrisk.InputError, match="already there"):
        mcrisk.init(tmp_path / "new")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            SMALL_STUDY + "".join(f"[options.o{n}]\n" for n in range(198)),
            "has 201, and the limit is 200",
        ),
        (SMALL_STUDY + "#" * 5_000_000, "limit of 5 MB"),
        (SMALL_STUDY.replace("years = 3", "years = 101"), "at most 100"),
    ],
    ids=["options", "size", "years"],
)
def test_limits(study_file, text, words):
    with pytest.raises(mcrisk.InputError, match=words):
        mcrisk.load_study(study_file(text))


@pytest.fixture(scope="module")
def validator():
    schema = json.loads((ROOT / "docs" / "study.schema.json").read_text())
    assert schema == mcrisk.json_schema(), "run make docs"
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.parametrize(
    "file", [LINEAR, OFFSHORE, *TEMPLATES.values()], ids=lambda file: file.stem
)
def test_the_json_schema_accepts_our_studies(validator, file):
    validator.validate(tomllib.loads(file.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("hub_height_m", "hub_m"),
        ("wind.count = 2", "wind.count = -2"),
        ("wind.count = 2", "finance.discount_rate = 0.1"),
        ('"triangular"', '"uniform"'),
    ],
)
def test_the_json_schema_refuses_mistakes(validator, right, wrong):
    assert validator.is_valid(tomllib.loads(SMALL_STUDY))
    assert not validator.is_valid(tomllib.loads(SMALL_STUDY.replace(right, wrong)))
