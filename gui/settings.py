"""What the editor remembers from one run to the next. A damaged or read-only file costs only these."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from ..bank.files import user_folder

_MOST_RECENT = 10


class Settings:
    def __init__(self) -> None:
        self._store = QSettings(str(user_folder() / "editor.ini"), QSettings.Format.IniFormat)

    def text(self, key: str) -> str:
        value = self._store.value(key)
        return value if isinstance(value, str) else ""

    def choice(self, key: str, choices: Sequence[str], default: str) -> str:
        return self.text(key) if self.text(key) in choices else default

    def layout(self, key: str) -> QByteArray:
        value = self._store.value(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    def store(self, key: str, value: str | QByteArray | list[str]) -> None:
        self._store.setValue(key, value)
        self._store.sync()

    def recent_files(self) -> list[Path]:
        self._store.sync()  # another editor may have added one
        value = self._store.value("recent_files")
        return [Path(name) for name in (value if isinstance(value, list) else [value]) if name and type(name) is str]

    def add_recent(self, path: Path) -> None:
        others = [old for old in self.recent_files() if old != path]
        self.store("recent_files", [str(each) for each in [path, *others][:_MOST_RECENT]])

    def forget_recent(self, path: Path) -> None:
        self.store("recent_files", [str(old) for old in self.recent_files() if old != path])
