"""Opens the window, if there is a display for it."""

from ..bank.errors import ZirconiaError


def open_editor(path: str | None) -> int:
    raise ZirconiaError("there is no display to open the editor on. Try `zirconia solve FILE`.")
