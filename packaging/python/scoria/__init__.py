"""Scoria, a Vulkan driver that runs on the CPU. Call activate() before the first Vulkan instance is made."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

__all__ = ["activate", "environment", "manifest_path", "program_path"]


def program_path(name: str = "scoria-run") -> Path:
    """The path of scoria-run, scoria-env or scoria-cts."""
    return Path(__file__).resolve().parent / "driver" / "bin" / name


def _ask(option: str) -> str:
    done = subprocess.run([program_path("scoria-env"), option], capture_output=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(os.fsdecode(done.stderr).strip())
    return os.fsdecode(done.stdout)[:-1]


def manifest_path() -> Path:
    """The driver's manifest, which VK_DRIVER_FILES takes."""
    return Path(_ask("--manifest"))


def environment() -> dict[str, str]:
    """The variables to add to this process's own, so that Scoria is the only Vulkan driver."""
    return dict(line.split("=", 1) for line in _ask("--plain").split("\n"))


def activate() -> None:
    """Makes Scoria the only Vulkan driver of this process, and of those that it starts."""
    os.environ.update(environment())
