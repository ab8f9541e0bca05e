import subprocess
import sys
from pathlib import Path

import pytest

from mcrisk import InputError
from mcrisk.folders import held, write_together
from tests.support import contents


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


KILLED_AT_A_MOVE = """
import os, pathlib, sys
from mcrisk.folders import held, write_together
folder, moves, replace = pathlib.Path(sys.argv[1]), iter(range(100)), os.replace
os.replace = lambda *places: os._exit(9) if next(moves) == int(sys.argv[2]) else replace(*places)
with held(folder):
    write_together(folder, dict.fromkeys(["added", "kept", "last"], "new"), stale=["stale"])
"""


@pytest.mark.parametrize("fatal_move", range(6))
def test_a_killed_swap_mixes_no_files_and_is_undone_by_the_next_run(tmp_path, fatal_move):
    old = dict.fromkeys(["kept", "last", "stale"], b"old")
    write_together(tmp_path, old)
    killed = subprocess.run([sys.executable, "-c", KILLED_AT_A_MOVE, tmp_path, str(fatal_move)])
    assert killed.returncode == 9
    assert not {b"old", b"new"} <= set(contents(tmp_path).values())
    with held(tmp_path):
        pass
    assert contents(tmp_path) == old
    assert len(list(tmp_path.iterdir())) == len(old)


def test_a_folder_is_held_until_its_process_dies(tmp_path):
    hold = "import pathlib, sys\nfrom mcrisk.folders import held\n"
    hold += "with held(pathlib.Path(sys.argv[1])): input('.')"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold, tmp_path], **pipes) as other:
        other.stdout.read(1)
        with pytest.raises(InputError, match="another run is writing here"), held(tmp_path):
            pass
        other.kill()
    with held(tmp_path):
        write_together(tmp_path, {"mine": "text"})
    assert contents(tmp_path) == {"mine": b"text"}
