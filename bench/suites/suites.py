"""The suites: how each program is installed and started, and what its output says."""

from __future__ import annotations

import ast
import csv
import dataclasses
import gzip
import os
import random
import re
import shlex
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree

import installing
from drivers import BenchError, Driver

HERE = Path(__file__).resolve().parent
PIGLIT = Path("/usr/lib/x86_64-linux-gnu/piglit")
GGML_CASES = 100
PIGLIT_TESTS = 100
CTS_CASES = 1000


@dataclasses.dataclass(frozen=True)
class Setting:
    """One run of a suite. Programs keep their own caches in `scratch`, which starts empty."""

    driver: Driver
    installs: Path
    build: Path
    scratch: Path
    deqp: str | None

    def unstable(self) -> Path:
        return installing.debian_unstable(self.installs / "unstable")


@dataclasses.dataclass(frozen=True)
class Outcome:
    device: str
    passed: frozenset[str] = frozenset()
    # The mean of each channel in each cell of a coarse grid, from 0 to 255.
    thumbnail: tuple[float, ...] = ()


def first(pattern: str, output: str) -> str:
    match = re.search(pattern, output)
    return match[1] if match else ""


def read_picture(output: str) -> Outcome:
    """For the scenes in this folder, which print both lines themselves."""
    thumbnail = tuple(map(float, first(r"THUMBNAIL ([\d. ]+)", output).split()))
    return Outcome(first(r'DEVICE ([^"\n]+)', output), thumbnail=thumbnail)


@dataclasses.dataclass(frozen=True)
class Job:
    command: list[str]
    environment: dict[str, str] = dataclasses.field(default_factory=dict)
    read: Callable[[str], Outcome] = read_picture


