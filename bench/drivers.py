"""The drivers that a benchmark compares, how a program is run on one, and what a run gives."""

from __future__ import annotations

import dataclasses
import os
import shlex
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

PEER_MANIFESTS = {
    "lavapipe": ("/usr/share/vulkan/icd.d", "lvp_icd*.json"),
    "swiftshader": ("/usr/lib/chromium", "vk_swiftshader_icd.json"),
}


@dataclasses.dataclass(frozen=True)
class Driver:
    name: str
    environment: dict[str, str]
    launcher: tuple[str, ...] = ()


@dataclasses.dataclass(frozen=True)
class Result:
    """One benchmark on one driver. A program that gives no picture leaves the hash empty."""

    benchmark: str
    device: str
    milliseconds: float
    peak_bytes: float
    hash: str
    detail: float
    mean_difference: float | None = None
    different_share: float | None = None
    vertices: float | None = None
    memcpy_milliseconds: float | None = None
    peak_rate_milliseconds: float | None = None


@dataclasses.dataclass(frozen=True)
class Finished:
    output: str
    exit_status: int
    peak_bytes: int


Row = dict[str, Result]


class BenchError(Exception):
    """A run that failed, or a request that makes no sense."""


class Unsupported(Exception):
    """The driver lacks what a benchmark needs."""


def is_peer(driver_name: str) -> bool:
    return not driver_name.startswith("scoria")


def manifest_of(driver_name: str, build: Path) -> str | None:
    """As VK_DRIVER_FILES takes it. Gives nothing for a peer that is not installed."""
    if driver_name == "scoria":
        return str(build / "scoria_icd.json")
    if driver_name not in PEER_MANIFESTS:
        raise BenchError(f"no driver is called {driver_name!r}: choose from scoria, {', '.join(PEER_MANIFESTS)}")
    folder, pattern = PEER_MANIFESTS[driver_name]
    return os.pathsep.join(map(str, sorted(Path(folder).glob(pattern)))) or None


def parse_driver(text: str, manifest: Path) -> Driver:
    """Reads `NAME [VARIABLE=VALUE]... [LAUNCHER [ARGUMENT]...]`."""
    try:
        name, *words = shlex.split(text)
    except ValueError as error:
        raise BenchError(f"--add needs a name, then variables or a launcher: {text!r}") from error
    if not name.replace("-", "").replace(".", "").replace("_", "").isalnum():
        raise BenchError(f"a driver's name is made of letters, digits, '.', '-' and '_': {name!r}")
    environment = {} if is_peer(name) else {"VK_DRIVER_FILES": str(manifest)}
    while words and "=" in words[0] and words[0].split("=")[0].isidentifier():
        key, value = words.pop(0).split("=", 1)
        environment[key] = value
    return Driver(name, environment, tuple(words))


def run_on(driver: Driver, command: Sequence[str], cache: Path | None, stderr: int | None = None) -> Finished:
    """Runs a command once. Without `cache`, the driver's disk cache starts empty."""
    with tempfile.TemporaryDirectory(prefix="scoria-bench-") as empty:
        folder = str(cache.resolve()) if cache else empty
        # The loader must see one driver, and no layer that picks among devices.
        choices = ("VK_DRIVER_", "VK_ICD_", "VK_ADD_DRIVER_", "VK_LOADER_DRIVERS_")
        environment = {key: value for key, value in os.environ.items() if not key.startswith(choices)}
        environment |= {"NODEVICE_SELECT": "1", "XDG_CACHE_HOME": folder, "MESA_SHADER_CACHE_DIR": folder}
        environment |= {"SCORIA_CACHE": f"{folder}/scoria"} | driver.environment
        with tempfile.TemporaryFile("w+", errors="replace") as output:
            try:
                process = subprocess.Popen([*driver.launcher, *command], env=environment, stdout=output, stderr=stderr)
            except OSError as error:
                raise BenchError(f"{driver.name}: {error}") from error
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            return Finished(output.read(), process.returncode, usage.ru_maxrss * 1024)
