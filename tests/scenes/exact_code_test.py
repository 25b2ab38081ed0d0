"""No code that shapes a result uses an estimate instruction, or a function that differs between C libraries.

The arguments are the build folder, objdump and the build's processor.
"""

import os
import re
import subprocess
import sys
import unittest
from pathlib import Path

BUILD = Path(sys.argv.pop(1))
OBJDUMP = sys.argv.pop(1)
IS_ARM64 = sys.argv.pop(1) == "aarch64"
ISAS = ("neon", "portable") if IS_ARM64 else ("avx512", "avx2", "portable")
DRIVER = BUILD / "libvulkan_scoria.so"
# CPUs of different makers give different bits for these.
ESTIMATE = re.compile(r"\s(?:v?(?:rcp|rsqrt)(?:14|28)?[ps][sdh]|[fu]r(?:ecp|sqrt)e)\s")
ROOT = re.compile(r"\s(?:v?sqrt[ps]s|fsqrt)\s")
INEXACT = re.compile(
    r"\s(?:a?(?:sin|cos|tan)h?|sincos|atan2|exp(?:2|10|m1)?|log(?:2|10|1p)?|pow|cbrt|hypot)[fl]?$", re.M
)


def output_of(*command: object, **settings: str) -> str:
    words = [str(word) for word in command]
    environment = os.environ | settings
    return subprocess.run(
        words, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=True
    ).stdout


class ExactCode(unittest.TestCase):
    def check_instructions(self, assembly: str) -> None:
        self.assertTrue(ROOT.search(assembly), "this is not the assembly of code that takes roots")
        self.assertEqual(ESTIMATE.findall(assembly), [])

    def test_the_driver_has_no_estimates(self) -> None:
        self.check_instructions(output_of(OBJDUMP, "--disassemble", "--no-show-raw-insn", DRIVER))

    def test_the_driver_imports_only_exact_functions(self) -> None:
        symbols = output_of(OBJDUMP, "--dynamic-syms", DRIVER)
        self.assertIn(" memcpy\n" if IS_ARM64 else " fmaf\n", symbols)
        self.assertEqual(INEXACT.findall(symbols), [])

    def test_generated_code_has_no_estimates(self) -> None:
        settings = {"VK_DRIVER_FILES": str(BUILD / "scoria_icd.json"), "SCORIA_CACHE": "off", "SCORIA_TIER": "jit"}
        for isa in ISAS:
            with self.subTest(isa):
                command = (BUILD / "scoria-bench", "--size=32x32", "first-pixels")
                self.check_instructions(output_of(*command, **settings, SCORIA_DEBUG="asm", SCORIA_ISA=isa))

    def test_portable_code_calls_no_library_for_a_lane(self) -> None:
        settings = {"VK_DRIVER_FILES": str(BUILD / "scoria_icd.json"), "SCORIA_CACHE": "off", "SCORIA_TIER": "jit"}
        command = (BUILD / "scoria-bench", "--size=32x32", "--scale=0.03", "--frames=1", "--warm-up=0", "post")
        assembly = output_of(*command, **settings, SCORIA_DEBUG="asm", SCORIA_ISA="portable")
        self.assertIn("fcvtzs" if IS_ARM64 else "cvttps2dq", assembly)
        self.assertEqual(re.findall(r"fmaf|floorf|ceilf|truncf|rintf|roundevenf|[sh]f[sh]f2", assembly), [])


if __name__ == "__main__":
    unittest.main()
