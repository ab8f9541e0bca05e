"""A real scheduler and real workers, each a process of its own, on loopback."""

import itertools
import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from functools import partial

import pytest
from distributed import Client
from distributed.comm import CommClosedError

import mcrisk
from mcrisk.engine import cluster
from mcrisk.engine.checkpoint import Checkpoint
from tests.support import EVERY_STAGE, LINEAR, SIZED_STUDY, command, contents

pytestmark = pytest.mark.usefixtures("small_batches")
HOW = {"lives": 1200, "sobol_base": 16, "analyses": "risk,sobol"}
ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# The command `dask`, with less time spent on garbage and on watching itself.
DASK = """
import dask, runpy
from mcrisk.garbage import collect_seldom
collect_seldom()
dask.config.set({"distributed.worker.profile.enabled": False})
runpy.run_module("dask", run_name="__main__")
"""


class Dask:
    def __init__(self, folder, stack):
        self._folder, self._stack, file = folder, stack, folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        while not (file.exists() and file.read_text().rstrip().endswith("}")):
            assert self.scheduler.poll() is None
            time.sleep(0.05)
        self.address, self.workers = json.loads(file.read_text())["address"], []

    def have_workers(self, count):
        """Exactly so many, and idle. Those that an earlier test left alive serve again."""
        alive = [worker for worker in self.workers if worker.poll() is None]
        self.workers, deadline = alive[:count], time.monotonic() + 120
        for worker in alive[count:]:
            worker.kill()
        flags = ["--nthreads", "1", "--no-nanny", "--local-directory", self._folder]
        for _ in range(count - len(alive)):
            self.workers.append(self._start("worker", self.address, *flags))
        with Client(self.address, set_as_default=False) as client:
            while list(map(len, client.processing().values())) != [0] * count:
                assert time.monotonic() < deadline
                time.sleep(0.05)

    def _start(self, *arguments):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        line = [sys.executable, "-c", DASK, *arguments, *ON_LOOPBACK]
        process = self._stack.enter_context(subprocess.Popen(line, cwd=self._folder, **quiet))
        self._stack.callback(process.kill)
        return process


@pytest.fixture(scope="module")
def clusters():
    with ExitStack() as stack:
        yield [], stack


@pytest.fixture
def dask(clusters, tmp_path_factory):
    """Starting processes takes most of the time, so a cluster serves until its scheduler dies."""
    started, stack = clusters
    if not started or started[-1].scheduler.poll() is not None:
        stack.close()
        started.append(Dask(tmp_path_factory.mktemp("dask"), stack))
    return started[-1]


@pytest.fixture(scope="module")
def file(study_file):
    return study_file(EVERY_STAGE)


@pytest.fixture(scope="module")
def local(file, small_batches, tmp_path_factory):
    mcrisk.run(file, folder := tmp_path_factory.mktemp("local"), **HOW)
    return contents(folder)


def after_batches(monkeypatch, count, act):
    save, saves = Checkpoint.save, itertools.count(1)
    monkeypatch.setattr(
        Checkpoint, "save", lambda *own: save(*own) or (next(saves) == count and act())
    )


def keep_batches_away(monkeypatch):
    """A batch that runs in this process fails."""
    for module in ("analyses.risk.tally", "engine.runner"):
        monkeypatch.setattr(f"mcrisk.{module}.evaluate_in_turns", None)


def test_no_worker_and_a_worker_of_another_version_are_refused(dask, tmp_path, monkeypatch):
    dask.have_workers(0)
    arguments = ["run", LINEAR, "--out", tmp_path / "out", "--scheduler", dask.address]
    with monkeypatch.context() as patch:
        patch.setattr(cluster, "PATIENCE_S", 2)
        done = command(*arguments)
    assert (done.exit_code, "no worker has joined" in done.stderr) == (1, True)
    dask.have_workers(1)
    monkeypatch.setattr(cluster, "build", lambda: {"numpy": "0.1"})
    done = command(*arguments)
    assert (done.exit_code, "not 0.1" in done.stderr) == (1, True)
    assert not (tmp_path / "out").exists()


