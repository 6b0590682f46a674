"""The toolbar's and the messages' icons: line drawings in the theme's colours, sharp at any scale."""

from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from .theme import colours

# On a square of 24. The second is the colour's name in the theme.
_DRAWINGS = {
    "new": ("M6 3h8l5 5v13H6zM14 3v5h5", "text"),
    "open": ("M3 19V5h6l2 3h8v3M3 19l3-8h16l-3 8z", "text"),
    "save": ("M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-7h8v7", "text"),
    "undo": ("M8 5l-4 4 4 4M4 9h10a5 5 0 0 1 0 10h-4", "text"),
    "redo": ("M16 5l4 4-4 4M20 9H10a5 5 0 0 0 0 10h4", "text"),
    "fit": ("M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5M9 10h6v4H9z", "text"),
    "solve": ("M7 4l13 8-13 8z", "good"),
    "stop": ("M6 6h12v12H6z", "error"),
    "close": ("M5 5l14 14M19 5L5 19", "muted"),
    "solved": ("M12 3a9 9 0 1 0 .01 0zM8 12l3 3 5-6", "good"),
    "warning": ("M12 3l10 18H2zM12 10v5M12 18v.1", "warning"),
    "error": ("M12 3a9 9 0 1 0 .01 0zM9 9l6 6M15 9l-6 6", "error"),
    "waiting": ("M12 3a9 9 0 1 0 .01 0zM12 7v5l3 2", "muted"),
    "zirconia": ("M4 2h16l2 2v16l-2 2H4l-2-2V4zM7 7h10L7 17h10M9 12h6", "accent"),
}


def icon(name: str) -> QIcon:
    path, colour = _DRAWINGS[name]
    return _drawn(path, getattr(colours(), colour))


@cache
def _drawn(path: str, colour: str) -> QIcon:
    style = f'fill="none" stroke="{colour}" stroke-width="1.8" stroke-linecap="round" stroke-linejoin="round"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="{path}" {style}/></svg>'
    renderer, drawn = QSvgRenderer(svg.encode()), QIcon()
    for size in (16, 20, 32, 40, 64, 128):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        drawn.addPixmap(pixmap)
    return drawn
