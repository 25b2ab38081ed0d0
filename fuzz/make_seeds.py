"""Writes the seeds of each fuzzing target, from the project's own shaders and lists. The argument is their folder."""

import shutil
import struct
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OWN = ROOT / "fuzz/seeds"
STAGES = (".vert", ".tesc", ".tese", ".geom", ".task", ".mesh", ".frag", ".comp")
# In the order of the targets' tables, which the first byte of an input indexes.
PIPELINE_CACHE, DISK_ENTRY, SHADER_BINARY = range(3)
CASE_LIST, WILDCARDS, SKIP_LIST, RESULTS, LOG, JOURNAL, RUN_INFO, COMMAND = range(8)
NO_DAMAGE = bytes(7)


def run(*command: "str | Path") -> None:
    subprocess.run(command, check=True)


def make_modules(folder: Path) -> None:
    for source in sorted([*(ROOT / "bench/shaders").iterdir(), *(OWN / "shaders").iterdir()]):
        module = folder / f"{source.name}.spv"
        if source.suffix == ".spvasm":
            run("spirv-as", "--target-env", "vulkan1.2", "-o", module, source)
        elif source.suffix in STAGES:
            run("glslangValidator", "--quiet", "-g0", "--target-env", "vulkan1.2", "-o", module, source)
            # glslang keeps values in variables. This form has phis instead.
            run("spirv-opt", "--skip-validation", "--ssa-rewrite", module, "-o", module.with_suffix(".ssa.spv"))


def cache_seeds(module: bytes) -> list[tuple[int, bytes]]:
    # A routine is the offset of its entry, the rest of its header, and here only return instructions.
    routine = struct.pack("<Q", 240).ljust(240, b"\0") + b"\xc3" * 16
    listed = struct.pack("<H", len(routine)) + routine
    entries = struct.pack("<IIQIIQ", 0, 0, 4, 1, 4, 4)
    arrays = (module, b"main", entries, struct.pack("<II", 2, 3))
    binary = b"".join(struct.pack("<Q", len(array)) + array for array in arrays)
    contents = [(PIPELINE_CACHE, listed), (PIPELINE_CACHE, listed * 3), (DISK_ENTRY, routine), (SHADER_BINARY, binary)]
    return [(reader, NO_DAMAGE + data) for reader, data in contents]


def runner_seeds() -> list[tuple[int, bytes]]:
    runner = ROOT / "cts-runner"
    files = [
        (CASE_LIST, OWN / "runner/cases.txt"),
        (WILDCARDS, runner / "subsets/draw.txt"),
        (SKIP_LIST, runner / "known-flakes.txt"),
        (SKIP_LIST, OWN / "runner/skips.txt"),
        (RESULTS, runner / "known-failures.csv"),
        (RESULTS, OWN / "runner/results.csv"),
    ]
    encodings = ("utf-8", "utf-8-sig", "utf-16", "utf-32-be")
    seeds = [
        (parser, path.read_text("utf-8").encode(encoding))
        for parser, path in files
        for encoding in (encodings[:1] if parser == WILDCARDS else encodings)
    ]
    for parser, name in ((LOG, "log.qpa"), (JOURNAL, "journal.csv"), (RUN_INFO, "run.json")):
        seeds.append((parser, (OWN / "runner" / name).read_bytes()))
    return [*seeds, (COMMAND, b"env 'A=b c' \"d\\\"e\" f\\ g")]


def write_numbered(folder: Path, seeds: list[tuple[int, bytes]]) -> None:
    for number, (choice, data) in enumerate(seeds):
        (folder / str(number)).write_bytes(bytes([choice]) + data)


def main() -> None:
    folders = [Path(sys.argv[1]) / name for name in ("spirv", "cache", "runner")]
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
    spirv, cache, runner = folders
    make_modules(spirv)
    write_numbered(cache, cache_seeds((spirv / "constants.comp.spv").read_bytes()))
    write_numbered(runner, runner_seeds())


if __name__ == "__main__":
    main()
