"""What has to be measured in a fresh process: starting up, and memory (which is read from Linux's /proc)."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

DEPENDENCIES = "numpy, scipy.optimize, numba, networkx, pint, chemicals, pyqtgraph, PySide6.QtWidgets"

_RESIDENT = "def resident(): return int(open('/proc/self/statm').read().split()[1]) * os.sysconf('SC_PAGE_SIZE') / 1e6"

# The real command, left at the moment when its window has been drawn and its event loop would start.
_WINDOW = """
from PySide6.QtWidgets import QApplication
QApplication.exec = lambda self: os._exit(0)
from zirconia.cli import main
sys.exit(main([]) or 1)
"""

_EDITOR = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from zirconia.cli import main
run = QApplication.exec
def measure():
    window = next(widget for widget in QApplication.topLevelWidgets() if hasattr(widget, "solving"))
    assert window.document.current_result.converged
    print(f"The editor, with the plant open and solved: {resident():.0f} MB.", flush=True)
    os._exit(0)
QApplication.exec = lambda self: QTimer.singleShot(8000, measure) or run()
main([sys.argv[1]])
"""

_SOLVES = """
from zirconia.engine import load
plant, result, sizes = load(sys.argv[1]), None, []
for k in range(1, 10_001):
    plant.set("Air.flow", f"{30 + k * 0.618034 % 1 * 20} kmol/h")
    result = plant.solve(start=result if k % 10 else None)
    assert result.converged
    if k in (1000, 10_000):
        sizes.append(f"{resident():.1f} MB after {k:,} solves")
print(f"One process: {', '.join(sizes)}.")
"""


def _python(code: str, *words: object) -> str:
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-c", f"import os, sys\n{_RESIDENT}\n{code}", *map(str, words)]
        environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "ZIRCONIA_HOME": home}
        return subprocess.run(command, env=environment, check=True, capture_output=True, text=True, timeout=600).stdout


def imports() -> None:
    _python(f"import {DEPENDENCIES}; os._exit(0)")


def window() -> None:
    _python(_WINDOW)


def solve(path: Path) -> None:
    _python("from zirconia.cli import main; sys.exit(main(['solve', sys.argv[1]]))", path)


def report_memory(path: Path) -> None:
    print("\n" + _python(_EDITOR, path) + _python(_SOLVES, path), end="")
