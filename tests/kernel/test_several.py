"""Several components of a kind, against closed forms."""

import numpy as np
import pytest

import mcrisk
from tests.support import BARE_STUDY, read_column, write_series

HOURS = 2 * 8760
DATA_SHEET = [[0.25, 0.36], [0.5, 0.31], [1.0, 0.28]]
WHOLE = {
    "wind": {"count": 4, "power_curve": "curve.csv", "hub_height_m": 60, "capex_per_kw": 9000},
    "battery": {"capacity_kwh": 2000, "c_rate": 100, "capex_per_kwh": 4000},
    "grid": {"power_kw": 80, "capex_per_kw": 500},
    "electrolyser": {"power_kw": 900, "min_load": 0, "capex_per_kw": 9000},
    "hydrogen_store": {"capacity_kg": 400, "initial_fill": 0.5, "capex_per_kg": 5000},
    "oxygen_store": {"capacity_kg": 2000, "capex_per_kg": 100},
    "fuel_cell": {"power_kw": 300, "capex_per_kw": 5000},
    "diesel": {"power_kw": 200, "capex_per_kw": 3000},
}
FISH = {"count": 2e5, "start_g": 900, "growth": [[0, 0]], "stages": [{"weeks": 3}]}


def named(kind, **tables):
    return {f"components.{name}": {"kind": kind} | keys for name, keys in tables.items()}


def base_life(study):
    """A function that gives a component's total, and the metrics."""
    outcome = mcrisk.evaluate(study, mcrisk.base_draws(study), jobs=1)["base"]
    parts = study.options["base"].components
    return (
        lambda name, quantity: parts[name].yearly(outcome.ledger, quantity).sum(),
        {name: values[0] for name, values in outcome.metrics.items()},
    )


@pytest.fixture
def under(steady, tmp_path):
    """A function that runs a plant under a load that repeats."""

    def run(load_kw, plant):
        file = write_series(tmp_path / "load.csv", "load_kw", np.resize(load_kw, 8760))
        return base_life(steady({"load.file": file} | plant))

    return run


@pytest.mark.parametrize(
    ("kind", "strategy"),
    [(kind, "load_following") for kind in WHOLE]
    # Smaller fuel cells and generators charge less.
    + [(kind, "cycle_charging") for kind in WHOLE if kind not in ("fuel_cell", "diesel")],
)
def test_splitting_changes_nothing(site, study_file, monkeypatch, kind, strategy):
    monkeypatch.chdir(site)
    file = study_file(BARE_STUDY)
    rest = WHOLE | {"fish": FISH, "prices.electricity.per_kwh": 1, "dispatch.strategy": strategy}
    size_key, size = next(iter(WHOLE[kind].items()))
    first = 2 if kind == "wind" else 0.3 * size
    parts = named(kind, a=WHOLE[kind] | {size_key: first}, b=WHOLE[kind] | {size_key: size - first})
    _, whole = base_life(mcrisk.load_study(file, rest))
    _, split = base_life(mcrisk.load_study(file, rest | {kind: {size_key: 0}} | parts))

    exercised = ("h2_shortfall_unserved_kg", "h2_shortfall_covered_kg", "o2_shortfall_kg")
    assert all(whole[name] > 1 for name in (*exercised, "curtailed_kwh", "h2_store_needed_kg"))
    for name in whole.keys() - {"diesel_hours"} if kind == "diesel" else whole:
        assert split[name] == pytest.approx(whole[name], rel=1e-9, nan_ok=True), name


def test_a_barge_with_a_small_generator_for_nights_against_two_equal_ones(under):
    day_kw = [60] * 16 + [180] * 8
    rates = {"l_per_kwh": 0.25, "idle_l_per_kw_hour": 0.05}
    unequal = named("diesel", day=rates | {"power_kw": 200}, night=rates | {"power_kw": 80})
    total, life = under(day_kw, unequal)
    for name, kw, hours, rating_kw in (("day", 180, 8, 200), ("night", 60, 16, 80)):
        assert total(name, "kwh") == pytest.approx(730 * kw * hours)
        assert (total(name, "hours"), total(name, "starts")) == (730 * hours, 730)
        litres = 730 * hours * (0.25 * kw + 0.05 * rating_kw)
        assert total(name, "fuel_l") == pytest.approx(litres)
    assert life["diesel_l"] == pytest.approx(730 * (600 + 0.05 * (8 * 200 + 16 * 80)))
    assert life["diesel_worst_month_l"] == pytest.approx(31 * 744)

    total, life = under(day_kw, {"diesel": rates | {"power_kw": 280, "units": 2}})
    assert life["diesel_l"] == pytest.approx(730 * (600 + 0.05 * (8 * 280 + 16 * 140)))
    assert total("diesel", "starts") == 1 + 730  # one never stops


