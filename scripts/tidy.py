#!/usr/bin/env python3
"""Runs clang-tidy on source files, several at a time.

Most of a run goes on headers, so files of one folder that are compiled alike are joined and checked as one. If that
finds anything, be it only a clash between their private names, the files are checked in halves, and at last alone.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MOST_AT_ONCE = 8
# The commands are GCC's, and clang does not know its tuning options or its precompiled headers.
ONLY_FOR_GCC = re.compile(r" -Winvalid-pch -include \S+| -f(vect-cost-model=[a-z]+|no-tree-[a-z-]+)")
# clang takes libstdc++ 12's own std::stable_sort for a use of something deprecated.
FOR_CLANG = ("-Wno-deprecated-declarations", "-fno-caret-diagnostics")

Flags = tuple[str, ...]


def read_flags(build: Path) -> dict[Path, Flags]:
    flags: dict[Path, Flags] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(ONLY_FOR_GCC.sub("", entry["command"]))
        flags.setdefault(Path(entry["file"]).resolve(), (*words[1 : words.index("-o")], *FOR_CLANG))
    return flags


def joined(files: list[Path]) -> str:
    """Leaves out what an earlier file has included, as to include it again would be a finding."""
    text: list[str] = []
    included: set[str] = set()
    for file in files:
        lines = file.read_text().splitlines()
        text += (line for line in lines if line not in included)
        included.update(line for line in lines if line.startswith("#include") and ".inc" not in line)
    return "\n".join(text) + "\n"


def tidy(file: Path, arguments: list[str]) -> str:
    """Gives the findings, which are empty if there is none."""
    command = ["clang-tidy-19", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(file), *arguments]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    return f"{file}:\n{result.stdout}{result.stderr}" if result.returncode != 0 else ""


def check(files: list[Path], flags: Flags) -> str:
    if len(files) == 1:
        return tidy(files[0], ["--", *flags])
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as whole:
        whole.write(joined(files))
        whole.flush()
        if not tidy(Path(whole.name), ["--", "-iquote", str(files[0].parent), *flags]):
            return ""
    half = len(files) // 2
    return check(files[:half], flags) + check(files[half:], flags)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that has compile_commands.json")
    parser.add_argument("files", type=Path, nargs="+")
    options = parser.parse_args()
    flags = read_flags(options.build)
    groups: dict[tuple[Path, Flags], list[Path]] = {}
    for file in (each.resolve() for each in options.files):
        # A file that this build leaves out, as one for another architecture, is checked like its nearest neighbour.
        like = file if file in flags else max(flags, key=lambda other: len(os.path.commonprefix([file, other])))
        groups.setdefault((file.parent, flags[like]), []).append(file)
    batches = [
        (files[first : first + MOST_AT_ONCE], key[1])
        for key, files in groups.items()
        for first in range(0, len(files), MOST_AT_ONCE)
    ]
    is_clean = True
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for findings in pool.map(lambda batch: check(*batch), batches):
            print(findings, end="", flush=True)
            is_clean = is_clean and not findings
    return 0 if is_clean else 1


if __name__ == "__main__":
    sys.exit(main())
