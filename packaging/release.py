"""The one tree that every package holds, and the facts that they all state."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from bundle import bundle_libraries
from notices import write_notices
from old_glibc import OLDEST_GLIBC, SUPPLEMENT
from platforms import Platform, System, platform_of
from programs import open_to_all, output_of

SOURCE = Path(__file__).resolve().parent.parent
SUMMARY = "Vulkan driver that runs on the CPU"
GLIBC = ".".join(map(str, OLDEST_GLIBC))
# What the wheel and the npm package put in PATH.
PROGRAMS = ("scoria-run", "scoria-env", "scoria-cts")


@dataclass(frozen=True)
class Release:
    tree: Path
    version: str
    platform: Platform


def install(build: Path, prefix: Path) -> None:
    # Naming the one component leaves alone the install_manifest.txt of a real install, which may be root's.
    output_of("cmake", "--install", build, "--component", "Unspecified", "--strip", "--prefix", prefix)
    manual = prefix / "share/doc/scoria"
    shutil.copytree(SOURCE / "docs", manual / "docs")
    for name in ("README.md", "CONTRIBUTING.md", "LICENSE"):
        shutil.copy(SOURCE / name, manual)


def make_release(build: Path, scratch: Path) -> Release:
    """Runs none of the build's programs, so they may be for another CPU."""
    for name in ("CMakeCache.txt", *PROGRAMS, SUPPLEMENT):
        if not (build / name).exists():
            raise FileNotFoundError(f"{build} is not a finished build: it has no {name}")
    settings = dict(re.findall(r"^(\w+):\w+=(.+)", (build / "CMakeCache.txt").read_text(), re.MULTILINE))
    version = settings["CMAKE_PROJECT_VERSION"]
    release = Release(scratch / f"scoria-{version}", version, platform_of(build / "scoria-run"))
    install(build, release.tree)
    folder = next(release.tree.rglob("libvulkan_scoria.so")).parent / "scoria"
    system = System(release.platform, Path(settings.get("SCORIA_ARM64_ROOT", "/")))
    bundled = bundle_libraries(release.tree, folder, system, build / SUPPLEMENT)
    write_notices(release.tree / "share/doc/scoria", SOURCE / "LICENSE", bundled)
    open_to_all(release.tree)
    return release
