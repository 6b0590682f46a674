"""Opens the window, if there is a display for it."""

import os
import sys
from typing import NoReturn

from ..bank.errors import ZirconiaError
from .output import REFUSED, tell

_INSTEAD = "`zirconia solve FILE` and the other commands need none: see `zirconia --help`."
_LIBRARIES = (
    "On Debian or Ubuntu: sudo apt install libxcb-cursor0 libxkbcommon-x11-0 libxcb-icccm4 libxcb-keysyms1 libegl1."
)


def _give_up(complaints: str) -> NoReturn:
    """Called from inside Qt, which aborts if this returns or raises."""
    if "could not connect to display" in complaints:
        cause = f"The display {os.environ.get('DISPLAY', '')!r} does not answer."
    elif "even though it was found" in complaints and '"xcb"' in complaints:
        cause = f"Qt lacks a system library. {_LIBRARIES}"
    else:
        cause = complaints.partition("\n")[0]
    tell(f"error: there is no usable display to open the editor on. {cause} {_INSTEAD}")
    os._exit(REFUSED)


def open_editor(path: str | None) -> int:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if not named and sys.platform not in ("win32", "darwin"):
        raise ZirconiaError(f"there is no display to open the editor on. {_INSTEAD}")
    try:
        from ..gui.application import run
    except ImportError as error:
        advice = f" {_LIBRARIES}" if ".so" in str(error) else ""
        raise ZirconiaError(f"Qt cannot be loaded, so there is no display ({error}).{advice} {_INSTEAD}") from error
    return run(path, _give_up)
