"""Puts other people's programs into folders of their own, once, and leaves the system as it is."""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from drivers import BenchError

LIBRARIES = "usr/lib/x86_64-linux-gnu"
UNSTABLE_PACKAGES = ("godot", "libggml0", "libggml0-backend-vulkan", "llama.cpp-tests", "libgl1", "libgl1-mesa-dri")


def call(*command: str | Path) -> None:
    if shutil.which(command[0]) is None:
        raise BenchError(f"{command[0]} is needed to install a suite, and was not found")
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode != 0:
        raise BenchError(f"{command[0]} could not install a suite")


def once(folder: Path, install: Callable[[], None]) -> Path:
    """An install that was cut short starts afresh."""
    mark = folder / "is-installed"
    if not mark.exists():
        print(f"Installing into {folder}", file=sys.stderr)
        shutil.rmtree(folder, ignore_errors=True)
        folder.parent.mkdir(parents=True, exist_ok=True)
        install()
        mark.touch()
    return folder


def from_conda(folder: Path, *packages: str) -> Path:
    return once(folder, lambda: call("micromamba", "create", "-qy", "-p", folder, "-c", "conda-forge", *packages))


def from_npm(folder: Path, package: str) -> Path:
    options = ("--ignore-scripts", "--no-audit", "--no-fund")
    return once(folder, lambda: call("npm", "install", "--prefix", folder, *options, package))


def debian_unstable(folder: Path) -> Path:
    """The files of the packages, and of all that they need. They are fetched as this system's apt would fetch them."""

    def install() -> None:
        with tempfile.NamedTemporaryFile() as settings:
            subprocess.run(["apt-config", "dump", "Acquire"], stdout=settings, check=True)
            options = ("--quiet", "--variant=extract", "--mode=chrootless", f"--aptopt={settings.name}")
            call("mmdebstrap", *options, "--include=" + ",".join(UNSTABLE_PACKAGES), "unstable", folder)

    return once(folder, install)


def launcher_of(root: Path) -> list[str]:
    """Runs a program on the C library, the Vulkan loader and the Mesa of that folder."""
    libraries = root / LIBRARIES
    path = f"{libraries}:{libraries}/pulseaudio:/{LIBRARIES}"
    return [str(libraries / "ld-linux-x86-64.so.2"), "--library-path", path]
