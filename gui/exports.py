"""File > Export: the diagram and the report, written in the background."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from .canvas.export import export_diagram
from .canvas.view import CanvasView
from .document import Document
from .project_files import ProjectFiles
from .widgets import dialogs
from .widgets.inputs import commit_typing
from .widgets.tasks import Task, TaskRunner

_DIAGRAMS = "SVG drawing (*.svg);;PNG picture (*.png);;PDF (*.pdf)"


class Exports(QObject):
    told = Signal(str)

    def __init__(self, document: Document, canvas: CanvasView, files: ProjectFiles, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._canvas, self._files, self._window = document, canvas, files, window
        self._runners: list[TaskRunner] = []

    def diagram(self) -> None:
        commit_typing()
        if path := dialogs.save_path(self._window, "Export diagram", self._files.suggestion(""), _DIAGRAMS):
            plant, result = self._document.plant, self._document.current_result
            options, unit_set = self._canvas.options, self._document.unit_set
            caveat = "" if result else ", with no numbers because the plant is not solved"
            self._write(path, lambda: export_diagram(plant, path, result, options=options, unit_set=unit_set), caveat)

    def report(self) -> None:
        from .report_export import REPORT_FORMATS, export_report

        commit_typing()
        filters = ";;".join(f"{name} (*{suffix})" for suffix, name in REPORT_FORMATS.items())
        if path := dialogs.save_path(self._window, "Export report", self._files.suggestion(""), filters):
            plant, result, unit_set = self._document.plant, self._document.current_result, self._document.unit_set
            self._write(path, lambda: export_report(plant, result or plant.solve(), path, unit_set=unit_set))

    def finish(self) -> None:
        """Wait for the files that are being written."""
        for runner in self._runners:
            runner.stop()

    def _write(self, path: Path, write: Callable[[], object], caveat: str = "") -> None:
        def work(task: Task) -> str:
            write()
            return f"Exported {path}{caveat}"

        runner = next((runner for runner in self._runners if not runner.busy), None)
        if runner is None:  # a second export must not cancel the first
            runner = TaskRunner(self)
            runner.finished.connect(self._finished)
            runner.failed.connect(self._failed)
            self._runners.append(runner)
        self.told.emit(f"Writing {path.name}…")
        runner.start(work)

    def _finished(self, message: str) -> None:
        self.told.emit(message)

    def _failed(self, message: str) -> None:
        self.told.emit("")
        dialogs.show_error(self._window, "Nothing was exported", message)
