"""The main window: the start page or the workspace, and the parts that serve them."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from ..bank.quantities import UNIT_SETS, parse_quantity
from ..bank.warmup import FIRST_RUN_NOTICE, kernels_are_cached, warm_up
from ..engine.flowsheet import Flowsheet
from .commands import Commands
from .document import Document
from .exports import Exports
from .panels.headline import Headline
from .project_files import ProjectFiles
from .settings import Settings
from .side_windows import SideWindows
from .solving import Solving
from .start_page import StartPage
from .theme import THEMES, apply_theme, plain
from .tools import tools
from .widgets.inputs import commit_typing
from .widgets.labels import label, sentence
from .widgets.tasks import TaskRunner
from .workspace import Workspace

_SIZE = QSize(1366, 768)


def _dropped_file(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.settings = Settings()
        self._apply_theme()
        self.document = Document(parent=self)
        self.document.unit_set = self.settings.choice("units", UNIT_SETS, "engineering")
        self.solving = Solving(self.document, self)
        self.solving.live = self.settings.text("live") != "no"
        self.files = ProjectFiles(self.document, self.settings, self)
        self.side_windows = SideWindows(self.document, self)
        self.start_page, self.workspace = StartPage(), Workspace(self.document, self.solving)
        self.headline = Headline(self.document, self.solving)
        self.exports = Exports(self.document, self.workspace.canvas, self.files, self)
        self.commands = Commands(self)
        self.commands.actions["live"].setChecked(self.solving.live)
        self.commands.actions[self.settings.choice("theme", THEMES, "system")].setChecked(True)
        self.side_windows.shared = [self.commands.actions[name] for name in ("undo", "redo", "save")]
        self.side_windows.for_blocks = [self.commands.actions["solve"]]
        self.warming = TaskRunner(self)
        self._lay_out()
        self._connect()
        self._restore_layout()
        self._show_start_page()

    def present(self) -> None:
        """Show the window as it was left, or the first time filling a screen that has no room to spare."""
        if self.settings.layout("window").isEmpty() and self.size().expandedTo(_SIZE) != self.size():
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self.show()

    def begin(self, path: Path | None = None) -> None:
        """All that can wait until the window is on screen."""
        self.notice.setVisible(not kernels_are_cached())
        self.repaint()
        parse_quantity("1 bar", "pressure")  # loads the units now, so that two threads cannot race to
        QTimer.singleShot(0, self, self.commands.load_tools)  # apart, so that a fault there cannot stop a recovery
        if path:
            self.files.open(path)
        self.warming.start(lambda task: warm_up())
        if not self.is_editing():
            self.start_page.draw_examples()
        self.files.offer_recovery()

    def is_editing(self) -> bool:
        return self._pages.currentWidget() is self.workspace

    def tell(self, message: str) -> None:
        self.statusBar().showMessage(sentence(message), 8000)

    def set_unit_set(self, unit_set: str) -> None:
        commit_typing()
        self.settings.store("units", unit_set)
        self.document.set_unit_set(unit_set)

    def set_theme(self, name: str) -> None:
        self.settings.store("theme", name)
        apply_theme(name)

    def set_live(self, live: bool) -> None:
        self.settings.store("live", "yes" if live else "no")
        self.solving.set_live(live)

    def reset_layout(self) -> None:
        self.workspace.restoreState(self._first_layout)

    def recover(self) -> None:
        if not self.files.offer_recovery():
            self.tell("There is no unsaved work to recover.")

    def close_project(self) -> None:
        if self.files.may_leave():
            self.document.open(Flowsheet())
            self._show_start_page()
            self.start_page.draw_examples()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            # Opening may ask a question, and the file manager waits until this returns.
            QTimer.singleShot(0, self, partial(self.files.open, path))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.document.follow_user_bank()
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close():
            event.ignore()
            return
        self.solving.cancel()
        self.exports.finish()
        self.files.autosave.close()
        self.settings.store("window", self.saveGeometry())
        if self._panels_restored:
            self.settings.store("panels", self.workspace.saveState())

    def _may_close(self) -> bool:
        if not self.files.may_leave():
            return False
        settled = self.document.plant
        # A tool may put what it was editing into the project as it closes.
        return self.side_windows.close_all() and (self.document.plant is settled or self.files.may_leave())

    def _lay_out(self) -> None:
        # These stand in the status bar, so that the canvas does not jump under the pointer when they go.
        self.notice = label(f"{FIRST_RUN_NOTICE} You can draw and edit meanwhile.", "notice")
        self.autosave_warning = label("⚠ Autosave is not working, so save often.", "error")
        for message in (self.notice, self.autosave_warning):
            self.statusBar().addPermanentWidget(message)
            message.hide()
        self.statusBar().setFixedHeight(self.fontMetrics().height() + 10)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(self._pages)
        self.statusBar().setContentsMargins(4, 0, 8, 0)
        self.statusBar().setSizeGripEnabled(False)
        self.setAcceptDrops(True)

    def _connect(self) -> None:
        document, canvas, page = self.document, self.workspace.canvas, self.start_page
        document.changed.connect(self._show_workspace)
        document.history_changed.connect(self._show_title)
        page.new_button.clicked.connect(self.commands.actions["new"].trigger)
        page.open_button.clicked.connect(self.commands.actions["open"].trigger)
        page.example_chosen.connect(self.files.open_example)
        page.file_chosen.connect(self._open_recent)
        canvas.tool_requested.connect(self.side_windows.open_tool)
        canvas.options_changed.connect(self._store_options)
        self.workspace.details_wanted.connect(self.side_windows.open_block)
        self.workspace.specs_wanted.connect(self._open_specs)
        self.headline.status.clicked.connect(self.workspace.show_messages)
        self.files.told.connect(canvas.toast.say)
        self.files.saved.connect(self._saved)
        self.files.autosave.problem_changed.connect(self._show_autosave_problem)
        self.exports.told.connect(self.tell)
        self.warming.busy_changed.connect(self._warming_changed)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)

    def _restore_layout(self) -> None:
        self._first_layout, self._panels_restored = self.workspace.saveState(), False
        if not self.restoreGeometry(self.settings.layout("window")):
            room = self.screen().availableSize()
            self.resize(_SIZE.expandedTo(room * 0.8).boundedTo(room * 0.9))
        self.workspace.restoreState(self.settings.layout("panels"))
        if self.settings.text("diagram"):
            self.workspace.canvas.restore_options(self.settings.text("diagram"))

    def _apply_theme(self) -> None:
        apply_theme(self.settings.choice("theme", THEMES, "system"))

    def _store_options(self) -> None:
        self.settings.store("diagram", self.workspace.canvas.stored_options() or "none")

    def _open_specs(self) -> None:
        self.side_windows.open_tool(next(tool for tool in tools() if "design specs" in tool.label.lower()))

    def _open_recent(self, path: Path) -> None:
        self.files.open(path)
        self.start_page.show_recent(self.settings.recent_files())

    def _show_start_page(self) -> None:
        self.start_page.show_recent(self.settings.recent_files())
        self._pages.setCurrentWidget(self.start_page)
        self.commands.enable_plant_commands(False)
        self._show_title()

    def _show_workspace(self) -> None:
        if not self.is_editing():
            self._pages.setCurrentWidget(self.workspace)
            if not self._panels_restored:  # only now is there room for them at their old sizes
                self._panels_restored = True
                self.workspace.resize(self._pages.size())
                self.workspace.restoreState(self.settings.layout("panels"))
            self.commands.enable_plant_commands(True)
            self.workspace.canvas.setFocus()
        self._show_title()

    def _show_title(self) -> None:
        name = self.files.name().replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] — Zirconia" if self.is_editing() else "Zirconia[*]")
        self.setWindowModified(not self.document.undo_stack.isClean())

    def _saved(self) -> None:
        self._show_title()
        self.tell(f"Saved {self.document.path}")

    def _show_autosave_problem(self, message: str) -> None:
        self.autosave_warning.setToolTip(plain(message))
        self.autosave_warning.setVisible(bool(message))

    def _warming_changed(self, busy: bool) -> None:
        if not busy:
            self.notice.hide()
