"""debugPrintfEXT works with no layer, in a stable order."""

import unittest

from shader_support import MACHINES, WAYS, ShaderTest

HEAD = """#version 450
#extension GL_EXT_debug_printf : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
"""


def printed(texts: list[str]) -> list[str]:
    return [f"printf: {text}" for text in texts]


class Printf(ShaderTest):
    def compute(self, body: str, size: int = 1) -> str:
        head = HEAD + f"layout(local_size_x = {size}) in;\nlayout(binding = 0) buffer Words {{ uint words[]; }};\n"
        return self.compile("print.comp", head + f"void main() {{ const uint i = gl_GlobalInvocationID.x; {body} }}")

    def test_formats_are_those_of_c_with_vectors_and_64_bits(self) -> None:
        cases = {
            '"plain, 100%%"': "plain, 100%",
            '"ends a line\\n"': "ends a line",
            '"%d %i %u", -7, int(i) - 1, i - 1': "-7 -1 4294967295",
            '"%x %X %o %#x", 255, 255, 8, 16': "ff FF 10 0x10",
            '"[%4d] [%-4d] [%04d] [%+d]", 7, 7, 7, 7': "[   7] [7   ] [0007] [+7]",
            '"%f %.2f %e %g %a", 1.5, -0.125 + i, 1024.0, 0.25, 1.0': "1.500000 -0.12 1.024000e+03 0.25 0x1p+0",
            '"%v2d; %v3u", ivec2(-1, 2), uvec3(i, 4, 5)': "-1, 2; 0, 4, 5",
            '"%.1v4f", vec4(1, 2, 3, 4.5)': "1.0, 2.0, 3.0, 4.5",
            '"%lu %ld %lx", uint64_t(i) - 1, -(1l << 40), 0x123456789ul': f"{2**64 - 1} {-(2**40)} 123456789",
            '"%v2lu", u64vec2(1ul << 32, i)': f"{2**32}, 0",
            '"%.12f", 0.1lf + i': "0.100000000000",
            '"%d %u %.1f", int8_t(-3), uint16_t(65535), float16_t(2.5)': "-3 65535 2.5",
            '"%d %d", i == 0, i != 0': "1 0",
            '"%d and %d", 1': "1 and (missing)",
            '"%s %n %", 1': "%s %n %",
        }
        shader = self.compute("".join(f"debugPrintfEXT({arguments});\n" for arguments in cases))
        for machine in MACHINES:
            self.assertEqual(self.shade([], "dispatch", shader, "1", **machine).log, printed([*cases.values()]))

    def test_lines_come_by_command_then_by_invocation_then_as_printed(self) -> None:
        shader = self.compute('for (int turn = int(i % 3); turn > 0; --turn) debugPrintfEXT("%u %d", i, turn);', 24)
        lines = [f"{i} {turn}" for groups in (200, 1) for i in range(groups * 24) for turn in range(i % 3, 0, -1)]
        for options, machine in WAYS:
            self.assertEqual(self.shade(options, "dispatch", shader, "200", "1", **machine).log, printed(lines))

    def test_vertices_come_before_fragments_and_helpers_are_silent(self) -> None:
        vertex = """void main() {
            debugPrintfEXT("vertex %d", gl_VertexIndex);
            gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1);
        }"""
        fragment = """layout(location = 0) out vec4 color;
        void main() {
            const ivec2 pixel = ivec2(gl_FragCoord.xy);
            color = vec4(dFdx(gl_FragCoord.x));
            if (pixel.x % 25 < 2 && pixel.y % 25 < 2) debugPrintfEXT("pixel %v2d", pixel);
        }"""
        shaders = self.compile("print.vert", HEAD + vertex), self.compile("print.frag", HEAD + fragment)
        # The side is odd, so the last row and column have helper invocations beside them.
        places = [place for place in range(151) if place % 25 < 2]
        lines = [f"vertex {i}" for i in range(3)] + [f"pixel {x}, {y}" for y in places for x in places]
        for machine in MACHINES:
            self.assertEqual(self.shade([], "draw", *shaders, "151", **machine).log, printed(lines))

    def test_lines_are_written_though_the_device_is_never_destroyed(self) -> None:
        shader = self.compute('debugPrintfEXT("last words");')
        for ending in ("exit", "_exit"):
            self.assertEqual(self.shade([], "dispatch", shader, "1", ending=ending).log, printed(["last words"]))

    def test_a_shaders_text_is_not_taken_for_a_report(self) -> None:
        shader = self.compute('debugPrintfEXT("strict: out of bounds"); words[0] = 9;')
        for option in ("--strict", "--bounds"):
            run = self.shade([option], "dispatch", shader, "1")
            self.assertEqual((run.log, run.words[0]), (printed(["strict: out of bounds"]), 9))


if __name__ == "__main__":
    unittest.main()
