"""The light and dark themes. Whatever paints by hand asks `colours()` each time, and repaints on `changes()`."""

import html
from functools import cache
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

THEMES = ("system", "light", "dark")


class Colours(NamedTuple):
    """Each is `#rrggbb`. `base` is the paper of the canvas, the fields and the plots."""

    window: str
    base: str
    stripe: str
    border: str
    text: str
    muted: str
    accent: str
    selection: str
    good: str
    warning: str
    error: str
    series: tuple[str, ...]


LIGHT = Colours(
    window="#f2f4f7",
    base="#ffffff",
    stripe="#f7f8fa",
    border="#d0d6de",
    text="#1d2530",
    muted="#647080",
    accent="#1668c4",
    selection="#d5e6fa",
    good="#1b7f45",
    warning="#9c6200",
    error="#c42b2b",
    series=("#0072b2", "#d55e00", "#009e73", "#b0569a", "#c98a00", "#3ba3dc", "#6b4fbb", "#555f6b"),
)
DARK = Colours(
    window="#262b33",
    base="#1b1f25",
    stripe="#21262d",
    border="#414a57",
    text="#e3e8ef",
    muted="#98a3b3",
    accent="#62aaf7",
    selection="#284868",
    good="#55c585",
    warning="#eab54d",
    error="#f77f7a",
    series=("#56b4e9", "#f5914e", "#3fcf9f", "#e595c5", "#ecd24a", "#8fd3ff", "#ae98f5", "#b5bdc9"),
)

_in_use = LIGHT


class _Changes(QObject):
    changed = Signal()


@cache
def changes() -> _Changes:
    """Connect a method of a QObject to its `changed`, so that the connection ends with the object."""
    return _Changes()


def colours() -> Colours:
    return _in_use


def plain(text: str) -> str:
    """A tooltip that shows `text` letter for letter: Qt would read a name such as `<b>` as markup."""
    spacing = "pre" if all(len(line) <= 70 for line in text.splitlines()) else "pre-wrap"  # Qt wraps very narrowly
    return f"<qt><p style='white-space:{spacing}'>{html.escape(text)}</p></qt>" if text else ""


def apply_theme(name: str) -> None:
    global _in_use
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    wanted = DARK if name == "dark" or (name == "system" and system_is_dark) else LIGHT
    if wanted is _in_use and application.styleSheet():
        return
    _in_use = wanted
    if not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(_palette(wanted))
    application.setStyleSheet((_STYLE + _OUTLINES * (wanted is DARK)).format(**wanted._asdict()))
    changes().changed.emit()


def _palette(c: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(c.window), QColor(c.window))
    lettering = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for colour, roles in (
        (c.text, lettering),
        (c.base, (role.Base, role.ToolTipBase)),
        (c.stripe, (role.AlternateBase,)),
        (c.border, (role.Mid,)),
        (c.muted, (role.PlaceholderText,)),
        (c.selection, (role.Highlight,)),
        (c.accent, (role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in lettering:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(c.muted))
    return palette


# A widget opts in with setProperty("role", ...), as `widgets.labels.label` does.
_STYLE = """
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="good"] {{ color: {good}; }}
QLabel[role="warning"] {{ color: {warning}; }}
QLabel[role="error"] {{ color: {error}; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="title"] {{ font-weight: 600; font-size: 12pt; }}
QLineEdit[role="error"] {{ border: 1px solid {error}; border-radius: 2px; padding: 2px 1px; }}
QPushButton[role="primary"] {{
    background: {accent}; color: {base}; border: none; border-radius: 4px; padding: 5px 14px; font-weight: 600;
}}
QPushButton[role="primary"]:disabled {{ background: {border}; color: {muted}; }}
QPushButton[role="card"] {{ background: {base}; border: 1px solid {border}; border-radius: 6px; text-align: left; }}
QPushButton[role="card"]:hover, QPushButton[role="card"]:focus {{ border-color: {accent}; }}
QToolButton[role="fold"] {{ border: none; font-weight: 600; padding: 4px 0; }}
QLabel[role="notice"] {{ background: {selection}; border-radius: 3px; padding: 0 8px; font-weight: 600; }}
QLabel[role="toast"] {{ background: {base}; border: 1px solid {warning}; border-radius: 5px; }}
QToolBar > QToolButton:checked {{ background: {selection}; border: 1px solid {accent}; border-radius: 3px; }}
QToolBar {{ border: none; border-bottom: 1px solid {border}; padding: 2px 4px; spacing: 2px; }}
QMainWindow::separator {{ background: {window}; width: 4px; height: 4px; }}
QStatusBar::item {{ border: none; }}
QTableView {{ gridline-color: {window}; border: 1px solid {border}; }}
QHeaderView::section {{
    background: {window}; color: {muted}; padding: 3px 6px;
    border: none; border-right: 1px solid {border}; border-bottom: 1px solid {border};
}}
QHeaderView::section:vertical {{ color: {text}; padding: 0 6px; }}
QTableCornerButton::section {{ background: {window}; border: none; border-bottom: 1px solid {border}; }}
QToolButton[role="unit"] {{ border: none; border-radius: 3px; padding: 3px 12px 3px 0; }}
QToolButton[role="unit"]:hover {{ background: {selection}; }}
QToolButton[role="unit"]::menu-indicator {{ subcontrol-position: right center; right: 2px; }}
QToolTip {{ background: {base}; color: {text}; border: 1px solid {border}; padding: 3px; }}
"""
# Fusion draws its outlines darker than the window, which hides them when that is dark.
_OUTLINES = """
QLineEdit {{ border: 1px solid {border}; border-radius: 2px; padding: 2px 1px; background: {base}; }}
QLineEdit:focus {{ border-color: {accent}; }}
QLineEdit[role="error"] {{ border-color: {error}; }}
QAbstractSpinBox QLineEdit, QAbstractItemView QLineEdit {{ border: none; padding: 0; }}
QCheckBox::indicator:unchecked {{ border: 1px solid {muted}; background: {base}; width: 12px; height: 12px; }}
QMenu {{ border: 1px solid {border}; background: {window}; }}
QMenu::item:selected {{ background: {selection}; }}
"""
