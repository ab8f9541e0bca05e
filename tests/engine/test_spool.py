import errno
import io

import numpy as np
import pytest

from mcrisk import InputError
from mcrisk.engine.spool import Spool


@pytest.fixture(autouse=True)
def little_memory(monkeypatch):
    monkeypatch.setattr("mcrisk.engine.spool._MOST_BYTES_IN_MEMORY", 1000)


def test_arrays_come_back_alike_from_before_and_after_the_move_to_disk():
    spool, random = Spool(), np.random.default_rng(0)
    batches = [
        {("a",): random.random((5, 9)).T, ("b", "c"): np.array(["x", "æøå"]), (): np.empty(0)}
        for _ in range(6)
    ]
    np.testing.assert_equal([dict(own) for own in list(map(spool.keep, batches))], batches)


def test_a_full_temporary_folder_is_named_with_its_cure(monkeypatch):
    class Full(io.BytesIO):
        def write(self, _content):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("tempfile.TemporaryFile", lambda **_: Full())
    with pytest.raises(InputError, match=r"No space left.*TMPDIR.*resume=True"):
        Spool().keep({("a",): np.ones(200)})
