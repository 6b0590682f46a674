"""What scripts and saved projects may rely on is never taken away. Run this file to add new names to the list."""

import argparse
import importlib
import inspect
import pkgutil
from pathlib import Path

from zirconia.bank import compounds
from zirconia.bank.catalogue import mixtures
from zirconia.cli import commands
from zirconia.engine import Flowsheet
from zirconia.units.registry import block_types

LIST = Path(__file__).parent / "data" / "promised.txt"


def python_names():
    offered = {f"Flowsheet.{name}": method for name, method in vars(Flowsheet).items() if name[0] != "_"}
    for package in ("bank", "units", "engine", "gui", "cli"):
        module = importlib.import_module(f"zirconia.{package}")
        offered |= {f"{package}.{name}": getattr(module, name) for name in module.__all__}
    for name, thing in offered.items():
        yield name
        if inspect.isfunction(thing):
            for place, argument in enumerate(inspect.signature(thing).parameters.values()):
                if argument.kind is argument.POSITIONAL_OR_KEYWORD:
                    yield f"{name}({place}: {argument.name})"
                elif argument.kind is argument.KEYWORD_ONLY:
                    yield f"{name}({argument.name})"


def flags():
    for found in pkgutil.iter_modules(commands.__path__):
        parser = argparse.ArgumentParser(add_help=False)
        importlib.import_module(f"{commands.__name__}.{found.name}").configure(parser)
        yield from (f"zirconia {found.name} {flag}" for action in parser._actions for flag in action.option_strings)


def project_names():
    for kind, block in block_types().items():
        yield from (f"{kind} port {port.name}" for port in (*block.inlets, *block.outlets))
        yield from (f"{kind} result {result.name}" for result in block.results)
        for parameter in block.parameters:
            yield f"{kind} parameter {parameter.name}" + (parameter.default is not None) * f" = {parameter.default}"
            yield from (f"{kind} choice {parameter.name} {choice}" for choice in parameter.choices)
    yield from (f"fluid {name}" for name in (*compounds(), *mixtures()))


def offered():
    return {*python_names(), *flags(), *project_names()}


def promised():
    return set(LIST.read_text(encoding="utf-8").splitlines())


def test_nothing_that_was_released_has_gone():
    assert promised() <= offered()


if __name__ == "__main__":
    import os
    import tempfile

    with tempfile.TemporaryDirectory() as os.environ["ZIRCONIA_HOME"]:  # the user's own compounds are no promise
        LIST.write_text("".join(f"{name}\n" for name in sorted(promised() | offered())), encoding="utf-8")
