"""--coverage counts the invocations that reach each line and take each branch."""

import unittest
from collections import Counter

from shader_support import COVER, MACHINES, SHADERS, ShaderTest
from support import RUN

# After each line is how many of 40 invocations reach it, and then how many take each way out of it.
COUNTED = """#version 450
layout(local_size_x = 20) in;
layout(binding = 0) buffer Words { uint words[]; };
void unused(uint i) {
    words[i] = 1;
}
uint twice(uint i) {
    return 2 * i;                               // 10
}
void main() {
    uint i = gl_GlobalInvocationID.x;           // 40
    uint sum = 0;                               // 40
    if (i < 10) {                               // 40: 10 30
        sum = twice(i);                         // 10
    }
    if (i > 100) {                              // 40: 0 40
        sum = 7;                                // 0
    }
    for (uint turn = 0; turn < i % 4; ++turn) { // 100: 60 40
        sum += 100;                             // 60
    }
    switch (i % 8) {                            // 40: 30 5 5
    case 0: sum += 1000; break;                 // 5
    case 4: sum += 2000; break;                 // 5
    }
    words[i] = sum;                             // 40
}
"""
SUMS = [(2 * i if i < 10 else 0) + 100 * (i % 4) + {0: 1000, 4: 2000}.get(i % 8, 0) for i in range(40)]

Counts = Counter[tuple[int, ...]]


def annotated(source: str, runs: int = 1) -> dict[tuple[int, ...], int]:
    """By (line,) and by (line, way)."""
    counts: dict[tuple[int, ...], int] = {}
    for number, line in enumerate(source.split("\n"), 1):
        for place, count in enumerate(line.partition("//")[2].replace(":", "").split()):
            counts[(number, place - 1) if place else (number,)] = int(count) * runs
    return counts


class Coverage(ShaderTest):
    def counts(self) -> dict[str, Counts]:
        """Adds up the records of each source file as lcov does, and checks their totals."""
        files: dict[str, Counts] = {}
        *records, rest = (self.folder / "shaders.info").read_text().split("end_of_record\n")
        self.assertEqual(rest, "")
        for record in records:
            fields = [line.split(":", 1) for line in record.splitlines()]
            single = dict(fields)
            for kind, found, hit in (("DA", "LF", "LH"), ("BRDA", "BRF", "BRH")):
                rows = [[int(number) for number in value.split(",")] for key, value in fields if key == kind]
                self.assertEqual((int(single[found]), int(single[hit])), (len(rows), sum(row[-1] > 0 for row in rows)))
                for row in rows:
                    files.setdefault(single["SF"], Counter())[(row[0], *row[2:-1])] += row[-1]
        return files

    def check(self, name: str, source: str, runs: int = 1) -> None:
        """Whether a function's first and last lines have code is up to the compiler."""
        ends = {number for number, line in enumerate(source.split("\n"), 1) if line.startswith(("void", "uint", "}"))}
        statements = {key: count for key, count in self.counts()[name].items() if key[0] not in ends}
        self.assertEqual(statements, annotated(source, runs))

    def test_counts_are_exact_with_either_kind_of_debug_information(self) -> None:
        for flag in ("-g", "-gV"):
            shader = self.compile("counted.comp", COUNTED, flag)
            for machine in MACHINES:
                with self.subTest(flag=flag, **machine):
                    run = self.shade(["--coverage", "shaders.info"], "dispatch", shader, "2", **machine)
                    self.assertEqual((run.words[:40], run.log), (SUMS, []))
                    self.check("counted.comp", COUNTED)

    def test_a_short_circuit_is_a_branch_of_its_own_and_a_file_has_one_record(self) -> None:
        source = """#version 450
layout(local_size_x = 20) in;
layout(binding = 0) buffer Words { uint words[]; };
void main() {
    if (gl_LocalInvocationIndex < 8 && words[0] + gl_LocalInvocationIndex < 3) {
        words[1] = 1;
    }
}
"""
        self.shade(["--coverage", "shaders.info"], "dispatch", self.compile("both.comp", source, "-g"), "1")
        branches = [line for line in (self.folder / "shaders.info").read_text().split() if line.startswith("BRDA")]
        self.assertEqual(branches, ["BRDA:5,0,0,8", "BRDA:5,0,1,12", "BRDA:5,1,0,3", "BRDA:5,1,1,17"])

    def test_fragments_are_counted_without_their_helpers(self) -> None:
        fragment = """#version 450
layout(location = 0) out vec4 color;
void main() {
    color = vec4(dFdx(gl_FragCoord.x)); // 25
    if (gl_FragCoord.x < 2) {           // 25: 10 15
        discard;                        // 10
    }
    color.a = 1;                        // 15
}
"""
        shaders = self.compile("cover.vert", COVER, "-g"), self.compile("cut.frag", fragment, "-g")
        self.shade(["--coverage", "shaders.info"], "draw", *shaders, "5")
        self.check("cut.frag", fragment)
        self.assertEqual(self.counts()["cover.vert"][(2,)], 3)

    def test_processes_add_up_though_one_never_destroys_its_device(self) -> None:
        shader = self.compile("counted.comp", COUNTED, "-g")
        script = '"$0" destroy dispatch "$1" 2 2 && "$0" exit dispatch "$1" 2'
        self.execute(RUN, "--coverage", "shaders.info", "--", "sh", "-c", script, SHADERS, shader)
        self.check("counted.comp", COUNTED, runs=3)

    def test_a_warm_cache_changes_no_count(self) -> None:
        shader = self.compile("counted.comp", COUNTED, "-g")
        for options in ("", "--coverage=shaders.info", "--coverage=shaders.info"):
            self.shade(["--cache=cache", *options.split()], "dispatch", shader, "2", SCORIA_TIER="jit")
        self.check("counted.comp", COUNTED)

    def test_shaders_without_debug_information_get_advice(self) -> None:
        run = self.shade(["--coverage", "shaders.info"], "dispatch", self.compile("bare.comp", COUNTED), "2")
        self.assertEqual(self.counts(), {})
        self.assertRegex("\n".join(run.log), r"\Ano shader has lines .* compile them with -g\Z")

    def test_a_file_that_cannot_be_written_is_named(self) -> None:
        done = self.execute(RUN, "--coverage", "/dev/null/shaders.info", "--", "true", status=125)
        self.assertIn("/dev/null/shaders.info", done.stderr)
        shader = self.compile("counted.comp", COUNTED, "-g")
        run = self.shade([], "dispatch", shader, "2", SCORIA_COVERAGE="/dev/null/shaders.info")
        self.assertEqual((run.words[:40], run.log), (SUMS, ["cannot write the coverage to /dev/null/shaders.info"]))


if __name__ == "__main__":
    unittest.main()
