"""What `[sizing]` accepts and refuses."""

import tomllib

import jsonschema
import pytest

import mcrisk
from tests.support import OFFSHORE, SMALL_STUDY

GOOD = {
    "option": '"hybrid"',
    "maximise": '"npv"',
    "vary": '{ "wind.count" = { low = 1, high = 4 } }',
}


def table(**changes):
    keys = {key: value for key, value in (GOOD | changes).items() if value is not None}
    return "\n[sizing]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())


def vary(path, span="low = 1, high = 2"):
    return {"vary": f'{{ "{path}" = {{ {span} }} }}'}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"maximise": '"nvp"'}, "sizing.maximise: there is no metric 'nvp'. Did you mean 'npv'"),
        ({"maximise": None}, "give one of maximise and minimise"),
        ({"minimise": '"npc"'}, "give one of maximise and minimise"),
        ({"maximize": '"npv"'}, "Did you mean 'maximise'"),
        ({"option": '"hybird"'}, "Did you mean 'hybrid'"),
        ({"option": None}, "sizing.option: is required"),
        ({"option": '"diesel"'}, "cannot be measured against itself"),
        ({"option": '"diesel"', "maximise": '"equity_irr"'}, "maximise: 'diesel' is the baseline"),
        (
            {"option": '"diesel"', "require": '[{ metric = "min_dscr", at_least = 1 }]'},
            "item 1: 'diesel' is the baseline",
        ),
        ({"statistic": '"median"'}, "sizing.statistic: must be 'mean', 'bad10' or 'worst10'"),
        ({"vary": "{}"}, "give from 1 to 12 paths"),
        ({"vary": "3"}, "sizing.vary: write it like"),
        ({"vary": '{ "wind.count" = 3 }'}, "needs a range"),
        (vary("wind.cuont"), "Did you mean 'count'"),
        (vary("wind"), "is a table"),
        (vary("wind.count", "low = 3, high = 1"), r"low \(3\) is above high \(1\)"),
        (vary("wind.count", "low = 1, high = 3, step = 0.5"), "must be whole"),
        (vary("wind.count", "low = 1, high = 3, step = 0"), "step: must be above 0"),
        (vary("wind.count", "low = 1, high = 3, step = 5"), "wider than the range"),
        (vary("wind.count", "low = 1"), "high: is required"),
        (vary("wind.count", "low = -1, high = 3"), "low ends: .*count: must be at least 0"),
        (vary("wind.losses"), "high ends: .*wind.losses: must be"),
        (vary("wind.turbine"), "only a real number or a count"),
        (vary("finance.discount_rate"), "an option cannot set this"),
        (vary("options.hydrogen.wind.count"), "only 'hybrid' is sized"),
        (vary("solar.power_kw", "low = 0, high = 50"), "solar.file: is required"),
        (vary("fuel_cell.capex_per_kw"), "has no effect in 'hybrid' without fuel_cell"),
        (
            {
                "vary": "{ battery.min_soc = { low = 0.1, high = 0.6 }, "
                "battery.max_soc = { low = 0.5, high = 1 } }"
            },
            "with only battery.max_soc low: battery.min_soc: is 0.6",
        ),
        ({"require": '[{ metric = "lolq", at_most = 1 }]'}, "item 1: .*Did you mean 'lolp'"),
        ({"require": '[{ metric = "lolp", at_most = 1, probability = 1 }]'}, "must be below 1"),
        # 0.95 ** 71 is above 0.025, and 0.95 ** 72 is below.
        ({"require": '[{ metric = "lolp", at_most = 1 }]', "lives": 71}, "Give at least 72"),
    ],
)
def test_mistakes_are_refused_at_load(study_file, changes, words):
    with pytest.raises(mcrisk.InputError, match=words):
        mcrisk.load_study(study_file(SMALL_STUDY + table(**changes)))


def test_steps_are_exact_and_stay_in_the_range(study_file):
    changes = vary("wind.losses", "low = 0, high = 0.35, step = 0.1")
    (losses,) = mcrisk.load_study(study_file(SMALL_STUDY + table(**changes))).sizing.variables
    assert [losses.value(n) for n in range(losses.last + 1)] == [0, 0.1, 0.2, 0.3]


def test_it_is_inherited_and_an_aim_displaces_the_other(study_file):
    parent = study_file(SMALL_STUDY + table())
    sizing = mcrisk.load_study(
        study_file(f'extends = "{parent.name}"\nsizing.minimise = "co2_t"')
    ).sizing
    assert (sizing.option, sizing.metric, sizing.maximise) == ("hybrid", "co2_t", False)
    assert sizing.values(sizing.highest) == {"wind.count": 4}


def test_the_json_schema_knows_it():
    schema = mcrisk.json_schema()
    jsonschema.validate(tomllib.loads(OFFSHORE.read_text(encoding="utf-8")), schema)
    with pytest.raises(jsonschema.ValidationError):
        wrong = table(**vary("wind.count", "low = 1, hihg = 2"))
        jsonschema.validate(tomllib.loads(SMALL_STUDY + wrong), schema)
