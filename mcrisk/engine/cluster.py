"""Running batches on a Dask cluster, through joblib."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias

import joblib

from mcrisk.arguments import argument, carry_on
from mcrisk.engine.spool import Arrays
from mcrisk.errors import InputError, ServiceError
from mcrisk.progress import OnProgress
from mcrisk.provenance import build
from mcrisk.study.detached import portable
from mcrisk.study.model import Study

# A batch's work, given the study, the cores that it may use and where to tell its progress.
Work: TypeAlias = Callable[[Study, int, OnProgress | None], Arrays]
_Finished: TypeAlias = tuple[str, Arrays]

PATIENCE_S = 30  # for the scheduler, and for a first worker
_LOOK_EVERY_S = 1.0
_TRIES_TO_SEND = 3
_GIVEN_UP = ("error", "cancelled")


class Cluster:
    """A connection, over which the study with its weather goes once, however many batches run."""

    def __init__(self, client: Any, address: str, study: Study) -> None:
        self._client, self._address, self._study = client, address, portable(study)
        for tries_left in reversed(range(_TRIES_TO_SEND)):
            client.wait_for_workers(1, timeout=PATIENCE_S)
            try:
                client.run(partial(_require_build, build()))
                with joblib.parallel_config("dask", client=client, scatter=[self._study]) as config:
                    self._backend = config["backend"]
                break
            except OSError:  # a worker died just then
                if not tries_left:
                    raise
        # Told of a single worker, joblib would run every batch on this machine.
        self._backend.effective_n_jobs = lambda _asked: 2

    def run(self, works: Mapping[str, Work]) -> Iterator[_Finished]:
        """Each as it finishes. Dask gives the batches of a worker that dies to the others."""
        # joblib waits for ever on a task that Dask gives up, so it waits in a thread of its own.
        arrived: SimpleQueue[_Finished | BaseException] = SimpleQueue()
        threading.Thread(target=self._collect, args=(works, arrived), daemon=True).start()
        for _ in works:
            found = None
            while found is None:
                with suppress(Empty):
                    found = arrived.get(timeout=_LOOK_EVERY_S)
                if not isinstance(found, tuple):
                    self._require_hope()
            if isinstance(found, BaseException):
                raise found
            yield found

    def _collect(
        self, works: Mapping[str, Work], arrived: SimpleQueue[_Finished | BaseException]
    ) -> None:
        # Large arguments would each go to one worker alone, and die with it; a partial hides them.
        tasks = (joblib.delayed(partial(_run, *own, build()))(self._study) for own in works.items())
        try:
            with joblib.parallel_config(self._backend):
                # Dask is handed all at once, so that a worker which joins later finds some.
                parallel = joblib.Parallel(
                    -1, batch_size=1, pre_dispatch="all", return_as="generator_unordered"
                )
                for found in parallel(tasks):
                    arrived.put(found)
        except BaseException as error:
            arrived.put(error)

    def _require_hope(self) -> None:
        # What is merely lost, Dask computes again. What it is done with, it removes and cancels.
        futures = self._client.futures
        failed = [key for key, own in futures.copy().items() if own.status in _GIVEN_UP]
        if self._client.status != "running":
            reason = "the scheduler is gone"
        elif any(key in futures for key in failed):
            reason = "the workers are gone, or a batch killed them. Each thread needs 1 GB"
        else:
            return
        raise ServiceError(f"{argument('scheduler', self._address)}: {reason}. {carry_on()}")


@contextmanager
def connected(address: str | None, study: Study) -> Iterator[Cluster | None]:
    """No address gives no cluster."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(f"{argument('scheduler')}: needs Dask. Install mcrisk[dask].") from None
    place = argument("scheduler", address)
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError(f"{argument('scheduler')}: give an address, as tcp://HOST:PORT.")
    try:
        client = Client(address, timeout=PATIENCE_S, set_as_default=False)
    except ValueError as error:
        raise InputError(f"{place}: {error}. Write it as tcp://HOST:PORT.") from None
    except OSError:
        raise ServiceError(f"{place}: no scheduler answers there. Start one.") from None
    with closing(client):
        try:
            cluster = Cluster(client, address, study)
        except TimeoutError:
            raise ServiceError(f"{place}: no worker has joined it. Start one.") from None
        except OSError as error:
            raise ServiceError(f"{place}: its workers cannot be reached ({error}).") from None
        except ImportError as error:
            raise ServiceError(f"{place}: {error}. Install mcrisk on every machine.") from None
        yield cluster


def _run(name: str, work: Work, wanted: Mapping[str, str], study: Study) -> _Finished:
    _require_build(wanted)  # a worker may have joined since the start
    return name, work(study, 1, None)


def _require_build(wanted: Mapping[str, str]) -> None:
    own = build()
    if other := [f"{n} {own.get(n)}, not {v}" for n, v in wanted.items() if own.get(n) != v]:
        raise ServiceError(
            f"A Dask worker has {'; '.join(other)}. Install the same versions everywhere."
        )
