"""Makes binaries that were linked with a newer glibc load on glibc 2.28. No instruction in them changes.

Most symbols with a newer version only moved, from libpthread or libdl into libc, or got a version that sets errno in
another way. Without their version they bind to the old form, which every glibc has. The rest are in old_glibc.cpp.
"""

import re
from collections import defaultdict
from pathlib import Path

import elf
from platforms import System
from programs import output_of

OLDEST_GLIBC = (2, 28)
SUPPLEMENT = "libscoria-old-glibc.so"
# What was moved into libc lived in these. Later versions keep them, empty.
FORMER_HOMES = ("libpthread.so.0", "libdl.so.2", "librt.so.1")


def release_of(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)))


def is_too_new(version: str) -> bool:
    """A version with no number, such as GLIBC_PRIVATE, is promised by no release."""
    return version.startswith("GLIBC_") and not () < release_of(version) <= OLDEST_GLIBC


class OldGlibc:
    def __init__(self, system: System, supplement: Path) -> None:
        self.supplied = elf.exports(supplement)
        self.old_versions: dict[str, set[str]] = defaultdict(set)
        for library in ("libc.so.6", "libm.so.6"):
            for symbol in elf.symbols(system.library(library)):
                if not symbol.is_import and not is_too_new(symbol.version):
                    self.old_versions[symbol.name].add(symbol.version)
        self.first_version = min(set[str]().union(*self.old_versions.values()), key=release_of)

    def has_old_form(self, name: str) -> bool:
        """A symbol with no version binds to glibc's first, if it is there. That may have been replaced long ago."""
        versions = self.old_versions.get(name, set())
        return versions == {self.first_version} or (bool(versions) and self.first_version not in versions)

    def adapt(self, binary: Path) -> None:
        names = {symbol.name for symbol in elf.symbols(binary) if symbol.is_import and is_too_new(symbol.version)}
        if not names:
            return
        if missing := sorted(name for name in names - self.supplied if not self.has_old_form(name)):
            raise OSError(
                f"{binary.name} uses {', '.join(missing)}, which glibc 2.28 lacks: "
                "build on Debian 12, or do without, or add it to packaging/old_glibc.cpp"
            )
        output_of("patchelf", *(word for name in names for word in ("--clear-symbol-version", name)), binary)
        elf.replace_needed_versions(binary, is_too_new, self.first_version)
        is_program = "__libc_start_main" in names and binary.name != SUPPLEMENT
        if is_program:
            elf.rename_import(binary, "__libc_start_main", "scoria_start_main")
        wanted = [*FORMER_HOMES, *([SUPPLEMENT] if is_program or names & self.supplied else [])]
        present = elf.needed_libraries(binary)
        additions = (word for library in wanted if library not in present for word in ("--add-needed", library))
        output_of("patchelf", *additions, binary)
