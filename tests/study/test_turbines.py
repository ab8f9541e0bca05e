"""Rating, cut-out, air and ground, from a study's keys to its energy, costs and warnings."""

from importlib.util import find_spec

import numpy as np
import pytest

import mcrisk
from mcrisk.presentation.assumptions import values_tables
from mcrisk.study.detached import study_as_data, study_from_data
from tests.support import BARE_STUDY, CASES, read_column

STUDY = BARE_STUDY.replace("years = 2", 'years = 1\nweather.resample = "historical"')
# At the record's height, so that the hub meets the record's speeds.
ONE_TURBINE = {"wind.count": 1, "wind.hub_height_m": 80, "wind.capex_per_kw": 1000}
SHORT_CURVE = {"wind.power_curve": CASES / "curves" / "short_curve.csv"}
E82 = {"wind.turbine": "E-82/2000"}  # it peaks at 2,050 kW
BERGEY = {"wind.turbine": "BergeyExcel10_8.9kW_7"}  # it peaks at 12.555 kW
needs_turbine_models = pytest.mark.skipif(not find_spec("turbine_models"), reason="is optional")


@pytest.fixture
def load(study_file):
    return lambda settings, more="": mcrisk.load_study(
        study_file(STUDY + more), ONE_TURBINE | settings
    )


@pytest.fixture
def record_ms(site):
    return read_column(site / "wind.csv")[:8760]


def energy_and_investment(study):
    outcome = mcrisk.evaluate(study, mcrisk.random_draws(study, 1), jobs=1)["base"]
    return outcome.ledger.yearly["wind_kwh"].sum(), outcome.costs.items["investment"][0, 0]


def curve_kw(study, speed_ms):
    curve = study.options["base"].curve
    return np.interp(speed_ms, curve.speed_ms, curve.power_kw, left=0)


def drawn(path, value, relative=False):
    spread = f"values = [{value}, {value * (1 + 1e-14)}], relative = {str(relative).lower()}"
    return f'[uncertain]\n"{path}" = {{ dist = "choice", {spread} }}'


@pytest.mark.parametrize(
    ("settings", "more", "output_factor", "costed_kw"),
    [
        (E82, "", 1, 2000),
        pytest.param(BERGEY, "", 1, 8.9, marks=needs_turbine_models),
        (E82 | {"wind.rated_kw": 1025}, "", 0.5, 1025),
        (E82, drawn("wind.rated_kw", 1025), 0.5, 1025),
        (E82, drawn("wind.rated_kw", 0.5, relative=True), 0.5, 1000),
        (E82 | {"wind.rated_kw": 2050}, drawn("wind.rated_kw", 0.5, relative=True), 0.5, 1025),
    ],
)
def test_costs_go_by_the_nameplate_and_a_rating_in_the_study_is_the_peak(
    load, record_ms, settings, more, output_factor, costed_kw
):
    study = load(settings, more)
    listed_kwh = curve_kw(study, record_ms)[record_ms <= 25].sum()
    expected = output_factor * listed_kwh, 1000 * costed_kw
    assert energy_and_investment(study) == pytest.approx(expected, rel=1e-9)


def test_a_varied_rating_is_the_peak_too(load):
    study = load(E82)
    halved = energy_and_investment(study.vary({"wind.rated_kw": 1025}))
    assert halved == pytest.approx((energy_and_investment(study)[0] / 2, 1025e3), rel=1e-9)


def test_the_assumptions_show_the_nameplate(load):
    shown = {row[0].text: row[1].text for grid in values_tables(load(E82)) for row in grid.rows}
    assert (shown["wind.rated_kw"], shown["wind.air_density_kg_per_m3"]) == ("2,000", "1.225")


def test_a_turbine_whose_curve_ends_at_20_ms_gives_what_windpowerlib_gives(load, record_ms):
    from windpowerlib.power_output import power_curve

    study = load({"wind.turbine": "N117/2400"})
    curve = study.options["base"].curve
    expected_kwh = power_curve(record_ms, curve.speed_ms, curve.power_kw).sum()
    assert energy_and_investment(study)[0] == pytest.approx(expected_kwh, rel=1e-9)


@pytest.mark.parametrize(
    ("settings", "more", "density", "tolerance"),
    [
        ({"wind.air_density_kg_per_m3": 1.0}, "", 1.0, 1e-9),
        ({}, drawn("wind.air_density_kg_per_m3", 1.35), 1.35, 1e-9),
        # The standard atmosphere's table has five digits.
        ({"wind.elevation_m": 2000}, "", 1.0065, 5e-5),
    ],
)
def test_air_density_moves_the_curve_but_not_the_cut_out(
    load, record_ms, settings, more, density, tolerance
):
    study = load(settings | {"wind.cut_out_ms": 18}, more)
    expected_kwh = curve_kw(study, record_ms * (density / 1.225) ** (1 / 3))[record_ms <= 18].sum()
    assert energy_and_investment(study)[0] == pytest.approx(expected_kwh, rel=tolerance)


