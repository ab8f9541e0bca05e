import pytest

import mcrisk
from tests.support import LINEAR, OFFSHORE, SMALL_STUDY


def drawn(path, value, relative=False):
    keys = f'dist = "choice", values = [{value}], relative = {str(relative).lower()}'
    return f'{SMALL_STUDY}"{path}" = {{ {keys} }}'


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        (drawn("diesel.capex_fixed", 2, relative=True), {}, "multiplies is 0"),
        (drawn("options.diesel.battery.c_rate", 2), {}, "no option builds"),
        (drawn("fuel_cell.capex_per_kw", 1.2), {}, "add relative = true"),
        (drawn("fuel_cell.capex_per_kw", 5000, relative=True), {}, "Remove relative = true"),
        (drawn("finance.discount_rate", 7), {}, "0.07 for 7%"),
        (SMALL_STUDY, {"prices.diesel.growth": 3}, "300% a year"),
        (SMALL_STUDY, {"prices.co2": {"per_t": 550, "cap": 200}}, "prices.co2.cap is below"),
        (SMALL_STUDY, {"options.hybrid.fuel_cell.power_kw": 5}, "fuel cell can never run"),
        (SMALL_STUDY, {"options.hybrid.hydrogen_delivery": {}}, "hydrogen_delivery has no effect"),
        (SMALL_STUDY, {"access.max_wind_ms": 12}, "without deliveries or breakdowns"),
        (SMALL_STUDY, {"dispatch.charge_load": 0.8}, "dispatch.charge_load has no effect"),
        (SMALL_STUDY, {"weather.block_years": 2}, 'without resample = "blocks"'),
        (SMALL_STUDY, {"prices.co2.reversion": 0.5}, "without volatility"),
        (SMALL_STUDY, {"wind.degradation_per_year": 0.5}, "50% a year"),
        (SMALL_STUDY, {"diesel": {"mtbf_hours": 24, "mttr_hours": 900}}, "down most of the time"),
        (SMALL_STUDY, {"prices.co2": {"by_year": [1, 2]}}, "per kg"),
        (SMALL_STUDY, {"prices.co2": {"by_year": [99] * 3, "growth": 0.1}}, "end of by_year"),
        (SMALL_STUDY, {"prices.electricity.per_kwh": 1}, "without a grid"),
        (SMALL_STUDY, {"weather": {"resample": "blocks", "block_years": 2}}, "understate"),
        (
            SMALL_STUDY,
            {"fuel_cell": {"life_hours": 1e4, "initial_wear": 0.5, "degradation_per_year": 0.01}},
            "as good as new",
        ),
        (
            drawn("prices.co2.per_t", 1.1, relative=True).replace(
                "[options.hybrid]", "[options.hybrid]\nprices.co2.by_year = [500]"
            ),
            {"options.diesel.prices.co2.per_t": 500},
            "goes by prices.co2.schedule_scale",
        ),
    ],
    ids=range(21),
)
def test_a_likely_mistake_gets_a_notice(study_file, text, settings, words):
    (notice,) = mcrisk.load_study(study_file(text), settings).notices
    assert words in notice


@pytest.mark.parametrize("file", [LINEAR, OFFSHORE])
def test_a_sound_study_gets_none(file):
    assert mcrisk.load_study(file).notices == ()


def test_a_notice_goes_by_labels(study_file):
    hybrid = {"label": "Both", "fuel_cell": {"power_kw": 5, "label": "spare stack"}}
    (notice,) = mcrisk.load_study(study_file(SMALL_STUDY), {"options.hybrid": hybrid}).notices
    assert notice == "Option 'Both' has no hydrogen store, so its spare stack can never run."


def test_a_fuel_curve_that_reaches_zero_above_standstill_is_told(steady):
    def notices(low_l_per_kwh):
        curve = [[0.5, low_l_per_kwh], [1, 0.3]]
        plant = {"diesel": {"power_kw": 100, "fuel_curve": curve}, "grid.power_kw": 100}
        return steady(plant).notices

    assert "burns nothing at a low load" in notices(0.05)[0]
    assert not any("burns nothing" in notice for notice in notices(0.3))
