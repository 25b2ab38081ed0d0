"""Runs scoria-bench, vkmark or glmark2 on several drivers, one benchmark at a time, and prints how they compare."""

from __future__ import annotations

import argparse
import dataclasses
import json
import math
import statistics
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from drivers import BenchError, Driver, Result, Row, Unsupported, is_peer, manifest_of, parse_driver, run_on
from marks import MARK_OF, MARKS

# This driver runs first. Pictures are compared with those of the first driver that drew them.
REFERENCE = "lavapipe"
LATENCY_RUNS = 5
EPILOG = """examples:
  scripts/bench mesh instances draws
  scripts/bench suites --help
  scripts/bench all --json results.json
  scripts/bench fetch --drivers scoria,lavapipe --frames 10
  xvfb-run scripts/bench vkmark glmark2
  scripts/bench vkmark --vkmark '/opt/vkmark/bin/vkmark --winsys headless' --drivers scoria,swiftshader
  scripts/bench --add 'mesa-git VK_DRIVER_FILES=/opt/mesa/lvp_icd.json'
  scripts/bench --add 'scoria-avx2 SCORIA_ISA=avx2' --add 'mesa-next /opt/mesa/launch'

A driver whose name starts with "scoria" runs on this build's manifest, and the others are its peers.
Speed-up is the fastest peer's time over this driver's. Difference is from the first peer's picture: the mean
of each pixel's largest channel difference, out of 255, and the share of pixels where that exceeds 8.
The groups vkmark and glmark2 run those programs' default scenes, glmark2 on Zink. 'all' has those that are there.
"""


def list_benchmarks(program: Path) -> dict[str, str]:
    """Maps each benchmark to its group."""
    listing = subprocess.run([program, "--list"], check=True, stdout=subprocess.PIPE, text=True).stdout
    return {line.split()[0]: line.split()[1] for line in listing.splitlines()}


def parse_results(output: str) -> list[Result]:
    results = []
    for block in output.split("\n\n"):
        fields = dict(line.split("=", 1) for line in block.splitlines() if "=" in line)
        if "benchmark" in fields:
            names = {field.name for field in dataclasses.fields(Result)} & fields.keys()
            numbers = {name: float(fields[name]) for name in names - {"benchmark", "device", "hash"}}
            results.append(
                Result(benchmark=fields["benchmark"], device=fields["device"], hash=fields["hash"], **numbers)
            )
    return results


def run(program: Path, driver: Driver, arguments: Sequence[str], cache: Path | None = None) -> list[Result]:
    """Runs scoria-bench once."""
    finished = run_on(driver, [str(program), *arguments], cache)
    results = parse_results(finished.output)
    if finished.exit_status == 0 and not results and finished.output.startswith("unsupported="):
        raise Unsupported(finished.output.strip().removeprefix("unsupported="))
    if finished.exit_status != 0 or not results:
        raise BenchError(f"{driver.name}: no result, and exit status {finished.exit_status}")
    return results


def choose_drivers(options: argparse.Namespace) -> list[Driver]:
    manifest = options.build / "scoria_icd.json"
    drivers = []
    for name in str(options.drivers).replace(",", " ").split():
        if found := manifest_of(name, options.build):
            drivers.append(Driver(name, {"VK_DRIVER_FILES": found}))
        else:
            print(f"{name} is not installed, and is left out", file=sys.stderr)
    drivers += [parse_driver(text, manifest) for text in options.add]
    if not drivers or len({driver.name for driver in drivers}) != len(drivers):
        raise BenchError("there must be at least one driver, and each needs its own name")
    return sorted(drivers, key=lambda driver: (driver.name != REFERENCE, not is_peer(driver.name)))


def choose_benchmarks(names: Sequence[str], groups: dict[str, str]) -> list[str]:
    for name in names:
        if name != "all" and name not in groups and name not in groups.values():
            raise BenchError(f"no benchmark or group is called {name!r}: see --list")
    return [benchmark for benchmark, group in groups.items() if {"all", benchmark, group} & set(names)]


