"""Unit operations. A module here that defines `BLOCK` is a block type; see `declaration.py`."""

__all__: list[str] = []
