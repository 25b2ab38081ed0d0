"""The CPUs that Scoria is packaged for, what each ecosystem calls them, and where Debian keeps their libraries."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Platform:
    machine: str
    debian: str
    conda: str
    npm: str


# By e_machine, of the ELF header.
PLATFORMS = {
    62: Platform(machine="x86_64", debian="amd64", conda="linux-64", npm="x64"),
    183: Platform(machine="aarch64", debian="arm64", conda="linux-aarch64", npm="arm64"),
}


def platform_of(binary: Path) -> Platform:
    with binary.open("rb") as file:
        machine = int.from_bytes(file.read(20)[18:], "little")
    if machine not in PLATFORMS:
        raise OSError(f"{binary} is for neither x86-64 nor ARM64")
    return PLATFORMS[machine]


class System:
    """The libraries that a build was linked with. A cross build has them in a root of its own."""

    def __init__(self, platform: Platform, root: Path = Path("/")) -> None:
        triplet = f"{platform.machine}-linux-gnu"
        self.folders = (root / "usr/lib" / triplet, root / "lib" / triplet)

    def library(self, name: str) -> Path:
        for folder in self.folders:
            if (folder / name).exists():
                return (folder / name).resolve()
        raise FileNotFoundError(f"there is no {name} in {' or '.join(map(str, self.folders))}")
