"""The one error that Zirconia raises for bad input and for what cannot be calculated."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class ZirconiaError(Exception):
    """Its message says where, what and, if it can, what to try."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the message of any error raised inside."""
    try:
        yield
    except ZirconiaError as error:
        raise ZirconiaError(f"{place}: {error}") from error


def shown(value: object) -> str:
    """A user's value, quoted and cut short for a message."""
    try:
        text = repr(value)
    except ValueError:  # an integer too long to print
        text = "a huge number"
    return text if len(text) <= 60 else text[:57] + "..."


def unknown(kind: str, word: object, known: Iterable[str]) -> ZirconiaError:
    """The error for a word that is not one of `known`, with the nearest match or the choices."""
    names = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(word[:80].lower(), names, n=1) if isinstance(word, str) else []
    hint = ""
    if nearest:
        hint = f" Did you mean {names[nearest[0]]!r}?"
    elif 0 < len(names) <= 20:
        hint = f" The choices are: {', '.join(names.values())}."
    return ZirconiaError(f"unknown {kind} {shown(word)}.{hint}")


def known_word(kind: str, word: object, known: Iterable[str]) -> str:
    """The one of `known` that `word` is, in any letter case."""
    names = list(known)
    if isinstance(word, str):
        if word in names:
            return word
        matches = [name for name in names if name.lower() == word.strip().lower()]
        if len(matches) == 1:
            return matches[0]
    raise unknown(kind, word, names)