@pytest.mark.parametrize(
    ("load_kw", "litres_an_hour"),
    # The sheet gives 18, 31 and 56 litres an hour at 50, 100 and 200 kW.
    [(50, 18), (75, 24.5), (150, 43.5), (200, 56), (10, 18 - 40 * 13 / 50), (300, 56)],
)
def test_a_fuel_curve(steady, load_kw, litres_an_hour):
    diesel = {"power_kw": 200, "fuel_curve": DATA_SHEET}
    _, life = base_life(steady({"load.constant_kw": load_kw, "diesel": diesel}))
    assert life["diesel_l"] == pytest.approx(HOURS * litres_an_hour)


@pytest.mark.parametrize(
    ("curve", "load_kw", "litres_an_hour"),
    [
        (DATA_SHEET[:2], 200, 31 + 100 * 13 / 50),  # on along the last segment
        ([[0.5, 0.2], [1, 0.3]], 20, 0),  # the first one reaches 0 litres at 50 kW
    ],
)
def test_a_fuel_curve_beyond_its_ends(steady, curve, load_kw, litres_an_hour):
    diesel = {"power_kw": 200, "fuel_curve": curve}
    _, life = base_life(steady({"load.constant_kw": load_kw, "diesel": diesel}))
    assert life["diesel_l"] == pytest.approx(HOURS * litres_an_hour)


@pytest.mark.parametrize(
    ("curve", "best_load"),
    [
        (DATA_SHEET, 1),
        (DATA_SHEET[:2], 1),  # it goes on improving beyond the last pair
        ([[0.25, 0.36], [0.75, 0.27], [1, 0.28]], 0.75),
        ([[0.25, 0.36], [0.75, 0.28], [1, 0.29], [1.1, 0.27]], 0.75),  # no overload is run
    ],
)
def test_a_generator_charges_at_its_best_load(steady, curve, best_load):
    plant = {"diesel": {"power_kw": 400, "fuel_curve": curve}, "battery.capacity_kwh": 5000}
    study = steady(plant | {"dispatch.strategy": "cycle_charging"})
    assert mcrisk.trace(study, "base").diesel_kwh[0] == pytest.approx(400 * best_load)


@pytest.mark.parametrize(
    ("load_kw", "order", "expected_kw"),
    [
        (40, None, [0, 0, 40]),
        (50, None, [0, 0, 50]),
        (50.0005, None, [50.0005, 0, 0]),  # as one component of several machines would
        (90, None, [90, 0, 0]),  # of equals, the first written
        (120, None, [80, 0, 40]),
        (200, None, [100, 100, 0]),
        (300, None, [100, 100, 50]),
        (120, ["b", "diesel"], [0, 100, 20]),
        (120, ["diesel", "c"], [60, 60, 0]),
    ],
)
def test_which_generators_run(steady, load_kw, order, expected_kw):
    plant = named("diesel", a={"power_kw": 100}, b={"power_kw": 100}, c={"power_kw": 50})
    plant |= {"load.constant_kw": load_kw} | ({"dispatch.order": order} if order else {})
    total, _ = base_life(steady(plant))
    assert [total(name, "kwh") / HOURS for name in "abc"] == pytest.approx(expected_kw)


def test_of_equal_ratings_fewer_machines_run(steady):
    total, _ = base_life(
        steady(named("diesel", a={"power_kw": 100, "units": 2}, b={"power_kw": 100}))
    )
    assert (total("a", "hours"), total("b", "hours")) == (0, HOURS)


@pytest.mark.parametrize(("small_units", "runs"), [(12, "small"), (13, "large")])
def test_a_pool_of_over_64_sets_starts_in_the_order_written(steady, small_units, runs):
    # 5 × 13 − 1 = 64 sets have a machine in them.
    large, small = (
        {"power_kw": 2000, "units": 4},
        {"power_kw": 100 * small_units, "units": small_units},
    )
    total, _ = base_life(steady(named("diesel", large=large, small=small)))
    assert total(runs, "kwh") == pytest.approx(100 * HOURS)


def test_a_pool_keeps_the_highest_minimum_load_of_those_that_run(steady):
    a, b = {"power_kw": 80, "min_load": 0.9}, {"power_kw": 70, "min_load": 0.2}
    total, life = base_life(steady(named("diesel", a=a, b=b)))
    assert [total(name, "kwh") / HOURS for name in "ab"] == pytest.approx([72, 63])
    assert life["dumped_kwh"] == pytest.approx(35 * HOURS)


