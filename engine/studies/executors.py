"""The one interface through which studies run their cases."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Protocol

from ...bank.errors import ZirconiaError, shown
from .cases import Answer, Cancelled, Job, Task
from .processes import LocalProcesses, usable_cores

MAX_WORKERS = 256


class Executor(Protocol):
    def run(self, job: Job, tasks: Sequence[Task], cancelled: Cancelled) -> Generator[Answer, None, None]:
        """One answer for each task, in any order, until `cancelled`. Neighbouring tasks should be listed together."""


@contextmanager
def executor_for(workers: int | None, scheduler: str | None) -> Iterator[Executor]:
    """`workers` processes here (by default, one for each core), or the Dask cluster at `scheduler`."""
    if workers is not None and (type(workers) is not int or not 1 <= workers <= MAX_WORKERS):
        raise ZirconiaError(f"the number of workers must be from 1 to {MAX_WORKERS}, not {shown(workers)}.")
    if scheduler is None:
        with closing(LocalProcesses(workers or usable_cores())) as local:
            yield local
    elif workers is not None:
        raise ZirconiaError("give a number of workers or a scheduler, not both: a cluster has its own workers.")
    else:
        from .cluster import dask_cluster

        with dask_cluster(scheduler) as cluster:
            yield cluster
