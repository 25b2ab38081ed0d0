"""vkmark's default scenes as benchmarks: a workload from outside the project, with presentation in each frame."""

from __future__ import annotations

import argparse
import re
import shlex
import shutil

from drivers import BenchError, Driver, Result, run_on

GROUP = "vkmark"
SCENES = {
    "vkmark-vertex": "vertex:device-local=true",
    "vkmark-mapped": "vertex:device-local=false",
    "vkmark-texture": "texture:anisotropy=0",
    "vkmark-aniso": "texture:anisotropy=16",
    "vkmark-gouraud": "shading:shading=gouraud",
    "vkmark-blinn": "shading:shading=blinn-phong-inf",
    "vkmark-phong": "shading:shading=phong",
    "vkmark-cel": "shading:shading=cel",
    "vkmark-edge": "effect2d:kernel=edge",
    "vkmark-blur": "effect2d:kernel=blur",
    "vkmark-desktop": "desktop",
    "vkmark-cube": "cube",
    "vkmark-clear": "clear",
}
WARM_UP_SECONDS = 1.0


def is_available(options: argparse.Namespace) -> bool:
    return options.vkmark is not None or shutil.which("vkmark") is not None


def find_command(options: argparse.Namespace) -> list[str]:
    try:
        command = shlex.split("vkmark" if options.vkmark is None else options.vkmark)
    except ValueError as error:
        raise BenchError(f"--vkmark: {error}: {options.vkmark!r}") from error
    if not command or shutil.which(command[0]) is None:
        raise BenchError("vkmark was not found: put it on PATH, or give its command with --vkmark")
    return command


def run(benchmark: str, driver: Driver, options: argparse.Namespace) -> Result:
    """One process draws the scene twice. The first time lets the driver compile, and the second counts."""
    durations = (WARM_UP_SECONDS if options.warm_up is None else options.warm_up, options.seconds)
    scenes = [f"{SCENES[benchmark]}:duration={seconds}" for seconds in durations if seconds > 0]
    command = find_command(options) + [word for scene in scenes for word in ("--benchmark", scene)]
    if options.size is not None:
        command += ["--size", options.size]
    finished = run_on(driver, command, options.cache)
    device = re.search(r"Device Name: *(.*)", finished.output)
    rates = [int(rate) for rate in re.findall(r" FPS: (\d+)", finished.output)]
    if finished.exit_status != 0 or device is None or len(rates) != len(scenes):
        raise BenchError(f"{driver.name}: no result, and exit status {finished.exit_status}")
    if rates[-1] == 0:
        raise BenchError(f"{driver.name}: less than a frame a second, which vkmark reports as 0")
    return Result(benchmark, device[1], 1000 / rates[-1], finished.peak_bytes, hash="", detail=0)
