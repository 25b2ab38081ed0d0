"""Scoria works from the build folder, from an installed tree that was moved, and from its packages."""

import re
import shutil
import sys
import unittest
from pathlib import Path

from support import BUILD, CLIENT, RUN, SOURCE, ScratchTest

# Stands for an application's own oneTBB and astcenc, in versions that the driver cannot use.
IMPOSTOR_LINE = 'void impostor{0}(void) __asm__("{1}"); void impostor{0}(void) {{ __builtin_trap(); }}\n'


class Install(ScratchTest):
    def check_cmake_project(self, prefix: Path) -> None:
        settings = (f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCLIENT={CLIENT}", f"-DGOLDEN={self.folder}/golden")
        self.execute("cmake", "-S", SOURCE / "tests/run/consumer", "-B", "consumer", *settings)
        report = self.execute("ctest", "--test-dir", "consumer", "-V", "-R", "frames", status=8).stdout
        self.assertIn("--update creates them", report)
        self.execute("cmake", "--build", "consumer", "--target", "update_two_frames")
        report = self.execute("ctest", "--test-dir", "consumer", "-V").stdout
        self.assertIn("0 tests failed out of 4", report)
        self.assertRegex(report, f"Manifest: +{re.escape(str(prefix))}/")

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

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps") and shutil.which("patchelf"), "packaging needs Debian's tools")
    def test_packages(self) -> None:
        self.execute(sys.executable, "-B", SOURCE / "packaging/package.py", BUILD, "packages")
        tarball, deb = sorted((self.folder / "packages").iterdir())
        self.check_deb(deb)
        self.execute("tar", "-xf", tarball)
        prefix = next(self.folder.glob("scoria-*"))
        self.check_cmake_project(prefix)
        self.check_bundled_libraries(prefix)

    def check_deb(self, deb: Path) -> None:
        dependencies = self.execute("dpkg-deb", "--field", deb, "Depends").stdout
        self.assertRegex(dependencies, "libtbb.*libvulkan1")
        self.assertNotRegex(dependencies, "llvm|-dev")
        self.execute("dpkg-deb", "--extract", deb, "root")
        self.assertIn("root/usr/share/vulkan/icd.d/", self.execute("root/usr/bin/scoria-run", "--check").stdout)
        self.assertIn("llvm-19-dev", (self.folder / "root/usr/share/doc/scoria/copyright").read_text())

    def check_bundled_libraries(self, prefix: Path) -> None:
        notices = (prefix / "share/doc/scoria/copyright").read_text()
        for wanted in ("libtbb12 .*: bundled", "libastcenc.*: bundled", "libpng16.*: bundled", "Apache License"):
            self.assertRegex(notices, wanted)
        needs = self.execute("ldd", *prefix.glob("bin/*"), *prefix.rglob("*.so*")).stdout
        found = re.findall(r"lib(\S+)\.so\S* => (.*)", needs)
        outside = {name for name, path in found if not path.startswith(str(prefix))}
        self.assertLessEqual(outside, {"c", "m", "gcc_s", "stdc++", "z", "zstd"})

        imports = self.execute("nm", "-D", "-u", "-j", BUILD / "libvulkan_scoria.so").stdout
        symbols = re.findall(r"^(?:_ZN3tbb|astcenc_)\w+", imports, re.MULTILINE)
        (self.folder / "impostor.c").write_text("".join(IMPOSTOR_LINE.format(*each) for each in enumerate(symbols)))
        self.execute("cc", "-shared", "-fPIC", "-Wl,-soname,libtbb.so.12", "-o", "libtbb.so.12", "impostor.c")
        preloaded = {"LD_PRELOAD": "./libtbb.so.12"}
        self.assertIn("Illegal instruction", self.execute(RUN, "--check", status=1, **preloaded).stderr)
        self.execute(prefix / "bin/scoria-run", "--check", **preloaded)


if __name__ == "__main__":
    unittest.main()