@pytest.mark.parametrize(("min_run_hours", "starts", "hours"), [(0, 2, 2), (3, 1, 3), (2, 2, 4)])
def test_starts(under, min_run_hours, starts, hours):
    diesel = {"power_kw": 100, "min_run_hours": min_run_hours}
    total, _ = under(
        [50, 0, 0, 50, 0, 0] if hours == 4 else [50, 0, 50, 0, 0, 0], {"diesel": diesel}
    )
    assert (total("diesel", "starts"), total("diesel", "hours")) == (
        starts * HOURS / 6,
        hours * HOURS / 6,
    )


def test_each_generator_wears_by_its_running_hours(steady, tmp_path):
    file = write_series(tmp_path / "load.csv", "load_kw", np.resize([60, 60, 180], 8760))
    keys = {"life_hours": 5000, "capex_fixed": 1000}
    pool = named("diesel", day=keys | {"power_kw": 200}, night=keys | {"power_kw": 80})
    study = steady({"load.file": file} | pool)
    outcome = mcrisk.evaluate(study, mcrisk.base_draws(study))["base"]
    # They run 2,920 and 5,840 hours a year.
    assert outcome.ledger.replacements["day"].tolist() == [[0, 1]]
    assert outcome.ledger.replacements["night"].tolist() == [[1, 1]]
    assert outcome.costs.items["replacements"].sum() == pytest.approx(3000)


def test_faults_follow_from_the_name(steady):
    keys = {"power_kw": 100, "mtbf_hours": 90, "mttr_hours": 10}

    def up(name, plant):
        study = steady(plant)
        hour = mcrisk.trace(study, "base", mcrisk.random_draws(study, 1))
        return hour[f"components.{name}.units_up"].tolist()

    alone = up("a", named("diesel", a=keys))
    assert up("a", named("diesel", b=keys, a=keys | {"power_kw": 7})) == alone
    assert up("a", named("grid", a=keys)) == alone
    assert up("b", named("diesel", b=keys)) != alone
    assert up("diesel", named("diesel", diesel=keys)) == up("diesel", {"diesel": keys})


def test_the_order_decides_who_gives(steady):
    plant = {"grid.power_kw": 70, "diesel.power_kw": 80}
    for order, grid_kw in ((["grid", "diesel"], 70), (["diesel", "grid"], 20)):
        _, life = base_life(steady(plant | {"dispatch.order": order}))
        assert life["grid_kwh"] == pytest.approx(grid_kw * HOURS)


@pytest.mark.parametrize(("heading", "start"), [("wave_kw", None), ("Stream (kW)", "2021-01-01")])
@pytest.mark.parametrize("shape", ["steady", "waves", "by night"])
def test_a_source_needs_no_nights(steady, tmp_path, heading, start, shape):
    output = {
        "steady": np.full(8760, 0.6),
        "waves": np.random.default_rng(0).uniform(0.05, 1, 8760).round(3),
        "by night": np.resize([0.9] * 6 + [0] * 14 + [0.9] * 4, 8760),
    }[shape]
    file = write_series(tmp_path / "output.csv", heading, output, start)
    study = steady(named("source", sea={"power_kw": 150, "file": file}) | {"diesel.power_kw": 100})
    total, life = base_life(study)
    assert total("sea", "kwh") == life["source_kwh"] == pytest.approx(2 * 150 * output.sum())
    assert life["diesel_kwh"] == pytest.approx(2 * np.maximum(100 - 150 * output, 0).sum())
    said = " ".join(study.notices).replace(str(tmp_path), "").casefold()
    assert not any(word in said for word in ("solar", "sun", "night", "noon")), said


def test_two_turbine_types_each_follow_their_curve(site, study_file, tmp_path):
    (tmp_path / "line.csv").write_text("speed_ms,power_kw\n3,0\n13,100\n25,100\n")
    line = {"count": 3, "power_curve": tmp_path / "line.csv", "hub_height_m": 80}
    plant = {"wind": {"count": 1, "hub_height_m": 80}} | named("wind", small=line)
    total, life = base_life(mcrisk.load_study(study_file(BARE_STUDY), plant))
    speeds_ms = read_column(site / "wind.csv")[:HOURS]
    curve = np.loadtxt(site / "curve.csv", delimiter=",", skiprows=1)
    large_kwh = np.interp(speeds_ms, *curve.T, left=0, right=0).sum()
    small_kwh = 3 * np.interp(speeds_ms, [3, 13, 25], [0, 100, 100], right=0).sum()
    assert (total("wind", "kwh"), total("small", "kwh")) == pytest.approx((large_kwh, small_kwh))
    assert life["wind_kwh"] == pytest.approx(large_kwh + small_kwh)
