"""Running the system's tools, and finding and packing the files of a tree."""

import os
import subprocess
from pathlib import Path


def output_of(*command: str | Path, folder: Path | None = None) -> str:
    """Raises CalledProcessError if the command fails. Its errors go to standard error."""
    # Output is parsed, and DESTDIR would move what `cmake --install` writes.
    environment = {**os.environ, "LC_ALL": "C", "DESTDIR": ""}
    return subprocess.run(command, cwd=folder, env=environment, check=True, text=True, stdout=subprocess.PIPE).stdout


def is_elf(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def all_files(tree: Path) -> list[Path]:
    return sorted(path for path in tree.rglob("*") if path.is_file())


def elf_files(tree: Path) -> list[Path]:
    return [path for path in all_files(tree) if is_elf(path)]


def open_to_all(tree: Path) -> None:
    """The builder's umask must not decide who can use the package."""
    output_of("chmod", "-R", "u+w,go-w,a+rX", tree)


def write_tar(path: Path, compressor: str, folder: Path, *members: str | Path) -> None:
    options = ("--owner=0", "--group=0", "--numeric-owner", "--sort=name", f"--use-compress-program={compressor}")
    output_of("tar", "--create", "--force-local", *options, f"--file={path}", *members, folder=folder)
