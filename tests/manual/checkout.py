"""A scratch folder that looks like a checkout after a build, with stand-ins for what a test cannot have."""

import os
import shlex
import shutil
import sys
from pathlib import Path

from support import BUILD, OFFSCREEN, SOURCE

HERE = Path(__file__).resolve().parent
# Only Scoria's side of their commands is tested: its options and its settings.
CLIENTS = ("chromium", "deno", "ffmpeg", "glmark2")


def command_line(*words: str | Path) -> str:
    return shlex.join(map(str, words))


def write_program(path: Path, script: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


def add_source(folder: Path) -> None:
    """Whatever a command may change is a copy."""
    for name in ("scripts", "examples/demo"):
        shutil.copytree(SOURCE / name, folder / name)
    for name in ("bench", "cts-runner", "tests", "CMakeLists.txt"):
        (folder / name).symlink_to(SOURCE / name)
    (folder / "docs").mkdir()
    write_program(folder / "scripts/bench", f'exec {command_line(sys.executable, HERE / "small_bench.py")} "$@"')


def add_build(folder: Path) -> None:
    build = folder / "build"
    build.mkdir()
    for path in (*BUILD.glob("scoria*"), *BUILD.glob("*.so")):
        if path.is_file():
            (build / path.name).symlink_to(path)
    (build / "CTestTestfile.cmake").write_text(f"add_test(my-program [[{folder}/my-program]])\nsubdirs([[{BUILD}]])\n")
    (folder / "build-address").symlink_to(build)


def add_stand_ins(folder: Path) -> None:
    draw = f'exec {command_line(OFFSCREEN)} scene:100:buffer'
    write_program(folder / "my-program", draw)
    programs = dict.fromkeys(CLIENTS, draw) | {
        # The build is done, and nothing may be installed.
        "cmake": f'case "$*" in *scoria-demo*) exec {command_line(sys.executable, HERE / "rebuild_demo.py")};; esac',
        "dpkg-query": "echo '<installed>'",
        "apt-get": "exit 1",
        "tint": '[ "$2" = -o ] || shift; cp "$1" "$3"',
    }
    for name, script in programs.items():
        write_program(folder / "bin" / name, script)


def add_cts(folder: Path) -> Path:
    """Gives the path of a deqp-vk that has one case for each pattern of each subset."""
    lines = (line for subset in SOURCE.glob("cts-runner/subsets/*") for line in subset.read_text().splitlines())
    cases = {line.replace("*", "any") for line in lines if line.startswith("dEQP-VK")}
    cases |= {"dEQP-VK.info.build", "dEQP-VK.api.smoke.triangle"}
    (folder / "catalog.txt").write_text("".join(f"{case}\n" for case in sorted(cases)))
    # The fake takes the names of its device and its library from that of the manifest.
    (folder / "Scoria.so").symlink_to(BUILD / "libvulkan_scoria.so")
    (folder / "other.so").touch()
    (folder / "other.json").write_text('{"ICD": {"library_path": "./other.so"}}')
    deqp = folder / "VK-GL-CTS/build/external/vulkancts/modules/vulkan/deqp-vk"
    write_program(
        deqp,
        'case $VK_DRIVER_FILES in */scoria_icd.json) VK_DRIVER_FILES=$HOME/Scoria.json;; esac\n'
        f'FAKE_DEQP_FOLDER=$HOME exec {command_line(BUILD / "tests/cts_runner/fake-deqp")} "$@"',
    )
    return deqp


def make_checkout(folder: Path) -> dict[str, str]:
    """Gives the variables for commands that run there."""
    folder.mkdir()
    add_source(folder)
    add_build(folder)
    add_stand_ins(folder)
    return {
        "DEQP_VK": str(add_cts(folder)),
        "HOME": str(folder),
        "XDG_CACHE_HOME": str(folder / ".cache"),
        "PATH": f"{folder}/bin:{folder}/build:{os.environ['PATH']}",
        "PYTHONDONTWRITEBYTECODE": "1",
        "PYTHONPATH": f"{SOURCE}/bench:{SOURCE}/bench/suites",
        "SCORIA_CACHE": "default",
        "MANUAL_BUILD": str(BUILD),
    }
