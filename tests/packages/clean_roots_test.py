"""Each package is installed in a root that has none of this system's files, and renders the demo there with LLVM.

`scripts/package --check` runs this. The roots are conda-forge's glibc 2.28 with nothing else, and a minimal Debian 11.
"""

import functools
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from bundle import bundle_libraries
from old_glibc import SUPPLEMENT
from packages import CONDA, DEB, MACHINE, NPM, NPM_INSTALL, PACKAGES, TARBALL, WHEEL, WITH_LLVM, PackageTest
from platforms import System, platform_of
from recipes import container_script
from support import BUILD, CLIENT, RUN, Word

SHARED = tempfile.TemporaryDirectory(prefix="scoria-roots-")
HOME = Path(SHARED.name)
DEMO = HOME / "programs/bin/scoria-demo"
SYSROOT = f"sysroot_linux-{'64' if MACHINE == 'x86_64' else MACHINE}=2.28"
PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
# The demo builds its scene with these, and their last bits depend on glibc's version. The driver uses none of them.
TRIGONOMETRY = """
#include <math.h>
float sinf(float angle) { return sin(angle); }
float cosf(float angle) { return cos(angle); }
float tanf(float angle) { return tan(angle); }
void sincosf(float angle, float* sine, float* cosine) { *sine = sin(angle); *cosine = cos(angle); }
"""
USERS_TEST = f"""
import subprocess

def test_demo():
    subprocess.run([{str(DEMO)!r}, "demo.png"], check=True)
"""


def run(*command: Word) -> None:
    environment = os.environ | {"CONDA_OVERRIDE_GLIBC": "2.28", "SCORIA_CACHE": "off"}
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=environment)


def micromamba(action: str, prefix: Path, *packages: Word) -> Path:
    run("micromamba", action, "--quiet", "--yes", "--override-channels", "-c", "conda-forge", "-p", prefix, *packages)
    return prefix


def setUpModule() -> None:
    """The demo and the test client stand for a user's programs, so they too must be made to start on an old glibc."""
    unittest.addModuleCleanup(SHARED.cleanup)
    DEMO.parent.mkdir(parents=True)
    for program in (BUILD / DEMO.name, CLIENT):
        shutil.copy(program, DEMO.parent)
    bundle_libraries(HOME / "programs", HOME / "programs/lib", System(platform_of(RUN)), BUILD / SUPPLEMENT)
    (HOME / "angles.c").write_text(TRIGONOMETRY)
    run("cc", "-shared", "-fPIC", "-fno-builtin", "-o", HOME / "programs/lib/angles.so", HOME / "angles.c", "-lm")
    run("patchelf", "--add-needed", "angles.so", DEMO)
    run(RUN, "--", DEMO, HOME / "demo.png")
    run(RUN, "--frames", HOME / "out", "--expect", HOME / "programs/golden", "--update", "--", CLIENT, "8x6:1")


@functools.cache
def conda_environment(*packages: str) -> Path:
    return micromamba("create", Path(tempfile.mkdtemp(dir=HOME)) / "conda", *packages)


@functools.cache
def minimal_debian() -> Path:
    run("debootstrap", "--variant=minbase", "bullseye", HOME / "debian")
    return HOME / "debian"


class RootTest(PackageTest):
    """The test's own folder is in the root, at the same path."""

    def setUp(self) -> None:
        super().setUp()
        self.root = Path(tempfile.mkdtemp(dir=HOME))
        self.root.chmod(0o755)
        self.visible = [HOME / "programs"]

    def inside(self, *command: Word, status: int = 0, **variables: str) -> subprocess.CompletedProcess[str]:
        words: list[Word] = ["bwrap", "--bind", self.root, "/", "--dev", "/dev", "--proc", "/proc", "--clearenv"]
        words += ["--bind", self.folder, self.folder, "--chdir", self.folder]
        for path in self.visible:
            words += ["--ro-bind", path, path]
        for name, value in ({"PATH": PATH, "HOME": str(self.folder), "LD_BIND_NOW": "1"} | variables).items():
            words += ["--setenv", name, value]
        return self.execute(*words, *command, status=status)

    def check_demo(self, *command: Word, **variables: str) -> None:
        """The command must write demo.png."""
        done = self.inside(*command, status=0, **WITH_LLVM, **variables)
        self.assert_llvm_did_all(done.stderr)
        self.execute("cmp", "demo.png", HOME / "demo.png")
        (self.folder / "demo.png").unlink()

    def check_installed(self, programs: Path, **variables: str) -> None:
        manifest = self.inside(programs / "scoria-env", "--manifest").stdout.strip()
        self.assertIn(manifest, self.inside(programs / "scoria-run", "--check").stdout)
        self.inside(programs / "scoria-cts", "--version")
        self.check_demo(programs / "scoria-run", "--", DEMO, "demo.png", **variables)


