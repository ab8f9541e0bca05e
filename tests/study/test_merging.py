import numpy as np

import mcrisk
from tests.support import BARE_STUDY, SMALL_STUDY, write_series


def used(study, path, lives=20):
    inputs = mcrisk.random_draws(study, lives).inputs
    return inputs, {name: study.values(name, inputs, lives)[path] for name in study.options}


def test_with_no_options_there_is_one_named_base(study_file):
    assert list(mcrisk.load_study(study_file(BARE_STUDY)).options) == ["base"]


def test_an_option_is_merged_deeply_over_the_shared_tables(study_file):
    text = BARE_STUDY + "[options.a]\nprices.diesel.growth = 0.1\n[options.b]"
    a, b = (
        option.plant.prices.diesel
        for option in mcrisk.load_study(study_file(text)).options.values()
    )
    assert (a.per_l, a.growth, b.per_l, b.growth) == (15, 0.1, 15, 0)


def test_an_alternative_displaces_the_other(study_file):
    text = (
        BARE_STUDY
        + """[options.a]
    load.constant_kw = 5
    wind = { count = 1, turbine = "SWT113/2300", shear_exponent = 0.1 }"""
    )
    study = mcrisk.load_study(study_file(text), {"weather.climate": "ocean_farm_1"})
    option = study.options["a"]
    assert (option.plant.load.file, option.plant.components["wind"].power_curve) == (None, None)
    assert np.isnan(option.base["wind.roughness_m"])
    assert (option.base["wind.rated_kw"], option.base["wind.cut_out_ms"]) == (2300, 25)
    assert (study.wind.generated, study.wind.height_m) == (True, 101)


def test_deliveries_need_only_their_table_and_an_option_can_do_without(study_file):
    text = (
        BARE_STUDY
        + """fuel_cell.power_kw = 900
    hydrogen_store.capacity_kg = 2000
    [hydrogen_delivery]
    [options.fed]
    [options.starved]
    hydrogen_delivery.enabled = false"""
    )
    life = mcrisk.simulate(study_file(text))
    assert life.deliveries["fed"] > 0 == life.deliveries["starved"]
    assert life.h2_store_needed_kg.isna().tolist() == [True, False]


def test_a_file_in_a_setting_is_relative_to_the_current_folder(study_file, tmp_path, monkeypatch):
    write_series(tmp_path / "load.csv", "load_kw", np.full(8760, 3.0))
    monkeypatch.chdir(tmp_path)
    study = mcrisk.load_study(study_file(BARE_STUDY), {"load.file": "load.csv"})
    assert mcrisk.simulate(study).load_kwh["base"] == 2 * 8760 * 3


def test_a_relative_draw_multiplies_each_options_own_value_after_any_replacement(study_file):
    text = SMALL_STUDY.replace("wind.count = 2", "wind = { count = 2, capex_per_kw = 100 }")
    text += '"options.hydrogen.wind.capex_per_kw" = { dist = "uniform", low = 1, high = 2 }'
    inputs, values = used(mcrisk.load_study(study_file(text)), "wind.capex_per_kw")
    multiplier = inputs["wind.capex_per_kw"]
    np.testing.assert_array_equal(values["hybrid"], 100 * multiplier)
    replaced = inputs["options.hydrogen.wind.capex_per_kw"]
    np.testing.assert_array_equal(values["hydrogen"], replaced * multiplier)


def test_set_pins_a_path_with_a_notice(study_file):
    study = mcrisk.load_study(study_file(), {"prices.diesel.per_l": "20"})
    assert "prices.diesel.per_l" not in study.factors
    assert "Setting prices.diesel.per_l pins it" in study.notices[0]
    assert (used(study, "prices.diesel.per_l")[1]["hybrid"] == 20).all()


def test_set_in_one_option_pins_that_option_alone(study_file):
    study = mcrisk.load_study(study_file(), {"options.hybrid.prices.diesel.per_l": 20})
    inputs, values = used(study, "prices.diesel.per_l")
    assert (values["hybrid"] == 20).all()
    np.testing.assert_array_equal(values["diesel"], inputs["prices.diesel.per_l"])


def test_a_relative_draw_stays_and_multiplies_the_value_that_is_set(study_file):
    study = mcrisk.load_study(study_file(), {"wind.capex_per_kw": 10})
    inputs, values = used(study, "wind.capex_per_kw")
    np.testing.assert_array_equal(values["hybrid"], 10 * inputs["wind.capex_per_kw"])
    assert not study.notices


def test_a_name_with_odd_characters_is_quoted_as_in_toml(study_file):
    text = (
        BARE_STUDY
        + """[options."Års 1.5=x"]
    [uncertain]
    'options."Års 1.5=x".load.scale' = { dist = "choice", values = [2] }"""
    )
    study = mcrisk.load_study(study_file(text), {'options."Års 1.5=x".load.constant_kw': 1})
    lives = mcrisk.run(study, lives=2, analyses="risk").lives
    assert lives['options."Års 1.5=x".load.scale'].tolist() == [2, 2]
    assert lives.load_kwh.tolist() == [2 * 2 * 8760] * 2


def test_a_path_in_uncertain_needs_no_quotes(study_file):
    text = BARE_STUDY + '[uncertain]\nload.scale = { dist = "uniform", low = 1, high = 2 }'
    assert mcrisk.load_study(study_file(text)).factors == ["load.scale"]
