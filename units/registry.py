"""Finds the block types: every module in this folder that defines `BLOCK`."""

import importlib
import pkgutil
from functools import cache
from pathlib import Path

from ..bank.errors import known_word
from .declaration import BlockType


@cache
def block_types() -> dict[str, BlockType]:
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    modules = [importlib.import_module(f"{__package__}.{name}") for name in names]
    return {module.BLOCK.type: module.BLOCK for module in modules if hasattr(module, "BLOCK")}


def block_type(name: object) -> BlockType:
    return block_types()[known_word("block type", name, block_types())]
