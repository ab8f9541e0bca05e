import pytest

import mcrisk


@pytest.fixture
def read(tmp_path):
    """A function that inspects a text as a file."""

    def inspect(text, kind="wind", **keys):
        (tmp_path / "file.csv").write_text(text, encoding="utf-8")
        return mcrisk.inspect(tmp_path / "file.csv", kind, **keys)

    return inspect