def run_own(benchmark: str, driver: Driver, reference: str, options: argparse.Namespace) -> list[Result]:
    pictures = options.build / "pictures" / driver.name
    pictures.mkdir(parents=True, exist_ok=True)
    arguments = [benchmark, f"--pictures={pictures}"]
    for flag in ("frames", "warm-up", "size", "scale"):
        if (value := getattr(options, flag.replace("-", "_"))) is not None:
            arguments.append(f"--{flag}={value}")
    if driver.name != reference:
        arguments.append(f"--reference={pictures.parent / reference}")
    return run(options.build / "scoria-bench", driver, arguments, options.cache)


def measure(benchmark: str, runs: int, drivers: list[Driver], options: argparse.Namespace) -> Row:
    """Drivers take turns, so that a slow spell of the machine falls on all alike. Each keeps its median run.

    One that lacks what the benchmark needs is taken out of `drivers`.
    """
    samples: dict[str, list[Result]] = {driver.name: [] for driver in drivers}
    for _ in range(runs):
        for driver in list(drivers):
            try:
                if benchmark in MARK_OF:
                    samples[driver.name].append(MARK_OF[benchmark].run(benchmark, driver, options))
                else:
                    peers = (name for name, results in samples.items() if results and is_peer(name))
                    samples[driver.name] += run_own(benchmark, driver, next(peers, driver.name), options)
            except Unsupported as lack:
                print(f"{benchmark} is left out on {driver.name}, which lacks {lack}", file=sys.stderr)
                drivers.remove(driver)
            except BenchError as error:
                print(f"{benchmark} on {error}", file=sys.stderr)
    return {
        name: sorted(results, key=lambda result: result.milliseconds)[runs // 2]
        for name, results in samples.items()
        if len(results) == runs
    }


def speed_up(row: Row, driver_name: str) -> float | None:
    peers = [result.milliseconds for name, result in row.items() if is_peer(name)]
    return min(peers) / row[driver_name].milliseconds if peers and driver_name in row else None


def print_line(cells: Sequence[str]) -> None:
    widths = (-16, -15, 9, 9, 9, 15, -16, 9)
    padded = (cell.ljust(-width) if width < 0 else cell.rjust(width) for cell, width in zip(cells, widths))
    print("  ".join(padded).rstrip(), flush=True)


def print_row(benchmark: str, row: Row, drivers: Sequence[Driver]) -> None:
    def rate(vertices: float | None, milliseconds: float) -> str:
        return f"{vertices / milliseconds / 1000:.1f}" if vertices else ""

    for driver in drivers:
        if (result := row.get(driver.name)) is None:
            print_line([benchmark, driver.name, "failed"])
            continue
        ratio = speed_up(row, driver.name)
        compared = result.mean_difference is not None
        print_line(
            [
                benchmark,
                driver.name,
                f"{result.milliseconds:.{3 if benchmark in MARK_OF else 2}f}",
                f"{ratio:.2f}x" if ratio else "",
                f"{result.peak_bytes / 2**20:.0f}",
                f"{result.mean_difference:.3f} {result.different_share:7.3%}" if compared else "",
                result.hash,
                rate(result.vertices, result.milliseconds),
            ]
        )
    if copies := [result.memcpy_milliseconds for result in row.values() if result.memcpy_milliseconds]:
        vertices = next(iter(row.values())).vertices
        print_line([benchmark, "(memcpy)", f"{min(copies):.2f}", "", "", "", "", rate(vertices, min(copies))])
    if peaks := [result.peak_rate_milliseconds for result in row.values() if result.peak_rate_milliseconds]:
        print_line([benchmark, "(peak rate)", f"{min(peaks):.2f}"])
    print()


def print_summary(rows: dict[str, Row], groups: dict[str, str], drivers: Sequence[Driver]) -> None:
    for driver in drivers:
        if device := next((row[driver.name].device for row in rows.values() if driver.name in row), None):
            print(f"{driver.name}: {device}")
    for driver in (driver for driver in drivers if not is_peer(driver.name)):
        for group in dict.fromkeys(groups[name] for name in rows):
            members = (name for name in rows if groups[name] == group)
            ratios = {name: speed_up(rows[name], driver.name) or math.nan for name in members}
            if not any(map(math.isnan, ratios.values())):
                worst = min(ratios, key=ratios.__getitem__)
                print(
                    f"{driver.name}, {group}: geometric mean {statistics.geometric_mean(ratios.values()):.2f}x"
                    f" of {len(ratios)}, lowest {ratios[worst]:.2f}x ({worst})"
                )


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/bench", description=__doc__, epilog=EPILOG, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("benchmarks", nargs="*", default=["scenes"], help="benchmarks, groups or 'all' (scenes)")
    add("--list", action="store_true", help="name the benchmarks, with their groups")
    add("--drivers", default="scoria,lavapipe,swiftshader", help="a comma list (%(default)s)")
    add("--add", action="append", default=[], metavar="DRIVER", help="'NAME [VARIABLE=VALUE]... [LAUNCHER]'")
    add("--frames", type=int, help="frames to time (20)")
    add("--warm-up", type=float, metavar="SECONDS", help="time spent drawing before them (1)")
    add("--size", metavar="WIDTHxHEIGHT", help="of the picture (1920x1080; vkmark and glmark2: 800x600)")
    add("--scale", type=float, help="multiplies triangles, draws and elements (1)")
    for mark in MARKS:
        add(f"--{mark.name}", metavar="COMMAND", help=f"{mark.name}, with any options of its own (the one on PATH)")
    add("--seconds", type=float, default=1.0, help="for which a scene of vkmark or glmark2 is timed (1)")
    add("--runs", type=int, help=f"processes for each driver, of which the median counts (1; cold cases: {LATENCY_RUNS})")
    add("--cache", type=Path, metavar="FOLDER", help="keep the drivers' disk caches here (each run starts empty)")
    add("--json", type=Path, metavar="FILE", help="write the results here too")
    add("--build", type=lambda text: Path(text).resolve(), default="build", help="the build folder")
    options = parser.parse_intermixed_args()
    if options.runs is not None and options.runs < 1:
        parser.error("--runs must be at least 1")
    if not 0 < options.seconds < math.inf:
        parser.error("--seconds must be above 0")
    return options


def compare(options: argparse.Namespace) -> bool:
    """Returns whether every run gave a result."""
    groups = list_benchmarks(options.build / "scoria-bench")
    for mark in MARKS:
        if mark.is_available(options) or {mark.name, *mark.benchmarks()} & set(options.benchmarks):
            groups |= dict.fromkeys(mark.benchmarks(), mark.name)
    drivers = choose_drivers(options)
    benchmarks = choose_benchmarks(options.benchmarks, groups)
    for name in MARK_OF.keys() & benchmarks:
        MARK_OF[name].find_command(options)
    print_line(["benchmark", "driver", "ms", "speed-up", "peak MiB", "difference", "hash", "Mvertex/s"])
    rows = {}
    is_complete = True
    for benchmark in benchmarks:
        runs = options.runs or (LATENCY_RUNS if groups[benchmark] in ("latency", "warm-up") else 1)
        able = list(drivers)
        rows[benchmark] = measure(benchmark, runs, able, options)
        print_row(benchmark, rows[benchmark], able)
        is_complete = is_complete and len(rows[benchmark]) == len(able)
    print_summary(rows, groups, drivers)
    if rows.keys() - MARK_OF.keys():
        print(f"Pictures are in {options.build / 'pictures'}")
    if options.json:
        options.json.write_text(json.dumps(rows, default=dataclasses.asdict, indent=1) + "\n")
    return is_complete


def main() -> int:
    options = parse_arguments()
    try:
        if options.list:
            status = subprocess.run([options.build / "scoria-bench", "--list"], check=False).returncode
            for benchmark, mark in MARK_OF.items():
                print(f"{benchmark:18} {mark.name:8} {mark.name} -b {mark.benchmarks()[benchmark]}")
            return status
        return 0 if compare(options) else 1
    except (BenchError, OSError) as error:
        print(f"bench: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
