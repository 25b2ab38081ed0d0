"""The benchmark's vkmark and glmark2 groups, against a script that answers as they do.

The one argument is the build folder.
"""

import json
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import compare

BUILD = sys.argv.pop(1)
# The warm-up runs at one frame a second, and the timed scene at $RATE.
FAKE_VKMARK = """
echo "    Device Name:    fake at $RATE"
echo "[cube] duration=1: FPS: 1 FrameTime: 1000.000 ms"
[ -z "$RATE" ] || echo "[cube] duration=1: FPS: $RATE FrameTime: $((1000 / (RATE > 0 ? RATE : 1))) ms"
"""


def bench(*arguments: str, vkmark: str = shlex.join(["sh", "-c", FAKE_VKMARK])) -> "subprocess.CompletedProcess[str]":
    command = [sys.executable, "-B", compare.__file__, "--build", BUILD, "--drivers=", "--vkmark", vkmark, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


class VkmarkGroup(unittest.TestCase):
    def test_the_timed_scene_is_compared_with_the_fastest_peer(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            results = Path(folder) / "results.json"
            drivers = ("--add=slow RATE=50", "--add=quick RATE=100", "--add=scoria RATE=250")
            finished = bench("vkmark", *drivers, f"--json={results}")
            self.assertEqual(finished.returncode, 0, finished.stderr)
            self.assertIn("scoria, vkmark: geometric mean 2.50x of 13", finished.stdout)
            self.assertEqual(json.loads(results.read_text())["vkmark-cube"]["scoria"]["milliseconds"], 4)

    def test_a_scene_without_a_rate_fails(self) -> None:
        for rate in ("", "0"):
            finished = bench("vkmark-cube", f"--add=scoria RATE={rate}")
            self.assertEqual(finished.returncode, 1)
            self.assertRegex(finished.stdout, "vkmark-cube +scoria +failed")

    def test_a_missing_vkmark_gets_one_message(self) -> None:
        finished = bench("vkmark", "--add=scoria", vkmark="./no-such-vkmark")
        self.assertEqual(finished.returncode, 2)
        self.assertEqual(finished.stderr.count("vkmark was not found"), 1)

    def test_glmark2_counts_only_on_zink(self) -> None:
        for renderer, status in {"zink Vulkan": 0, "llvmpipe": 1}.items():
            script = f"echo 'GL_RENDERER: {renderer}'; RATE=500; {FAKE_VKMARK}"
            finished = bench("glmark2-terrain", "--add=scoria", "--glmark2", shlex.join(["sh", "-c", script]))
            self.assertEqual(finished.returncode, status, finished.stderr)


if __name__ == "__main__":
    unittest.main()
