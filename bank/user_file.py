"""The file that holds the user's own compounds and mixtures."""

import json
import os
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from .entries import entry_names
from .errors import ZirconiaError, located, shown
from .files import check_data, fields, parse_json, read_text, typed, user_folder, write_atomically
from .shipped import name_key

FORMAT = "zirconia-bank"
VERSION = 1


class UserBank(NamedTuple):
    """Entries as they were written. They are shared between readers, so copy one before changing it."""

    compounds: tuple[dict[str, Any], ...] = ()
    mixtures: tuple[dict[str, Any], ...] = ()
    dense_fluid_fits: tuple[dict[str, Any], ...] = ()  # {"name": id, "fit": ...}, for compounds of the shipped bank


# Every entry that this process has read, by file, kind and name.
_seen: dict[Path, tuple[dict[str, dict[str, Any]], dict[str, dict[str, Any]]]] = {}


def user_bank_path() -> Path:
    return user_folder() / "bank.json"


@lru_cache(maxsize=4)
def _read(path: Path, stamp: object) -> UserBank:
    with located(str(path)):
        data = parse_json(read_text(path))
        head = {key.lower(): value for key, value in data.items()} if isinstance(data, dict) else {}
        if str(head.get("format")).lower() != FORMAT:
            raise ZirconiaError(f'this is not a Zirconia bank: it has no "format": "{FORMAT}".')
        if type(head.get("version")) not in (int, float) or head["version"] < 1:
            raise ZirconiaError(f'"version" must be a whole number from 1 up, not {shown(head.get("version"))}.')
        if head["version"] > VERSION:
            raise ZirconiaError("the file is from a newer Zirconia. Upgrade Zirconia to use it.")
        top = fields(data, ("format", "version"), UserBank._fields)
        for key in UserBank._fields:
            for number, entry in enumerate(typed(top, key, list, []), start=1):
                with located(f"{key}, entry {number}"):
                    entry_names(entry)
    bank = UserBank(*(tuple(top.get(key) or ()) for key in UserBank._fields))
    for seen, entries in zip(_seen.setdefault(path, ({}, {})), bank, strict=False):
        seen.update({name_key(entry_names(entry)[0]): entry for entry in entries})
    return bank


def read_user_bank() -> UserBank:
    """The file is read again only when it has changed."""
    path = user_bank_path()
    try:
        status = os.stat(path)
    except (FileNotFoundError, NotADirectoryError):
        return UserBank()
    except OSError as error:
        raise ZirconiaError(f"{path}: cannot be read: {error.strerror}.") from error
    return _read(path, (status.st_mtime_ns, status.st_size, status.st_ino))


def remembered_user_bank() -> UserBank:
    """The user's entries, and those since deleted or spoilt, which a project that is still open may need."""
    with suppress(ZirconiaError):
        read_user_bank()
    return UserBank(*(tuple(seen.values()) for seen in _seen.get(user_bank_path(), ())))


def write_user_bank(bank: UserBank) -> None:
    path, lines = user_bank_path(), [f'  "format": "{FORMAT}"', f'  "version": {VERSION}']
    check_data(bank._asdict())
    for key, entries in bank._asdict().items():
        rows = ",\n".join(f"    {json.dumps(entry, ensure_ascii=False)}" for entry in entries)
        lines += [f'  "{key}": [\n{rows}\n  ]'] if rows else []
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ZirconiaError(f"{path.parent}: cannot be made: {error.strerror}.") from error
    write_atomically(path, "{\n" + ",\n".join(lines) + "\n}\n")
    _read.cache_clear()  # two saves can fall within one tick of the file's clock
