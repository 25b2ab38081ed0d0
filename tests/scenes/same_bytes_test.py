"""Every benchmark, made small, gives the same bytes on each instruction set, tier and thread count.

The arguments are the build folder, and the instruction sets to try besides the best.
"""

import sys
import tempfile
from pathlib import Path

import compare
import drivers

# With no SCORIA_ISA, the driver takes the CPU's best.
ISAS = ("", *(f"SCORIA_ISA={isa}" for isa in sys.argv[2:]))
# The automatic tier comes first, while the disk cache is empty, so that it changes over in the middle of frames.
SETTINGS = ("SCORIA_TIER=auto SCORIA_THREADS=2", "SCORIA_TIER=quick SCORIA_THREADS=7") + tuple(
    f"SCORIA_TIER={tier} SCORIA_THREADS={threads} {isa}"
    for tier in ("interpret", "jit")
    for isa in ISAS
    for threads in (1, 2, 7)
)
# Several tiles each way, with partial ones at the edges.
SMALL = ("--size=203x134", "--scale=0.03", "--frames=1", "--warm-up=0")
# Below this share of pixels that differ from their neighbour, a picture is as good as blank.
LEAST_DETAIL = 0.02


def main(cache: Path) -> int:
    build = Path(sys.argv[1]).resolve()
    program = build / "scoria-bench"
    names = list(compare.list_benchmarks(program))
    first_hashes: dict[str, str] = {}
    faults = []
    for settings in SETTINGS:
        driver = drivers.parse_driver(f"scoria {settings}", build / "scoria_icd.json")
        results = {result.benchmark: result for result in compare.run(program, driver, [*SMALL, *names], cache)}
        for name in names:
            if results[name].detail < LEAST_DETAIL:
                faults.append(f"{name} is blank with {settings}")
            if results[name].hash != first_hashes.setdefault(name, results[name].hash):
                faults.append(f"{name} differs between {SETTINGS[0]} and {settings}")
    # These draw the same data in different ways.
    for same in (
        ("layouts-static", "layouts-dynamic"),
        ("fetch-float3", "fetch-planar", "fetch-padded"),
        ("bindless", "bindless-buffer", "bindless-heap"),
        ("draws-recorded", "draws-generated"),
    ):
        if len({first_hashes[name] for name in same}) != 1:
            faults.append(f"{' and '.join(same)} differ")
    print("\n".join(faults) or f"{len(names)} benchmarks gave the same bytes under {len(SETTINGS)} settings")
    return 1 if faults else 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(Path(folder)))
