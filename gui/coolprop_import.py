"""Keeps the window alive while a worker imports CoolProp.

The package reads all of its fluids as it is imported, which takes seconds, and it holds Python's lock meanwhile. From
version 8 it also has a C interface (its `state_capi.h`), and a call through ctypes lets go of the lock. So one fluid is
asked for in that way as soon as the extension is loaded, and the package then finds the reading done.
"""

import ctypes
import sys
from collections.abc import Sequence
from importlib.machinery import ExtensionFileLoader, ModuleSpec, PathFinder
from types import ModuleType

_EXTENSION, _CAPSULE = "CoolProp.CoolProp", b"CoolProp._capi"


class _Interface(ctypes.Structure):
    """The first two entries of `CoolProp_StateCAPI`, whose order CoolProp promises to keep."""

    _fields_ = (
        ("make", ctypes.CFUNCTYPE(ctypes.c_void_p, ctypes.c_char_p, ctypes.c_char_p)),
        ("destroy", ctypes.CFUNCTYPE(None, ctypes.c_void_p)),
    )


class _Loader(ExtensionFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        signature = ctypes.PYFUNCTYPE(ctypes.POINTER(_Interface), ctypes.py_object, ctypes.c_char_p)
        try:
            interface = signature(("PyCapsule_GetPointer", ctypes.pythonapi))(module._capi, _CAPSULE).contents
        except (AttributeError, ValueError):  # another version, which is imported as usual
            return
        if state := interface.make(b"HEOS", b"Water"):
            interface.destroy(state)


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == _EXTENSION else None
        if spec and isinstance(spec.loader, ExtensionFileLoader):
            spec.loader = _Loader(name, spec.loader.path)
        return spec


def import_coolprop_without_freezing() -> None:
    """Takes effect whenever CoolProp is first needed, and costs nothing until then."""
    sys.meta_path.insert(0, _Finder())
