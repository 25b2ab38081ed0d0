#!/usr/bin/env python3
"""Checks what includes what: the order of the layers, no cycle between folders, and one way to the system."""

from __future__ import annotations

import argparse
import graphlib
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath

# From the lowest. Every other folder lies above them all.
LAYERS = ("include", "base", "jit", "src", "icd")
PLATFORM = "base/platform/"
# Memory mapping, CPU counts and features, and the floating-point mode.
SYSTEM_HEADER = re.compile(r"(sys/(mman|resource|sysinfo|eventfd)|sched|cpuid|fenv|[a-z]mmintrin)\.h|cfenv")
INCLUDE = re.compile(r'^ *# *include *["<](.+?)[">]', re.MULTILINE)

Sources = Mapping[str, str]


def includes(sources: Sources) -> Iterator[tuple[str, str]]:
    """Each file with each file of the project that it includes."""
    for path, text in sources.items():
        for name in INCLUDE.findall(text):
            roots = [*PurePosixPath(path).parents, PurePosixPath("include"), PurePosixPath("examples")]
            if found := next((str(root / name) for root in roots if str(root / name) in sources), None):
                yield path, found


def height(path: str) -> int:
    top = path.split("/")[0]
    return LAYERS.index(top) if top in LAYERS else len(LAYERS)


def parting(first: str, second: str) -> tuple[str, str] | None:
    """The two folders at which the paths of two files part. A folder's own files count as one folder in it."""
    these, those = ([*PurePosixPath(path).parent.parts, "*"] for path in (first, second))
    for depth, (this, that) in enumerate(zip(these, those), 1):
        if this != that:
            return "/".join(these[:depth]), "/".join(those[:depth])
    return None


def faults(sources: Sources) -> Iterator[str]:
    for path, text in sources.items():
        for name in INCLUDE.findall(text) if height(path) < len(LAYERS) else ():
            if ".." in name.split("/"):
                yield f"{path} includes {name}: a path through '..' could reach anything"
            if SYSTEM_HEADER.fullmatch(name) and not path.startswith(PLATFORM):
                yield f"{path} includes <{name}>, which belongs in {PLATFORM}"

    uses: dict[str, dict[str, str]] = defaultdict(dict)
    for path, included in includes(sources):
        if height(included) > height(path):
            yield f"{path} includes {included}, of a higher layer"
        elif folders := parting(path, included):
            uses[folders[0]].setdefault(folders[1], f"{path} includes {included}")
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1]
        yield "folders form a cycle: " + "; ".join(uses[user][used] for used, user in zip(cycle, cycle[1:]))


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    root = Path(__file__).resolve().parent.parent
    listing = subprocess.run(["git", "ls-files", "-z", "*.cpp", "*.hpp"], cwd=root, check=True, stdout=subprocess.PIPE)
    found = list(faults({path: (root / path).read_text() for path in listing.stdout.decode().split("\0") if path}))
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
