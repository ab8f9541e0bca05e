"""The published systems, through the public API. The tolerances stand in `validation/`."""

import pytest

import mcrisk
from tests.support import ROOT
from validation import barges, page, ras, rts79, wind_battery, wind_hydrogen
from validation.rows import EXPERIMENTS, Row, published


def misses(sections):
    return [
        (section.heading.lstrip("# "), row.label)
        for section in sections
        for row in section.rows
        if row.misses
    ]


@pytest.fixture(scope="module")
def on_the_record(real_record):
    return [*wind_hydrogen.sections(real_record), *wind_battery.sections(real_record)]


@pytest.fixture(scope="module")
def barge_sections():
    return barges.sections()


@pytest.fixture(scope="module")
def ras_sections():
    return ras.sections()


@pytest.fixture(scope="module")
def rts_sections():
    return rts79.sections(lives=2000)


def test_the_reliability_test_system_is_within_three_standard_errors(rts_sections):
    assert misses(rts_sections) == []
    assert all(row.within < 0.25 * row.published for row in rts_sections[0].rows)


def test_the_reliability_test_system_has_the_published_generators():
    generators = mcrisk.load_study(rts79.STUDY).options["base"].components.values()
    assert [
        [keys.power_kw / keys.units / 1000, keys.units, keys.mtbf_hours, keys.mttr_hours]
        for keys in (generator.keys for generator in generators)
    ] == published("rts79_units").to_numpy().tolist()


def test_the_wind_systems_are_within_tolerance(on_the_record):
    assert misses(on_the_record) == []


def test_the_barges_miss_only_where_the_thesis_is_at_fault(barge_sections):
    assert misses(barge_sections) == [
        ("Eiterfjorden", "`new_build` hydrogen in a cycle, kg"),
        ("Skrosen", "`new_build` with trend from its fuel: NPV"),
    ]


def test_the_land_based_plant_is_within_tolerance(ras_sections):
    assert misses(ras_sections) == []


def test_the_validation_page_is_up_to_date(
    on_the_record, barge_sections, ras_sections, rts_sections
):
    text = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    ours = page.page_of([*on_the_record, *barge_sections, *ras_sections, *rts_sections])
    # The last section has more lives on the page, and a run time.
    assert text.partition(rts79.HEADING)[:2] == ours.partition(rts79.HEADING)[:2], "make validate"


def test_a_miss_needs_a_reason():
    assert not Row("near", 100, 101, share=0.02).misses
    with pytest.raises(ValueError, match="no reason"):
        Row("far", 100, 103, within=2).cells()


def test_the_options_are_named_as_published():
    study = mcrisk.load_study(EXPERIMENTS / "wind_battery.toml")
    assert list(study.options) == published("wind_battery_results").option.tolist()


@pytest.mark.parametrize("file", sorted(EXPERIMENTS.glob("*.toml")), ids=lambda file: file.stem)
def test_every_experiment_loads_without_a_notice(file):
    notices = mcrisk.load_study(file).notices
    # The land farm's compressors are far smaller than those that Turton's costs were fitted to.
    expected = 2 * (file.stem == "ras_electrolyser")
    assert len(notices) == sum("Turton" in notice for notice in notices) == expected
