"""What the tests of this folder share: the packages, and uses of them that hold wherever they are installed."""

import os
import platform
import re
from pathlib import Path

from install_test import ConsumerTest
from support import BUILD

PACKAGES = Path(os.environ["SCORIA_TEST_PACKAGES"]).resolve()
VERSION = re.findall(r"CMAKE_PROJECT_VERSION:\w+=(.+)", (BUILD / "CMakeCache.txt").read_text())[0]
MACHINE = platform.machine()
DEBIAN_CPU, NPM_CPU = {"x86_64": ("amd64", "x64"), "aarch64": ("arm64", "arm64")}[MACHINE]
TARBALL = PACKAGES / f"scoria-{VERSION}-linux-{MACHINE}.tar.gz"
DEB = PACKAGES / f"scoria_{VERSION}_{DEBIAN_CPU}.deb"
CONDA = PACKAGES / f"scoria-{VERSION}-{MACHINE}_0.conda"
NPM = PACKAGES / f"scoria-{VERSION}-linux-{NPM_CPU}.tgz"
WHEEL = PACKAGES / f"scoria-{VERSION}-py3-none-manylinux_2_28_{MACHINE}.whl"
WITH_LLVM = {"SCORIA_TIER": "jit", "SCORIA_DEBUG": "stats"}
NPM_INSTALL = ("install", "--offline", "--no-audit", "--no-fund", "--no-update-notifier", "--cache=npm-cache")


def batches_by_tier(log: str) -> tuple[int, int]:
    """From the table of SCORIA_DEBUG=stats: the batches that LLVM's code ran, and those that other tiers ran."""
    rows = re.findall(r"\.\d +(\d+) +(\d+) +\d+ +\d+\.\d +(\d+)$", log, re.MULTILINE)
    return sum(int(row[0]) for row in rows), sum(int(row[1]) + int(row[2]) for row in rows)


class PackageTest(ConsumerTest):
    def setUp(self) -> None:
        super().setUp()
        del self.environment["PYTHONPATH"]

    def unpack_tarball(self, folder: str) -> Path:
        (self.folder / folder).mkdir()
        self.execute("tar", "-xf", TARBALL, "--strip-components=1", "-C", folder)
        return self.folder / folder

    def assert_llvm_did_all(self, log: str) -> None:
        by_llvm, by_others = batches_by_tier(log)
        self.assertTrue(by_llvm > 0 and by_others == 0, log)

    def check_programs(self, programs: Path, home: Path) -> None:
        """`programs` is what the package puts in PATH, and `home` a folder that must hold the driver."""
        manifest = self.execute(programs / "scoria-env", "--manifest").stdout.removesuffix("\n")
        self.assertIn(home, Path(manifest).parents)
        done = self.execute(programs / "scoria-run", "--check", SCORIA_DEBUG="stats", LD_BIND_NOW="1")
        self.assertIn(manifest, done.stdout)
        self.assertGreater(batches_by_tier(done.stderr)[0], 0, done.stderr)
        self.assertIn(VERSION, self.execute(programs / "scoria-cts", "--version").stdout)
