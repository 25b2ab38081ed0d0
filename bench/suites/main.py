"""Runs real programs on Scoria and on its peers, cold and then with the driver's cache kept, and checks the results."""

from __future__ import annotations

import argparse
import dataclasses
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import driver_time
import installing
from drivers import BenchError, Driver, is_peer, manifest_of, parse_driver, run_on
from suites import SUITES, Outcome, Setting

# Part of the name of each driver's device. A peer that was added may have any.
DEVICES = {"lavapipe": "llvmpipe", "lavapipe-new": "llvmpipe", "swiftshader": "swiftshader", "scoria": "scoria"}
TIMED_OUT = 124
STATES = ("cold", "kept")
# A peer that passes less than this share of what the best one passes has skipped too much work to be compared.
LEAST_SHARE_PASSED = 0.9
# Out of 255, in the mean over a thumbnail.
MOST_DIFFERENCE = 2.0
EPILOG = """Driver time is the CPU time that perf finds in the driver and in its generated code. A speed-up is over the
fastest peer that ran the program. Programs are installed under the build folder, and their logs are kept there."""


@dataclasses.dataclass(frozen=True)
class Run:
    times: driver_time.Times
    outcome: Outcome


Runs = dict[str, Run]


def find_driver(name: str, options: argparse.Namespace) -> Driver:
    if name == "lavapipe-new":
        folder = installing.from_conda(options.build / "suites/lavapipe", "mesa-lavapipe")
        return Driver(name, {"VK_DRIVER_FILES": str(next(folder.glob("share/vulkan/icd.d/*.json")))})
    if (manifest := manifest_of(name, options.build)) is None:
        raise BenchError(f"{name} is not installed")
    return Driver(name, {"VK_DRIVER_FILES": manifest})


def run_once(suite: str, driver: Driver, cache: Path, options: argparse.Namespace) -> Run | None:
    """Gives nothing if the program did not finish on that driver."""
    installs = options.build / "suites"
    samples = installs / "logs" / f"{suite}-{driver.name}.perf"
    samples.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="scoria-suite-", ignore_cleanup_errors=True) as scratch:
        job = SUITES[suite](Setting(driver, installs, options.build, Path(scratch), options.deqp))
        command = [*driver_time.RECORD, "-o", str(samples), "--", "timeout", str(options.timeout), *job.command]
        driver = dataclasses.replace(driver, environment=job.environment | driver.environment)
        finished = run_on(driver, command, cache, subprocess.STDOUT)
        samples.with_suffix(".log").write_text(finished.output)
        outcome = Outcome("") if finished.exit_status == TIMED_OUT else job.read(finished.output)
    wanted = DEVICES.get(driver.name if is_peer(driver.name) else "scoria", "")
    if wanted not in outcome.device.lower() or not (outcome.passed or outcome.thumbnail):
        print(f"{suite} did not finish on {driver.name}: see {samples.with_suffix('.log')}", file=sys.stderr)
        return None
    script = subprocess.run([*driver_time.SCRIPT, "-i", samples], capture_output=True, text=True, check=False)
    return Run(driver_time.split(script.stdout.splitlines()), outcome)


def measure(suite: str, drivers: list[Driver], options: argparse.Namespace) -> dict[str, Runs]:
    runs: dict[str, Runs] = {state: {} for state in STATES[: 1 if options.cold else 2]}
    for driver in drivers:
        with tempfile.TemporaryDirectory(prefix="scoria-cache-") as cache:
            for state in runs:
                if (run := run_once(suite, driver, Path(cache), options)) is None:
                    break
                runs[state][driver.name] = run
    return runs


def able_peers(runs: Runs) -> list[Run]:
    """The one that passes most comes first."""
    peers = sorted((run for name, run in runs.items() if is_peer(name)), key=lambda run: -len(run.outcome.passed))
    return [run for run in peers if len(run.outcome.passed) >= LEAST_SHARE_PASSED * len(peers[0].outcome.passed)]