def test_a_worker_is_killed_midway_and_the_results_equal_a_local_run(
    file, local, dask, tmp_path, monkeypatch
):
    dask.have_workers(2)
    checks, check = itertools.count(), Client.run

    def check_or_lose_a_worker(*given):
        if not next(checks):
            raise CommClosedError("Address removed")
        return check(*given)

    monkeypatch.setattr(Client, "run", check_or_lose_a_worker)
    sent, scatter = [], Client.scatter
    monkeypatch.setattr(Client, "scatter", lambda *a, **k: sent.append(a[1]) or scatter(*a, **k))
    keep_batches_away(monkeypatch)
    busy = []

    def kill_one():
        busy.extend(map(len, client.processing().values()))
        dask.workers[0].kill()

    after_batches(monkeypatch, 1, kill_one)
    with Client(dask.address, set_as_default=False) as client:
        mcrisk.run(file, tmp_path, scheduler=dask.address, **HOW)
    assert len(busy) == 2 and all(busy) and dask.workers[0].poll() is not None
    assert len(sent) == 1
    assert contents(tmp_path) == local


def test_sizing_and_sweeps_equal_local_ones_and_resume_here(
    study_file, dask, tmp_path, monkeypatch
):
    file, grid = study_file(SIZED_STUDY), {"load.scale": [1, 1.2], "prices.diesel.per_l": [10, 20]}
    dask.have_workers(2)
    sent, run = [], cluster.Cluster.run
    monkeypatch.setattr(cluster.Cluster, "run", lambda *own: sent.append(len(own[1])) or run(*own))
    monkeypatch.setattr("mcrisk.engine.runner._PIECES_IN_BATCH", 3)
    size = partial(mcrisk.size, file, sampler="sobol")
    sweep = partial(mcrisk.sweep, file, grid, lives=150, sampler="sobol")

    def interrupt(*_given, **_more):
        raise KeyboardInterrupt

    for name, work in {"sizing": size, "sweep": sweep}.items():
        work(here := tmp_path / f"{name} here")
        sent.clear()
        with monkeypatch.context() as patch:
            patch.setattr("mcrisk.engine.dispatching.dispatch", None)  # none runs in this process
            patch.setattr(f"mcrisk.report.output.write_{name}", interrupt)
            with pytest.raises(KeyboardInterrupt):
                work(there := tmp_path / name, scheduler=dask.address)
        assert max(sent) > 2
        with monkeypatch.context() as patch:
            patch.setattr(Checkpoint, "save", None)  # every batch is there
            work(there, resume=True)
        assert contents(there) == contents(here)


@pytest.mark.parametrize("dying", ["workers", "scheduler"])
def test_a_cluster_that_dies_ends_the_run_which_resumes_here(
    file, local, dask, tmp_path, monkeypatch, dying
):
    dask.have_workers(1)
    doomed = dask.scheduler if dying == "scheduler" else dask.workers[0]
    after_batches(monkeypatch, 2, doomed.kill)
    words = rf"{dying} \w+ gone.*resume=True"
    with monkeypatch.context() as patch, pytest.raises(mcrisk.ServiceError, match=words):
        keep_batches_away(patch)
        mcrisk.run(file, tmp_path, scheduler=dask.address, **HOW)
    mcrisk.run(file, tmp_path, resume=True, **HOW)
    assert contents(tmp_path) == local


def test_an_address_that_is_wrong_or_silent_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE_S", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = command("run", LINEAR, "--out", tmp_path, "--scheduler", address)
    assert (done.exit_code, f"{address}: no scheduler answers" in done.stderr) == (1, True)
    for wrong in ("tcp://127.0.0.1:port", " "):
        assert command("run", LINEAR, "--out", tmp_path, "--scheduler", wrong).exit_code == 2


def test_without_dask_it_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(mcrisk.InputError, match=r"mcrisk\[dask\]"):
        mcrisk.run(LINEAR, scheduler="tcp://127.0.0.1:1")
