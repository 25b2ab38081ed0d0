"""The commands that the wheel installs. Each becomes the program of the same name."""

import os
import signal
import sys

from . import program_path


def _become(name: str) -> None:
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    path = str(program_path(name))
    os.execv(path, [path, *sys.argv[1:]])


def scoria_run() -> None:
    _become("scoria-run")


def scoria_env() -> None:
    _become("scoria-env")


def scoria_cts() -> None:
    _become("scoria-cts")
