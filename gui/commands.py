"""The main window's actions, menus and toolbar."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSize, Qt, QTimer
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox, QSizePolicy, QToolBar, QToolButton

from ..bank.quantities import UNIT_SETS
from ..engine.gallery import examples
from . import theme
from .exception_report import versions
from .icons import icon
from .tools import tools
from .widgets.inputs import ComboBox, commit_typing

if TYPE_CHECKING:
    from .window import MainWindow

_Key = QKeySequence.StandardKey
_UNIT_LABELS = {"SI": "SI (K, Pa, mol/s, W)", "engineering": "Engineering (°C, bar, kmol/h, kW)"}
_UNIT_LABELS |= {"US": "US (°F, psi, lbmol/h, Btu/h)"}
_ICONS = ("new", "open", "save", "undo", "redo", "fit", "solve", "stop")
_GUIDE = """<h3>Getting started</h3>
<ol><li>Drag blocks from the palette, or click the canvas and type a block's name.</li>
<li>Drag from an outlet port to an inlet port. Recycles need nothing special.</li>
<li>Drag from an inlet to empty canvas to give it a feed. An outlet that is left free is a product.</li>
<li>Click a block to set its parameters. A field takes any unit: type <i>1100&nbsp;K</i> or <i>50&nbsp;kg/h</i>.</li>
<li>The plant solves as you go. Click a message to reach the field that it is about.</li>
<li>Double-click a block for its plots, and right-click anything for more.</li></ol>"""


def _literal(text: str) -> str:
    return text.replace("&", "&&")


class Commands(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self.actions: dict[str, QAction] = {}
        self.menus = {
            title.replace("&", ""): window.menuBar().addMenu(title)
            for title in ("&File", "&Edit", "&Arrange", "&View", "P&lant", "&Properties", "F&uels", "&Studies", "&Help")
        }
        self._tools_loaded = False
        self._fill_file_menu()
        self._fill_edit_menus()
        self._fill_view_menu()
        self._fill_plant_menu()
        for name in ("Properties", "Fuels", "Studies"):
            self.menus[name].aboutToShow.connect(self.load_tools)
        self._add("Help", "guide", "&Getting Started", self._show_guide, _Key.HelpContents)
        self._add("Help", "about", "&About Zirconia", self._show_about).setMenuRole(QAction.MenuRole.AboutRole)
        self._fill_toolbar()
        self._stop_timer = QTimer(self, singleShot=True, interval=300)  # so Stop does not blink at each quick solve
        self._stop_timer.timeout.connect(self._follow_solving)
        window.solving.state_changed.connect(self._solving_changed)
        window.document.units_changed.connect(self._follow_units)
        theme.changes().changed.connect(self._set_icons)
        self._set_icons()
        self._follow_solving()
        self._follow_units()

    def load_tools(self) -> None:
        """Left until the window is up, since it imports every tool."""
        if self._tools_loaded:
            return
        self._tools_loaded = True
        for tool in tools():
            opener = partial(self._window.side_windows.open_tool, tool)
            self._add(tool.menu, f"tool {tool.label}", tool.label, opener, tool.shortcut)

    def enable_plant_commands(self, enabled: bool) -> None:
        """They have nothing to act on while the start page shows."""
        for name in ("Edit", "Arrange", "Plant"):
            self.menus[name].menuAction().setEnabled(enabled)
        for name in ("save", "save as", "diagram", "report", "solve", "cold"):
            self.actions[name].setEnabled(enabled)

    def _add(
        self, menu: str | QMenu, name: str, text: str, run: Callable[[], object], *keys: QKeySequence.StandardKey | str
    ) -> QAction:
        action = self.actions[name] = QAction(text, self._window)
        sequences = [QKeySequence.keyBindings(key) if isinstance(key, _Key) else [QKeySequence(key)] for key in keys]
        unique = {sequence.toString(): sequence for some in sequences for sequence in some if not sequence.isEmpty()}
        action.setShortcuts(list(unique.values()))
        action.triggered.connect(lambda: run())
        (self.menus[menu] if isinstance(menu, str) else menu).addAction(action)
        return action

    def _add_choice(self, title: str, labels: Mapping[str, str], choose: Callable[[str], None]) -> None:
        menu, group = self.menus["View"].addMenu(title), QActionGroup(self)
        for name, text in labels.items():
            group.addAction(self._add(menu, name, text, partial(choose, name))).setCheckable(True)

    def _fill_file_menu(self) -> None:
        window, menu = self._window, self.menus["File"]
        self._add(menu, "new", "&New", window.files.new, _Key.New)
        self._add(menu, "open", "&Open…", window.files.open, _Key.Open)
        self.recent = menu.addMenu("Open &Recent")
        self.recent.aboutToShow.connect(self._list_recent)
        gallery = menu.addMenu("E&xamples")
        for name, title in examples().items():
            self._add(gallery, f"example {name}", _literal(title), partial(window.files.open_example, name))
        menu.addSeparator()
        self._add(menu, "save", "&Save", window.files.save, _Key.Save)
        self._add(menu, "save as", "Save &As…", window.files.save_as, "Ctrl+Shift+S")
        self._add(menu, "recover", "Recover &Unsaved Work…", window.recover)
        menu.addSeparator()
        self._add(menu, "diagram", "Export &Diagram…", window.exports.diagram, "Ctrl+E")
        self._add(menu, "report", "Export Re&port…", window.exports.report, "Ctrl+Shift+E")
        menu.addSeparator()
        self._add(menu, "close", "&Close Project", window.close_project, _Key.Close)
        self._add(menu, "quit", "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._window.settings.recent_files():
            self.recent.addAction(_literal(str(path)), partial(self._window.files.open, path))
        if self.recent.isEmpty():
            self.recent.addAction("None Yet").setEnabled(False)

    def _fill_edit_menus(self) -> None:
        stack, canvas = self._window.document.undo_stack, self._window.workspace.canvas
        self._add("Edit", "undo", "&Undo", self._undo, _Key.Undo)
        self._add("Edit", "redo", "&Redo", stack.redo, _Key.Redo, "Ctrl+Y", "Ctrl+Shift+Z")
        self._window.document.history_changed.connect(self._follow_undo)
        self._follow_undo()
        self.menus["Edit"].addSeparator()
        self.menus["Edit"].addActions(canvas.edit_actions)
        self.menus["Arrange"].addActions(canvas.arrange_actions)

    def _undo(self) -> None:
        """What is half typed is the latest edit, so it is what goes, and Redo brings it back."""
        commit_typing()
        self._window.document.undo_stack.undo()

    def _follow_undo(self) -> None:
        stack = self._window.document.undo_stack
        for name, text, possible in (
            ("undo", stack.undoText(), stack.canUndo()),
            ("redo", stack.redoText(), stack.canRedo()),
        ):
            words = f"{name.title()} {text[:1].lower()}{text[1:]}".strip()
            self.actions[name].setText("&" + _literal(words))
            self.actions[name].setToolTip(theme.plain(words))
            self.actions[name].setEnabled(possible)

    def _fill_view_menu(self) -> None:
        window, menu = self._window, self.menus["View"]
        menu.addActions(window.workspace.canvas.view_actions)
        menu.addSeparator()
        self._add_choice("&Units", _UNIT_LABELS, window.set_unit_set)
        self._add_choice("&Theme", {name: name.title() for name in theme.THEMES}, window.set_theme)
        menu.addSeparator()
        menu.addActions([dock.toggleViewAction() for dock in window.workspace.docks.values()])
        self._add(menu, "reset", "Reset the Panels", window.reset_layout)

    def _fill_plant_menu(self) -> None:
        window = self._window
        self._add("Plant", "solve", "&Solve", self._solve, "F5", "Ctrl+Return")
        self._add("Plant", "cold", "Solve from &Cold", partial(self._solve, cold=True), "Ctrl+F5")
        self._add("Plant", "stop", "S&top", window.solving.cancel, "Shift+F5")
        live = self._add("Plant", "live", "Solve &After Each Edit", lambda: window.set_live(live.isChecked()))
        live.setCheckable(True)
        live.setIconText("Live")
        live.setToolTip("Solve after each edit")
        self.menus["Plant"].addSeparator()
        self._add("Plant", "settings", "Title and Property &Model", window.workspace.show_plant)

    def _solve(self, cold: bool = False) -> None:
        commit_typing()
        self._window.solving.solve(cold)

    def _fill_toolbar(self) -> None:
        window, bar = self._window, QToolBar("Toolbar")
        self.toolbar = bar
        bar.setObjectName("Toolbar")
        bar.setMovable(False)
        bar.setIconSize(QSize(20, 20))
        fit = self.actions["fit"] = QAction("Zoom to fit", window)
        fit.triggered.connect(lambda: window.workspace.canvas.zoom_to_fit())
        for names in (("new", "open", "save"), ("undo", "redo", "fit"), ("solve", "stop", "live")):
            bar.addActions([self.actions[name] for name in names])
            bar.addSeparator()
        self.actions["solve"].setToolTip("Solve the plant (F5)")
        button = bar.widgetForAction(self.actions["solve"])
        assert isinstance(button, QToolButton)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        window.headline.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(window.headline)
        self.units = ComboBox()
        self.units.addItems([f"{_UNIT_LABELS[name].split()[0]} units" for name in UNIT_SETS])
        self.units.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.units.activated.connect(lambda index: window.set_unit_set(UNIT_SETS[index]))
        bar.addWidget(self.units)
        window.workspace.addToolBar(bar)

    def _set_icons(self) -> None:
        for name in _ICONS:
            self.actions[name].setIcon(icon(name))
        self._window.setWindowIcon(icon("zirconia"))

    def _solving_changed(self) -> None:
        if not self._window.solving.busy:
            self._follow_solving()
        elif not self._stop_timer.isActive():
            self._stop_timer.start()

    def _follow_solving(self) -> None:
        self.actions["stop"].setEnabled(self._window.solving.busy)

    def _follow_units(self) -> None:
        unit_set = self._window.document.unit_set
        self.actions[unit_set].setChecked(True)
        self.units.setCurrentIndex(UNIT_SETS.index(unit_set))

    def _show_guide(self) -> None:
        self._tell("Getting started", _GUIDE)

    def _show_about(self) -> None:
        summary = "A flowsheet simulator for fuel-cell and hydrogen systems. Free software under the MIT licence."
        self._tell("About Zirconia", f"<h3>Zirconia</h3><p>{summary}</p><p>{versions()}</p>")

    def _tell(self, title: str, text: str) -> None:
        box = QMessageBox(QMessageBox.Icon.NoIcon, title, text, parent=self._window)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setModal(False)
        box.show()
