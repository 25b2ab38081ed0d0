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


def png(pixels: Pixels, bits: int = 8) -> bytes:
    """With 16 bits, each sample is widened as an editor would."""

    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    colour_type = {3: 2, 4: 6}[len(pixels[0][0])]
    copies = range(bits // 8)
    rows = b"".join(b"\0" + bytes(value for pixel in row for value in pixel for _ in copies) for row in pixels)
    header = struct.pack(">IIBBBBB", len(pixels[0]), len(pixels), bits, colour_type, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")


def read_unfiltered_rgba(data: bytes) -> Pixels:
    """Enough for a difference image, which is written with no row filter."""
    row_bytes = 1 + 4 * struct.unpack(">I", data[16:20])[0]
    rows = zlib.decompressobj().decompress(data[data.index(b"IDAT") + 4 :])
    return [list(struct.iter_unpack("4B", rows[at + 1 : at + row_bytes])) for at in range(0, len(rows), row_bytes)]
