"""The non-modal tool windows. Each module or package here that defines `TOOLS` adds to the menus.

It is imported when the window opens, so it should import what is heavy only inside `create`.
"""

import importlib
import pkgutil
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from ..document import Document


class Tool(NamedTuple):
    """`create` gets the document and the name of the block or stream that it was opened on, or None.

    A tool with a `subject` ("stream", or a block type) is also in the context menu of such an item.
    """

    menu: str  # Properties, Fuels or Studies
    label: str  # in title case and with no ellipsis, as it only opens a window
    create: Callable[[Document, str | None], QWidget]
    order: int = 50
    shortcut: str = ""
    subject: str = ""


def tools() -> list[Tool]:
    modules = [importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)]
    return sorted((tool for module in modules for tool in getattr(module, "TOOLS", ())), key=lambda tool: tool.order)
