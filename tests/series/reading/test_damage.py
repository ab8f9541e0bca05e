"""A damaged file of any binary kind is refused in plain words."""

import bz2
import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest

import mcrisk

LOAD = pd.DataFrame({"kW": np.arange(200.0) % 7}, pd.date_range("2021", periods=200, freq="h"))
WRITERS = {
    "load.gz": lambda file: file.write_bytes(gzip.compress(LOAD.to_csv().encode(), mtime=0)),
    "load.xlsx": LOAD.to_excel,
    "load.parquet": lambda file: LOAD.to_parquet(file, write_page_checksum=True),
    "load.nc": lambda file: LOAD.to_xarray().to_netcdf(file, format="NETCDF3_CLASSIC"),
}
pytestmark = pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")


def outcome(file):
    try:
        return mcrisk.inspect(file, "load").hourly().tolist()
    except mcrisk.InputError as error:
        return str(error)


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_that_is_cut_short(tmp_path, name):
    WRITERS[name](file := tmp_path / name)
    whole = file.read_bytes()
    assert outcome(file) == LOAD.kW.tolist()
    for share in (0.1, 0.5, 0.9):
        file.write_bytes(whole[: int(share * len(whole))])
        assert "is a damaged" in outcome(file)


@pytest.mark.parametrize("name", ["load.gz", "load.xlsx", "load.parquet"])
def test_overwritten_bytes_are_refused_or_do_no_harm(tmp_path, name):
    WRITERS[name](file := tmp_path / name)
    whole = file.read_bytes()
    for start in range(8, len(whole), len(whole) // 40):
        file.write_bytes(whole[:start] + b"\xff" * 8 + whole[start + 8 :])
        result = outcome(file)
        assert result == LOAD.kW.tolist() or "is a damaged" in result


def test_an_old_workbook_that_is_damaged(tmp_path):
    (tmp_path / "load.xls").write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600))
    assert "is a damaged workbook" in outcome(tmp_path / "load.xls")


def test_an_archive_is_to_be_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "load.zip", "w") as archive:
        archive.writestr("load.csv", LOAD.to_csv())
    (tmp_path / "load.bz2").write_bytes(bz2.compress(LOAD.to_csv().encode()))
    assert "Unpack it first" in outcome(tmp_path / "load.zip")
    assert "Unpack it first" in outcome(tmp_path / "load.bz2")
