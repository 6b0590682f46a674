"""Runs cases on this computer: in the calling thread, helped by worker processes.

The caller would finish the work alone, so a worker that starts late, or dies, costs only time.
"""

import contextlib
import os
import pickle
import queue
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence

from ...bank.warmup import kernels_are_cached
from .cases import Answer, Cancelled, Job, Runner, Task
from .workers import Forked, Spawned, can_fork

# The work that justifies starting a worker.
_SPAWN_SECONDS, _FORK_SECONDS = 1.0, 0.2
_BATCH_SECONDS = 0.1
_IDLE_SECONDS = 120.0  # after which a worker gives its memory back
_QUICK_CASE_SECONDS = 0.005


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Work:
    """The tasks of one run, which the caller and the workers all take from."""

    def __init__(self, job: Job, tasks: Sequence[Task], workers: int) -> None:
        self.job, self.workers, self.waiting = job, workers, deque(tasks)
        self.answers: queue.SimpleQueue[list[Answer]] = queue.SimpleQueue()

    def take(self, case_seconds: float) -> list[Task]:
        """Batches shrink towards the end, so that all finish together."""
        size = min(int(_BATCH_SECONDS / max(case_seconds, 1e-3)), len(self.waiting) // (2 * self.workers))
        batch = []
        with contextlib.suppress(IndexError):
            for _ in range(max(size, 1)):
                batch.append(self.waiting.popleft())
        return batch


class _Worker(threading.Thread):
    """The thread that feeds a worker process. It outlives a run, for the next one."""

    def __init__(self, process: Forked | Spawned, job: Job, task: Task) -> None:
        super().__init__(daemon=True, name="zirconia worker")
        self.inbox: queue.SimpleQueue[_Work | None] = queue.SimpleQueue()
        self.process, self._rehearsal = process, (job, [task])

    def _ask(self, job: Job, tasks: Sequence[Task]) -> list[Answer]:
        pickle.dump((job, tasks), self.process.batches)
        self.process.batches.flush()
        answers: list[Answer] = pickle.load(self.process.answers)
        return answers

    def _help(self, work: _Work) -> None:
        case_seconds = _BATCH_SECONDS
        while batch := work.take(case_seconds):
            began = time.perf_counter()
            try:
                work.answers.put(self._ask(work.job, batch))
            except Exception:
                work.waiting.extendleft(reversed(batch))
                raise
            case_seconds = (time.perf_counter() - began) / len(batch)

    def run(self) -> None:
        with contextlib.suppress(Exception):  # it is idle, or its process has died
            self._ask(*self._rehearsal)  # so that no real task waits on a worker that is slow to start
            while work := self.inbox.get(timeout=_IDLE_SECONDS):
                self._help(work)
        self.process.kill()
        for pipe in (self.process.batches, self.process.answers):
            with contextlib.suppress(OSError):
                pipe.close()

    def stop(self) -> None:
        self.inbox.put(None)
        self.process.kill()
        if self.is_alive():
            self.join()


_pool: list[_Worker] = []  # spawned workers, which all studies share
_pool_lock = threading.Lock()


class LocalProcesses:
    """`workers` counts the caller. The others are started only once the work looks long enough to repay it."""

    def __init__(self, workers: int) -> None:
        self._workers, self._forks = workers, list[_Worker]()
        self._runner: Runner | None = None
        self._starts_left = 2 * workers
        self._solved, self._seconds = 0, 0.0

    def close(self) -> None:
        for worker in self._forks:
            worker.stop()

    @property
    def _case_seconds(self) -> float:
        return self._seconds / (self._solved - 1) if self._solved > 1 else _QUICK_CASE_SECONDS

    def _wanted(self, work: _Work, start_seconds: float) -> int:
        seconds = self._seconds + self._case_seconds * len(work.waiting)
        return min(self._workers - 1, int(seconds / start_seconds), len(work.waiting))

    def _fork(self, work: _Work, task: Task) -> None:
        """All are made before any thread starts, and only once a solve has loaded the kernels for them to share."""
        if self._solved and self._wanted(work, _FORK_SECONDS):
            with contextlib.suppress(OSError):
                for _ in range(self._wanted(work, _FORK_SECONDS / 10)):
                    self._forks.append(_Worker(Forked(), work.job, task))
            for worker in self._forks:
                worker.start()

    def _spawned(self, work: _Work, task: Task) -> list[_Worker]:
        with _pool_lock:
            _pool[:] = [worker for worker in _pool if worker.is_alive()]
            while len(_pool) < self._wanted(work, _SPAWN_SECONDS) and self._starts_left and kernels_are_cached():
                self._starts_left -= 1
                with contextlib.suppress(OSError):
                    _pool.append(_Worker(Spawned(), work.job, task))
                    _pool[-1].start()
            return _pool[: self._workers - 1]

    def _recruit(self, work: _Work, task: Task, asked: set[_Worker]) -> None:
        if self._workers == 1:
            return
        helpers = [worker for worker in self._forks if worker.is_alive()]
        if not helpers and not self._forks and can_fork():
            self._fork(work, task)
            helpers = self._forks
        elif not helpers:
            helpers = self._spawned(work, task)
        for worker in set(helpers) - asked:
            asked.add(worker)
            worker.inbox.put(work)

    def run(self, job: Job, tasks: Sequence[Task], cancelled: Cancelled) -> Generator[Answer, None, None]:
        work, left, asked, batch = _Work(job, tasks, self._workers), len(tasks), set[_Worker](), deque[Task]()
        try:
            while left and not cancelled():
                if not batch:
                    batch.extend(work.take(self._case_seconds if self._solved > 1 else _BATCH_SECONDS))
                    if batch:
                        self._recruit(work, batch[0], asked)
                answers = []
                if batch:
                    if (answer := self._solve(job, batch.popleft(), cancelled)) is None:
                        return
                    answers.append(answer)
                with contextlib.suppress(queue.Empty):
                    while True:
                        answers += work.answers.get(block=not answers, timeout=0.05)
                left -= len(answers)
                yield from answers
        finally:
            work.waiting.clear()

    def _solve(self, job: Job, task: Task, cancelled: Cancelled) -> Answer | None:
        if self._runner is None or self._runner.job != job:
            self._runner = Runner(job)
        began = time.perf_counter()
        answer = self._runner.solve(task, cancelled)
        if self._solved:  # the first case also loads the kernels
            self._seconds += time.perf_counter() - began
        self._solved += 1
        return answer
