"""Naming components, and taking them out again."""

import pickle
import tomllib

import jsonschema
import numpy as np
import pytest

import mcrisk
from mcrisk.components import KINDS
from mcrisk.study.rewriting import with_options
from mcrisk.study.schema import schema_of
from tests.support import STEADY_STUDY, assert_same_outcomes

DAY = "[diesel]\npower_kw = 200\n"
NIGHT = '[components.night]\nkind = "diesel"\npower_kw = 120\nl_per_kwh = 0.2\n'
DRAWN = '[uncertain]\n"components.night.l_per_kwh" = { dist = "uniform", low = 0.1, high = 0.3 }\n'
ORDER = '[dispatch]\norder = ["night", "diesel"]\n'
TARGET = '[[target]]\nmetric = "lolp"\nat_most = 0.01\n'
SIZING = '[sizing]\nminimise = "npc"\nvary."components.night.power_kw" = { low = 50, high = 150 }\n'
LOAD_KWH = 2 * 8760 * 100


def outcomes(study):
    return mcrisk.evaluate(study, mcrisk.random_draws(study, 3), jobs=1)


def l_per_kwh(study, option="base"):
    """At the base values. It is 0.2 where the night generator runs, and else 0.3."""
    outcome = mcrisk.evaluate(study, mcrisk.base_draws(study), jobs=1)[option]
    return pytest.approx(outcome.metrics["diesel_l"][0] / LOAD_KWH)


@pytest.fixture
def child(tmp_path):
    """A function that writes a file which extends a barge with two generators."""

    def write(text, more=""):
        (tmp_path / "barge.toml").write_text(STEADY_STUDY + DAY + NIGHT + DRAWN + TARGET + more)
        (tmp_path / "child.toml").write_text(f'extends = "barge.toml"\n{text}')
        return tmp_path / "child.toml"

    return write


