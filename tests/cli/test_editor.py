"""With no usable display, the command says so instead of letting Qt abort."""

import os
import subprocess
import sys

import pytest

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def run_editor(prelude="", **variables):
    kept = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    code = f"import sys\n{prelude}\nfrom zirconia.cli import main\nsys.exit(main([]))"
    done = subprocess.run(
        [sys.executable, "-c", code], env=kept | variables, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 2
    assert "zirconia solve" in done.stderr and "Traceback" not in done.stderr
    return done.stderr


@linux_only
def test_no_display():
    assert "no display" in run_editor()


@linux_only
def test_a_display_that_is_not_there():
    assert "no usable display" in run_editor(DISPLAY="dead", QT_QPA_PLATFORM="xcb")


def test_a_platform_that_qt_does_not_have():
    assert "no usable display" in run_editor(QT_QPA_PLATFORM="missing")


def test_a_qt_that_cannot_be_loaded():
    assert "Qt cannot be loaded" in run_editor("sys.modules['PySide6.QtWidgets'] = None", QT_QPA_PLATFORM="offscreen")
