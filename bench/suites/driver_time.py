"""Splits the samples of `perf record` between a Vulkan driver and the program that uses it."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterable

SAMPLES_PER_SECOND = 1000
RECORD = ("perf", "record", "--quiet", "--no-buildid", "-e", "cpu-clock", "-F", str(SAMPLES_PER_SECOND))
SCRIPT = ("perf", "script", "-F", "pid,tid,time,ip,dso")

DRIVER = re.compile(r"libvulkan_(scoria|lvp)|libscoria_compiler|libvk_swiftshader|libLLVM")
GENERATED = re.compile(r"/tmp/perf-\d+\.map|//anon|swiftshader_jit")
# These work for whoever called them.
SHARED = re.compile(r"\[kernel|\[vdso|\[unknown|/ld-linux|/lib(c|m|stdc\+\+|gcc_s|tbb|z|zstd|astcenc[-\w.]*)\.so")
SAMPLE = re.compile(r"\s*(\d+)/(\d+)\s+([\d.]+):\s+\w+ \((.*)\)")


@dataclasses.dataclass(frozen=True)
class Times:
    """In seconds."""

    wall: float
    cpu: float
    driver: float


def split(lines: Iterable[str]) -> Times:
    """A sample in the kernel or in the C library goes to whichever side its thread was last seen in.

    Generated code is the driver's in a process that has a driver. A browser's JavaScript runs in another.
    """
    samples = [match.groups() for line in lines if (match := SAMPLE.match(line))]
    hosts = {process for process, _, _, library in samples if DRIVER.search(library)}
    is_in_driver: dict[str, bool] = {}
    count = 0
    for process, thread, _, library in samples:
        if not SHARED.search(library):
            is_generated = GENERATED.search(library) is not None and process in hosts
            is_in_driver[thread] = is_generated or DRIVER.search(library) is not None
        count += is_in_driver.get(thread, False)
    wall = float(samples[-1][2]) - float(samples[0][2]) if samples else 0
    return Times(wall, len(samples) / SAMPLES_PER_SECOND, count / SAMPLES_PER_SECOND)
