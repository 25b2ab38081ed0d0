"""scoria-run --expect fails on any frame that is not the golden one, and --update never loses a user's file."""

import itertools
import struct
import unittest
import zlib

from support import CLIENT, RUN, ScratchTest, chunk, packed_png, pattern, png, read_unfiltered_rgba

EXPECT = (RUN, "--frames", "out", "--expect", "golden")
FIRST, SECOND, THIRD = (f"frame-00000{number}.png" for number in range(3))
RECORD = {"arithmetic.txt": b"2\n", "capture.txt": b"presented\n"}
REPORTS = ["scoria-junit.xml", "scoria-report.html"]
MAGENTA = (255, 0, 255, 255)
# Grey, RGB, palette, grey with alpha, and RGBA: the samples in a pixel, and the depths that PNG allows.
COLOUR_TYPES = {0: (1, (1, 2, 4, 8, 16)), 2: (3, (8, 16)), 3: (1, (1, 2, 4, 8)), 4: (2, (8, 16)), 6: (4, (8, 16))}


def stored_and_plain(colour_type: int, bits: int, interlaced: bool, has_transparency: bool) -> tuple[bytes, bytes]:
    """A picture in that form, and the same as plain RGBA."""
    count, top = COLOUR_TYPES[colour_type][0], 2**bits - 1
    samples = [[tuple((x * 7919 + y * 417 + i * 97) & top for i in range(count)) for x in range(11)] for y in range(9)]
    palette = [(index, 255 - index, index * 7 % 256) for index in range(256)][: top + 1]
    clear = samples[0][0]
    chunks = chunk(b"PLTE", bytes(itertools.chain(*palette))) if colour_type == 3 else b""
    if has_transparency:
        chunks += chunk(b"tRNS", b"\0" if colour_type == 3 else struct.pack(f">{count}H", *clear))

    def rgba(pixel: tuple[int, ...]) -> tuple[int, ...]:
        values = list(palette[pixel[0]]) if colour_type == 3 else [round(value * 255 / top) for value in pixel]
        alpha = values.pop() if colour_type >= 4 else 0 if has_transparency and pixel == clear else 255
        return (*(values * 3)[:3], alpha)

    plain = png([[rgba(pixel) for pixel in row] for row in samples])
    return packed_png(samples, colour_type, bits, interlaced, chunks), plain


