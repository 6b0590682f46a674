"""Runs cases on a Dask cluster. Its scheduler gives the batches of a lost worker to the others."""

import queue
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any
from uuid import uuid4

from ...bank.errors import ZirconiaError, shown
from .cases import Answer, Cancelled, Job, Task, solve_batch

_BATCH = 16
_CONNECT_SECONDS = 10
_PATIENCE_SECONDS = 120.0  # with no worker at all


@contextmanager
def dask_cluster(address: str) -> Iterator["DaskCluster"]:
    try:
        from distributed import Client
    except ImportError as error:
        raise ZirconiaError('a scheduler needs Dask. Install it with: pip install "zirconia[dask]"') from error
    if not isinstance(address, str) or not address.strip():  # Dask would start a cluster of its own
        raise ZirconiaError(f'expected the address of a scheduler, such as "tcp://host:8786", not {shown(address)}.')
    try:
        client = Client(address.strip(), timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Dask has many kinds, for an address that is malformed or does not answer
        raise ZirconiaError(f"cannot reach a Dask scheduler at {shown(address)}: {error}") from error
    try:
        yield DaskCluster(client)
    finally:
        client.close()


class DaskCluster:
    def __init__(self, client: Any) -> None:
        self._client = client

    def _threads(self) -> int:
        try:
            return sum(self._client.nthreads().values())
        except Exception as error:
            raise ZirconiaError(f"the Dask scheduler no longer answers ({error}).") from error

    def run(self, job: Job, tasks: Sequence[Task], cancelled: Cancelled) -> Generator[Answer, None, None]:
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        running: set[Any] = set()
        threads, sent = self._threads(), 0
        counted = staffed = time.monotonic()
        try:
            while (running or sent < len(tasks)) and not cancelled():
                if (now := time.monotonic()) > counted + 2:
                    threads, counted = self._threads(), now
                    staffed = now if threads else staffed
                    if now > staffed + _PATIENCE_SECONDS:
                        raise ZirconiaError(f"the Dask cluster has had no workers for {_PATIENCE_SECONDS:g} s.")
                # A short queue keeps every thread busy, and leaves little to undo on cancelling.
                while sent < len(tasks) and len(running) < 3 * max(threads, 1):
                    size = max(1, min(_BATCH, (len(tasks) - sent) // (2 * max(threads, 1))))
                    batch, sent = tasks[sent : sent + size], sent + size
                    future = self._client.submit(partial(solve_batch, job, batch), key=f"zirconia-{uuid4().hex}")
                    running.add(future)
                    future.add_done_callback(finished.put)
                try:
                    future = finished.get(timeout=0.1)
                except queue.Empty:
                    continue
                if not future.done():  # its result was lost with a worker, and is being worked out again
                    future.add_done_callback(finished.put)
                    continue
                running.remove(future)
                yield from self._answers(future)
        finally:
            for future in running:
                future.release()

    def _answers(self, future: Any) -> list[Answer]:
        try:
            answers: list[Answer] = future.result()
        except ZirconiaError:
            raise
        except Exception as error:
            raise ZirconiaError(
                f"the Dask cluster could not run the cases ({type(error).__name__}: {error}). "
                "Check that it is still up, and that this version of Zirconia is installed on all of it."
            ) from error
        return answers
