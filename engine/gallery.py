"""The example plants that ship with Zirconia."""

import json
from pathlib import Path

from ..bank.errors import known_word

_FOLDER = Path(__file__).parent / "examples"


def examples() -> dict[str, str]:
    """Titles by name."""
    return {path.stem: json.loads(path.read_bytes())["title"] for path in sorted(_FOLDER.glob("*.zflow"))}


def example_path(name: str) -> Path:
    return _FOLDER / f"{known_word('example', name.removesuffix('.zflow'), examples())}.zflow"