def three(setting: Setting, api: str) -> Job:
    folder = installing.from_npm(setting.installs / "three", "three@0.188.0")
    page = Path(shutil.copy(HERE / "three.html", folder))
    flags = ["--headless", "--use-angle=vulkan", "--ignore-gpu-blocklist", "--enable-unsafe-webgpu"]
    flags += ["--allow-file-access-from-files", "--enable-logging=stderr", "--disable-gpu-watchdog"]
    flags += ["--enable-features=Vulkan", "--enable-webgpu-developer-features"] if api == "webgpu" else []
    flags += ["--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
    flags += ["--disable-quic", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"]
    flags += [f"--user-data-dir={setting.scratch}"] + (["--no-sandbox"] if os.geteuid() == 0 else [])
    # WebGPU passes over a CPU for Chromium's own SwiftShader, so of the peers only that one runs it.
    environment = {"DISPLAY": ""} | ({"SCORIA_DEVICE_TYPE": "integrated"} if api == "webgpu" else {})
    return Job(["/usr/lib/chromium/chromium", *flags, f"{page.as_uri()}#{api}"], environment)


def godot(setting: Setting) -> Job:
    root = setting.unstable()
    project = shutil.copytree(HERE / "godot", setting.scratch / "project")
    options = ["--rendering-driver", "vulkan", "--audio-driver", "Dummy", "--fixed-fps", "30", "--path", str(project)]
    command = [*installing.launcher_of(root), str(root / "usr/bin/godot"), *options, "--script", "scene.gd"]
    return Job(command, {"XDG_DATA_HOME": str(setting.scratch)})


def pygfx(setting: Setting) -> Job:
    folder = installing.from_conda(setting.installs / "pygfx", "python=3.12", "pygfx=0.16")
    environment = {"SCORIA_CONFORMANCE_VERSION": "1.4.0.0", "WGPU_BACKEND_TYPE": "Vulkan", "CONDA_PREFIX": str(folder)}
    return Job([str(folder / "bin/python"), "-I", str(HERE / "plots.py")], environment)


def ggml(setting: Setting) -> Job:
    """Each case compares one operation with ggml's own code for the CPU."""
    root = setting.unstable()
    # It finds its back ends in the current folder.
    start = ["env", "-C", str(root / installing.LIBRARIES / "ggml/backends0"), *installing.launcher_of(root)]
    start.append(str(root / "usr/libexec/x86_64-linux-gnu/ggml/test-backend-ops"))
    listing = subprocess.run([*start, "support", "-b", "CPU"], capture_output=True, text=True, check=False).stdout
    cases = sorted(set(re.findall(r"^  (\w+\(.*\)): ", listing, re.MULTILINE)))
    if len(cases) < GGML_CASES:
        raise BenchError("ggml does not list its cases")

    def read(output: str) -> Outcome:
        passed = re.findall(r"  (\w+\(.*\)): \S*OK", output)
        return Outcome(first(r"Device description: (.*)", output), frozenset(passed))

    chosen = ",".join(random.Random(1).sample(cases, GGML_CASES))
    environment = {"GGML_VK_VISIBLE_DEVICES": "0", "OMP_WAIT_POLICY": "passive"}
    return Job([*start, "test", "-b", "Vulkan0", "-o", chosen], environment, read)


def piglit_tests() -> dict[str, list[str]]:
    tests = {}
    for profile in ("quick_gl", "quick_shader"):
        with gzip.open(PIGLIT / "tests" / f"{profile}.xml.gz") as file:
            for test in ElementTree.parse(file).getroot():
                options = {option.attrib["name"]: option.attrib["value"] for option in test.iter("option")}
                program, *arguments = ast.literal_eval(options["command"])
                in_memory = ["-fbo"] if options.get("run_concurrent") == "True" else []
                tests[test.attrib["name"]] = [str(PIGLIT / "bin" / program), *arguments, "-auto", *in_memory]
    return tests


def piglit(setting: Setting) -> Job:
    """Each test is a process, as piglit's own runner has it."""
    root = setting.unstable()
    launcher = installing.launcher_of(root)
    tests = piglit_tests()
    lines = [shlex.join([*launcher, str(PIGLIT / "bin/glinfo")])]
    for name in random.Random(1).sample(sorted(tests), PIGLIT_TESTS):
        lines += [shlex.join(["echo", "TEST", name]), shlex.join(["timeout", "20", *launcher, *tests[name]])]
    script = setting.scratch / "tests.sh"
    script.write_text("\n".join(lines))

    def read(output: str) -> Outcome:
        runs = (run.partition("\n") for run in re.split(r"^TEST ", output, flags=re.MULTILINE)[1:])
        passed = (name for name, _, log in runs if '"result": "pass"' in log)
        return Outcome(first(r"GL_RENDERER = zink (.*)", output), frozenset(passed))

    environment = {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "LIBGL_ALWAYS_SOFTWARE": "1", "PIGLIT_PLATFORM": "glx"}
    environment |= {"PIGLIT_SOURCE_DIR": str(PIGLIT), "LIBGL_DRIVERS_PATH": str(root / installing.LIBRARIES / "dri")}
    return Job(["env", "-C", str(PIGLIT), "sh", str(script)], environment, read)


def cts(setting: Setting) -> Job:
    if setting.deqp is None:
        raise BenchError("the CTS is in no registry: build it, and give its deqp-vk with --deqp")
    results = setting.scratch / "results"
    command = [str(setting.build / "scoria-cts"), "run", "--deqp", setting.deqp, "--output", str(results), "--no-retry"]
    command += ["--icd", setting.driver.environment["VK_DRIVER_FILES"], "--subset", "core", "--sample", str(CTS_CASES)]
    command += ["--launcher", shlex.join(installing.launcher_of(setting.unstable()))]

    def read(output: str) -> Outcome:
        table = results / "results.csv"
        rows = csv.reader(table.read_text().splitlines() if table.exists() else [])
        return Outcome(first(r"cases on (.*)", output), frozenset(row[0] for row in rows if row[1:2] == ["Pass"]))

    return Job([*command, "--shader-cache", str(setting.installs / "cts-shaders")], read=read)


SUITES: dict[str, Callable[[Setting], Job]] = {
    "webgl": lambda setting: three(setting, "webgl"),
    "webgpu": lambda setting: three(setting, "webgpu"),
    "godot": godot,
    "pygfx": pygfx,
    "ggml": ggml,
    "piglit": piglit,
    "cts": cts,
}
