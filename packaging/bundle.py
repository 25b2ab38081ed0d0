"""Turns an installed tree into one that needs only glibc 2.28, by giving it its own copies of all other libraries.

The driver runs inside other people's programs, which may have the same libraries in other versions. So the copies get
file names and symbols that nothing else has, and are found through run paths, never through LD_LIBRARY_PATH.
"""

import os
import re
import shutil
from pathlib import Path

import elf
from old_glibc import SUPPLEMENT, OldGlibc
from platforms import System
from programs import elf_files, output_of

# glibc, and the Vulkan loader, which must be the one that programs use.
LEFT_TO_THE_SYSTEM = re.compile(r"(ld-linux[\w-]*|lib(c|m|dl|rt|pthread|vulkan))\.so\.")
# base/platform/shared_library.cpp opens the copy of one of these where the system has none.
OPENED_ON_FIRST_NEED = ("libpng16.so.16",)
# All C++ symbols become private, and the C symbols of these libraries too. The other C libraries keep their interface
# from version to version, so a program's own copy serves as well.
HIDDEN_IN_FULL = re.compile(r"lib(stdc\+\+|gcc_s|tbb|astcenc)\.so\.")
CXX_MARK = "_Z"


def private_name(library: str) -> str:
    return "libscoria-" + library.removeprefix("lib")


def libraries_to_bundle(binary: Path) -> list[str]:
    return [name for name in elf.needed_libraries(binary) if not LEFT_TO_THE_SYSTEM.match(name)]


def find_originals(binaries: list[Path], system: System) -> dict[str, Path]:
    wanted = [*OPENED_ON_FIRST_NEED, *(name for binary in binaries for name in libraries_to_bundle(binary))]
    originals: dict[str, Path] = {}
    while wanted:
        if (library := wanted.pop()) not in originals:
            originals[library] = system.library(library)
            wanted += libraries_to_bundle(originals[library])
    return originals


def private_parts(originals: dict[str, Path]) -> list[bytes]:
    """What marks the name of a symbol as one to hide."""
    names = {name for library, path in originals.items() if HIDDEN_IN_FULL.match(library) for name in elf.exports(path)}
    return [CXX_MARK.encode(), *(f"{name}\0".encode() for name in names if CXX_MARK not in name)]


def run_path(binary: Path, folder: Path) -> str:
    # A conda environment has its Vulkan loader beside the driver, and the programs look for it there.
    folders = [folder] if ".so" in binary.name else [folder, folder.parent]
    return ":".join(f"$ORIGIN/{os.path.relpath(each, binary.parent)}" for each in folders)


def bundle_libraries(prefix: Path, folder: Path, system: System, supplement: Path) -> list[Path]:
    """Puts the copies in `folder`, with the library that old_glibc.cpp makes. Returns the files that it copied."""
    originals = find_originals(elf_files(prefix), system)
    folder.mkdir(exist_ok=True)
    shutil.copyfile(supplement, folder / SUPPLEMENT)
    for library, original in originals.items():
        shutil.copyfile(original, folder / private_name(library))
        output_of("patchelf", "--set-soname", private_name(library), folder / private_name(library))
    glibc, parts = OldGlibc(system, supplement), private_parts(originals)
    for binary in elf_files(prefix):
        for library in libraries_to_bundle(binary):
            output_of("patchelf", "--replace-needed", library, private_name(library), binary)
        glibc.adapt(binary)
        elf.disguise_names(binary, parts)
        output_of("patchelf", "--set-rpath", run_path(binary, folder), binary)
    return list(originals.values())
