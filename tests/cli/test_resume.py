import errno
import shutil
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest

import mcrisk
from mcrisk import folders
from mcrisk.engine import ledger_cache, runner
from mcrisk.engine.checkpoint import BATCHES_FOLDER, Checkpoint
from mcrisk.report.output import write_run
from tests.support import EVERY_STAGE, LINEAR, SIZED_STUDY, command, contents

pytestmark = pytest.mark.usefixtures("small_batches")

FLAGS = ["--lives", "450", "--sobol-base", "16", "--analyses", "risk,sobol"]
BATCHES = 5 + 4 + 1 + 1  # of the risk, the bootstrap, the scenario that is dispatched, and Sobol
SIGNALLED_WHILE_SAVING = """
import os, signal, sys
import numpy as np
from mcrisk.cli import main
from mcrisk.engine import runner
runner.LIVES_IN_BATCH, number, saves, save = 100, int(sys.argv.pop(1)), iter(range(99)), np.savez
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits "ignore"
def signalled(stream, *arrays, **more):
    if next(saves) == 3:
        stream.write(b"half a batch")
        stream.flush()
        os.kill(os.getpid(), number)
    save(stream, *arrays, **more)
np.savez = signalled
main()
"""


@pytest.fixture(scope="module")
def file(study_file):
    return study_file(EVERY_STAGE)


@pytest.fixture(scope="module")
def unbroken(file, small_batches, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    assert command("run", file, "--out", folder, *FLAGS).exit_code == 0
    assert not (folder / BATCHES_FOLDER).exists()
    return contents(folder)


@pytest.fixture
def computed(monkeypatch):
    """The name of each batch that is run, and not read."""
    names, save = [], Checkpoint.save
    monkeypatch.setattr(Checkpoint, "save", lambda *given: names.append(given[1]) or save(*given))
    return names


def stop(*arguments, after=2):
    """Ctrl-C once so many batches are saved."""
    saves, save = iter(range(1, 99)), Checkpoint.save

    def interrupted(*given):
        save(*given)
        if next(saves) == after:
            raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Checkpoint, "save", interrupted)
        done = command(*arguments)
    assert (done.exit_code, "--resume" in done.stderr) == (130, True)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_signalled_run_resumes_to_the_same_bytes(file, unbroken, tmp_path, computed, name, code):
    arguments = ["run", file, "--out", tmp_path, *FLAGS]
    driver = [sys.executable, "-c", SIGNALLED_WHILE_SAVING, str(int(getattr(signal, name)))]
    stopped = subprocess.run([*driver, *arguments], capture_output=True, text=True)
    assert (stopped.returncode, "Traceback" in stopped.stderr) == (code, False)
    assert command(*arguments, "--resume", "--jobs", 1).exit_code == 0
    assert len(computed) == BATCHES - 3
    assert contents(tmp_path) == unbroken
    assert len(list(tmp_path.iterdir())) == len(unbroken)


@pytest.mark.parametrize(
    ("module", "name", "succeeds", "left"),
    [(np, "savez", 7, BATCHES - 7), (sys.modules["os"], "fsync", 3, 0)],
    ids=["in a batch", "in the results"],
)
def test_a_full_disk_loses_nothing(
    file, unbroken, tmp_path, computed, module, name, succeeds, left
):
    calls, real = iter(range(999)), getattr(module, name)

    def filling(*given, **more):
        if next(calls) >= succeeds:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(*given, **more)

    arguments = ["run", file, "--out", tmp_path, *FLAGS]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, name, filling)
        full = command(*arguments)
    assert (full.exit_code, contents(tmp_path)) == (2, {})
    assert "No space left" in full.stderr and "--resume" in full.stderr
    computed.clear()
    command(*arguments, "--resume")
    assert (len(computed), contents(tmp_path)) == (left, unbroken)


