"""Each package is taken by its ecosystem's own installer, with no network, and gives what the manual says."""

import json
import shutil
import sys
import unittest
import zipfile

from packages import CONDA, DEB, NPM, NPM_INSTALL, WHEEL, PackageTest
from support import CLIENT

CONFTEST = 'import os\nos.environ["AT_IMPORT"] = os.environ.get("VK_DRIVER_FILES", "")\n'
USERS_TESTS = """
import os
import scoria

def test_chosen(scoria_manifest):
    assert os.environ["AT_IMPORT"] == str(scoria_manifest) == str(scoria.manifest_path())

def test_frames(scoria_run):
    scoria_run(os.environ["CLIENT"], os.environ["PICTURE"], expect="golden", options=["--bounds"])
"""
USERS_MODULE = """
import { execFileSync } from "node:child_process";
import { activate, manifestPath } from "scoria";
activate();
execFileSync(process.argv[2], ["8x6:1"]);
console.log(JSON.stringify([manifestPath(), process.env.VK_DRIVER_FILES]));
"""


class Ecosystems(PackageTest):
    def test_deb(self) -> None:
        self.assertEqual(self.execute("dpkg-deb", "--field", DEB, "Depends").stdout, "libc6 (>= 2.28), libvulkan1\n")
        self.execute("dpkg-deb", "--extract", DEB, "root")
        self.check_programs(self.folder / "root/usr/bin", self.folder / "root/usr/share/vulkan/icd.d")

    def test_conda_archive(self) -> None:
        with zipfile.ZipFile(CONDA) as archive:
            archive.extractall(self.folder)
        for part in ("pkg", "info"):
            self.execute("tar", "-xf", f"{part}-{CONDA.stem}.tar.zst")
        paths = json.loads((self.folder / "info/paths.json").read_text())["paths"]
        (self.folder / "sums").write_text("".join(f"{each['sha256']}  {each['_path']}\n" for each in paths))
        self.execute("sha256sum", "--check", "sums")
        self.check_programs(self.folder / "bin", self.folder)

    @unittest.skipUnless(shutil.which("npm"), "there is no npm")
    def test_npm(self) -> None:
        project = self.folder / "a=b"
        self.execute("npm", *NPM_INSTALL, "--prefix", project, NPM)
        self.check_programs(project / "node_modules/.bin", project / "node_modules/scoria")
        (project / "use.mjs").write_text(USERS_MODULE)
        manifest = str(next(project.rglob("scoria_icd.json")))
        self.assertEqual(json.loads(self.execute("node", project / "use.mjs", CLIENT).stdout), [manifest, manifest])

    def test_wheel(self) -> None:
        self.execute(sys.executable, "-m", "venv", "--system-site-packages", "venv")
        programs = self.folder / "venv/bin"
        self.execute(programs / "python", "-m", "pip", "install", "--no-index", WHEEL)
        self.check_programs(programs, self.folder / "venv/lib")
        ignored = ("grep", "SigIgn", "/proc/self/status")
        self.assertEqual(self.execute(programs / "scoria-run", "--", *ignored).stdout, self.execute(*ignored).stdout)
        self.check_pytest_plugin()

    def check_pytest_plugin(self) -> None:
        def pytest(*options: str, status: int = 0, picture: str = "8x6:1") -> str:
            command = ("venv/bin/python", "-m", "pytest", "project", *options)
            return self.execute(*command, status=status, CLIENT=str(CLIENT), PICTURE=picture).stdout

        project = self.folder / "project"
        project.mkdir()
        (project / "conftest.py").write_text(CONFTEST)
        (project / "test_user.py").write_text(USERS_TESTS)
        # Unasked, it chooses no driver, and there is no golden frame yet.
        self.assertIn("2 failed", pytest(status=1))
        self.assertIn("2 passed", pytest("--scoria", "--scoria-update"))
        golden = self.contents("project/golden")
        (project / "pytest.ini").write_text("[pytest]\nscoria = true\n")
        self.assertRegex(pytest(), "(?s)scoria: .*scoria_icd.json.*2 passed")
        self.assertRegex(pytest(status=1, picture="8x6:2"), "(?s)frame-000000.png differs.*1 failed, 1 passed")
        self.assertEqual(self.contents("project/golden"), golden)


if __name__ == "__main__":
    unittest.main()