class Golden(ScratchTest):
    def setUp(self) -> None:
        super().setUp()
        self.golden = self.folder / "golden"
        self.golden.mkdir()
        (self.golden / FIRST).write_bytes(png(pattern(8, 6, 1)))
        (self.golden / SECOND).write_bytes(png(pattern(8, 6, 2)))

    def complaint(self, *steps: str) -> str:
        return self.execute(*EXPECT, "--", CLIENT, *steps, status=1).stderr

    def test_equal_frames_pass_from_several_processes(self) -> None:
        self.execute(*EXPECT, "--", "sh", "-c", '"$0" 8x6:1 && cd / && "$0" 8x6:2', CLIENT)
        self.assertEqual(list(self.contents("out")), [FIRST, SECOND])

    def test_pixels_count_and_not_the_encoding(self) -> None:
        (self.golden / FIRST).write_bytes(png(pattern(8, 6, 1), bits=16))
        (self.golden / SECOND).write_bytes(png([[(*pixel, 255) for pixel in row] for row in pattern(8, 6, 2)]))
        self.execute(*EXPECT, "--", CLIENT, "8x6:1", "8x6:2")

    def test_colour_chunks_change_no_sample(self) -> None:
        forms = [
            b"",
            chunk(b"gAMA", struct.pack(">I", 100000)),
            chunk(b"gAMA", struct.pack(">I", 55556)) + chunk(b"sBIT", b"\5\6\5"),
            chunk(b"sRGB", b"\0") + chunk(b"bKGD", bytes(6)),
            chunk(b"cHRM", struct.pack(">8I", 31270, 32900, 68000, 32000, 26500, 69000, 15000, 6000)),
            chunk(b"iCCP", b"profile\0\0" + zlib.compress(bytes(200))) + chunk(b"tEXt", b"Software\0editor"),
        ]
        cases = list(itertools.product((8, 16), (False, True), forms))
        for number, form in enumerate(cases):
            (self.golden / f"frame-{number:06}.png").write_bytes(png(pattern(11, 9, 90), *form))
        self.execute(*EXPECT, "--", CLIENT, *["11x9:90"] * len(cases))

    def test_every_form_of_png_gives_its_samples(self) -> None:
        (self.folder / "plain").mkdir()
        forms = [
            (colour_type, bits, interlaced, has_transparency)
            for colour_type, (_, depths) in COLOUR_TYPES.items()
            for bits, interlaced, has_transparency in itertools.product(depths, (False, True), {False, colour_type < 4})
        ]
        for number, form in enumerate(forms):
            for folder, data in zip(("golden", "plain"), stored_and_plain(*form)):
                (self.folder / folder / f"frame-{number:06}.png").write_bytes(data)
        done = self.execute(*EXPECT, "--", "sh", "-c", 'cp plain/* "$SCORIA_FRAMES"')
        self.assertIn("52 frames matched", done.stderr)

    def test_a_damaged_file_is_named_with_the_cause(self) -> None:
        whole = (self.golden / SECOND).read_bytes()
        for damaged, cause in {
            b"": "it is empty",
            b"version https://git-lfs": "it is a Git LFS pointer",
            b"\xff\xd8\xff\xe0 JFIF": "it is not a PNG file",
            whole.replace(b"\r\n", b"\n"): "it is damaged, as by a copy or a checkout that took it for text",
            whole[:-14] + bytes([whole[-14] ^ 1]) + whole[-13:]: "it is damaged: IDAT: CRC error",
            **{whole[:length]: "it is cut short" for length in (5, 20, 45, -30, -12, -1)},
        }.items():
            (self.golden / SECOND).write_bytes(damaged)
            self.assertIn(f"cannot read {self.golden / SECOND}: {cause}", self.complaint("8x6:1", "8x6:2"))

    def test_one_step_in_one_pixel_fails_and_is_shown(self) -> None:
        pixels = pattern(8, 6, 2)
        pixels[4][5] = (7, 4, 3)
        (self.golden / SECOND).write_bytes(png(pixels))
        complaint = self.complaint("8x6:1", "8x6:2")
        self.assertIn(f"{SECOND} differs in 1 of 48 pixels, first at (5, 4), by up to 1", complaint)
        files = self.contents("out")
        self.assertEqual(list(files), ["diff-000001.png", FIRST, SECOND, *REPORTS])
        self.assertIn(f"{SECOND}: the likeliest cause is copy from a buffer", complaint)
        shown = read_unfiltered_rgba(files["diff-000001.png"])
        self.assertEqual([(x, y) for y in range(6) for x in range(8) if shown[y][x] == MAGENTA], [(5, 4)])

    def test_other_faults_are_named(self) -> None:
        self.assertIn(f"{THIRD} is extra", self.complaint("8x6:1", "8x6:2", "8x6:3"))
        self.assertIn(f"{SECOND} is 6x8, but the golden frame is 8x6", self.complaint("8x6:1", "6x8:2"))

    def test_an_earlier_run_counts_for_nothing(self) -> None:
        self.complaint("8x6:1", "8x6:9", "8x6:3")
        for name in ("notes.txt", "frame-1.png", "frame-000000.png.bak"):
            (self.folder / "out" / name).write_text("kept")
        self.execute(*EXPECT, "--", CLIENT, "8x6:1", "8x6:2")
        self.execute(*EXPECT, "--", "no-such-program", status=127)
        self.assertEqual(len(self.contents("out")), 5)
        self.assertIn(f"{SECOND} is missing", self.complaint("8x6:1"))
        self.assertIn("2 of 2 frames did not match", self.complaint())
        self.assertEqual([data for name, data in self.contents("out").items() if name not in REPORTS], [b"kept"] * 3)

    def test_frames_alone_replaces_nothing(self) -> None:
        before = self.contents("golden")
        self.assertIn("2 frames already", self.execute(RUN, "--frames", "golden", "--", CLIENT, "8x6:3").stderr)
        self.assertEqual(self.contents("golden") | before, self.contents("golden"))
        self.execute(*EXPECT, "--", CLIENT, "8x6:1", "8x6:2", "8x6:3")

    def test_update_changes_only_what_it_must(self) -> None:
        (self.golden / THIRD).write_bytes(png(pattern(8, 6, 3)))
        (self.golden / "README").write_text("kept")
        before = self.contents("golden")
        self.execute(*EXPECT, "--update", "--", CLIENT, "8x6:1", "4x4:7")
        frames = {FIRST: before[FIRST], SECOND: self.contents("out")[SECOND]}
        self.assertEqual(self.contents("golden"), frames | RECORD | {"README": b"kept"})
        self.execute(*EXPECT, "--", CLIENT, "8x6:1", "4x4:7")

    def test_update_creates_the_folder(self) -> None:
        self.execute(RUN, "--frames", "out", "--expect", "new/golden", "--update", "--", CLIENT, "8x6:1")
        self.assertEqual(self.contents("new/golden"), self.contents("out") | RECORD)

    def revision_of_run(self, *options: str, asked: str = "") -> str:
        script = '"$0" 8x6:1 8x6:2 && echo "$SCORIA_ARITHMETIC"'
        command = ("env", f"SCORIA_ARITHMETIC={asked}", *EXPECT, *options, "--", "sh", "-c", script, CLIENT)
        return self.execute(*command).stdout.strip()

    def test_frames_are_drawn_with_the_revision_of_the_golden_ones(self) -> None:
        self.assertEqual(self.revision_of_run(), "1")
        self.assertEqual(self.revision_of_run(asked="2"), "1")
        self.assertEqual(self.revision_of_run("--update"), "2")
        self.assertEqual(self.revision_of_run(asked="1"), "2")
        self.assertEqual(self.revision_of_run("--update", asked="1"), "1")
        self.assertEqual(self.revision_of_run(), "1")

    def test_the_record_of_the_revision_survives_an_editor(self) -> None:
        for text in (b"2", b" 2\r\n", "2\n".encode("utf-8-sig"), "2\r\n".encode("utf-16")):
            (self.golden / "arithmetic.txt").write_bytes(text)
            self.assertEqual(self.revision_of_run(), "2")

    def test_a_record_of_no_known_revision_is_an_error(self) -> None:
        for text in ("", "0", "99", "1 2", "new"):
            (self.golden / "arithmetic.txt").write_text(text)
            self.assertIn("arithmetic.txt", self.execute(*EXPECT, "--", CLIENT, "8x6:1", "8x6:2", status=125).stderr)

    def test_a_run_that_went_wrong_updates_nothing(self) -> None:
        before = self.contents("golden")
        for script, status in {
            '"$0" 8x6:5; exit 3': 3,
            '"$0" 8x6:5; kill -KILL $$': -9,
            '"$0" 8x6:5 overrun': 1,
            "true": 1,
            '"$0" 8x6:5; SCORIA_TIMEOUT=0.1 "$0" endless; true': 1,
            '"$0" 8x6:5; SCORIA_FRAMES=/dev/null/full "$0" 8x6:6': 1,
            '"$0" 8x6:5; echo cut >"$SCORIA_FRAMES/frame-000001.png"': 125,
            '"$0" 8x6:5; trap "exit 0" TERM; kill $PPID; while sleep 0.05; do :; done': 1,
        }.items():
            self.execute(*EXPECT, "--update", "--bounds", "--", "sh", "-c", script, CLIENT, status=status)
            self.assertEqual(self.contents("golden"), before, script)


if __name__ == "__main__":
    unittest.main()
