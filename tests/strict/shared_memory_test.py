"""--strict finds each kind of fault in shared memory, and leaves its correct uses alone."""

import unittest

from shader_support import SHADERS, ShaderTest, driver_lines
from support import RUN

HEAD = """#version 450
layout(local_size_x = 64) in;
layout(binding = 0) buffer Words { uint words[]; };
shared uint tile[64];
void main() {
    const uint i = gl_LocalInvocationIndex;
"""
FILL = "tile[i] = i; barrier();"
REDUCE = FILL + "for (uint step = 32; step > 0; step /= 2) { if (i < step) tile[i] += tile[i + step]; %s }"


class SharedMemory(ShaderTest):
    def work(self, body: str) -> list[str]:
        return ["dispatch", self.compile("tile.comp", HEAD + body + "}", "-g"), "1"]

    def test_a_fault_is_reported_once_with_its_line(self) -> None:
        faults = {
            "tile[0] = i;": "a race",
            FILL + "words[i] = tile[(i + 1) % 64]; tile[i] = 99;": "a race",
            FILL + "words[i] = tile[0]; if (i == 0) tile[0] = 99;": "a race",
            FILL + "words[i] = tile[0]; if (i == 63) tile[0] = 99;": "a race",
            REDUCE % "if (step > 8) barrier();" + "if (i == 0) words[0] = tile[0];": "a race",
            "atomicAdd(tile[0], 1); barrier(); words[i] = tile[0];": "shared memory that nothing has written",
            FILL + "words[i] = tile[i + 1];": "bytes 256 to 259, but 256 are declared",
        }
        for body, cause in faults.items():
            with self.subTest(body):
                done = self.execute(RUN, "--strict", "--", SHADERS, "_exit", *self.work(body), status=1)
                (report,) = driver_lines(done.stderr)
                self.assertIn(cause, report)
                self.assertIn("(tile.comp:7)", report)

    def test_correct_uses_get_no_report(self) -> None:
        uses = {
            REDUCE % "barrier();" + "words[i] = tile[0];": [sum(range(64))] * 64,
            "if (i == 0) tile[0] = 0; barrier(); atomicAdd(tile[0], 1); barrier(); words[i] = tile[0];": [64] * 64,
            FILL + "tile[i] += tile[i]; tile[i] += 1; words[i] = tile[i];": [2 * i + 1 for i in range(64)],
            # Poison that is loaded and then not used does no harm.
            "if (i < 9) tile[i] = 5; barrier(); uint got = tile[i]; words[i] = i < 9 ? got : 0;": [5] * 9 + [0] * 55,
        }
        for body, words in uses.items():
            with self.subTest(body):
                run = self.shade(["--strict"], *self.work(body))
                self.assertEqual((run.words[:64], run.log), (words, []))


if __name__ == "__main__":
    unittest.main()
