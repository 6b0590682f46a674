"""Runs cases on this computer: in the calling thread, helped by worker processes.

`multiprocessing` would import the user's script again in each worker, and so run it again if it has no main
guard. These workers are plain interpreters that import only Zirconia, and talk over their standard pipes.
The caller would finish the work alone, so a worker that starts late, or dies, costs only time.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from typing import BinaryIO

from ...bank.warmup import kernels_are_cached
from .cases import Answer, Cancelled, Job, Runner, Task, solve_batch

_START_SECONDS = 1.0  # about what a new worker takes, so the work that justifies one
_BATCH_SECONDS = 0.1
_IDLE_SECONDS = 120.0  # after which a worker gives its memory back
_QUICK_CASE_SECONDS = 0.005

# The answers get their own copy of standard output before any library can print on it.
_WORKER = f"""
import os, pickle, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
answers = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
sys.path[:] = pickle.load(sys.stdin.buffer)
from {__name__} import serve
serve(answers)
"""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def serve(answers: BinaryIO) -> None:
    """A worker's life. It ends when its parent closes the pipe, or dies."""
    with contextlib.suppress(EOFError, OSError):
        while True:
            pickle.dump(solve_batch(*pickle.load(sys.stdin.buffer)), answers)
            answers.flush()
    os._exit(0)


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
    """A worker process, and the thread that feeds it. It outlives a run, for the next one."""

    def __init__(self, job: Job, task: Task) -> None:
        super().__init__(daemon=True, name="zirconia worker")
        self.inbox: queue.SimpleQueue[_Work] = queue.SimpleQueue()
        self._rehearsal = job, [task]
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _WORKER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def _send(self, message: object) -> None:
        assert self.process.stdin
        pickle.dump(message, self.process.stdin)
        self.process.stdin.flush()

    def _ask(self, job: Job, tasks: Sequence[Task]) -> list[Answer]:
        assert self.process.stdout
        self._send((job, tasks))
        answers: list[Answer] = pickle.load(self.process.stdout)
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
        try:
            self._send(sys.path)
            self._ask(*self._rehearsal)  # so that no real task waits for imports and kernels to load
            while True:
                self._help(self.inbox.get(timeout=_IDLE_SECONDS))
        except Exception:  # it is idle, or its process has died
            self.process.kill()
            with contextlib.suppress(OSError, ValueError):
                self.process.communicate()


_pool: list[_Worker] = []
_pool_lock = threading.Lock()


class LocalProcesses:
    """`workers` counts the caller. The others are started only once the work looks long enough to repay it."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._runner: Runner | None = None
        self._starts_left = 2 * workers
        self._solved, self._seconds = 0, 0.0

    @property
    def _case_seconds(self) -> float:
        return self._seconds / (self._solved - 1) if self._solved > 1 else _QUICK_CASE_SECONDS

    def _recruit(self, work: _Work, task: Task, asked: set[_Worker]) -> None:
        if self._workers == 1:
            return
        seconds = self._seconds + self._case_seconds * len(work.waiting)
        wanted = min(self._workers - 1, int(seconds / _START_SECONDS), len(work.waiting))
        with _pool_lock:
            _pool[:] = [worker for worker in _pool if worker.is_alive()]
            while len(_pool) < wanted and self._starts_left and kernels_are_cached():
                self._starts_left -= 1
                with contextlib.suppress(OSError):
                    _pool.append(_Worker(work.job, task))
                    _pool[-1].start()
            for worker in set(_pool[: self._workers - 1]) - asked:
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
