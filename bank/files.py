"""Reads text as people save it, and writes files so that a failure leaves the old one whole."""

import codecs
import contextlib
import json
import locale
import os
import re
import secrets
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import platformdirs

from .errors import ZirconiaError, known_word, shown

MAX_FILE_BYTES = 20_000_000
MAX_NESTING = 32

FilePath = str | os.PathLike[str]
Kind = TypeVar("Kind")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What other code pages look like when read as Windows-1252: Cyrillic, Greek and Asian ones, Turkish, Central European,
# and UTF-8 with a stray byte.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[\ufffdýþðÝÞÐ]|[a-z][³¹£¯¿¼¾][a-z]|[ÂÃÄÅ][\xa0-\xbf]")


def user_folder() -> Path:
    """Where the user's own bank, settings and autosaves are kept. It may not exist yet."""
    return Path(os.environ.get("ZIRCONIA_HOME") or platformdirs.user_data_dir("zirconia", appauthor=False))


def _in_code_page(data: bytes, keeps_names: bool) -> str:
    """A file does not say which code page it is in. It is taken to be this computer's, or else Western."""
    if (own := locale.getencoding()).startswith("cp") and own != "cp1252":
        with contextlib.suppress(UnicodeDecodeError, LookupError):
            return data.decode(own)
    text = data.decode("cp1252", "replace")
    if keeps_names and "\0" not in text and (doubt := _NOT_WESTERN.search(text)):
        line, near = text.count("\n", 0, doubt.start()) + 1, text[max(doubt.start() - 8, 0) : doubt.end() + 8]
        raise ZirconiaError(
            f"line {line}: the text is in a code page that cannot be told from the file, so names would be garbled, "
            f"as in {shown(near)}. Save it as UTF-8."
        )
    return text


def decode(data: bytes, keeps_names: bool = True) -> str:
    """UTF-8, 16 or 32, with or without a byte-order mark, or else a Windows code page. Lines end in a line feed.

    A reader that `keeps_names` refuses a doubtful code page. One that takes only numbers has no need to.
    """
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:200]:
        encodings = ["utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"]
    text: str | None
    try:
        text = data.decode(encodings[0] if encodings else "utf-8")
    except UnicodeDecodeError:
        text = None if encodings else _in_code_page(data, keeps_names)
    if text is None or "\0" in text:
        raise ZirconiaError("this is not a text file. Save it as UTF-8 text.")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_text(path: FilePath, keeps_names: bool = True) -> str:
    """Errors do not name the file: callers wrap all of their reading in `located(path)`."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise ZirconiaError(f"cannot be read: {getattr(error, 'strerror', None) or error}.") from error
    if len(data) > MAX_FILE_BYTES:
        raise ZirconiaError(f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    return decode(data, keeps_names)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ZirconiaError(f"the key {shown(key)} appears twice in one entry.")
        found[key] = value
    return found


def check_data(value: Any, place: str = "", depth: int = 0) -> None:
    """Refuse all but plain data that JSON can hold and that is not nested too deeply."""
    if depth > MAX_NESTING:
        raise ZirconiaError(f"the data are nested more than {MAX_NESTING} deep.")
    if isinstance(value, dict):
        place = value["name"][:60] if isinstance(value.get("name"), str) else place
        for key, item in value.items():
            if not isinstance(key, str):
                raise ZirconiaError(f"{place}: the key {shown(key)} is not text.")
            check_data(key, place)
            check_data(item, f"{place}.{key[:60]}" if place else key[:60], depth + 1)
    elif isinstance(value, list | tuple):
        for item in value:
            check_data(item, place, depth + 1)
    elif isinstance(value, int | float):
        if not abs(value) < 1e100:
            raise ZirconiaError(f"{place}: {shown(value)} is not a finite number.")
    elif isinstance(value, str):
        if not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
            raise ZirconiaError(f"the text {shown(value)} holds a broken character.")
    elif value is not None:
        raise ZirconiaError(f"{place}: {shown(value)} cannot be stored in a file.")


def parse_json(text: str) -> Any:
    if not text.strip():
        raise ZirconiaError("the file is empty.")
    try:
        data = json.loads(text, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        raise ZirconiaError(f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}).") from error
    except RecursionError as error:
        raise ZirconiaError(f"the data are nested more than {MAX_NESTING} deep.") from error
    except ValueError as error:
        raise ZirconiaError("a number has too many digits.") from error
    check_data(data)
    return data


def fields(data: Any, required: Sequence[str], optional: Sequence[str] = ()) -> dict[str, Any]:
    """A JSON object under its proper keys. Refuses one that is unknown or missing."""
    if not isinstance(data, Mapping):
        raise ZirconiaError(f"expected an entry in braces, not {shown(data)}.")
    entry = _unique_keys([(known_word("key", key, (*required, *optional)), value) for key, value in data.items()])
    for key in required:
        if key not in entry:
            raise ZirconiaError(f'the key "{key}" is missing.')
    return entry


def typed(entry: Mapping[str, Any], key: str, kind: type[Kind], default: Kind) -> Kind:
    """The value under `key`, if it is of this kind."""
    value: Any = default if entry.get(key) is None else entry[key]
    if kind is int and type(value) is float and value.is_integer():
        value = int(value)
    if type(value) is not kind:
        words = {
            dict: "an entry in braces",
            list: "a list",
            str: "text",
            int: "a whole number",
            bool: "true or false",
        }
        raise ZirconiaError(f'"{key}" must be {words.get(kind, kind.__name__)}, not {shown(value)}.')
    return value


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Write beside the file, flush to disk, then swap."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{target.name[:100]}.{secrets.token_hex(4)}.tmp"
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "the file is read-only")
        with open(draft, "xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise ZirconiaError(f"{path}: cannot be written: {error.strerror or error}.") from error
