"""Runs many seeds of scoria-differential-tests on all cores, and goes on past those that crash or hang."""

import argparse
import collections
import concurrent.futures
import dataclasses
import os
import resource
import shlex
import signal
import subprocess
import sys

SEEDS_A_PROCESS = 500
# A seed that runs away with memory must not take the machine with it.
MEMORY_BYTES = 6 << 30


@dataclasses.dataclass
class Findings:
    labels: collections.Counter[str] = dataclasses.field(default_factory=collections.Counter)
    failures: dict[int, str] = dataclasses.field(default_factory=dict)

    def fail(self, seed: int, cause: str) -> None:
        self.failures[seed] = cause
        print(f"seed {seed}: {cause}", flush=True)


def cause_of_exit(status: int, output: str) -> str:
    if status == -signal.SIGALRM:
        return "hangs"
    if status < 0:
        return f"crashes with {signal.Signals(-status).name}"
    return "fails: " + " ".join(output[output.find("FAILED:"):].split())[:300]


def search(command: list[str], seeds: range) -> Findings:
    """Runs the seeds in one process, and starts another after each seed that ends one."""
    findings = Findings()
    while seeds:
        run = subprocess.run([*command, "[seeds]", "--progress", f"--first={seeds.start}", f"--count={len(seeds)}"],
                             stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace", check=False)
        last = None
        for line in run.stdout.splitlines():
            if line.startswith("@ "):
                _, event, seed, detail = line.split(" ", 3)
                last = int(seed)
                if event == "ends":
                    findings.labels.update(detail.split())
                elif event == "differs":
                    findings.fail(last, detail)
        if last is None:
            sys.exit(f"no seed ran:\n{run.stdout}")
        if run.returncode != 0:
            findings.fail(last, cause_of_exit(run.returncode, run.stdout))
        seeds = range(last + 1, seeds.stop)
    return findings


def natural(text: str) -> int:
    if not 0 <= int(text) < 2**31:
        raise ValueError(text)
    return int(text)


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/differential", allow_abbrev=False)
    parser.add_argument("--program", required=True, help=argparse.SUPPRESS)
    parser.add_argument("first", type=natural, nargs="?", default=0)
    parser.add_argument("count", type=natural, nargs="?", default=10000)
    parser.add_argument("--jobs", type=natural, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--llvm", type=natural, default=3)
    parser.add_argument("--patience", type=natural, default=60)
    parser.add_argument("--reference")
    parser.add_argument("--translator")
    parser.add_argument("--all-paths", action="store_true")
    parser.add_argument("--validate", action="store_true")
    arguments = parser.parse_args()

    command = [arguments.program]
    for name in ("reference", "translator"):
        command += [f"--{name}", getattr(arguments, name)] if getattr(arguments, name) else []
    command += ["--validate"] if arguments.validate else []
    shares = [f"--llvm={arguments.llvm}", f"--patience={arguments.patience}"]
    shares += ["--all-paths"] if arguments.all_paths else []

    jobs = max(arguments.jobs, 1)
    seeds = range(arguments.first, arguments.first + arguments.count)
    size = min(SEEDS_A_PROCESS, len(seeds) // jobs + 1)
    total = Findings()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if resource.getrlimit(resource.RLIMIT_DATA)[1] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    pool = concurrent.futures.ThreadPoolExecutor(jobs)
    try:
        for findings in pool.map(lambda at: search(command + shares, seeds[at:at + size]), range(0, len(seeds), size)):
            total.labels.update(findings.labels)
            total.failures.update(findings.failures)
    finally:
        pool.shutdown(cancel_futures=True)

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    for label, count in sorted(total.labels.items()):
        print(f"{count:8} {label}")
    print(f"{len(seeds)} seeds from {seeds.start}: {len(total.failures)} failed, "
          f"in {usage.ru_utime:.0f} s of user and {usage.ru_stime:.0f} s of system time")
    if total.failures:
        print(f"Repeat one: VK_DRIVER_FILES={shlex.quote(os.environ['VK_DRIVER_FILES'])} {shlex.join(command)} "
              f"'[seeds]' --first {min(total.failures)} --count 1 --all-paths --reduce")
    elif len(seeds) >= 100 and total.labels["varied"] < len(seeds) / 2:
        print("Most seeds gave no varied results, so little was shown.")
        return 1
    return 1 if total.failures else 0


if __name__ == "__main__":
    sys.exit(main())
