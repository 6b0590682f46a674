"""Puts the bank browser in the menus."""

from PySide6.QtWidgets import QWidget

from ..document import Document
from . import Tool


def _create(document: Document, subject: str | None) -> QWidget:
    from .bank_window import BankWindow

    return BankWindow(document)


TOOLS = [Tool("Properties", "Compound &Bank", _create, order=30, shortcut="Ctrl+B")]
