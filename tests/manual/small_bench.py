"""Stands in for scripts/bench. It checks the options and the names with the benchmark's own code, and then runs one
tiny scene, with a second Scoria as the peer. Of `suites`, which downloads programs, it checks only the options.
"""

import shlex
import sys

import compare
import drivers
import main as suites
from marks import MARK_OF


def main() -> int:
    if sys.argv[1:2] == ["suites"]:
        del sys.argv[1]
        suites.parse_arguments()
        return 0
    options = compare.parse_arguments()
    groups = compare.list_benchmarks(options.build / "scoria-bench")
    groups |= {benchmark: mark.name for benchmark, mark in MARK_OF.items()}
    compare.choose_benchmarks(options.benchmarks, groups)
    manifest = options.build / "scoria_icd.json"
    for text in options.add:
        drivers.parse_driver(text, manifest)
    options.drivers, options.add = "scoria", [shlex.join(["peer", f"VK_DRIVER_FILES={manifest}"])]
    options.benchmarks, options.scale, options.frames, options.warm_up, options.runs = ["reduce"], 0.01, 1, 0, 1
    return 0 if compare.compare(options) else 1


if __name__ == "__main__":
    sys.exit(main())
