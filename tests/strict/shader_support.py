"""Compiles GLSL in the scratch folder, and runs it under scoria-run."""

import os
from dataclasses import dataclass

from support import BUILD, RUN, ScratchTest

GLSLANG = os.environ["SCORIA_TEST_GLSLANG"]
SHADERS = BUILD / "scoria-test-shaders"
# No result may depend on these.
MACHINES = [
    {"SCORIA_THREADS": "1", "SCORIA_TIER": "interpret"},
    {"SCORIA_THREADS": "3", "SCORIA_TIER": "quick"},
    {"SCORIA_THREADS": "4", "SCORIA_TIER": "jit"},
]
# Options of scoria-run and settings: each of those machines, and then a strict run.
WAYS: list[tuple[list[str], dict[str, str]]] = [([], machine) for machine in MACHINES]
WAYS.append((["--strict", "--seed=2"], {}))
COVER = """#version 450
void main() { gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1); }
"""


def driver_lines(text: str) -> list[str]:
    return [line.removeprefix("scoria: ") for line in text.split("\n") if line.startswith("scoria: ")]


@dataclass
class Run:
    words: list[int]
    log: list[str]


class ShaderTest(ScratchTest):
    def compile(self, name: str, source: str, *flags: str) -> str:
        (self.folder / name).write_text(source)
        self.execute(GLSLANG, "--quiet", "--target-env", "vulkan1.1", *flags, "-o", f"{name}.spv", name)
        return f"{name}.spv"

    def shade(self, options: list[str], *work: str, ending: str = "destroy", **variables: str) -> Run:
        """`work` is as scoria-test-shaders takes it. The run must succeed."""
        done = self.execute(RUN, *options, "--", SHADERS, ending, *work, status=0, **variables)
        return Run([int(word) for word in done.stdout.split()], driver_lines(done.stderr))
