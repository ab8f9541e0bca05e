"""`mcrisk size` on several options, against closed forms."""

import json

import pandas as pd
import pytest

import mcrisk
from tests.support import STEADY_STUDY, command

KWH = 2 * 8760 * 100
SEVERAL = (
    STEADY_STUDY
    + """
baseline = "old"
[options.old]
diesel = { power_kw = 200, l_per_kwh = 0.3 }
[options.new]
diesel = { power_kw = 10, l_per_kwh = 0.25, capex_per_kw = 1000 }
[options.cable]
label = "<b>Cable"
grid = { power_kw = 10, capex_per_kw = 2000 }
[uncertain]
"prices.diesel.per_l" = { dist = "uniform", low = 8, high = 12 }
[sizing]
option = ["new", "cable"]
maximise = "npv"
lives = 100
require = [{ metric = "lolp", at_most = 0 }]
[sizing.vary]
"diesel.power_kw" = { low = 50, high = 150, step = 50 }
"grid.power_kw" = { low = 60, high = 180, step = 60 }
"""
)


def test_options_are_ranked_beside_the_baseline_in_every_output(study_file, tmp_path):
    file = study_file(SEVERAL)
    done = command("size", file, "--out", tmp_path, "--lives", 80)
    assert "“<b>Cable” ranks first" in done.stdout and "baseline, as written" in done.stdout
    summary = json.loads((tmp_path / "sizing.json").read_text())
    cable, new = summary["ranking"]
    assert summary["best"] == cable["best"] == {"grid.power_kw": 120}
    assert new["best"] == {"diesel.power_kw": 100}

    per_l = mcrisk.random_draws(mcrisk.load_study(file), 80).inputs["prices.diesel.per_l"]
    assert summary["baseline"]["means"]["lcoe"]["value"] == pytest.approx(0.3 * per_l.mean())
    assert cable["means"]["lcoe"]["value"] == pytest.approx(1 + 120 * 2000 / KWH)
    behind = (KWH + 120 * 2000) - (0.25 * KWH * per_l + 100 * 1000)
    expected = {"value": behind.mean(), "se": behind.std(ddof=1) / 80**0.5}
    assert new["against_first"] == pytest.approx(expected)

    assert set(pd.read_csv(tmp_path / "candidates.csv")["option"]) == {"cable", "new"}
    lives = mcrisk.run(tmp_path / "sized.toml", lives=80, analyses="risk").lives
    npv = lives.groupby("option").npv.mean()
    for one in (cable, new):
        assert npv[one["new_option"]] == pytest.approx(one["objective"]["value"])
    page = (tmp_path / "report.html").read_text()
    assert "<b>Cable" not in page and mcrisk.redraw_report(tmp_path).read_text() == page


def test_an_option_that_misses_a_limit_ranks_last_however_cheap(study_file):
    results = mcrisk.size(study_file(SEVERAL.replace("high = 180, step = 60", "high = 60")))
    assert [(one.sizing.option, one.feasible) for one in results.ranked] == [
        ("new", True),
        ("cable", False),
    ]


def test_a_range_that_names_an_option_wins_and_can_add_a_component(study_file):
    more = '"options.cable.diesel.power_kw" = { low = 0, high = 7 }'
    new, cable = mcrisk.load_study(study_file(SEVERAL + more)).sizing.each
    assert [(one.target.path, one.high) for one in new.variables] == [("diesel.power_kw", 150)]
    assert [one.high for one in cable.variables] == [180, 7]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"cable"]', '"cabel"]', "there is no option 'cabel'"),
        ('"cable"]', '"new"]', "names 'new' twice"),
        ('["new", "cable"]', "[]", "give a name in quotes, or a list"),
        ('"cable"]', '"old"]', "is the baseline"),
        ('"grid.power_kw"', '"battery.capacity_kwh"', "applies to none of the options"),
        ('"grid.power_kw"', '"options.old.grid.power_kw"', "'old' is not sized"),
        ('"grid.power_kw"', "#", "no range applies to 'cable'"),
    ],
)
def test_mistakes_are_named(study_file, old, new, message):
    with pytest.raises(mcrisk.InputError, match=message):
        mcrisk.load_study(study_file(SEVERAL.replace(old, new)))


def test_what_an_event_sets_for_an_option_holds_for_its_sized_copy(study_file, tmp_path):
    fee = (
        "[events.fee]\nchance = 1\nin_years = [2, 2]\nset.options.cable.grid.opex_per_year = 7e5\n"
    )
    command("size", study_file(SEVERAL + fee), "--out", tmp_path, "--lives", 80)
    lives = mcrisk.run(tmp_path / "sized.toml", lives=2, analyses="risk").lives
    npc = lives.groupby("option")["npc"].mean()
    assert npc["cable_sized"] == pytest.approx(120 * 2000 + KWH + 7e5)


def test_a_baseline_that_is_sized_still_deducts_its_costs_at_once(study_file):
    settings = {
        "finance.tax": {"rate": 0.25, "depreciation_years": 2, "carry_forward": True},
        "prices.diesel.per_l": 10,
    }
    text = SEVERAL.replace('maximise = "npv"', 'minimise = "npc"').replace('["new",', '["old",')
    ranked = mcrisk.size(mcrisk.load_study(study_file(text), settings), lives=80).ranked
    npc = {one.sizing.option: one.score.objective.value for one in ranked}
    assert npc == pytest.approx({"old": 0.75 * 3 * KWH, "cable": 0.75 * (120 * 2000 + KWH)})
