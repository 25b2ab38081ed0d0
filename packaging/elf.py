"""A binary's dynamic symbols, read with readelf, and the two edits to them that patchelf cannot make."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from programs import output_of

# Only a symbol whose version another library must supply has a number after it.
SYMBOL = re.compile(r" (?:GLOBAL|WEAK|UNIQUE) .* (\w+) ([^ @\n]+)(?:@@?(\S+)( \(\d+\))?)?$", re.MULTILINE)
NEEDED_VERSION = re.compile(r"^ +(0x\w+): +Name: (\S+) +Flags: .* Version: \d+$", re.MULTILINE)


class Symbol(NamedTuple):
    name: str
    version: str
    is_import: bool


def symbols(binary: Path) -> list[Symbol]:
    """All but the local ones, and those that only name a version."""
    rows = SYMBOL.findall(output_of("readelf", "--dyn-syms", "--wide", binary))
    return [
        Symbol(name, version, section == "UND" or bool(number))
        for section, name, version, number in rows
        if section != "ABS"
    ]


def exports(binary: Path) -> set[str]:
    return {symbol.name for symbol in symbols(binary) if not symbol.is_import}


def needed_libraries(binary: Path) -> list[str]:
    return output_of("patchelf", "--print-needed", binary).split()


def edit_section(binary: Path, name: str, edit: Callable[[bytearray], None]) -> None:
    """The edit must keep the section's length."""
    found = re.search(rf" {re.escape(name)} +\w+ +\w+ (\w+) (\w+)", output_of("readelf", "--sections", "-W", binary))
    if found is None:
        raise OSError(f"{binary} has no section {name}")
    with binary.open("r+b") as file:
        file.seek(int(found[1], 16))
        contents = bytearray(file.read(int(found[2], 16)))
        edit(contents)
        file.seek(int(found[1], 16))
        file.write(contents)


def disguise_names(binary: Path, parts: Iterable[bytes]) -> None:
    """Changes the first two characters of each of these parts, wherever it stands in the name of a dynamic symbol.

    The dynamic linker's hash of a name is a sum in base 33. One character goes up by 1 and the next down by 33, so the
    hash table stays right as it is. Names share their ends in the file, which is why a part is changed everywhere.
    """

    def edit(names: bytearray) -> None:
        for at in [found.start() for part in parts for found in re.finditer(re.escape(part), names)]:
            names[at] += 1
            names[at + 1] -= 33

    edit_section(binary, ".dynstr", edit)


def rename_import(binary: Path, old: str, new: str) -> None:
    """The two names are equally long. Imports are in no hash table."""

    def edit(names: bytearray) -> None:
        at = names.index(f"{old}\0".encode())
        names[at : at + len(old)] = new.encode()

    edit_section(binary, ".dynstr", edit)


def replace_needed_versions(binary: Path, unwanted: Callable[[str], bool], replacement: str) -> None:
    """The dynamic linker insists on each version that a binary lists, even when no symbol has it any more."""
    listed = NEEDED_VERSION.findall(output_of("readelf", "--version-info", "--wide", binary))
    source = next(int(offset, 16) for offset, name in listed if name == replacement)

    def edit(entries: bytearray) -> None:
        for target in (int(offset, 16) for offset, name in listed if unwanted(name)):
            # vna_hash and vna_name, of Elf64_Vernaux.
            for field in (0, 8):
                entries[target + field : target + field + 4] = entries[source + field : source + field + 4]

    edit_section(binary, ".gnu.version_r", edit)
