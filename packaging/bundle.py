"""Gives an installed tree its own copies of the libraries that a minimal system lacks.

The driver runs inside other people's programs, which may have the same libraries in other versions. So the copies get
file names and symbols that nothing else has, and are found through run paths, never through LD_LIBRARY_PATH.
"""

import os
import re
import shutil
from pathlib import Path

from programs import elf_files, output_of

# apt and dpkg need all of these but the Vulkan loader, which must be the one that programs use.
LEFT_TO_THE_SYSTEM = re.compile(r"(ld-linux-x86-64|lib(c|m|gcc_s|stdc\+\+|z|zstd|vulkan))\.so\.")
# base/platform/shared_library.cpp opens the copy of one of these where the system has none.
OPENED_ON_FIRST_NEED = ("libpng16.so.16",)
# Parts of the symbols that the driver imports from oneTBB and astcenc. The dynamic linker's hash of a name is a sum in
# base 33, so one letter goes up by 1 and the next down by 33: the hash tables then stay right as they are.
PRIVATE_SYMBOLS = {b"3tbb6detail": b"3tcA6detail", b"astcenc_": b"bRtcenc_"}


def private_name(library: str) -> str:
    return "libscoria-" + library.removeprefix("lib")


def libraries_to_bundle(binary: Path) -> list[str]:
    needed = output_of("patchelf", "--print-needed", binary).split()
    return [name for name in needed if not LEFT_TO_THE_SYSTEM.match(name)]


def find_in_system(library: str) -> Path:
    known = output_of("/sbin/ldconfig", "--print-cache")
    found = re.search(rf"\s{re.escape(library)} \(libc6,x86-64.*\) => (.+)", known)
    if found is None:
        raise FileNotFoundError(f"this system has no {library} to put in the tarball")
    return Path(found[1]).resolve()


def rename_symbols(binary: Path) -> None:
    section = re.search(r"\.dynstr +STRTAB +\w+ (\w+) (\w+)", output_of("readelf", "--sections", "--wide", binary))
    if section is None:
        raise OSError(f"{binary} has no dynamic symbols")
    with binary.open("r+b") as file:
        file.seek(int(section[1], 16))
        names = file.read(int(section[2], 16))
        for public, private in PRIVATE_SYMBOLS.items():
            names = names.replace(public, private)
        file.seek(int(section[1], 16))
        file.write(names)


def use_copies(binary: Path, folder: Path) -> None:
    libraries = libraries_to_bundle(binary)
    rename_symbols(binary)
    for library in libraries:
        output_of("patchelf", "--replace-needed", library, private_name(library), binary)
    if libraries:
        output_of("patchelf", "--set-rpath", f"$ORIGIN/{os.path.relpath(folder, binary.parent)}", binary)


def bundle_libraries(prefix: Path) -> list[Path]:
    """Returns the system's files that it copied."""
    folder = next(prefix.rglob("libvulkan_scoria.so")).parent / "scoria"
    folder.mkdir(exist_ok=True)
    wanted = [*OPENED_ON_FIRST_NEED, *(name for binary in elf_files(prefix) for name in libraries_to_bundle(binary))]
    originals: dict[str, Path] = {}
    while wanted:
        if (library := wanted.pop()) not in originals:
            originals[library] = find_in_system(library)
            shutil.copyfile(originals[library], folder / private_name(library))
            wanted += libraries_to_bundle(originals[library])
    for binary in elf_files(prefix):
        use_copies(binary, folder)
    for library in originals:
        output_of("patchelf", "--set-soname", private_name(library), folder / private_name(library))
    return list(originals.values())
