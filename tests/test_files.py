from pathlib import Path

import pytest

from mcrisk.folders import write_together


@pytest.mark.parametrize("failing_move", range(4))
def test_an_interrupt_while_files_are_moved_in_puts_the_old_ones_back(
    tmp_path, monkeypatch, failing_move
):
    write_together(tmp_path, {"kept": "old", "stale": "old"})
    moves, replace = iter(range(100)), Path.replace

    def interrupted(source, target):
        moved = replace(source, target)
        if next(moves) == failing_move:
            raise KeyboardInterrupt
        return moved

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_together(tmp_path, {"kept": "new", "added": "new"}, stale=["stale"])
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {
        "kept": "old",
        "stale": "old",
    }
