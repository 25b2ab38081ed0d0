"""Subgroups have the size that the user asks for, and bad settings are refused."""

import unittest

from shader_support import SHADERS, WAYS, ShaderTest
from support import RUN

INVOCATIONS = 96
SOURCE = f"""#version 450
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_vote : require
layout(local_size_x = {INVOCATIONS}) in;
layout(binding = 0) buffer Words {{ uint words[][10]; }};
void main() {{
    const uint i = gl_LocalInvocationIndex;
    const uvec4 ballot = subgroupBallot(i % 3 == 0);
    uint oddMost = 0;
    if (i % 2 == 1) {{
        oddMost = subgroupMax(i);
    }}
    words[i] = uint[](gl_SubgroupSize, gl_NumSubgroups, gl_SubgroupID * 100 + gl_SubgroupInvocationID, subgroupAdd(i),
                      subgroupExclusiveAdd(i), ballot.x, ballot.y, subgroupShuffleXor(i, 3), oddMost,
                      uint(subgroupElect()) + 2 * uint(subgroupAny(i == 37)));
}}
"""


def expected(size: int) -> list[int]:
    words = []
    for i in range(INVOCATIONS):
        first = i - i % size
        members = range(first, min(first + size, INVOCATIONS))
        ballot = sum(1 << (each - first) for each in members if each % 3 == 0)
        words += [size, -(-INVOCATIONS // size), i // size * 100 + i % size, sum(members), sum(range(first, i))]
        words += [ballot % 2**32, ballot >> 32, i ^ 3, members[-1] if i % 2 else 0, (i == first) + 2 * (37 in members)]
    return words


class Subgroups(ShaderTest):
    def setUp(self) -> None:
        super().setUp()
        self.work = "dispatch", self.compile("subgroups.comp", SOURCE), "1"

    def check(self, size: int, options: list[str], **variables: str) -> list[str]:
        run = self.shade(options, *self.work, **variables)
        self.assertEqual(run.words[: INVOCATIONS * 10], expected(size))
        return run.log

    def test_reductions_ballots_and_shuffles_span_the_chosen_size(self) -> None:
        for size in (4, 8, 16, 32, 64):
            for options, machine in WAYS:
                with self.subTest(size=size, options=options, **machine):
                    self.assertEqual(self.check(size, [f"--subgroup-size={size}", *options], **machine), [])

    def test_strict_alone_keeps_the_size(self) -> None:
        self.assertEqual(self.check(16, ["--strict"]), [])

    def test_code_that_was_cached_for_one_size_is_not_used_for_another(self) -> None:
        for size in (16, 8):
            self.check(size, ["--cache=cache", f"--subgroup-size={size}"], SCORIA_TIER="jit")

    def test_a_bad_option_stops_the_run_before_the_program(self) -> None:
        sizes = [f"--subgroup-size={value}" for value in ("0", "2", "12", "128", "-8", "8x", "")]
        for option in [*sizes, *(f"--seed={value}" for value in ("-1", "1.5", "x", "", 2**32))]:
            with self.subTest(option):
                done = self.execute(RUN, "--strict", option, "--", SHADERS, "destroy", *self.work, status=125)
                self.assertEqual(done.stdout, "")
                self.assertIn(option.partition("=")[0], done.stderr)

    def test_a_bad_setting_gets_one_warning_and_the_default(self) -> None:
        for name, value in (("SCORIA_SUBGROUP_SIZE", "12"), ("SCORIA_SEED", "-1"), ("SCORIA_STRICT", "very")):
            (warning,) = self.check(16, [], **{name: value})
            self.assertRegex(warning, f"^ignoring {name}={value}: it is ")


if __name__ == "__main__":
    unittest.main()
