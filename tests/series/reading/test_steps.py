"""A step in a record is told, and the weather's own changes are not."""

import numpy as np
import pytest

import mcrisk
from mcrisk.series.climate import BUNDLED, read_climate
from mcrisk.series.reading.reading import Reading
from mcrisk.series.reading.steps import step_warnings
from mcrisk.series.wind_generator import generate_years
from tests.series.reading.texts import VARIED, hourly

HOUR_2000 = int(np.datetime64("2000-01-01T00").astype(int))


def warnings_of(speeds_ms):
    return step_warnings(
        Reading("wind", speeds_ms.ravel(), HOUR_2000, "", None, None, 60, None, None, (), (), ())
    )


@pytest.fixture(scope="module")
def generated():
    return generate_years(read_climate(BUNDLED["ocean_farm_1"]), 120, seed=0)


@pytest.mark.parametrize("years", [2, 3, 5, 10, 24])
def test_generated_wind_has_none(generated, years):
    assert not any(map(warnings_of, generated.reshape(-1, years * 8760)))


def test_a_step_is_told_with_its_date(generated):
    speeds_ms = generated[:20].copy()
    speeds_ms[12:] *= 1.3
    (warning,) = warnings_of(speeds_ms)
    before, after = speeds_ms[:12].mean(), speeds_ms[12:].mean()
    told = [float(word) for word in warning.split()[4:7:2]]
    assert told == pytest.approx([before, after], rel=0.02)
    assert "2012-0" in warning or "2011-1" in warning


def test_the_real_record_has_none_until_one_is_put_in(real_record):
    inspection = mcrisk.inspect(real_record, "wind")
    assert inspection.warnings == ()
    speeds_ms = inspection.reading.values.copy()
    speeds_ms[12 * 8760 :] *= 0.85
    assert len(warnings_of(speeds_ms)) == 1


@pytest.mark.parametrize(
    ("start", "column", "is_told"),
    [
        ("2016-12-01", "wind_speed_100m", True),
        ("2017-01-01", "wind_speed_100m", False),
        ("2016-12-01", "wind_speed_100m_era5", False),
    ],
)
def test_open_meteo_changes_model_in_2017(read, start, column, is_told):
    above = f"latitude,longitude,utc_offset_seconds\n60.0,5.0,0\n\ntime,{column} (m/s)"
    text = hourly("{t:%Y-%m-%dT%H:%M},{v}", np.resize(VARIED, 1500), above, start)
    assert ("ECMWF IFS in 2017" in "".join(read(text).warnings)) == is_told
