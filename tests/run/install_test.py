"""Scoria works from the build folder, and from an installed tree that was moved. tests/packages has the packages."""

import re
import unittest
from pathlib import Path

from support import BUILD, CLIENT, SOURCE, ScratchTest


class ConsumerTest(ScratchTest):
    def check_cmake_project(self, prefix: Path) -> None:
        settings = (f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCLIENT={CLIENT}", f"-DGOLDEN={self.folder}/golden")
        self.execute("cmake", "-S", SOURCE / "tests/run/consumer", "-B", "consumer", *settings)
        report = self.execute("ctest", "--test-dir", "consumer", "-V", "-R", "frames", status=8).stdout
        self.assertIn("--update creates them", report)
        self.execute("cmake", "--build", "consumer", "--target", "update_two_frames")
        report = self.execute("ctest", "--test-dir", "consumer", "-V").stdout
        self.assertIn("0 tests failed out of 4", report)
        self.assertRegex(report, f"Manifest: +{re.escape(str(prefix))}/")


class Install(ConsumerTest):
    def test_build_folder(self) -> None:
        self.check_cmake_project(BUILD)

    def test_installed_tree(self) -> None:
        self.execute("cmake", "--install", BUILD, "--component", "Unspecified", "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "moved here")
        self.check_cmake_project(prefix)
        (self.folder / "link").symlink_to(prefix / "bin/scoria-run")
        self.execute("./link", "--check")
        # --check names each part that is broken or missing.
        manifest = next(prefix.rglob("scoria_icd.json"))
        whole = manifest.read_text()
        manifest.write_text("{")
        self.assertIn(str(manifest), self.execute("./link", "--check", status=1).stderr)
        manifest.write_text(whole)
        for name in ("scoria-check", "libscoria_compiler.so", "libvulkan_scoria.so", "scoria_icd.json"):
            part = next(prefix.rglob(name))
            if name.endswith(".so"):
                part.write_text("damaged")
                self.assertRegex(self.execute("./link", "--check", status=1).stderr, f"does not load: .*{name}")
            part.unlink()
            status = 125 if name.endswith(".json") else 1
            self.assertIn(f"there is no {name}", self.execute("./link", "--check", status=status).stderr)


if __name__ == "__main__":
    unittest.main()
