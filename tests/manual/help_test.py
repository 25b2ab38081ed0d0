"""Every script answers --help, and does nothing else."""

import os
import shutil
import sys
import unittest
from pathlib import Path

from checkout import write_program
from support import SOURCE, ScratchTest

FOLDERS = (".ci", "scripts", "packaging", "bench")
# A script that went on to its work would start one of these.
WORKERS = ("apt-get", "cmake", "ctest", "dnf", "dpkg-query", "git", "micromamba", "ninja", "npm", "sudo", "tar")
# The benchmark runs this as a client of the driver, in an environment that it downloads.
WORKLOAD = "plots.py"


def is_script(path: Path) -> bool:
    if path.suffix == ".py":
        return path.name != WORKLOAD and 'if __name__ == "__main__":' in path.read_text()
    return path.is_file() and os.access(path, os.X_OK)


class Help(ScratchTest):
    def files(self) -> dict[Path, int]:
        return {path: path.stat().st_mtime_ns for path in self.folder.rglob("*") if path.is_file()}

    def test_each_script_prints_its_help_and_nothing_happens(self) -> None:
        """It runs copies, so that a script which fails this test cannot touch the build."""
        for name in FOLDERS:
            shutil.copytree(SOURCE / name, self.folder / name)
        scripts = sorted(path for path in self.folder.rglob("*") if is_script(path))
        self.assertGreater(len(scripts), 15)
        for name in WORKERS:
            write_program(self.folder / "bin" / name, 'echo "$0" >>"$HOME/started"; exit 1')
        variables = {
            "HOME": str(self.folder),
            "PATH": f"{self.folder}/bin:{os.environ['PATH']}",
            "PYTHONDONTWRITEBYTECODE": "1",
            "PYTHONPATH": str(self.folder / "bench"),
        }
        for script in scripts:
            with self.subTest(str(script.relative_to(self.folder))):
                before = self.files()
                interpreter = [] if os.access(script, os.X_OK) else [sys.executable]
                done = self.execute(*interpreter, script, "--help", status=0, **variables)
                self.assertGreater(len(done.stdout.split()), 8)
                self.assertEqual(done.stderr, "")
                self.assertEqual(self.files(), before)


if __name__ == "__main__":
    unittest.main()
