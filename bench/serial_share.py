"""Measures how much of each scene's frame runs on one thread, and what Amdahl's law makes of that for more cores."""

from __future__ import annotations

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

from compare import choose_benchmarks, list_benchmarks, run
from drivers import BenchError, Driver

# The spans of SCORIA_TRACE whose work all the workers share.
PARALLEL_SPANS = {"planning", "geometry", "tiles", "compute", "transfer"}
FRAMES = 9
CORES = (16, 64)


def serial_share(build: Path, benchmark: str) -> float:
    """On one thread, the median share of a frame, recording included, that lies outside the parallel spans."""
    with tempfile.TemporaryDirectory(prefix="scoria-trace-") as folder:
        trace = Path(folder) / "trace.json"
        settings = {"SCORIA_THREADS": "1", "SCORIA_TIER": "jit", "SCORIA_TRACE": str(trace)}
        driver = Driver("scoria", {"VK_DRIVER_FILES": str(build / "scoria_icd.json")} | settings)
        run(build / "scoria-bench", driver, [benchmark, f"--frames={FRAMES + 4}", "--warm-up=0"])
        spans = [event for event in json.loads(trace.read_text()) if event["ph"] == "X"]
    # The last command buffers draw and read back the picture that is compared.
    ends = [span["ts"] + span["dur"] for span in spans if span["name"] == "command buffer"][-FRAMES - 3 : -2]
    shares = []
    for start, end in zip(ends, ends[1:]):
        shared = sum(span["dur"] for span in spans if span["name"] in PARALLEL_SPANS and start <= span["ts"] < end)
        shares.append(1 - shared / (end - start))
    return float(statistics.median(shares))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmarks", nargs="*", default=["scenes"], help="benchmarks or groups (scenes)")
    parser.add_argument("--build", type=lambda text: Path(text).resolve(), default="build", help="the build folder")
    options = parser.parse_args()
    try:
        benchmarks = choose_benchmarks(options.benchmarks, list_benchmarks(options.build / "scoria-bench"))
        print("| Scene | Serial share | " + " | ".join(f"Predicted on {cores} cores" for cores in CORES) + " |")
        print("| --- |" + " ---: |" * (1 + len(CORES)))
        for benchmark in benchmarks:
            share = serial_share(options.build, benchmark)
            gains = " | ".join(f"{1 / (share + (1 - share) / cores):.0f}×" for cores in CORES)
            print(f"| {benchmark} | {share:.2%} | {gains} |", flush=True)
    except (BenchError, OSError) as error:
        print(f"serial_share: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
