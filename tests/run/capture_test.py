"""scoria-run keeps golden images of a program that never presents, in any format, and says what went wrong."""

import ast
import math
import re
import struct
import unittest
from pathlib import Path
from xml.etree import ElementTree

from support import CLIENT, OFFSCREEN, RUN, Pixels, ScratchTest, pattern, png, read_unfiltered_rgba

EXPECT = (RUN, "--frames", "out", "--expect", "golden")
VIEW = "read-main_view-000000.png"
RECORDS = ["arithmetic.txt", "capture.txt"]
CODES = {"u1": "B", "u2": "H", "u4": "I", "u8": "Q", "i1": "b", "i2": "h", "i4": "i", "i8": "q"}
CODES |= {"f2": "e", "f4": "f", "f8": "d"}
FORMATS = {
    name: int(number)
    for name, number in re.findall(r"VK_FORMAT_(\w+) = (\d+),", Path("/usr/include/vulkan/vulkan_core.h").read_text())
}
UPLOADED = bytes((index * index * 7 + index * 83 + 41) % 256 for index in range(256))

Number = int | float


def scene(green: int) -> Pixels:
    """What the client draws."""
    return [
        [(51 * (20 <= y < 40), green * (60 <= x < 70 and 10 <= y < 30), 255, 255) for x in range(96)] for y in range(64)
    ]


def read_npy(data: bytes) -> tuple[tuple[int, ...], list[Number]]:
    end = 10 + int.from_bytes(data[8:10], "little")
    header = ast.literal_eval(data[10:end].decode())
    assert data.startswith(b"\x93NUMPY\1\0") and end % 64 == 0 and not header["fortran_order"]
    return header["shape"], [value for (value,) in struct.iter_unpack("<" + CODES[header["descr"][1:]], data[end:])]


def npy(shape: tuple[int, ...], kind: str, values: list[Number], fortran: bool = False) -> bytes:
    header = repr({"descr": kind, "fortran_order": fortran, "shape": shape}).encode() + b"\n"
    samples = struct.pack(f"<{len(values)}{CODES[kind[1:]]}", *values)
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header + samples


