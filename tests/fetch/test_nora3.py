"""The real metocean-api, pointed at local files laid out as MET Norway's monthly ones."""

import numpy as np
import pandas as pd
import pytest

import mcrisk
from mcrisk.fetch import nora3

pytestmark = pytest.mark.filterwarnings("ignore")  # from the package and what it imports
HEIGHTS_M = np.array([10, 20, 50, 100, 250, 500, 750])


@pytest.fixture
def months(tmp_path, monkeypatch):
    """2021 on a grid of two by two. The speed is the cell's number + 1% of the height."""
    import xarray
    from metocean_api.ts.internal.metno.met_products import NORA3WindSub

    folder = tmp_path / "server"
    folder.mkdir()
    hours = pd.date_range("2021-01-01", periods=8760, freq="h")
    for month in range(1, 13):
        times = hours[hours.month == month]
        speeds = np.ones((len(times), 1, 1, 1)) * (
            HEIGHTS_M[:, None, None] / 100 + [[1, 2], [3, 4]]
        )
        xarray.Dataset(
            {"wind_speed": (("time", "height", "y", "x"), speeds)},
            {
                "time": times,
                "height": HEIGHTS_M,
                "y": [0.0, 3000.0],
                "x": [0.0, 3000.0],
                "latitude": (("y", "x"), [[63.92, 63.92], [63.95, 63.95]]),
                "longitude": (("y", "x"), [[9.12, 9.18], [9.12, 9.18]]),
            },
        ).to_netcdf(folder / f"2021{month:02}.nc")
    monkeypatch.setattr(
        NORA3WindSub, "_get_url_info", lambda _, date: str(folder / f"{date:%Y%m}.nc")
    )
    monkeypatch.setattr(nora3.time, "sleep", lambda _seconds: None)
    monkeypatch.chdir(tmp_path)
    return folder


def test_the_nearest_cell_is_fetched_and_nothing_else_is_left(months, capsys):
    file = mcrisk.fetch_wind((63.942, 9.133), (2021, 2021), "wind.csv", source="nora3")
    found = mcrisk.inspect(file, "wind", height_m=50).summary()
    assert (found["mean"], found["hours"]) == (3.5, 8760)
    assert sorted(path.name for path in months.parent.iterdir()) == ["server", "wind.csv"]
    assert capsys.readouterr().out == ""


def test_a_site_outside_the_area_is_refused(months):
    with pytest.raises(mcrisk.InputError, match="outside NORA3's area"):
        mcrisk.fetch_wind((9.133, 63.942), (2021, 2021), "wind.csv", source="nora3")


def test_a_year_that_fails_is_tried_again_and_earlier_ones_are_kept(months):
    notices = []
    with pytest.raises(mcrisk.ServiceError, match=r"2022: .*same command again"):
        mcrisk.fetch_wind(
            (63.942, 9.133), (2021, 2022), "wind.csv", source="nora3", on_notice=notices.append
        )
    assert sum("Trying again" in notice for notice in notices) == 2
    assert not (months.parent / "wind.csv").exists()
    assert len(list(months.parent.glob("*.parts/2021.csv"))) == 1
