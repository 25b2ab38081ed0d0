"""Makes the .deb and the relocatable tarball from a finished build. scripts/package builds first, and then runs it."""

import argparse
import hashlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bundle import bundle_libraries
from notices import write_notices
from programs import elf_files, output_of

SOURCE = Path(__file__).resolve().parent.parent
# libpng and the window systems' libraries are opened on first need, so dpkg-shlibdeps does not see them.
CONTROL = """\
Package: scoria
Version: {version}
Architecture: amd64
Maintainer: The Scoria authors
Installed-Size: {size_kib}
Depends: {dependencies}, libpng16-16
Recommends: libx11-xcb1, libxcb-shm0
Provides: vulkan-icd
Section: graphics
Priority: optional
Description: Vulkan driver that runs on the CPU
 Scoria renders headless in CI, and gives the same bytes on every instruction
 set and thread count. scoria-run runs a program on it and compares its frames
 with golden images. scoria-cts runs parts of the Vulkan CTS.
"""


def install(build: Path, prefix: Path) -> None:
    # Naming the one component leaves alone the install_manifest.txt of a real install, which may be root's.
    output_of("cmake", "--install", build, "--component", "Unspecified", "--strip", "--prefix", prefix)
    manual = prefix / "share/doc/scoria"
    shutil.copytree(SOURCE / "docs", manual / "docs")
    for name in ("README.md", "CONTRIBUTING.md", "LICENSE"):
        shutil.copy(SOURCE / name, manual)


def open_to_all(tree: Path) -> None:
    """The builder's umask must not decide who can use the package."""
    output_of("chmod", "-R", "u+w,go-w,a+rX", tree)


def library_dependencies(root: Path) -> str:
    # dpkg-shlibdeps runs only in what looks like a source package.
    (root.parent / "debian").mkdir()
    (root.parent / "debian/control").touch()
    return output_of("dpkg-shlibdeps", "-O", *elf_files(root), folder=root.parent).split("=", 1)[1].strip()


def write_deb(root: Path, version: str, path: Path) -> None:
    write_notices(root / "usr/share/doc/scoria", SOURCE / "LICENSE", bundled=[])
    files = sorted(file for file in root.rglob("*") if file.is_file())
    size_kib = sum(file.stat().st_size // 1024 + 1 for file in files)
    sums = (f"{hashlib.md5(file.read_bytes()).hexdigest()}  {file.relative_to(root)}\n" for file in files)
    (root / "DEBIAN").mkdir()
    (root / "DEBIAN/md5sums").write_text("".join(sums))
    control = CONTROL.format(version=version, size_kib=size_kib, dependencies=library_dependencies(root))
    (root / "DEBIAN/control").write_text(control)
    open_to_all(root)
    output_of("dpkg-deb", "--root-owner-group", "-Zgzip", "-z4", "--build", root, path)


def write_tarball(prefix: Path, path: Path) -> None:
    write_notices(prefix / "share/doc/scoria", SOURCE / "LICENSE", bundle_libraries(prefix))
    open_to_all(prefix)
    options = ("--owner=0", "--group=0", "--numeric-owner", "--sort=name", "--use-compress-program=gzip -4")
    output_of("tar", "--create", *options, f"--file={path}", f"--directory={prefix.parent}", prefix.name)


def package(build: Path, output: Path) -> list[Path]:
    version = output_of(build / "scoria-run", "--version").split()[1]
    output.mkdir(parents=True, exist_ok=True)
    # The packages appear only when both are whole.
    with tempfile.TemporaryDirectory(dir=output, prefix=".packaging-") as scratch:
        root, prefix = Path(scratch, "root"), Path(scratch, f"scoria-{version}")
        deb, tarball = Path(scratch, f"scoria_{version}_amd64.deb"), Path(f"{prefix}-linux-x86_64.tar.gz")
        install(build, prefix)
        shutil.copytree(prefix, root / "usr")
        write_deb(root, version, deb)
        write_tarball(prefix, tarball)
        return [made.replace(output / made.name) for made in (deb, tarball)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("output", type=Path, help="the folder for the packages")
    arguments = parser.parse_args()
    try:
        for path in package(arguments.build.resolve(), arguments.output.resolve()):
            print(f"Wrote {path}")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"package: {error}")


if __name__ == "__main__":
    main()