def decode(name: str, index: int) -> dict[str, Number]:
    """An uploaded texel, by what the name of its format says."""
    layout, numeric, *rest = name.replace("X8_D24", "X8D24").split("_")
    fields = [(letter, int(bits)) for letter, bits in re.findall(r"([A-Z])(\d+)", layout)]
    size = sum(bits for _, bits in fields) // 8
    packed = re.search(r"PACK(\d+)", "".join(rest))
    word_bits = int(packed[1]) if packed else 0
    texel, used, codes = int.from_bytes(UPLOADED[index * size : (index + 1) * size], "little"), 0, {}
    for letter, bits in fields:
        offset = (used // word_bits + 1) * word_bits - used % word_bits - bits if word_bits else used
        codes[letter] = (texel >> offset) % 2**bits, bits
        used += bits

    def value(code: int, bits: int) -> Number:
        if "E" in codes:
            return math.ldexp(code, int(codes["E"][0]) - 24)
        if numeric == "UFLOAT":
            exponent, fraction = code >> (bits - 5), code % 2 ** (bits - 5) / 2 ** (bits - 5)
            if exponent == 31:
                return math.nan if fraction else math.inf
            return math.ldexp(1 + fraction, exponent - 15) if exponent else math.ldexp(fraction, -14)
        if numeric == "SFLOAT":
            return float(struct.unpack("<" + CODES[f"f{bits // 8}"], code.to_bytes(bits // 8, "little"))[0])
        return code - 2**bits if numeric in ("SNORM", "SSCALED", "SINT") and code >> (bits - 1) else code

    return {letter: value(*codes[letter]) for letter in "RGBADS" if letter in codes}


class CaptureTest(ScratchTest):
    def accept(self, *steps: str, options: tuple[str, ...] = ()) -> dict[str, bytes]:
        self.execute(*EXPECT, "--update", *options, "--", OFFSCREEN, *steps)
        return self.contents("golden")

    def judge(self, *steps: str, options: tuple[str, ...] = (), status: int = 1) -> str:
        return self.execute(*EXPECT, *options, "--", OFFSCREEN, *steps, status=status).stderr


class Capturing(CaptureTest):
    def test_new_goldens_of_a_headless_program_are_what_it_reads_back(self) -> None:
        golden = self.accept("scene:100:buffer")
        self.assertEqual(list(golden), [*RECORDS, VIEW])
        self.assertEqual(golden["capture.txt"], b"read\n")
        self.assertEqual(read_unfiltered_rgba(golden[VIEW]), scene(100))
        self.assertIn("1 image matched", self.judge("scene:100:buffer", status=0))
        self.assertIn(f"{VIEW} is missing: the program did not read it back", self.judge("scene:100:never"))

    def test_every_way_to_read_back_is_numbered_in_order_across_processes(self) -> None:
        script = '"$0" scene:1:buffer scene:2:host && "$0" scene:3:resolved scene:4:flipped'
        self.execute(RUN, "--frames", "out", "--capture", "read", "--", "sh", "-c", script, OFFSCREEN)
        files = self.contents("out")
        self.assertEqual(list(files), [f"read-main_view-00000{number}.png" for number in range(4)])
        self.assertEqual([*map(read_unfiltered_rgba, files.values())], [scene(1), scene(2), scene(3), scene(4)[::-1]])
        self.execute(RUN, "--frames", "out", "--capture", "read", "--", OFFSCREEN, "scene:5:buffer")
        self.assertEqual(self.contents("out"), files | {"read-main_view-000004.png": self.accept("scene:5:host")[VIEW]})

    def test_levels_and_layers_have_files_of_their_own(self) -> None:
        golden = self.accept("store:0", "cube")
        for layer in (4, 5):
            pixels = read_unfiltered_rgba(golden.pop(f"read.level1.layer{layer}-000000.png"))
            self.assertEqual(pixels, [[(layer, 0, 0, 0)] * 2] * 2)
        self.assertEqual(list(golden), RECORDS)

    def test_every_colour_and_depth_format_keeps_its_values(self) -> None:
        colour = r"([RGBAEX]\d+)+_[A-Z]+(_\d?PACK\d+)?"
        cases = [(name, 1, "", name) for name in FORMATS if re.fullmatch(colour, name)]
        cases += [(name, 2, ".depth", name) for name in ("D16_UNORM", "X8_D24_UNORM_PACK32", "D32_SFLOAT")]
        cases += [("D24_UNORM_S8_UINT", 2, ".depth", "X8_D24_UNORM_PACK32")]
        cases += [("D32_SFLOAT_S8_UINT", 2, ".depth", "D32_SFLOAT"), ("S8_UINT", 4, ".stencil", "S8_UINT")]
        cases += [(name, 4, ".stencil", "S8_UINT") for name in ("D24_UNORM_S8_UINT", "D32_SFLOAT_S8_UINT")]
        steps = ["store:0", *(f"texels:{FORMATS[name]}:{aspect}" for name, aspect, _, _ in cases)]
        golden, checked = self.accept(*steps), set()
        for name, _, part, stored in cases:
            stem, texels = f"read-{FORMATS[name]}{part}-000000", [decode(stored, index) for index in range(8)]
            if data := golden.pop(stem + ".png", None):
                wanted = [tuple(texel.get(letter, 255 * (letter == "A")) for letter in "RGBA") for texel in texels]
                self.assertEqual(read_unfiltered_rgba(data), [wanted[:4], wanted[4:]], name)
            elif data := golden.pop(stem + ".npy", None):
                values = [value for texel in texels for value in texel.values()]
                self.assertEqual(repr(read_npy(data)), repr(((2, 4, len(texels[0])), values)), name)
            checked |= {name} if data else set()
        self.assertEqual(list(golden), RECORDS)
        self.assertGreater(len(checked), 90)
        hardest = {"E5B9G9R9_UFLOAT_PACK32", "B10G11R11_UFLOAT_PACK32", "R64_SINT", "D24_UNORM_S8_UINT", "R16_SNORM"}
        self.assertLessEqual(hardest, checked)
        self.judge(*steps, status=0)

    def test_a_compressed_image_is_decoded(self) -> None:
        number = FORMATS["BC4_UNORM_BLOCK"]
        shape, values = read_npy(self.accept("store:0", f"texels:{number}:1")[f"read-{number}-000000.npy"])
        low, high = UPLOADED[:2]
        palette = [low, high, *(round((low * (5 - step) + high * step) / 5) for step in range(1, 5)), 0, 255]
        indices = int.from_bytes(UPLOADED[2:8], "little")
        self.assertEqual(shape, (2, 4, 1))
        self.assertEqual([round(value / 257) for value in values], [palette[indices >> 3 * i & 7] for i in range(8)])

    def test_named_images_are_as_their_last_writer_left_them(self) -> None:
        golden = self.accept("scene:9:flipped", "store:70", "texels:37:1", options=("--capture", "named"))
        self.assertEqual(read_unfiltered_rgba(golden.pop("named-main_view-000000.png")), scene(9))
        self.assertEqual(read_unfiltered_rgba(golden.pop("named-staging-000000.png")), scene(9)[::-1])
        self.assertEqual(read_npy(golden.pop("named-ids-000000.npy")), ((4, 4, 1), list(range(70, 86))))
        shape, depths = read_npy(golden.pop("named-z.depth-000000.npy"))
        self.assertEqual((shape, [depths[y * 96 + 65] for y in (5, 15, 25)]), ((64, 96, 1), [0.75, 0.5, 0.25]))
        self.assertEqual(list(golden), RECORDS)

    def test_the_record_says_what_later_runs_capture(self) -> None:
        self.accept("scene:9:buffer")
        (self.folder / "golden/read-me.png").write_text("kept")
        golden = self.accept("scene:9:buffer", "store:1", options=("--capture", "named:main/*,named:i?s"))
        self.assertEqual(list(golden), [*RECORDS, "named-ids-000000.npy", "named-main_view-000000.png", "read-me.png"])
        self.assertEqual(self.accept("scene:9:never", "store:1"), golden)
        record = self.folder / "golden/capture.txt"
        record.write_bytes("# Not the depth.\r\nNamed:main_*\r\nnamed:ids".encode("utf-16"))
        self.judge("scene:9:never", "store:1", status=0)
        record.write_text("nmed")
        self.assertIn("capture.txt needs a list", self.judge("store:1", status=125))
        record.unlink()
        self.assertIn("name their kind with --capture", self.judge("store:1", status=125))

    def test_goldens_with_no_record_hold_presented_frames_alone(self) -> None:
        (self.folder / "golden").mkdir()
        (self.folder / "golden/frame-000000.png").write_bytes(png(pattern(8, 6, 1)))
        command = ("--", "sh", "-c", '"$0" 8x6:1 && "$1" scene:1:buffer instance:Dawn', CLIENT, OFFSCREEN)
        self.assertIn("1 frame matched", self.execute(*EXPECT, *command).stderr)
        self.assertEqual(list(self.contents("out")), ["frame-000000.png"])

    def test_frames_alone_points_a_headless_program_to_capture(self) -> None:
        self.assertIn("--capture read", self.execute(RUN, "--frames", "out", "--", OFFSCREEN, "scene:1:buffer").stderr)


class Tolerance(CaptureTest):
    def test_steps_and_outliers(self) -> None:
        golden = self.accept("scene:100:buffer")
        for options, status in {
            "--tolerance 3": 0,
            "--tolerance 2.9": 1,
            "--outliers 200": 0,
            "--outliers 199": 1,
            "--outliers 3.26%": 0,
            "--outliers 3.25% --tolerance 1": 1,
        }.items():
            self.judge("scene:103:buffer", options=("--once", *options.split()), status=status)
        self.assertEqual(self.accept("scene:103:buffer", options=("--tolerance", "3")), golden)

    def test_floats_are_compared_by_value_and_integers_exactly(self) -> None:
        steps, depth_file = ("scene:1:never", "store:5"), self.folder / "golden/named-z.depth-000000.npy"
        self.accept(*steps, options=("--capture", "named"))
        depths = read_npy(depth_file.read_bytes())[1]
        depth_file.write_bytes(npy((64, 96), "<f8", depths))
        self.judge(*steps, status=0)
        depth_file.write_bytes(npy((64, 96), "<f8", [depths[0] + 0.001, *depths[1:]]))
        self.assertIn("1 of 6144 pixels, first at (0, 0), by up to 0.255 of 255", self.judge(*steps))
        self.judge(*steps, options=("--tolerance", "0.26"), status=0)
        self.assertIn("by up to 1:", self.judge("scene:1:never", "store:6", options=("--tolerance", "255")))
        depth_file.write_bytes(npy((64, 96), "<f4", [math.nan, *depths[1:]]))
        self.assertIn("a NaN on one side", self.judge(*steps, options=("--tolerance", "255")))

    def test_a_golden_array_that_cannot_be_used_is_named_with_the_cause(self) -> None:
        name = "named-ids-000000.npy"
        whole = self.accept("store:0", options=("--capture", "named"))[name]
        for damaged, cause in {
            b"": "it is empty",
            b"version https://git-lfs": "Git LFS pointer",
            png(pattern(4, 4, 0)): "not a NumPy",
            whole[:9]: "cut short",
            whole[:40]: "cut short",
            whole[:-1]: "cut short",
            whole.replace(b"\n", b"\r\n"): "took it for text",
            whole.replace(b"<u4", b">u4"): "not little-endian",
            npy((4, 4), "<u4", [0] * 16, fortran=True): "Fortran order",
            npy((16,), "<u4", [0] * 16): "its shape is not",
            npy((4, 4, 2), "<u4", [0] * 32): "has 1 channels, but the golden image has 2",
            npy((2, 8), "<u4", [0] * 16): "is 4x4, but the golden image is 8x2",
        }.items():
            (self.folder / "golden" / name).write_bytes(damaged)
            self.assertIn(cause, self.judge("store:0"))


class Causes(CaptureTest):
    TREE = 'draw 1, with pipeline "solid", under the label "world" > "tree"'

    def test_the_draw_is_named_however_its_pixels_were_read_back(self) -> None:
        ways = ("buffer", "resolved", "host", "flipped")
        self.accept(*(f"scene:100:{way}" for way in ways))
        said = self.judge(*(f"scene:90:{way}" for way in ways))
        self.assertEqual(said.count(f"cause is {self.TREE}: it wrote 200 of the pixels that differ, and 0 that"), 4)

    def test_a_strict_run_has_the_same_images_and_names_the_same_draw(self) -> None:
        steps = ("scene:1:resolved", "scene:2:flipped", "store:3")
        self.accept("scene:100:buffer", *steps, options=("--capture", "read,named:ids"))
        self.judge("scene:100:buffer", *steps, options=("--strict",), status=0)
        self.assertIn(f"{self.TREE}: it wrote 200", self.judge("scene:90:buffer", *steps, options=("--strict",)))

    def test_a_draw_that_no_longer_shows_is_named(self) -> None:
        self.accept("scene:100:buffer")
        self.assertIn(f"{self.TREE}: it shaded, and did not change, 200 of", self.judge("scene:0:buffer"))

    def test_a_clear_inside_a_pass_is_named(self) -> None:
        self.accept("scene:100:buffer")
        cause = 'clear of an attachment, under the label "world": it wrote 200 of the pixels that differ, and 0 that'
        self.assertIn(cause, self.judge("scene:90:cleared"))

    def test_a_dispatch_is_named(self) -> None:
        self.accept("store:1", options=("--capture", "named"))
        self.assertIn('dispatch 1, with pipeline "store": it may have written 16 of', self.judge("store:2"))

    def test_a_pipeline_with_no_name_is_known_by_its_shader(self) -> None:
        said = self.execute(RUN, "--profile", "--", "sh", "-c", '"$0" overrun && "$0" overrun', CLIENT).stderr
        self.assertRegex(said, r"100.0% +2  dispatch 0, with pipeline \(no name, compute shader [0-9a-f]{8}\)")

    def test_the_second_run_is_silent_optional_and_checked(self) -> None:
        self.accept("scene:100:buffer")
        script = ("--", "sh", "-c", 'echo ran | tee -a runs; exec "$0" "scene:$(wc -l <runs):buffer"', OFFSCREEN)
        done = self.execute(*EXPECT, *script, status=1)
        self.assertEqual((done.stdout, (self.folder / "runs").read_text()), ("ran\n", "ran\n" * 2))
        self.assertIn("the second run did not give the same image", done.stderr)
        self.execute(*EXPECT, "--once", *script, status=1)
        self.assertEqual((self.folder / "runs").read_text(), "ran\n" * 3)

    def test_junit_has_a_case_for_each_image_and_names_stay_text(self) -> None:
        self.accept("scene:100:buffer", "scene:1:buffer")
        label = "]]></failure><x a='\"&amp;\x01\udcff"
        self.execute(*EXPECT, "--", OFFSCREEN, "scene:90:buffer", "scene:1:buffer", status=1, TREE=label)
        suite = ElementTree.parse(self.folder / "out/scoria-junit.xml").getroot()[0]
        self.assertEqual((suite.get("tests"), suite.get("failures")), ("3", "1"))
        self.assertEqual([len(case) for case in suite], [0, 1, 0])
        self.assertIn(label[:-2] + "\ufffd\ufffd", suite[1][0].text or "")
        for steps, status, counts in ((["scene:100:buffer", "scene:1:buffer"], 0, ("3", "0")), (["?"], 2, ("1", "1"))):
            self.judge(*steps, options=("--junit", "out/all.xml"), status=status)
            suites = ElementTree.parse(self.folder / "out/all.xml").getroot()
            self.assertEqual((suites.get("tests"), suites.get("failures")), counts)
            self.assertNotIn("scoria-junit.xml", self.contents("out"))


class Misses(CaptureTest):
    def said(self, *command: str | Path, **variables: str) -> str:
        return self.execute(RUN, "--", *command, status=0, **variables).stderr

    def test_each_kind_of_miss_names_its_likely_cause(self) -> None:
        self.assertIn("created no Vulkan instance", self.said("true"))
        self.assertRegex(self.said(OFFSCREEN, "instance:"), "no device.*SCORIA_DEVICE_TYPE=.*SCORIA_CONFORMANCE_VERS")
        self.assertRegex(self.said(OFFSCREEN, "instance:wgpu-hal"), "wgpu saw.*try SCORIA_CONFORMANCE_VERSION=[^ ]*$")
        self.assertNotIn("DEVICE_TYPE", self.said(OFFSCREEN, "instance:", SCORIA_DEVICE_TYPE="discrete"))
        self.assertIn("created a device and gave it no such work", self.said(OFFSCREEN, "cube"))
        self.assertRegex(self.said(OFFSCREEN, "instance:Dawn", "store:0"), "a part of.*SCORIA_DEVICE_TYPE=integrated")

    def test_a_program_that_works_on_scoria_gets_no_word(self) -> None:
        self.assertEqual(self.said(OFFSCREEN, "store:0", "instance:"), "")
        self.assertEqual(self.said(OFFSCREEN, "scene:0:never") + self.said(CLIENT, "4x4:1"), "")
        self.assertNotIn("never", self.said(RUN, "--profile", "--", OFFSCREEN, "store:0"))
        self.assertEqual(self.execute(RUN, "--no-parent", "--", "true").stderr, "")

    def test_with_expect_a_miss_fails_though_the_images_match(self) -> None:
        self.execute(*EXPECT, "--update", "--", OFFSCREEN, "cube", status=1)
        self.accept("store:0", "cube")
        self.assertIn("never drew or dispatched", self.judge("cube"))
        self.assertIn("SCORIA_DEVICE_TYPE", self.judge("store:0", "cube", "instance:Dawn"))


class Reports(CaptureTest):
    def test_the_profile_adds_up_passes_commands_and_shaders(self) -> None:
        script = '"$0" scene:1:buffer store:1 && "$0" scene:2:buffer'
        said = self.execute(RUN, "--profile", "--", "sh", "-c", script, OFFSCREEN).stderr
        tables = [re.findall(r"([\d.]+) +([\d.]+)% +(\d+)  (.*)", table) for table in said.split("\n\n")[1:]]
        passes, commands, shaders = ({subject: int(count) for _, _, count, subject in rows} for rows in tables)
        self.assertEqual(passes, {'96x64 to "main/view", "z", under the label "world"': 2})
        self.assertEqual((commands[Causes.TREE], commands['dispatch 1, with pipeline "store"']), (2, 1))
        counts = {re.sub(" [0-9a-f]{8} of pipeline", "", subject): count for subject, count in shaders.items()}
        self.assertEqual((counts['vertex shader "solid"'], counts['fragment shader "added"']), (6, 2))
        self.assertEqual(counts['compute shader "store"'], 2)
        for rows in tables:
            self.assertAlmostEqual(sum(float(share) for _, share, _, _ in rows), 100, delta=1)
            self.assertEqual(rows, sorted(rows, key=lambda row: -float(row[0])))

    def test_reports_are_written_though_the_device_is_never_destroyed(self) -> None:
        options = ("--profile", "--trace", "trace.json", "--capture", "read", "--frames")
        for step, status in (("exit", 0), ("kill", -9)):
            said = self.execute(RUN, *options, step, "--", OFFSCREEN, step, status=status, SCORIA_DEBUG="stats").stderr
            self.assertIn(Causes.TREE, said)
            self.assertIn('"render pass"', (self.folder / "trace.json").read_text())
            self.assertEqual(list(self.contents(step)), [VIEW])
            self.assertEqual(said.count("routines on"), step == "exit")
        self.assertEqual(self.execute(RUN, OFFSCREEN, "store:0", SCORIA_DEBUG="stats").stderr.count("routines on"), 1)


if __name__ == "__main__":
    unittest.main()
