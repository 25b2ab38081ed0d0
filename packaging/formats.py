"""One function for each kind of package. Each gets an empty folder to work in, and returns the file that it made."""

import base64
import hashlib
import json
import shutil
import zipfile
from pathlib import Path

from programs import all_files, open_to_all, output_of, write_tar
from release import GLIBC, PROGRAMS, SOURCE, SUMMARY, Release

GZIP = "gzip -4"
# The window systems' libraries are opened on first need.
DEBIAN_CONTROL = """\
Package: scoria
Version: {release.version}
Architecture: {release.platform.debian}
Maintainer: The Scoria authors
Installed-Size: {size_kib}
Depends: libc6 (>= {glibc}), libvulkan1
Recommends: libx11-xcb1, libxcb-shm0
Provides: vulkan-icd
Section: graphics
Priority: optional
Description: {summary}
 Scoria renders headless in CI, and gives the same bytes on every instruction
 set and thread count. scoria-run runs a program on it and compares its frames
 with golden images. scoria-cts runs parts of the Vulkan CTS.
"""
WHEEL_METADATA = """\
Metadata-Version: 2.1
Name: scoria
Version: {version}
Summary: {summary}
License: MIT. The notices of the libraries that it holds are in scoria/driver/share/doc/scoria/copyright.
Classifier: Framework :: Pytest
Requires-Python: >=3.8
"""


def write_json(path: Path, value: object) -> None:
    path.write_text(json.dumps(value, indent=2) + "\n")


def write_tarball(release: Release, work: Path) -> Path:
    path = work / f"scoria-{release.version}-linux-{release.platform.machine}.tar.gz"
    write_tar(path, GZIP, release.tree.parent, release.tree.name)
    return path


def write_deb(release: Release, work: Path) -> Path:
    root = work / "root"
    shutil.copytree(release.tree, root / "usr")
    files = all_files(root)
    size_kib = sum(file.stat().st_size // 1024 + 1 for file in files)
    sums = (f"{hashlib.md5(file.read_bytes()).hexdigest()}  {file.relative_to(root)}\n" for file in files)
    (root / "DEBIAN").mkdir()
    (root / "DEBIAN/md5sums").write_text("".join(sums))
    control = DEBIAN_CONTROL.format(release=release, size_kib=size_kib, glibc=GLIBC, summary=SUMMARY)
    (root / "DEBIAN/control").write_text(control)
    open_to_all(root)
    path = work / f"scoria_{release.version}_{release.platform.debian}.deb"
    output_of("dpkg-deb", "--root-owner-group", "-Zgzip", "-z4", "--build", root, path)
    return path


def write_conda(release: Release, work: Path) -> Path:
    """Every path in the tree is relative, so conda has no prefix to replace."""
    build = f"{release.platform.machine}_0"
    files = {str(file.relative_to(release.tree)): file for file in all_files(release.tree)}
    paths = [
        {
            "_path": name,
            "path_type": "hardlink",
            "sha256": hashlib.sha256(file.read_bytes()).hexdigest(),
            "size_in_bytes": file.stat().st_size,
        }
        for name, file in files.items()
    ]
    index = {
        "name": "scoria",
        "version": release.version,
        "build": build,
        "build_number": 0,
        "subdir": release.platform.conda,
        "depends": [f"__glibc >={GLIBC}", "libvulkan-loader"],
        "license": "MIT",
    }
    info = work / "info"
    info.mkdir()
    write_json(info / "index.json", index)
    write_json(info / "about.json", {"summary": SUMMARY, "license": "MIT"})
    write_json(info / "paths.json", {"paths": paths, "paths_version": 1})
    (info / "files").write_text("".join(f"{name}\n" for name in files))
    open_to_all(info)

    stem = f"scoria-{release.version}-{build}"
    parts = (work / "metadata.json", work / f"pkg-{stem}.tar.zst", work / f"info-{stem}.tar.zst")
    write_json(parts[0], {"conda_pkg_format_version": 2})
    write_tar(parts[1], "zstd -6", release.tree, *files)
    write_tar(parts[2], "zstd -6", work, *(file.relative_to(work) for file in all_files(info)))
    path = work / f"{stem}.conda"
    with zipfile.ZipFile(path, "w") as archive:
        for part in parts:
            archive.write(part, part.name)
    return path


def write_npm(release: Release, work: Path) -> Path:
    root = work / "package"
    shutil.copytree(SOURCE / "packaging/npm", root)
    shutil.copytree(release.tree, root / "driver")
    description = {
        "name": "scoria",
        "version": release.version,
        "description": SUMMARY,
        "license": "MIT",
        "main": "index.js",
        "types": "index.d.ts",
        "bin": {name: f"driver/bin/{name}" for name in PROGRAMS},
        "os": ["linux"],
        "cpu": [release.platform.npm],
        "libc": ["glibc"],
    }
    write_json(root / "package.json", description)
    open_to_all(root)
    path = work / f"scoria-{release.version}-linux-{release.platform.npm}.tgz"
    write_tar(path, GZIP, work, root.name)
    return path


def wheel_record(file: Path, root: Path) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(file.read_bytes()).digest()).decode().rstrip("=")
    return f"{file.relative_to(root)},sha256={digest},{file.stat().st_size}\n"


def write_wheel(release: Release, work: Path) -> Path:
    root = work / "root"
    shutil.copytree(SOURCE / "packaging/python", root, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(release.tree, root / "scoria/driver")
    tag = f"py3-none-manylinux_{GLIBC.replace('.', '_')}_{release.platform.machine}"
    info = root / f"scoria-{release.version}.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(WHEEL_METADATA.format(version=release.version, summary=SUMMARY))
    (info / "WHEEL").write_text(f"Wheel-Version: 1.0\nGenerator: scoria\nRoot-Is-Purelib: false\nTag: {tag}\n")
    scripts = "".join(f"{name} = scoria.launch:{name.replace('-', '_')}\n" for name in PROGRAMS)
    plugins = "scoria = scoria.pytest_plugin\n"
    (info / "entry_points.txt").write_text(f"[console_scripts]\n{scripts}\n[pytest11]\n{plugins}")
    records = "".join(wheel_record(file, root) for file in all_files(root))
    (info / "RECORD").write_text(f"{records}{info.name}/RECORD,,\n")
    open_to_all(root)
    path = work / f"scoria-{release.version}-{tag}.whl"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=4, strict_timestamps=False) as archive:
        for file in all_files(root):
            archive.write(file, file.relative_to(root))
    return path


WRITERS = (write_tarball, write_deb, write_conda, write_npm, write_wheel)
