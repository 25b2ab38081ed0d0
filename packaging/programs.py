"""Running the system's tools, and finding the programs and libraries in a tree."""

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


def elf_files(tree: Path) -> list[Path]:
    return sorted(path for path in tree.rglob("*") if path.is_file() and is_elf(path))
