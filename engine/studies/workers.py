"""Worker processes: how one starts, and what it does. Each talks over two pipes.

`multiprocessing` would import the user's script again in each worker, and so run it again if it has no main guard.
"""

import contextlib
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from typing import IO, NoReturn

from .cases import solve_batch

# The answers get their own copy of standard output before any library can print on it.
_PROGRAM = f"""
import os, pickle, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
answers = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
sys.path[:] = pickle.load(sys.stdin.buffer)
from {__name__} import serve
serve(sys.stdin.buffer, answers)
"""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def serve(batches: IO[bytes], answers: IO[bytes]) -> NoReturn:
    """A worker's life. It ends when its parent closes the pipe, or dies."""
    gc.freeze()  # the collector need not walk the libraries again and again, nor copy a parent's pages
    with contextlib.suppress(EOFError, OSError):
        while True:
            pickle.dump(solve_batch(*pickle.load(batches)), answers)
            answers.flush()
    os._exit(0)


class Spawned:
    """A new interpreter. It must import Zirconia and load the kernels, so it is worth keeping for the next study."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert self._process.stdin and self._process.stdout
        self.batches, self.answers = self._process.stdin, self._process.stdout
        pickle.dump(sys.path, self.batches)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()


def can_fork() -> bool:
    """Another thread could hold a lock at the fork, and macOS's own libraries do not survive one."""
    alone = threading.current_thread() is threading.main_thread() and len(sys._current_frames()) == 1
    return sys.platform == "linux" and alone


class Forked:
    """A copy of this process, with all loaded, which is ready at once. Only where `can_fork`."""

    def __init__(self) -> None:
        (batches, asking), (hearing, answers) = os.pipe(), os.pipe()
        try:
            self._pid = os.fork()
            if not self._pid:
                _serve_in_fork(batches, answers)
        except OSError:
            os.close(asking)
            os.close(hearing)
            raise
        finally:
            os.close(batches)
            os.close(answers)
        self.batches: IO[bytes] = os.fdopen(asking, "wb")
        self.answers: IO[bytes] = os.fdopen(hearing, "rb")
        self._once = threading.Lock()

    def kill(self) -> None:
        with self._once:  # once it is reaped, its number may be another process's
            if self._pid:
                with contextlib.suppress(OSError):
                    os.kill(self._pid, signal.SIGKILL)
                    os.waitpid(self._pid, 0)
                self._pid = 0


def _serve_in_fork(batches: int, answers: int) -> NoReturn:
    """It lets go of the parent's files, and never returns into the parent's code."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        nowhere = os.open(os.devnull, os.O_RDWR)
        for descriptor in {*map(int, os.listdir("/proc/self/fd"))} - {batches, answers, nowhere}:
            os.dup2(nowhere, descriptor)
        serve(os.fdopen(batches, "rb"), os.fdopen(answers, "wb"))
    finally:
        os._exit(1)
