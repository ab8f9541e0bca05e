"""The files of tests/cases/inputs, against the answers that come with them."""

import json

import pytest

import mcrisk
from tests.support import CASES, command

INPUTS = CASES / "inputs"
ANSWERS = json.loads((INPUTS / "expected.json").read_text())
SERIES = [name for name, case in ANSWERS.items() if "mean" in case.get("right", {})]
WARNINGS = {
    "typical_year.csv.gz": "no bad years",
    "undated_part1.csv.gz": "leap days",
    "quality_codes.csv": "3 value(s) are marked as missing or wrong",
}
# netCDF4 warns of this on import, as numpy expects compiled packages to.
pytestmark = pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")


@pytest.mark.parametrize("name", SERIES)
def test_a_series_gives_its_known_answer(name):
    keys, right = dict(ANSWERS[name].get("keys", {})), ANSWERS[name]["right"]
    files = [INPUTS / file for file in keys.pop("files", [name])]
    summary = mcrisk.inspect(files, ANSWERS[name]["kind"], **keys).summary()
    missing = right.get("missing", 0)
    assert (summary["hours"], summary["missing_hours"]) == (right["rows"] - missing, missing)
    assert summary["mean"] == pytest.approx(right["mean"], abs=5e-5)
    for key in right.keys() & {"complete_years", "height_m"}:
        assert summary[key] == right[key]
    if first := right.get("first_utc"):
        assert summary["first"].endswith(first.replace("1 January ", "-01-01T"))
    elif "first_utc" in right:
        assert summary["timezone"] is None
    assert WARNINGS.get(name, "") in " ".join(summary["warnings"])


def test_a_register_is_asked_for():
    done = command("inspect", INPUTS / "register_column.csv", "--as", "load")
    assert done.exit_code == 2
    assert "--station" in done.stderr
    assert "Injection, Offtake" in " ".join(done.stderr.split())


@pytest.mark.parametrize("name", ["damaged.parquet", "damaged.xlsx"])
def test_a_damaged_file_is_called_so(name):
    done = command("inspect", INPUTS / name, "--as", "load")
    assert done.exit_code == 2
    assert "is a damaged" in " ".join(done.stderr.split())
