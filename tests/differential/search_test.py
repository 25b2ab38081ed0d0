"""The search names each seed that differs, crashes or hangs, and still runs all the others."""

import os
import pathlib
import subprocess
import sys
import tempfile
import unittest

PROGRAM = f"""#!{sys.executable}
import os, signal, sys
options = dict(argument[2:].split("=") for argument in sys.argv if "=" in argument)
for seed in range(int(options["first"]), int(options["first"]) + int(options["count"])):
    print(f"@ begins {{seed}} ", flush=True)
    if seed in (3, 5):
        os.kill(os.getpid(), signal.SIGSEGV if seed == 3 else signal.SIGALRM)
    print(f"@ ends {{seed}} passes" + (" varied" if seed < 100 else ""), flush=True)
    if seed == 7:
        print(f"@ differs {{seed}} in one byte", flush=True)
"""


def search(first, count):
    with tempfile.TemporaryDirectory() as folder:
        program = pathlib.Path(folder, "program")
        program.write_text(PROGRAM)
        program.chmod(0o755)
        command = [sys.executable, pathlib.Path(__file__).with_name("search.py"), "--program", program, "--jobs=1"]
        return subprocess.run([*command, str(first), str(count)], capture_output=True, text=True, check=False,
                              env={**os.environ, "VK_DRIVER_FILES": "driver.json"})


class SearchTest(unittest.TestCase):
    def test_failures_are_named_and_survived(self):
        run = search(0, 20)
        self.assertEqual(run.returncode, 1)
        for line in ("seed 3: crashes with SIGSEGV", "seed 5: hangs", "seed 7: in one byte", " 18 passes", "3 failed",
                     "--first 3 --count 1"):
            self.assertIn(line, run.stdout)

    def test_a_clean_search_passes(self):
        self.assertEqual(search(8, 100).returncode, 0)

    def test_a_search_with_dull_results_fails(self):
        self.assertEqual(search(100, 100).returncode, 1)


if __name__ == "__main__":
    unittest.main()
