"""The decorator that compiles a kernel: on first call, cached on disk, with the GIL released."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numpy.typing import NDArray

Array = NDArray[np.float64]
Function = TypeVar("Function", bound=Callable[..., Any])

# numba compiles a kernel again for each constant that it is called with. These hide the constant.
any_int = cast(Callable[[int], int], np.int64)
any_bool = cast(Callable[[bool], bool], np.bool_)


def _cache_folder() -> Path:
    # numba notices a change to a kernel's own file but not to the kernels that it calls, and would run
    # stale code after an upgrade. So the folder is named after all of the sources.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("zirconia", appauthor=False)
    return Path(root, f"kernels-{hashlib.sha256(sources).hexdigest()[:16]}")


CACHE_FOLDER = _cache_folder()


def kernel(function: Function, fastmath: set[str] | bool = False) -> Function:
    options = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE_FOLDER)
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder is writable
        compiled = numba.njit(**options)(function)
    finally:
        numba.config.CACHE_DIR = previous
    return cast(Function, compiled)


def summing_kernel(function: Function) -> Function:
    """A kernel whose sums may be taken in any order, so that the processor can work on several terms at once."""
    return kernel(function, fastmath={"reassoc"})
