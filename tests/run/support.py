"""What the tests of this folder share: a scratch folder to run programs in, and PNG files made without libpng."""

import os
import struct
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["SCORIA_TEST_BUILD"]).resolve()
RUN = BUILD / "scoria-run"
CLIENT = BUILD / "scoria-test-client"
OFFSCREEN = BUILD / "scoria-test-offscreen"
# The first column and row of each pass of an interlaced PNG, and its steps.
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]

Word = str | bytes | Path
Pixels = list[list[tuple[int, ...]]]


class ScratchTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="scoria test ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()
        (self.folder / "tmp").mkdir()
        self.environment = {name: os.environ[name] for name in os.environ if not name.startswith(("SCORIA_", "VK_"))}
        self.environment |= {"SCORIA_CACHE": "off", "TMPDIR": str(self.folder / "tmp")}

    def execute(self, *command: Word, status: int = 0, **variables: str) -> subprocess.CompletedProcess[str]:
        """Runs a command in the scratch folder, and checks its status. That of death by a signal is negative."""
        done = subprocess.run(
            command,
            cwd=self.folder,
            env=self.environment | variables,
            input="typed\n",
            capture_output=True,
            errors="surrogateescape",
            timeout=300,
        )
        self.assertEqual(done.returncode, status, f"{command}\n{done.stdout}{done.stderr}")
        return done

    def contents(self, folder: str) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in sorted((self.folder / folder).iterdir())}


def pattern(width: int, height: int, seed: int) -> Pixels:
    """What the client presents for WIDTHxHEIGHT:SEED, for small sizes."""
    return [[(x + seed, y, seed) for x in range(width)] for y in range(height)]


def chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def packed_png(samples: Pixels, colour_type: int, bits: int, interlaced: bool = False, chunks: bytes = b"") -> bytes:
    """The samples as they are. `chunks` come before them."""
    data = b""
    for left, top, x_step, y_step in ADAM7 if interlaced else [(0, 0, 1, 1)]:
        for row in samples[top::y_step]:
            if digits := "".join(f"{value:0{bits}b}" for pixel in row[left::x_step] for value in pixel):
                digits += "0" * (-len(digits) % 8)
                data += b"\0" + int(digits, 2).to_bytes(len(digits) // 8, "big")
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", len(samples[0]), len(samples), bits, colour_type, 0, 0, interlaced))
    return b"\x89PNG\r\n\x1a\n" + header + chunks + chunk(b"IDAT", zlib.compress(data)) + chunk(b"IEND", b"")


def png(pixels: Pixels, bits: int = 8, interlaced: bool = False, chunks: bytes = b"") -> bytes:
    """With 16 bits, each sample is widened as an editor would."""
    widened = [[tuple(value * (2**bits - 1) // 255 for value in pixel) for pixel in row] for row in pixels]
    return packed_png(widened, {3: 2, 4: 6}[len(pixels[0][0])], bits, interlaced, chunks)


def read_unfiltered_rgba(data: bytes) -> Pixels:
    """Enough for a difference image, which is written with no row filter."""
    row_bytes = 1 + 4 * struct.unpack(">I", data[16:20])[0]
    rows = zlib.decompressobj().decompress(data[data.index(b"IDAT") + 4 :])
    return [list(struct.iter_unpack("4B", rows[at + 1 : at + row_bytes])) for at in range(0, len(rows), row_bytes)]
