"""Small widgets that float over the canvas: a field for a name or note, the block finder, a message and the legend."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QListWidget, QListWidgetItem, QPlainTextEdit, QVBoxLayout, QWidget

from ..theme import colours
from ..widgets.labels import MessageLabel
from .figures import Legend
from .palette import ICON_SIZE, matching_types, type_item

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_ROWS = 8  # of the finder's list, at most


class Overlay(QFrame):
    """Holds the keyboard until Enter, Escape or a click elsewhere."""

    closed = Signal()

    def __init__(self, parent: QWidget, field: QWidget) -> None:
        super().__init__(parent)
        self._open = True
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addWidget(field)
        self.setFocusProxy(field)
        field.installEventFilter(self)

    def open_at(self, corner: QPoint, within: QRect) -> None:
        x = max(min(corner.x(), within.right() - self.width()), 0)
        self.move(x, max(min(corner.y(), within.bottom() - self.tallest()), 0))
        self.show()
        self.setFocus()

    def tallest(self) -> int:
        return self.height()

    def dismiss(self) -> None:
        if self._open:
            self._open = False
            self.closed.emit()
            self.hide()
            self.deleteLater()

    def leave(self) -> None:
        """The user has turned to something else."""
        self.dismiss()

    def key_pressed(self, event: QKeyEvent) -> bool:
        """Whether the key was used up."""
        return False

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            if event.key() == Qt.Key.Key_Escape:
                event.accept()
                return True
        elif isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() != Qt.Key.Key_Escape:
                return self.key_pressed(event)
            self.dismiss()
            return True
        elif isinstance(event, QFocusEvent) and event.lostFocus() and event.reason() != Qt.FocusReason.PopupFocusReason:
            self.leave()
        return False


class TextOverlay(Overlay):
    """`commit` says whether it took the text. If it did not, the field stays open for another try."""

    def __init__(self, parent: QWidget, text: str, commit: Callable[[str], bool], several_lines: bool = False) -> None:
        self.field = QPlainTextEdit() if several_lines else QLineEdit()
        super().__init__(parent, self.field)
        self._commit = commit
        if isinstance(self.field, QPlainTextEdit):
            self.field.setPlainText(text)
            self.field.setPlaceholderText("Enter ends the note; Shift+Enter starts a new line.")
            self.resize(340, 100)
        else:
            self.field.setText(text)
            self.resize(max(170, self.fontMetrics().horizontalAdvance(text) + 30), self.field.sizeHint().height())
        self.field.selectAll()

    def _committed(self) -> bool:
        field = self.field
        return self._open and self._commit(field.toPlainText() if isinstance(field, QPlainTextEdit) else field.text())

    def leave(self) -> None:
        self._committed()
        self.dismiss()

    def key_pressed(self, event: QKeyEvent) -> bool:
        new_line = event.modifiers() & Qt.KeyboardModifier.ShiftModifier and isinstance(self.field, QPlainTextEdit)
        if event.key() not in _ENTER or new_line:
            return False
        if self._committed():
            self.dismiss()
        else:
            self.field.setStyleSheet(f"border: 1px solid {colours().error};")
        return True


class Finder(Overlay):
    """Lists the block types that fit what is typed, and after them the plant's own blocks."""

    type_chosen = Signal(str)
    block_chosen = Signal(str)

    def __init__(self, parent: QWidget, text: str, blocks: Iterable[str]) -> None:
        self.field, self.matches = QLineEdit(text), QListWidget()
        super().__init__(parent, self.field)
        self._blocks = sorted(blocks)
        self.field.setPlaceholderText("Type to find a block")
        self.matches.setIconSize(ICON_SIZE)
        self.matches.setFocusProxy(self.field)
        self.matches.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._column.addWidget(self.matches)
        self.field.textChanged.connect(self._search)
        self.matches.itemClicked.connect(self._take)
        self._search(text)

    def tallest(self) -> int:
        return self.field.sizeHint().height() + _ROWS * (ICON_SIZE.height() + 3)

    def _search(self, text: str) -> None:
        self.matches.clear()
        for block in matching_types(text):
            self.matches.addItem(type_item(block))
        for name in [name for name in self._blocks if text.strip() and text.strip().lower() in name.lower()][:20]:
            item = QListWidgetItem(f"Go to {name}", self.matches)
            item.setData(Qt.ItemDataRole.UserRole + 1, name)
        if self.matches.count():
            self.matches.setCurrentRow(0)
        else:
            QListWidgetItem("No such block", self.matches).setFlags(Qt.ItemFlag.NoItemFlags)
        rows = sum(map(self.matches.sizeHintForRow, range(min(self.matches.count(), _ROWS))))
        self.setFixedSize(250, self.field.sizeHint().height() + rows + 2 * self.matches.frameWidth())

    def _take(self, item: QListWidgetItem | None) -> None:
        if item and item.flags():
            type, name = item.data(Qt.ItemDataRole.UserRole), item.data(Qt.ItemDataRole.UserRole + 1)
            self.dismiss()
            (self.type_chosen if type else self.block_chosen).emit(type or name)

    def key_pressed(self, event: QKeyEvent) -> bool:
        if event.key() in _ENTER:
            self._take(self.matches.currentItem())
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.matches.keyPressEvent(event)
        else:
            return False
        return True


class Toast(MessageLabel):
    """A message at the top of the canvas, where the user is looking. It goes by itself."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._canvas = parent
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setMargin(8)
        self._timer = QTimer(self, singleShot=True, interval=7000)
        self._timer.timeout.connect(self.hide)

    def say(self, message: str) -> None:
        self.tell(message, "toast")
        width = min(self.fontMetrics().horizontalAdvance(self.text()) + 30, self._canvas.width() - 40)
        self.setGeometry((self._canvas.width() - width) // 2, 10, width, self.heightForWidth(width))
        self._timer.start()


class LegendOverlay(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.legend: Legend | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def set_legend(self, legend: Legend | None) -> None:
        self.legend = legend
        if legend:
            self.resize(int(legend.box.right) + 20, int(legend.box.bottom) + 14)
        self.setVisible(bool(legend))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.setPen(QColor(colours().border))
        painter.setBrush(QColor(colours().base))
        painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
        painter.translate(10, 7)
        if self.legend:
            self.legend.paint(painter, colours())
        painter.end()
