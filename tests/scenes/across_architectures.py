"""Holds an ARM64 build, under emulation, to the bytes of this machine's build: on the benchmark's scenes in each tier
and revision of the arithmetic, and on the random programs of tests/differential."""

import argparse
import concurrent.futures
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import compare
from same_bytes_test import LEAST_DETAIL, SMALL

EMULATOR = "qemu-aarch64"
TIERS = ("interpret", "quick", "jit")
REVISIONS = (1, 2)
SEEDS_A_PROCESS = 50
# What an unoptimised driver gets through in a few seconds.
SHORT_SCENES = ("msaa", "reduce")
SHORT_SIZE = ("--size=70x38", "--scale=0.001", "--frames=1", "--warm-up=0")


class RunError(Exception):
    """A program that did not end well."""


def run(build: Path, launcher: Sequence[str], program: str, arguments: Sequence[str], **settings: str) -> str:
    """Gives its output. A warning of the driver is a failure, as it may mean that a lower tier stood in."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SCORIA_")}
    environment |= {"VK_DRIVER_FILES": str(build / "scoria_icd.json"), "NODEVICE_SELECT": "1", "SCORIA_CACHE": "off"}
    command = [*launcher, str(build / program), *arguments]
    done = subprocess.run(command, env=environment | settings, capture_output=True, text=True, check=False)
    if done.returncode != 0 or (launcher and "scoria:" in done.stderr):
        raise RunError(f"{' '.join(command)} ended with {done.returncode}:\n{done.stdout[-500:]}{done.stderr[-2000:]}")
    return done.stdout


def compare_scenes(options: argparse.Namespace, tier: str, revision: int) -> list[str]:
    arguments = [*(SHORT_SIZE if options.short else SMALL), *options.scenes]
    settings = {"SCORIA_ARITHMETIC": str(revision), "SCORIA_THREADS": "2"}
    native = compare.parse_results(run(options.native, [], "scoria-bench", arguments, **settings))
    emulated = compare.parse_results(
        run(options.emulated, [EMULATOR], "scoria-bench", arguments, **settings, SCORIA_TIER=tier)
    )
    expected = {result.benchmark: result.hash for result in native if result.detail >= LEAST_DETAIL}
    same = [result.benchmark for result in emulated if result.hash == expected.get(result.benchmark)]
    print(f"{tier}, revision {revision}: {len(same)} of {len(options.scenes)} scenes are the same", flush=True)
    return [f"{name} differs or is blank: {tier}, revision {revision}" for name in options.scenes if name not in same]


def compare_seeds(options: argparse.Namespace, seeds: range) -> list[str]:
    """Each side holds its tiers against its own reference, and prints digests of the program and of those bytes."""
    faults: list[str] = []

    def digests(build: Path, launcher: Sequence[str], llvm_percent: int) -> dict[int, list[str]]:
        arguments = ["[seeds]", "--progress", f"--first={seeds.start}", f"--count={len(seeds)}", "--patience=1800"]
        output = run(build, launcher, "scoria-differential-tests", [*arguments, f"--llvm={llvm_percent}"])
        events = [line.split(" ", 3)[1:] for line in output.splitlines() if line.startswith("@ ")]
        faults.extend(f"seed {seed} in {build}: {detail}" for event, seed, detail in events if event == "differs")
        return {int(seed): detail.split() for event, seed, detail in events if event == "gives"}

    native, emulated = digests(options.native, [], 0), digests(options.emulated, [EMULATOR], options.llvm)
    for seed in seeds:
        if native[seed][0] != emulated[seed][0]:
            faults.append(f"seed {seed} makes another program on ARM64")
        elif native[seed] != emulated[seed]:
            faults.append(f"seed {seed} gives other bytes on ARM64")
    print(f"seeds {seeds.start} to {seeds[-1]}: {len(faults)} differences", flush=True)
    return faults


def natural(text: str) -> int:
    if not 0 <= int(text) < 2**31:
        raise ValueError(text)
    return int(text)


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/arm64 --compare", description=__doc__, allow_abbrev=False)
    parser.add_argument("--native", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--emulated", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--short", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--scenes", nargs="*", metavar="NAME", help="only these, or with no name none (all)")
    parser.add_argument("--seeds", type=natural, default=2000, metavar="COUNT", help="of random programs (2000)")
    parser.add_argument("--first", type=natural, default=0, metavar="SEED", help="the first seed (0)")
    parser.add_argument("--llvm", type=natural, default=3, metavar="PERCENT", help="seeds that LLVM compiles too (3)")
    parser.add_argument("--jobs", type=natural, default=len(os.sched_getaffinity(0)), help="processes at once")
    options = parser.parse_args()
    known = list(compare.list_benchmarks(options.native / "scoria-bench"))
    if options.short:
        options.scenes, options.seeds = SHORT_SCENES, 0
    elif options.scenes is None:
        options.scenes = known
    if unknown := set(options.scenes) - set(known):
        parser.error(f"no scene is called {min(unknown)!r}: see scoria-bench --list")

    seeds = range(options.first, options.first + options.seeds)
    tasks: list[Callable[[], list[str]]] = []
    if options.scenes:
        revisions = REVISIONS[-1:] if options.short else REVISIONS
        tasks += [partial(compare_scenes, options, tier, revision) for revision in revisions for tier in TIERS]
    for start in range(0, len(seeds), SEEDS_A_PROCESS):
        tasks.append(partial(compare_seeds, options, seeds[start : start + SEEDS_A_PROCESS]))

    def count_faults(task: Callable[[], list[str]]) -> int:
        try:
            faults = task()
        except RunError as error:
            faults = [str(error)]
        for fault in faults:
            print(fault, flush=True)
        return len(faults)

    pool = concurrent.futures.ThreadPoolExecutor(max(options.jobs, 1))
    try:
        fault_count = sum(pool.map(count_faults, tasks))
    finally:
        pool.shutdown(cancel_futures=True)
    print(f"{len(options.scenes)} scenes and {len(seeds)} seeds: {fault_count} faults")
    return 1 if fault_count else 0


if __name__ == "__main__":
    sys.exit(main())
