"""The tree that every package holds needs only glibc 2.28, and keeps its libraries to itself."""

import re
import shutil
import signal
import sys
import unittest
from pathlib import Path

from old_glibc import SUPPLEMENT, OldGlibc
from packages import TARBALL, PackageTest
from platforms import System, platform_of
from support import BUILD, CLIENT, RUN, SOURCE

# Stands for an application's own C++ runtime, oneTBB and astcenc, in versions that the driver cannot use.
IMPOSTOR_LINE = 'void impostor{0}(void) __asm__("{1}"); void impostor{0}(void) {{ __builtin_abort(); }}\n'
GLIBC = re.compile(r"ld-linux.*|lib(c|m|dl|rt|pthread)\.so\.\d")


class Tarball(PackageTest):
    def setUp(self) -> None:
        super().setUp()
        self.prefix = self.unpack_tarball("it's here")
        self.run_program = self.prefix / "bin/scoria-run"

    def binaries(self) -> list[Path]:
        files = [path for path in self.prefix.rglob("*") if path.is_file()]
        return [path for path in files if path.read_bytes().startswith(b"\x7fELF")]

    def test_it_is_small_and_works(self) -> None:
        self.assertLessEqual(TARBALL.stat().st_size, 25_000_000)
        self.check_programs(self.prefix / "bin", self.prefix)
        self.check_cmake_project(self.prefix)
        notices = (self.prefix / "share/doc/scoria/copyright").read_text()
        for package in ("libtbb12", "libastcenc", "libpng16", r"libstdc\+\+6", "libgcc-s1", "zlib1g", "libzstd1"):
            self.assertRegex(notices, f"{package}.*: bundled")
        self.assertRegex(notices, "(?s)llvm-19-dev.*Apache License")

    def test_it_needs_only_an_old_glibc(self) -> None:
        own = {path.name for path in self.binaries()}
        self.assertLessEqual({"libvulkan_scoria.so", "libscoria_compiler.so", "scoria-run", "scoria-cts"}, own)
        for binary in self.binaries():
            headers = self.execute("objdump", "--private-headers", binary).stdout
            outside = {name for name in set(re.findall(r"NEEDED +(\S+)", headers)) - own if not GLIBC.fullmatch(name)}
            self.assertEqual(outside, {"libvulkan.so.1"} if binary.name == "scoria-check" else set(), binary)
            self.assertLessEqual(max(map(int, re.findall(r"GLIBC_2\.(\d+)", headers)), default=0), 28, binary)

    def test_its_check_needs_no_command_that_an_old_loader_lacks(self) -> None:
        imports = set(self.execute("nm", "-D", "-u", "-j", next(self.prefix.rglob("scoria-check"))).stdout.split())
        up_to_1_1 = Path("/usr/include/vulkan/vulkan_core.h").read_text().split("#define VK_VERSION_1_2 1")[0]
        self.assertIn("vkCreateDevice", imports)
        self.assertEqual([name for name in imports if name.startswith("vk") and f" {name}(" not in up_to_1_1], [])

    def test_its_code_is_that_of_the_build(self) -> None:
        for name in ("libvulkan_scoria.so", "libscoria_compiler.so"):
            for label, library in (("built", BUILD / name), ("packaged", next(self.prefix.rglob(name)))):
                self.execute("objcopy", "-O", "binary", "--only-section=.text", library, label)
            self.assertGreater((self.folder / "built").stat().st_size, 1_000_000)
            self.execute("cmp", "built", "packaged")

    def test_a_program_may_have_other_versions_of_its_libraries(self) -> None:
        libraries = (BUILD / "libvulkan_scoria.so", BUILD / "libscoria_compiler.so")
        imports = self.execute("nm", "-D", "-u", "-j", *libraries).stdout
        symbols = set(re.findall(r"^(_Z\w+|astcenc_\w+|\w+(?=@(?:CXXABI|GLIBCXX|GCC)_))", imports, re.MULTILINE))
        self.assertLessEqual({"_Znwm", "__cxa_throw", "_Unwind_Resume"}, symbols)
        (self.folder / "impostor.c").write_text("".join(IMPOSTOR_LINE.format(*each) for each in enumerate(symbols)))
        self.execute("cc", "-shared", "-fPIC", "-Wl,-soname,libtbb.so.12", "-o", "libtbb.so.12", "impostor.c")
        self.execute(RUN, "--check", status=-signal.SIGABRT, LD_PRELOAD="./libtbb.so.12")
        self.execute(self.run_program, "--check", LD_PRELOAD="./libtbb.so.12")

    def test_it_draws_in_a_window_as_the_build_does(self) -> None:
        cube = ("--frames", "out", "--expect", "golden", "--", "vkcube", "--c", "2")
        with_screen = ("xvfb-run", "--auto-servernum", "--auth-file", "authority")
        self.execute(*with_screen, RUN, "--update", *cube)
        # This makes the driver use the packages' own functions, as it does on glibc 2.28.
        shutil.copy(next(self.prefix.rglob(SUPPLEMENT)), self.folder)
        self.execute(*with_screen, self.run_program, *cube, LD_PRELOAD=f"./{SUPPLEMENT}")

    def test_a_compiler_that_does_not_load_is_reported_once_with_the_cause(self) -> None:
        next(self.prefix.rglob("libscoria-zstd.*")).unlink()
        log = self.execute(self.run_program, "--", BUILD / "scoria-demo", "demo.png", SCORIA_TIER="jit").stderr
        self.assertRegex(log, r"\Ascoria: using a slower tier.*libscoria-zstd.*No such file or directory\n\Z")

    def test_scoria_env_does_to_a_shell_what_scoria_run_does_to_a_program(self) -> None:
        def variables(*command: str | Path) -> set[str]:
            lines = self.execute(*command, VK_LOADER_DRIVERS_SELECT="other").stdout.splitlines()
            return {line for line in lines if line.startswith(("VK_", "NODEVICE"))}

        program = self.prefix / "bin/scoria-env"
        expected = variables(self.run_program, "--", "env")
        self.assertEqual(variables("sh", "-c", 'eval "$("$0")" && env', program), expected)
        plain = variables(program, "--plain")
        self.assertEqual(plain, expected | {"VK_LOADER_DRIVERS_SELECT="})
        self.execute("env", *plain, CLIENT, "8x6:1")
        self.assertIn("Usage", self.execute(program, "--wrong", status=2).stderr)


class Packaging(PackageTest):
    def test_a_function_that_old_glibc_lacks_is_refused_by_name(self) -> None:
        (self.folder / "new.c").write_text("void closefrom(int); void use(void) { closefrom(3); }\n")
        self.execute("cc", "-shared", "-fPIC", "-o", "new.so", "new.c")
        with self.assertRaisesRegex(OSError, "new.so uses closefrom"):
            OldGlibc(System(platform_of(RUN)), BUILD / SUPPLEMENT).adapt(self.folder / "new.so")

    def test_a_folder_that_is_no_build_gives_no_package(self) -> None:
        done = self.execute(sys.executable, "-B", SOURCE / "packaging/package.py", "tmp", "out", status=1)
        self.assertIn("is not a finished build", done.stderr)
        self.assertEqual(self.contents("out"), {})


if __name__ == "__main__":
    unittest.main()