def faults_of(outcome: Outcome, reference: Outcome) -> list[str]:
    faults = [f"does not pass {check}" for check in sorted(reference.passed - outcome.passed)]
    differences = [abs(own - other) for own, other in zip(outcome.thumbnail, reference.thumbnail)]
    if differences and statistics.mean(differences) > MOST_DIFFERENCE:
        faults.append(f"draws another picture, by {statistics.mean(differences):.1f} of 255")
    return faults


def print_line(*cells: str) -> None:
    print("{:8}{:6}{:16}{:>8}{:>8}{:>10}{:>8}{:>8}{:>10}".format(*cells).rstrip(), flush=True)


def report(suite: str, state: str, runs: Runs, speed_ups: dict[tuple[str, str], list[float]]) -> bool:
    """Returns whether Scoria's results are right."""
    peers = able_peers(runs)
    faults = []
    for name, run in runs.items():
        ratios = ["", ""]
        if peers and not is_peer(name):
            ratio = min(peer.times.driver for peer in peers) / run.times.driver
            ratios = [f"{min(peer.times.wall for peer in peers) / run.times.wall:.2f}x", f"{ratio:.2f}x"]
            speed_ups.setdefault((name, state), []).append(ratio)
            faults += [f"{name} {fault}" for fault in faults_of(run.outcome, peers[0].outcome)]
        seconds = (f"{value:.2f}" for value in dataclasses.astuple(run.times))
        print_line(suite, state, name, *seconds, str(len(run.outcome.passed) or ""), *ratios)
    print(*faults, sep="\n")
    return not faults


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/bench suites", description=__doc__, epilog=EPILOG)
    add = parser.add_argument
    add("suites", nargs="*", help=f"of {', '.join(SUITES)} (all, but cts only with --deqp)")
    add("--drivers", default=",".join(DEVICES), help="a comma list (%(default)s)")
    add("--add", action="append", default=[], metavar="DRIVER", help="'NAME [VARIABLE=VALUE]...'")
    add("--cold", action="store_true", help="leave out the second run, with the cache kept")
    add("--deqp", default=os.environ.get("DEQP_VK"), metavar="PATH", help="the CTS's deqp-vk ($DEQP_VK)")
    add("--timeout", type=int, default=600, metavar="SECONDS", help="for one run (%(default)s)")
    add("--json", type=Path, metavar="FILE", help="write the times here too")
    add("--build", type=lambda text: Path(text).resolve(), default="build", help="the build folder")
    options = parser.parse_intermixed_args()
    if unknown := set(options.suites) - SUITES.keys():
        parser.error(f"no suite is called {min(unknown)!r}")
    return options


def compare(options: argparse.Namespace) -> bool:
    if shutil.which("perf") is None:
        raise BenchError("perf was not found: it is in Debian's linux-perf")
    drivers = [find_driver(name, options) for name in str(options.drivers).replace(",", " ").split()]
    drivers += [parse_driver(text, options.build / "scoria_icd.json") for text in options.add]
    print_line("suite", "cache", "driver", "wall s", "CPU s", "driver s", "passed", "wall", "driver")
    speed_ups: dict[tuple[str, str], list[float]] = {}
    times = {}
    is_right = True
    for suite in options.suites or [name for name in SUITES if name != "cts" or options.deqp]:
        for state, runs in measure(suite, drivers, options).items():
            is_right &= report(suite, state, runs, speed_ups)
            is_right &= all(is_peer(driver.name) or driver.name in runs for driver in drivers)
            times[f"{suite} {state}"] = {name: dataclasses.asdict(run.times) for name, run in runs.items()}
    for (name, state), ratios in speed_ups.items():
        print(f"{name}, {state}: driver time, geometric mean {statistics.geometric_mean(ratios):.2f}x of {len(ratios)}")
    if options.json:
        options.json.write_text(json.dumps(times, indent=1) + "\n")
    return is_right


if __name__ == "__main__":
    try:
        sys.exit(0 if compare(parse_arguments()) else 1)
    except (BenchError, OSError) as error:
        print(f"bench: {error}", file=sys.stderr)
        sys.exit(2)