def test_zeros_at_the_end_of_a_curve_stop_the_turbine_by_the_true_speed(load, record_ms, tmp_path):
    (file := tmp_path / "padded.csv").write_text("m/s,kW\n0,9\n20,9\n20.005,0\n40,0\n")
    study = load({"wind.power_curve": file, "wind.elevation_m": 3000})
    assert energy_and_investment(study)[0] == pytest.approx(9 * (record_ms <= 20).sum())


def test_sea_level_is_standard_air_and_excludes_a_density(load):
    assert energy_and_investment(load({"wind.elevation_m": 0})) == energy_and_investment(load({}))
    with pytest.raises(mcrisk.InputError, match="alternatives"):
        load({"wind.elevation_m": 0, "wind.air_density_kg_per_m3": 1.2})


def test_an_option_saved_before_a_key_existed_takes_its_default(load):
    saved = study_as_data(load({}))
    option = saved["options"]["base"]
    option["base"] = {k: v for k, v in option["base"].items() if not k.startswith("wind.")}
    old = study_from_data(saved).options["base"]
    assert old.base["wind.air_density_kg_per_m3"] == 1.225
    assert not old.has("wind.elevation_m")


def test_an_option_keeps_the_attributes_of_the_first_release(load):
    option = load({**ONE_TURBINE, **E82}).options["base"]
    assert "wind" in option.built
    assert (option.plant.wind.hub_height_m, option.plant.solar.power_kw) == (80, 0)
    assert (option.solar, option.has_deliveries, option.needs_oxygen) == (None, False, False)


def compressor(store, kw):
    return {
        "finance": {"cost_index": 800, "per_usd": 10},
        store: {"capacity_kg": 100, "compressor_kw": kw},
    }


@pytest.mark.parametrize(
    ("settings", "words", "cure"),
    [
        (SHORT_CURVE, "short_curve.csv: The curve ends at 12 m/s", {"wind.cut_out_ms": 25}),
        # ln(200 / 0.03) / ln(80 / 0.03) is 4.2% above the same with 0.0002.
        ({"wind.hub_height_m": 200}, "4% faster", {"wind.roughness_m": 0.0002}),
        ({"wind.hub_height_m": 20}, "8% slower", {"wind.shear_exponent": 0.14}),
        (
            compressor("hydrogen_store", 20),
            "is 20 kW, below the 450–3,000 kW",
            {"hydrogen_store.compressor_kw": 450},
        ),
        (
            compressor("oxygen_store", 12_000),
            "is 12,000 kW, above the 450–3,000 kW",
            {"oxygen_store.compressor_kw": 3000},
        ),
    ],
)
def test_a_model_used_beyond_its_basis_gets_a_notice_until_cured(load, settings, words, cure):
    study = load(settings)
    (notice,) = study.notices
    assert words in notice
    assert study.vary(cure).notices == ()


def test_a_short_curve_is_held_to_the_cut_out_that_is_set(load, record_ms):
    expected_kwh = np.interp(record_ms, [3, 10], [0, 100])[record_ms <= 25].sum()
    study = load(SHORT_CURVE | {"wind.cut_out_ms": 25})
    assert energy_and_investment(study)[0] == pytest.approx(expected_kwh, rel=1e-9)


def test_a_compressor_that_is_drawn_out_of_range_gets_a_notice(load):
    more = '[uncertain]\n"oxygen_store.compressor_kw" = { dist = "uniform", low = 0.5, high = 1.5, '
    (notice,) = load(compressor("oxygen_store", 500), more + "relative = true }").notices
    assert "is 255 kW, below" in notice
    assert "extrapolation" in notice


def test_what_was_changed_in_a_curve_is_among_the_notices(load):
    (notice,) = load({"wind.power_curve": CASES / "curves" / "standby_curve.csv"}).notices
    assert notice.startswith("standby_curve.csv: Its power is below 0 at 2 point(s)")


@needs_turbine_models
def test_a_nameplate_copied_into_the_study_gets_a_notice(load):
    (notice,) = load(BERGEY | {"wind.rated_kw": 8.9}).notices
    assert "takes 29% off its output" in notice
    assert load(BERGEY).notices == ()