def test_a_damaged_or_misplaced_batch_is_run_again(file, unbroken, tmp_path, computed):
    arguments = ["run", file, "--out", tmp_path, *FLAGS]
    stop(*arguments, after=4)
    whole, cut, flipped, misplaced = sorted(tmp_path.rglob("*.npz"))
    cut.write_bytes(cut.read_bytes()[:5000])
    content = bytearray(flipped.read_bytes())
    content[len(content) // 2 : len(content) // 2 + 600] = bytes([1]) * 600
    flipped.write_bytes(content)
    shutil.copy(whole, misplaced)
    computed.clear()
    command(*arguments, "--resume")
    assert (len(computed), contents(tmp_path)) == (BATCHES - 1, unbroken)


@pytest.fixture
def stopped(site, tmp_path, monkeypatch):
    """The command of a run that was stopped, in a folder with its own copy of every input."""
    monkeypatch.chdir(tmp_path)
    for name in ("wind.csv", "load.csv", "curve.csv"):
        shutil.copy(site / name, name)
    (tmp_path / "study.toml").write_text(EVERY_STAGE)
    stop(*(arguments := ["run", "study.toml", "--out", "results", *FLAGS]))
    return arguments


@pytest.mark.parametrize(
    ("changed", "more"),
    [
        ("study.toml", []),
        ("load.csv", []),
        ("--seed", ["--seed", 1]),
        ("--set", ["--set", "load.scale=2"]),
        ("the version of mcrisk's code", []),
    ],
)
def test_old_batches_are_refused_after_any_change(stopped, tmp_path, monkeypatch, changed, more):
    if (file := tmp_path / changed).exists():
        file.write_text(file.read_text().replace("0.07", "0.08").replace("\n2", "\n3", 1))
    elif not more:
        other = mcrisk.provenance.build() | {"mcrisk's code": "another"}
        monkeypatch.setattr("mcrisk.engine.checkpoint.build", lambda: other)
    before = sorted(tmp_path.rglob("*.npz"))
    done = command(*stopped, *more, "--resume")
    assert (done.exit_code, f"What differs: {changed}." in done.stderr) == (2, True)
    assert sorted(tmp_path.rglob("*.npz")) == before


def test_the_order_of_settings_is_no_change(file, tmp_path, computed):
    settings = ["--set=prices.diesel.per_l=12", "--set=weather.speed_scale=1.1"]
    arguments = ["run", file, "--out", tmp_path, "--lives", 200, "--analyses", "risk"]
    stop(*arguments, *settings, after=1)
    stop(*arguments, *reversed(settings), "--resume", after=1)
    assert computed == ["risk-0-100", "risk-100-200"]


def test_forgetting_resume_reads_no_batch_and_loses_none(stopped, tmp_path, computed):
    stop(*stopped, after=1)
    stop(*stopped, "--seed", 1, after=1)
    stop(*stopped, "--resume", after=1)
    assert computed[-3:] == ["risk-0-100", "risk-0-100", "risk-200-300"]


def test_a_study_changed_in_python_is_another_run(file, tmp_path):
    study = mcrisk.load_study(file)
    settings = mcrisk.run_settings.RunSettings()
    Checkpoint(tmp_path, study.scenario("taxed"), settings, False).save("one", {})
    assert study.scenario("taxed").input_hashes == study.input_hashes
    with pytest.raises(mcrisk.InputError, match="another run"):
        Checkpoint(tmp_path, study.vary({"prices.co2.per_t": 2001}), settings, True)


def test_a_run_to_a_precision_resumes(tmp_path, computed):
    flags = [LINEAR, "--lives", 150, "--precision-chance", 0.04, "--analyses", "risk", "--out"]
    command("run", *flags, tmp_path / "unbroken", "--resume")  # with nothing to resume
    every = len(computed)
    stop("run", *flags, tmp_path / "broken", after=3)
    command("run", *flags, tmp_path / "broken", "--resume")
    assert len(computed) == 2 * every
    assert contents(tmp_path / "broken") == contents(tmp_path / "unbroken")


@pytest.fixture
def run_all_of_two(tmp_path):
    for name in ("first", "second"):
        (tmp_path / f"{name}.toml").write_text(f"extends = '{LINEAR}'")
    files = sorted(tmp_path.glob("*.toml"))
    return ["run-all", *files, "--lives", 2 * runner.LIVES_IN_BATCH, "--analyses", "risk"]


def test_run_all_runs_no_finished_study_again(run_all_of_two, tmp_path, computed, monkeypatch):
    def interrupt(_openings):
        raise KeyboardInterrupt

    arguments = [*run_all_of_two, "--out", tmp_path / "results"]
    stop(*arguments, after=3)
    with monkeypatch.context() as patch:
        patch.setattr("mcrisk.report.page.render_index", interrupt)
        assert command(*arguments, "--resume").exit_code == 130
    assert command(*arguments, "--resume").exit_code == 0
    assert len(computed) == 4
    assert not list(tmp_path.rglob(".mcrisk*"))


def test_a_study_is_written_while_the_next_runs_and_ctrl_c_waits_for_it(
    run_all_of_two, tmp_path, monkeypatch
):
    out, next_runs, save = tmp_path / "results", threading.Event(), Checkpoint.save
    switch_seconds = sys.getswitchinterval()
    assert command(*run_all_of_two, "--jobs", 1, "--out", tmp_path / "in_turn").exit_code == 0

    def saved(checkpoint, *batch):
        save(checkpoint, *batch)
        if (out / "second" / BATCHES_FOLDER).exists():
            next_runs.set()

    def written_late(*given, **more):
        assert next_runs.wait(60)
        write_run(*given, **more)

    monkeypatch.setattr(Checkpoint, "save", saved)
    monkeypatch.setattr("mcrisk.report.output.write_run", written_late)
    stop(*run_all_of_two, "--jobs", 2, "--out", out, after=3)
    assert (out / "first" / "report.html").exists()
    assert command(*run_all_of_two, "--jobs", 2, "--out", out, "--resume").exit_code == 0
    for name in ("first", "second"):
        assert contents(out / name) == contents(tmp_path / "in_turn" / name)
    assert sys.getswitchinterval() == switch_seconds


@pytest.mark.parametrize("name", ["first", "second"])
def test_run_all_says_which_study_could_not_be_written_and_keeps_the_batches(
    run_all_of_two, tmp_path, computed, monkeypatch, name
):
    def swapped_in(folder, *rest):
        if folder.name == name:
            raise OSError(errno.ENOSPC, "No space left on device")
        swap_in(folder, *rest)

    arguments, swap_in = [*run_all_of_two, "--jobs", 2, "--out", tmp_path / "out"], folders._swap_in
    with monkeypatch.context() as patch:
        patch.setattr(folders, "_swap_in", swapped_in)
        done = command(*arguments)
    assert done.exit_code == 2
    assert f"{name}: cannot be written" in done.stderr and "--resume" in done.stderr
    assert not (tmp_path / "out" / "index.html").exists()
    assert command(*arguments, "--resume").exit_code == 0
    assert len(computed) == 4


def test_sobol_resumes_from_its_own_batches(file, tmp_path, computed):
    flags = [file, "--sobol-base", 64, "--analyses", "sobol", "--out"]
    command("run", *flags, tmp_path / "unbroken")
    every = computed.copy()
    stop("run", *flags, tmp_path / "broken")
    command("run", *flags, tmp_path / "broken", "--resume")
    assert len(every) > 2 and computed == 2 * every
    assert contents(tmp_path / "broken") == contents(tmp_path / "unbroken")


GRID = ["--vary", "prices.diesel.per_l=10,20", "--vary", "load.scale=1,1.2", "--lives", 150]


@pytest.fixture(scope="module")
def lines(study_file):
    """The commands that size and sweep, up to their folder."""
    file = study_file(SIZED_STUDY)
    return {"size": ["size", file, "--out"], "sweep": ["sweep", file, *GRID, "--out"]}


@pytest.mark.parametrize("name", ["size", "sweep"])
def test_sizing_and_sweeps_resume_to_the_same_bytes(lines, tmp_path, computed, monkeypatch, name):
    with monkeypatch.context() as patch:
        patch.setattr(runner, "LIVES_IN_BATCH", 10_000)
        assert command(*lines[name], tmp_path / "whole", "--jobs", 1).exit_code == 0
    computed.clear()
    stop(*lines[name], broken := tmp_path / "broken", after=3)
    (damaged,) = broken.rglob(f"{computed[1]}.npz")
    damaged.write_bytes(damaged.read_bytes()[:-100])
    assert command(*lines[name], broken, "--resume", "--jobs", 2).exit_code == 0
    assert computed[3] == computed[1] and len(set(computed)) == len(computed) - 1
    assert contents(broken) == contents(tmp_path / "whole")
    assert not list(broken.glob(f"{BATCHES_FOLDER}*"))


@pytest.mark.parametrize(
    ("name", "more", "changed"),
    [
        ("size", ["--seed", 1], "--seed"),
        ("size", ["--lives", 10_000], "--lives"),
        ("size", ["--sampler", "sobol"], "--sampler"),
        ("sweep", ["--metric", "lolp", "--option", "hybrid"], "--metric, --option"),
        ("sweep", ["--set", "years=2"], "--set"),
    ],
)
def test_sizing_and_sweeps_refuse_other_batches(lines, tmp_path, name, more, changed):
    stop(*lines[name], tmp_path, after=1)
    done = command(*lines[name], tmp_path, *more, "--resume")
    assert (done.exit_code, f"What differs: {changed}." in done.stderr) == (2, True)


def test_another_grid_or_sizing_table_is_named(lines, tmp_path):
    study = mcrisk.load_study(lines["size"][1])
    for line in lines.values():
        stop(*line, tmp_path, after=1)
    grid = {"prices.diesel.per_l": [10, 21], "load.scale": [1, 1.2]}
    with pytest.raises(mcrisk.InputError, match=r"What differs: vary\."):
        mcrisk.sweep(study, grid, tmp_path, lives=150, resume=True)
    other = replace(study, sizing=replace(study.sizing, others=()))
    with pytest.raises(mcrisk.InputError, match=r"What differs: \[sizing\]\."):
        mcrisk.size(other, tmp_path, resume=True)


def test_resuming_needs_a_folder(lines):
    done = command(*lines["sweep"][:-1], "--resume")
    assert (done.exit_code, "--resume: needs a folder. Give --out." in done.stderr) == (2, True)
    for function in (mcrisk.run, mcrisk.size):
        with pytest.raises(mcrisk.InputError, match="resume: needs a folder"):
            function(lines["size"][1], resume=True)


def test_a_sweep_leaves_the_batches_of_a_run_alone(stopped, lines, tmp_path, computed):
    before = sorted(tmp_path.rglob("*.npz"))
    assert command(*lines["sweep"], "results", "--resume").exit_code == 0
    assert before and sorted(tmp_path.rglob("*.npz")) == before


def test_a_sweep_dispatches_each_life_once_for_all_prices(file, monkeypatch):
    dispatched, dispatch = [], ledger_cache.dispatch_values

    def spy(study, draws, *how):
        dispatched.append(draws.lives)
        return dispatch(study, draws, *how)

    monkeypatch.setattr(ledger_cache, "dispatch_values", spy)
    mcrisk.sweep(file, {"prices.diesel.per_l": [10, 15, 20], "load.scale": [1, 2]}, lives=150)
    assert sorted(dispatched) == [50, 50, 100, 100]


@pytest.mark.parametrize("second", ["run", "sweep", "report"])
def test_a_second_command_is_kept_out_of_the_folder(tmp_path, second):
    arguments = {
        "run": [LINEAR, "--out", tmp_path],
        "sweep": [LINEAR, "--vary", "load.scale=1,2", "--out", tmp_path],
        "report": [tmp_path],
    }[second]

    def intrude(stage, _share):
        if stage == "start":
            done = subprocess.run(
                [sys.executable, "-m", "mcrisk", second, *arguments], capture_output=True
            )
            assert (done.returncode, b"another run is writing" in done.stderr) == (2, True)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mcrisk.run(LINEAR, tmp_path, on_progress=intrude)
