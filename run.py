"""Set up a local virtual environment, then open the editor or run the tests.

python run.py            open the editor
python run.py test       run the tests, with no display; further words go to pytest
python run.py lint       run ruff, mypy and import-linter
python run.py solve ...  any other words go to the `zirconia` command
"""

import hashlib
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PACKAGES = ("bank", "units", "engine", "gui", "cli")


def call(program: str, *words: str, folder: "Path | str | None" = None) -> int:
    return subprocess.call([str(PROGRAMS / program), *words], cwd=folder)


def install(extra: str = "") -> None:
    """Install the checkout, unless this pyproject.toml has been installed with this extra already."""
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up {ENVIRONMENT}. The first time takes a few minutes.", file=sys.stderr, flush=True)
    if not any(PROGRAMS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True)
    if call("python", "-m", "pip", "install", "--quiet", "-e", f".[{extra}]" if extra else ".", folder=ROOT):
        sys.exit("The set-up failed: pip's message is above.")
    stamp.write_text(wanted)


def lint() -> int:
    failures = call("ruff", "check", folder=ROOT) | call("ruff", "format", "--check", folder=ROOT)
    # mypy cannot follow the package-dir mapping, so it reads the checkout through a link with the right name.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "zirconia").symlink_to(ROOT, target_is_directory=True)
        options = ["--config-file", str(ROOT / "pyproject.toml"), "--cache-dir", str(ROOT / ".mypy_cache")]
        packages = [f"--package=zirconia.{name}" for name in PACKAGES]
        failures |= call("mypy", "--strict", *options, *packages, folder=folder)
    return failures | call("lint-imports", folder=ROOT)


def main(words: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is the first thing an old Python meets
        sys.exit("Zirconia needs Python 3.11 or later.")
    if words[:1] == ["test"]:
        install("test")
        return call("pytest", *(words[1:] or ["-q", "-n", "auto", "--maxprocesses", "4"]), folder=ROOT)
    if words[:1] == ["lint"]:
        install("lint")
        return lint()
    install()
    return call("zirconia", *words)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
