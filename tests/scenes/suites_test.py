"""How the suites of real programs split CPU time, and judge results."""

import unittest

import driver_time
import main
from suites import Outcome


def samples(*rows):
    return ["  {}/{}  {time:.6f}:   7f00 ({})".format(*row, time=10 + index / 4) for index, row in enumerate(rows)]


class DriverTime(unittest.TestCase):
    def test_the_kernel_works_for_whoever_called_it(self):
        kernel, driver, program = "[kernel.kallsyms]", "/lib/libvulkan_lvp.so", "/bin/game"
        rows = [(1, 1, program), (1, 2, driver), (1, 1, kernel), (1, 2, kernel), (1, 2, "/lib/libc.so.6")]
        self.assertEqual(driver_time.split(samples(*rows)), driver_time.Times(1.0, 0.005, 0.003))

    def test_generated_code_counts_only_beside_a_driver(self):
        rows = [(1, 1, "/tmp/perf-1.map"), (2, 2, "/tmp/perf-2.map"), (2, 3, "/lib/libvulkan_scoria.so")]
        self.assertEqual(driver_time.split(samples(*rows)).driver, 0.002)


class Judging(unittest.TestCase):
    def test_a_missing_pass_and_another_picture_are_faults(self):
        reference = Outcome("peer", frozenset("ab"), (10, 10))
        self.assertEqual(main.faults_of(Outcome("own", frozenset("abc"), (11, 9)), reference), [])
        self.assertEqual(len(main.faults_of(Outcome("own", frozenset("a"), (20, 10)), reference)), 2)

    def test_a_peer_that_skips_much_is_not_compared(self):
        times = driver_time.Times(1, 1, 1)
        runs = {name: main.Run(times, Outcome(name, frozenset(passed))) for name, passed in (("x", "a"), ("y", "abc"))}
        self.assertEqual(main.able_peers(runs), [runs["y"]])


if __name__ == "__main__":
    unittest.main()
