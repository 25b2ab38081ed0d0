"""Runs a pytest session on Scoria, and holds programs to golden frames. It changes nothing until it is asked to."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

import pytest

from . import activate, manifest_path, program_path


def pytest_addoption(parser: pytest.Parser) -> None:
    purpose = "make Scoria the only Vulkan driver of the tests"
    group = parser.getgroup("scoria")
    group.addoption("--scoria", action="store_true", help=purpose)
    group.addoption("--scoria-update", action="store_true", help="accept the frames of scoria_run as the golden ones")
    parser.addini("scoria", purpose, type="bool", default=False)


def is_asked_for(config: pytest.Config) -> bool:
    return bool(config.known_args_namespace.scoria or config.getini("scoria"))


def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    # A conftest.py may make a Vulkan instance as it is imported.
    if is_asked_for(early_config):
        try:
            activate()
        except RuntimeError as error:
            raise pytest.UsageError(str(error)) from error


def pytest_report_header(config: pytest.Config) -> list[str]:
    return [f"scoria: {manifest_path()}"] if is_asked_for(config) else []


class Runner:
    """Runs a command under scoria-run, and fails the test unless that succeeds."""

    def __init__(self, test_folder: Path, frames: Path, update: bool) -> None:
        self.test_folder = test_folder
        self.frames = frames
        self.update = update

    def __call__(
        self, *command: str | os.PathLike[str], expect: str | Path | None = None, options: Sequence[str] = ()
    ) -> subprocess.CompletedProcess[str]:
        """`expect` is the folder of golden frames, from the test's file. `options` are those of scoria-run."""
        __tracebackhide__ = True
        words: list[str | os.PathLike[str]] = [program_path(), *options]
        if expect is not None:
            words += ["--frames", self.frames, "--expect", self.test_folder / expect]
            words += ["--update"] if self.update else []
        done = subprocess.run([*words, "--", *command], capture_output=True, errors="replace", check=False)
        if done.returncode != 0:
            hint = "" if expect is None or self.update else "pytest --scoria-update accepts the frames."
            pytest.fail(f"scoria-run ended with status {done.returncode}\n{done.stdout}{done.stderr}{hint}")
        return done


@pytest.fixture(scope="session")
def scoria_manifest() -> Path:
    """The path of the driver's manifest."""
    return manifest_path()


@pytest.fixture
def scoria_run(request: pytest.FixtureRequest, tmp_path: Path) -> Runner:
    """scoria_run(PROGRAM, ARGUMENT..., expect=FOLDER, options=[...]) runs a program on Scoria, and judges it."""
    return Runner(request.path.parent, tmp_path / "scoria-frames", request.config.getoption("scoria_update"))