def renamed(old, new):
    return NIGHT.replace(old, new) + DAY + (DRAWN + ORDER + SIZING).replace(old, new)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            renamed('= "diesel"', '= "disel"'),
            "night.kind: there is no kind 'disel'. Did you mean 'diesel'?",
        ),
        (renamed('= "diesel"', '= "generator"'), "no kind 'generator'. Did you mean 'diesel'?"),
        (renamed('= "diesel"', "= 3"), "no kind '3'. Choose from: wind, solar, source,"),
        (
            renamed('kind = "diesel"', ""),
            "components.night: there is no component 'night'. To add one, give it a kind",
        ),
        (renamed("night", "unserved"), "'unserved' clashes with the result unserved_kwh. Choose"),
        (renamed("night", "npv"), "components.npv.kind: the name 'npv' clashes"),
        (renamed("night", "battery"), "'battery' is the name of a kind. Give this diesel another"),
        (NIGHT.replace("night", '"a.b"'), "up to 60 letters, digits, _ and -. Rename it"),
        (NIGHT + NIGHT, "twice (at line"),
        (NIGHT + NIGHT.replace("night", "Night"), "Night.kind: the name 'night' is used twice"),
        (DAY + NIGHT.replace("night", "diesel"), "[diesel] is short for [components.diesel]. Keep"),
        (
            NIGHT + '[options.a.components.night]\nkind = "battery"\ncapacity_kwh = 5',
            "options.a.components.night.kind: the name 'night' is used twice: it is a diesel",
        ),
        (DAY + NIGHT + "[dispatch]\norder = []", "dispatch.order: names nothing. List"),
        (DAY + NIGHT + ORDER.replace("night", "nigth"), "kind 'nigth'. Did you mean 'night'?"),
        (DAY + NIGHT + ORDER.replace(', "diesel"', ""), "leaves out 'diesel' of option 'base'"),
        (DAY + NIGHT + '[dispatch]\norder = ["grid"]', "'diesel' and 'night'"),
        (DAY + NIGHT + ORDER.replace("night", "wind"), "'wind' is not dispatched"),
        (DAY + NIGHT + ORDER.replace("night", "diesel"), "names 'diesel' twice. Keep one."),
        (
            "".join(NIGHT.replace("night", f"g{n}") for n in range(33)),
            "has 33, and the limit is 32",
        ),
        (
            DAY + NIGHT.replace("components", "diesel") + ORDER,
            "diesel.night: unknown key. To have several, write each as [components.night]",
        ),
        ("[diesel.night]", 'write each as [components.night] with kind = "diesel".'),
        (
            "[[diesel]]\npower_kw = 1\n" * 2,
            "diesel: must be one table, not a list. To have several",
        ),
        ("[" + NIGHT.replace("]", "]]"), "components.night: must be one table. Head it"),
        (
            NIGHT.replace("components.", ""),
            "night: unknown key. Head a component [components.night]",
        ),
        (NIGHT + "powr_kw = 1", "components.night.powr_kw: unknown key. Did you mean 'power_kw'?"),
        (NIGHT + "fuel_curve = [[0.5, 0.3], [1, 0.3]]", "are alternatives. Keep only one."),
        (NIGHT + '[remove]\ncomponents = ["night"]', "removes only from one that it extends"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_mistake_is_told_once_with_its_place_and_cure(study_file, text, words):
    file = study_file(STEADY_STUDY + text)
    (problem,) = mcrisk.check_study(file).problems
    assert words in problem
    with pytest.raises(mcrisk.InputError) as refusal:
        mcrisk.load_study(file)
    assert str(refusal.value) == problem


def test_an_option_may_have_32(steady):
    study = steady({}, "".join(NIGHT.replace("night", f"g{n}") for n in range(32)))
    assert l_per_kwh(study) == 0.2


def test_the_long_path_of_a_kinds_table_is_the_short_one(steady):
    drawn = DRAWN.replace("night", "diesel")
    long = steady({"components.diesel.units": 2}, NIGHT.replace("night", "diesel") + drawn)
    short = DAY.replace("200", "120\nl_per_kwh = 0.2") + drawn.replace("components.", "")
    short = steady({"diesel.units": 2}, short)
    assert (long.factors, long.settings) == (["diesel.l_per_kwh"], {"diesel.units": 2})
    assert_same_outcomes(outcomes(long), outcomes(short))
    assert l_per_kwh(steady({"components.diesel.l_per_kwh": 0.4}, DAY)) == 0.4


def test_a_setting_or_a_scenario_adds_a_component(steady):
    as_typed = {"power_kw": "120", "kind": "diesel", "l_per_kwh": "0.2"}
    settings = {f"components.night.{key}": text for key, text in as_typed.items()}
    assert l_per_kwh(steady(settings, DAY)) == 0.2
    study = steady({}, DAY + NIGHT.replace("[components", "[scenarios.two.components"))
    assert (l_per_kwh(study.scenario("two")), l_per_kwh(study.vary(settings))) == (0.2, 0.2)
    assert l_per_kwh(study) == 0.3


def test_an_option_adds_a_component_for_itself_alone(steady):
    study = steady(
        {}, DAY + "[options.one]\n" + NIGHT.replace("[components", "[options.two.components")
    )
    assert (l_per_kwh(study, "one"), l_per_kwh(study, "two")) == (0.3, 0.2)


@pytest.mark.parametrize(
    ("old", "new", "is_valid"),
    [
        ("", "", True),
        ("[components", "[options.two.components", True),
        ("l_per_kwh = 0.2", "fuel_curve = [[0.5, 0.3], [1, 0.28]]", True),
        ('= "diesel"', '= "disel"', False),
        ("l_per_kwh = 0.2", "capacity_kwh = 5", False),
        ("power_kw = 120", "power_kw = -1", False),
    ],
)
def test_the_json_schema_knows_named_components(old, new, is_valid):
    text = STEADY_STUDY + DAY + NIGHT.replace(old, new) + DRAWN + ORDER + SIZING
    text += '[scenarios.larger]\ncomponents.night.power_kw = 150\n[remove]\ntargets = ["lolp"]'
    schema = mcrisk.json_schema()
    assert (
        jsonschema.validators.validator_for(schema)(schema).is_valid(tomllib.loads(text))
        == is_valid
    )


def test_named_components_survive_pickling(steady):
    study = steady({}, DAY + NIGHT + DRAWN + ORDER + SIZING)
    twin = pickle.loads(pickle.dumps(study))
    assert_same_outcomes(outcomes(twin), outcomes(study))
    assert l_per_kwh(twin.vary({"components.night.l_per_kwh": 0.1})) == 0.1
    assert twin.sizing == study.sizing


@pytest.mark.parametrize("kind", KINDS)
def test_a_named_component_has_every_key_of_its_kind(kind):
    short, long = schema_of().keys, schema_of((("a", kind),)).keys
    keys = [path.removeprefix(kind) for path in short if path.startswith(f"{kind}.")]
    assert [path for path in long if path not in short] == [f"components.a{key}" for key in keys]


@pytest.mark.parametrize("where", ["file", "option", "scenario", "setting"])
@pytest.mark.parametrize(
    ("what", "name"),
    [("components", "night"), ("uncertain", "components.night.l_per_kwh"), ("targets", "lolp")],
)
def test_removing(child, where, what, name):
    line = f'remove.{what} = ["{name}"]'
    text = {
        "file": line,
        "option": f"[options.kept]\n[options.base]\n{line}",
        "scenario": f"[scenarios.less]\n{line}",
    }.get(where, "")
    study = mcrisk.load_study(child(text), {f"remove.{what}": [name]} if not text else {})
    whole = study
    study = study.scenario("less") if where == "scenario" else study

    option, litres = study.options["base"], outcomes(study)["base"].metrics["diesel_l"]
    assert list(option.components) == ["diesel", "night"][: 1 if what == "components" else 2]
    assert l_per_kwh(study) == (0.3 if what == "components" else 0.2)
    assert (np.ptp(litres) > 0) == (what == "targets")
    to_meet = [one for one in study.targets if one.label not in option.waived_targets]
    assert len(to_meet) == (what != "targets")
    if where in ("option", "scenario"):
        kept = "kept" if where == "option" else "base"
        assert np.ptp(outcomes(whole)[kept].metrics["diesel_l"]) > 0
        assert (len(whole.targets), whole.options[kept].waived_targets) == (1, frozenset())


def test_a_component_that_is_written_anew_keeps_nothing_of_the_removed_one(child):
    study = mcrisk.load_study(
        child('remove.components = ["night"]\ncomponents.night.power_kw = 110')
    )
    assert (l_per_kwh(study), study.factors) == (0.3, [])


@pytest.mark.parametrize("where", ["same file", "later file", "setting"])
def test_the_name_of_a_removed_component_can_go_to_another_kind(child, where):
    cable = {"kind": '"grid"', "power_kw": "40"}
    settings = {f"components.night.{key}": text for key, text in cable.items()}
    written = "".join(f"{path} = {text}\n" for path, text in settings.items())
    more = '"components.night.power_kw" = { dist = "uniform", low = 1, high = 2 }\n'
    more += '[[correlation]]\nbetween = ["components.night.power_kw", "components.night.l_per_kwh"]'
    file = child('remove.components = ["night"]\n' + written * (where == "same file"), SIZING)
    barge = file.with_name("barge.toml")
    barge.write_text(barge.read_text().replace(DRAWN, f"{DRAWN}{more}\nrank = 0.5\n"))
    if where == "later file":
        (file := file.with_name("later.toml")).write_text(f'extends = "child.toml"\n{written}')
    study = mcrisk.load_study(file, settings if where == "setting" else {})
    # The cable gives 40 of the 100 kW.
    assert (l_per_kwh(study), study.factors) == (0.3 * 0.6, [])


@pytest.mark.parametrize(
    ("text", "settings", "is_told"),
    [
        ('remove.components = ["night"]', {"components.night.power_kw": 50}, True),
        ('[options.a]\nremove.components = ["night"]\ncomponents.night.power_kw = 50', {}, True),
        (
            'options.a.components.x = { kind = "grid", power_kw = 5, capex_per_kw = 9 }',
            {"options.a.components.x.power_kw": 6},
            False,
        ),
        (
            'options.a.components.x = { kind = "grid", power_kw = 5, capex_per_kw = 9 }\n'
            "options.b.components.x.power_kw = 6",
            {},
            True,
        ),
        (f'remove.components = ["night"]\n{NIGHT}', {}, False),
    ],
)
def test_a_size_that_builds_a_component_without_its_table_is_told(child, text, settings, is_told):
    notices = mcrisk.load_study(child(text), settings).notices
    assert any("with no investment" in notice for notice in notices) == is_told


def test_a_shared_value_does_not_move_a_component_in_the_order(study_file, tmp_path):
    cables = """
    [options.base.components]
    near = { kind = "grid", power_kw = 100 }
    far = { kind = "grid", power_kw = 100 }
    """
    study = mcrisk.load_study(study_file(STEADY_STUDY + cables), {"components.far.life_years": 9})
    text, _ = with_options(study, {"copy": (study, "base")}, tmp_path)
    for variant in (study, mcrisk.load_study(study_file(text))):
        for option in variant.options.values():
            assert list(option.components) == ["near", "far"]


def test_no_scenario_brings_back_what_a_setting_removes(child):
    file = child("[scenarios.larger]\ncomponents.night.power_kw = 150")
    study = mcrisk.load_study(file, {"remove.components": ["night"]})
    assert not study.scenarios
    assert any("'night' is removed by a setting" in notice for notice in study.notices)


def test_no_inherited_scenario_or_sizing_brings_a_removed_component_back(child):
    scenarios = """
    [scenarios.larger]
    components.night.power_kw = 150
    [scenarios.busier]
    "components.night.power_kw" = 150
    load.scale = 1.2
    """
    study = mcrisk.load_study(child('remove.components = ["night"]', SIZING + scenarios))
    assert (list(study.scenarios), study.sizing) == (["busier"], None)
    assert list(study.scenario("busier").options["base"].components) == ["diesel"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('remove.components = ["nigth"]', "no component 'nigth' to remove. Did you mean 'night'?"),
        (
            'remove.components = ["battery"]',
            "no component 'battery' to remove. Choose from: diesel",
        ),
        ('remove.components = "night"', "remove.components: must be a list"),
        ('remove.uncertain = ["diesel.power_kw"]', "'diesel.power_kw' is not uncertain. Choose"),
        ('remove.targets = ["lol"]', "remove.targets: there is no target 'lol'. Did you mean"),
        (
            'components.pack = { kind = "battery", capacity_kwh = 9 }\n'
            '[options.a]\n[options.b]\nremove.components = ["battery"]',
            "That is a kind, so name each: pack.",
        ),
    ],
)
def test_removing_what_is_not_there_is_refused(child, text, words):
    (problem,) = mcrisk.check_study(child(text)).problems
    assert words in problem
