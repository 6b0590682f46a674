"""Starts Qt, shows the main window, and runs until it is closed."""

import gc
import os
import signal
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NoReturn

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication


def _start_qt(give_up: Callable[[str], NoReturn]) -> QApplication:
    """Qt aborts the process when it cannot reach a display, but it tells its message handler first."""
    said: list[str] = []

    def listen(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
        said.append(message)
        if kind == QtMsgType.QtFatalMsg:
            give_up("\n".join(said))

    qInstallMessageHandler(listen)
    try:
        application = QApplication(["zirconia"])
    finally:
        qInstallMessageHandler(None)
    if not application.screens():
        give_up("")
    application.setApplicationName("Zirconia")
    return application


def run(path: str | None, give_up: Callable[[str], NoReturn]) -> int:
    """`give_up` is given Qt's complaints if there is no usable display, and must end the process."""
    application = _start_qt(give_up)

    from .coolprop_import import import_coolprop_without_freezing
    from .exception_report import ExceptionReport
    from .widgets.tasks import stop_all
    from .window import MainWindow

    import_coolprop_without_freezing()
    window = MainWindow()
    report = ExceptionReport(window, window.files.autosave.write_now)
    sys.excepthook = report.hook
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C ends it at once, and the autosave stays
    sys.setswitchinterval(2e-4)  # each call from Qt into Python waits this long for a solve to let go
    window.present()
    application.processEvents()
    gc.freeze()  # what is loaded by now stays, so collections need not pause to look through it
    window.warming.finished.connect(lambda _: gc.freeze())  # and so do the kernels and all that they load
    QTimer.singleShot(30, window, partial(window.begin, Path(path) if path else None))
    status = application.exec()
    sys.excepthook = sys.__excepthook__
    if not stop_all(2):  # a compilation cannot be interrupted, and would crash an interpreter that shuts down
        os._exit(status)
    return status