class OldGlibc(RootTest):
    def setUp(self) -> None:
        super().setUp()
        # With a space in the path, pip's scripts would need a shell, and this root has none.
        self.folder = Path(tempfile.mkdtemp(dir=HOME))
        self.conda = conda_environment(SYSROOT, "libvulkan-loader")
        sysroot = next(self.conda.glob("*-conda-linux-gnu/sysroot"))
        shutil.copytree(sysroot / "lib64", self.root / "lib64", symlinks=True)
        (self.root / "lib").symlink_to("lib64")
        (self.root / "tmp").mkdir()
        self.assertIn("version 2.28", self.inside("/lib64/libc.so.6").stdout)

    def check_installed(self, programs: Path, **variables: str) -> None:
        """This root has no libpng, so saving a frame needs the package's own."""
        super().check_installed(programs, **variables)
        golden = ("--frames", "out", "--expect", HOME / "programs/golden")
        client = (DEMO.with_name(CLIENT.name), "8x6:1")
        self.inside(programs / "scoria-run", *golden, "--", *client, status=0, **variables)

    def add_loader(self) -> None:
        shutil.copy(self.conda / "lib/libvulkan.so.1", self.root / "lib64")

    def add_tools(self) -> Path:
        tools = conda_environment("python", "pip", "pytest", "nodejs")
        self.visible += [tools, WHEEL, NPM]
        self.add_loader()
        return tools / "bin"

    def test_the_build_itself_does_not_start(self) -> None:
        self.visible.append(RUN)
        self.assertIn("error while loading", self.inside(RUN, "--version", status=127).stderr)

    def test_tarball(self) -> None:
        programs = self.unpack_tarball("scoria") / "bin"
        self.assertIn("loader does not load", self.inside(programs / "scoria-run", "--check", status=1).stderr)
        self.add_loader()
        self.check_installed(programs)

    def test_conda(self) -> None:
        prefix = micromamba("create", self.folder / "conda", "libvulkan-loader")
        micromamba("install", prefix, CONDA)
        # A program from conda has this in its run path.
        self.check_installed(prefix / "bin", LD_LIBRARY_PATH=str(prefix / "lib"))

    def test_npm(self) -> None:
        tools = self.add_tools()
        self.inside(tools / "node", tools / "npm", *NPM_INSTALL, "--prefix", ".", NPM)
        self.check_installed(self.folder / "node_modules/.bin")
        script = "require('scoria').activate(); child_process.execFileSync(process.argv[1], ['demo.png'])"
        self.check_demo(tools / "node", "-e", script, DEMO)

    def test_wheel(self) -> None:
        self.inside(self.add_tools() / "python", "-m", "venv", "--system-site-packages", "--without-pip", "venv")
        python = self.folder / "venv/bin/python"
        self.inside(python, "-m", "pip", "install", "--no-index", WHEEL)
        self.check_installed(python.parent)
        (self.folder / "test_user.py").write_text(USERS_TEST)
        self.check_demo(python, "-m", "pytest", "--scoria", "--capture=no", "test_user.py")


class Debian(RootTest):
    def setUp(self) -> None:
        super().setUp()
        run("cp", "--archive", f"{minimal_debian()}/.", self.root)
        self.visible += [DEB, TARBALL, Path("/etc/hosts"), Path("/etc/resolv.conf")]
        self.assertNotIn("libvulkan", self.inside("ldconfig", "--print-cache").stdout)

    def test_deb(self) -> None:
        self.inside("apt-get", "update")
        self.inside("apt-get", "install", "--yes", "--no-install-recommends", DEB)
        self.assertEqual(self.inside("dpkg", "--verify", "scoria").stdout, "")
        self.check_installed(Path("/usr/bin"))
        self.check_demo(DEMO, "demo.png", SCORIA_CACHE="off")
        self.inside("dpkg", "--purge", "scoria")
        self.assertEqual(list((self.root / "usr").rglob("*scoria*")), [])

    def test_container_file(self) -> None:
        self.inside("sh", "-c", container_script(PACKAGES, {}), "sh", "true")
        self.check_installed(Path("/usr/local/bin"))


if __name__ == "__main__":
    unittest.main()
