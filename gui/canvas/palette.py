"""The list of block types to drag onto the canvas, and the search for one by a few typed letters."""

from collections.abc import Sequence

from PySide6.QtCore import QMimeData, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QColor, QDrag, QIcon, QKeyEvent, QPainter, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from ...units.declaration import BlockType
from ...units.registry import block_types
from ..theme import changes, colours, plain
from .geometry import upright
from .symbols import draw_symbol

BLOCK_MIME = "application/x-zirconia-block-type"
ICON_SIZE = QSize(36, 26)

_CATEGORIES = ("Streams", "Pressure", "Heat", "Reactors", "Fuel cells")
_OTHER_NAMES = {
    "fluid_point": "feed source product sink",
    "compressor": "blower fan",
    "turbine": "expander",
    "heater": "boiler condenser evaporator",
    "plate_exchanger": "heat recuperator hx",
    "separator": "flash drum knock-out",
    "burner": "combustor afterburner",
    "splitter": "tee",
    "autothermal_reformer": "atr",
    "steam_reformer": "smr",
}


def block_mime(type: str) -> QMimeData:
    data = QMimeData()
    data.setData(BLOCK_MIME, type.encode())
    return data


def dragged_type(data: QMimeData) -> str | None:
    type = bytes(data.data(BLOCK_MIME).data()).decode(errors="replace")
    return type if type in block_types() else None


def listed_types() -> list[BlockType]:
    def place(block: BlockType) -> tuple[int, str, str]:
        return (*_CATEGORIES, block.category).index(block.category), block.category, block.label

    return sorted(block_types().values(), key=place)


def matching_types(text: str) -> list[BlockType]:
    """Best first: a word of the label that starts with what is typed, another name, and then any mention."""
    ranked, typed = [], text.lower().split()
    for block in listed_types():
        label, other = block.label.lower(), f"{_OTHER_NAMES.get(block.type, '')} {block.type} {block.category}".lower()
        for rank, names in enumerate(
            (label.split()[0], label, f"{label} {other}", f"{label} {block.description.lower()}")
        ):
            if all(any(word.startswith(part) for word in names.split()) for part in typed):
                ranked.append((rank, block))
                break
    return [block for _, block in sorted(ranked, key=lambda entry: entry[0])]


def symbol_pixmap(type: str, size: QSize, ratio: float) -> QPixmap:
    box = upright(type, frozenset()).box.grown(2)
    pixmap = QPixmap(size * ratio)
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    painter = QPainter(pixmap)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(size.width() / 2, size.height() / 2)
    scale = min(size.width() / (2 * box.right), size.height() / (2 * box.bottom), 1.0 if size != ICON_SIZE else 0.7)
    painter.scale(scale, scale)
    draw_symbol(painter, type, frozenset(), colours())
    painter.end()
    return pixmap


def type_item(block: BlockType) -> QListWidgetItem:
    icon = QIcon()
    for ratio in (1, 2, 3):
        icon.addPixmap(symbol_pixmap(block.type, ICON_SIZE, ratio))
    item = QListWidgetItem(icon, block.label)
    item.setData(Qt.ItemDataRole.UserRole, block.type)
    item.setToolTip(plain(block.description))
    return item


class Palette(QListWidget):
    """`chosen` gives the type that was double-clicked or entered, for those who would rather not drag."""

    chosen = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName("Blocks")
        self.setIconSize(ICON_SIZE)
        self.setFrameShape(self.Shape.NoFrame)
        self.setDragDropMode(self.DragDropMode.DragOnly)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.itemDoubleClicked.connect(self._choose)
        changes().changed.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        self.clear()
        category = None
        for block in listed_types():
            if block.category != category:
                category = block.category
                heading, font = QListWidgetItem(category), self.font()
                font.setBold(True)
                heading.setFont(font)
                heading.setFlags(Qt.ItemFlag.NoItemFlags)
                heading.setForeground(QColor(colours().muted))
                heading.setSizeHint(QSize(1, self.fontMetrics().height() + 8))
                self.addItem(heading)
            self.addItem(type_item(block))

    def item_of(self, type: str) -> QListWidgetItem:
        return next(item for i in range(self.count()) if (item := self.item(i)).data(Qt.ItemDataRole.UserRole) == type)

    def sizeHint(self) -> QSize:
        return QSize(self.sizeHintForColumn(0) + self.verticalScrollBar().sizeHint().width() + 4, 480)

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item and (type := item.data(Qt.ItemDataRole.UserRole)):
            self.chosen.emit(type)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose(self.currentItem())
        else:
            super().keyPressEvent(event)

    def mimeData(self, items: Sequence[QListWidgetItem]) -> QMimeData:
        return block_mime(items[0].data(Qt.ItemDataRole.UserRole))

    def startDrag(self, actions: Qt.DropAction) -> None:
        type, drag = self.currentItem().data(Qt.ItemDataRole.UserRole), QDrag(self)
        drag.setMimeData(self.mimeData([self.currentItem()]))
        drag.setPixmap(symbol_pixmap(type, QSize(110, 90), self.devicePixelRatioF()))
        drag.setHotSpot(QPoint(55, 45))
        drag.exec(Qt.DropAction.CopyAction)
        self.clearSelection()
