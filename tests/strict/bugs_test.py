"""--strict names the cause of each bug in examples/bugs, and finds nothing once the bug is fixed."""

import re
import unittest

from shader_support import MACHINES, SHADERS, ShaderTest, driver_lines
from support import BUILD, RUN, SOURCE, ScratchTest

BUGS = BUILD / "scoria-bugs"
FOLDER = SOURCE / "examples/bugs"
SEEDS = ("--seed=1", "--seed=2")


def where(command: str, pipeline: str, label: str) -> str:
    return f'in {command} of command buffer "main", with pipeline "{pipeline}", under the label "{label}": '


def line(shader: str, statement: str) -> str:
    lines = (FOLDER / shader).read_text().split("\n")
    (number,) = [number for number, text in enumerate(lines, 1) if statement in text]
    return f"examples/bugs/{shader}:{number})"


FRESH = "a shader stores an undefined value, which came from device memory that nothing has written"
DOUBLES = line("support/double.comp", "results[i] =")
COPY = ["strict: in a copy from", 'under the label "read back"']
REDUCE = [where("dispatch 0", "reduce", "sum"), "bytes 28 to 31, but 16 are declared", "subgroups have 8 invocations"]

# For each program its reports in order, and for each report the phrases that it must hold.
REPORTS: dict[str, list[list[str]]] = {
    "fresh-memory": [[where("dispatch 0", "add", "totals"), FRESH, line("fresh_memory.comp", "+=")]],
    "load-dont-care": [[*COPY, "128 texels are undefined", "(8, 0)", "load operation is DONT_CARE"]],
    "store-dont-care": [[*COPY, "256 texels are undefined", "store operation is DONT_CARE"]],
    "undefined-layout": [[*COPY, "256 texels are undefined", "moved from the layout UNDEFINED"]],
    "fresh-shared-memory": [
        [
            where("dispatch 0", "add rows", "columns"),
            "came from shared memory that nothing has written",
            line("fresh_shared_memory.comp", "results[i] ="),
        ]
    ],
    "unwritten-output": [[where("draw 0", "mask", "frame"), "location 0", "a shader output that was not written"]],
    "missing-barrier": [[where("dispatch 1", "second", "chain"), FRESH, DOUBLES, "no barrier orders the two"]],
    "workgroup-order": [
        [
            where("dispatch 0", "scan", "running sums"),
            "workgroups run in any order",
            line("workgroup_order.comp", "results[i] ="),
        ]
    ],
    "missing-flush": [
        [where("dispatch 0", "twice", "double"), FRESH, DOUBLES],
        ['memory "upload" is not coherent', "never called vkFlushMappedMemoryRanges"],
    ],
    "missing-invalidate": [],
    "subgroup-size": [
        [*REDUCE, line("subgroup_size.comp", "fewSums[gl_SubgroupID]")],
        [*REDUCE, line("subgroup_size.comp", "fewSums[i]")],
    ],
    "shared-race": [
        [where("dispatch 0", "swap", "pairs"), "a race on byte", "of shared memory", line("shared_race.comp", "i ^ 1")]
    ],
    "out-of-bounds": [
        [
            "out of bounds " + where("dispatch 0", "blur", "filter"),
            'at binding 0 of set 0, a shader accesses bytes 256 to 259, but 256 are bound from buffer "values"',
            line("out_of_bounds.comp", "values[i + 1]"),
        ]
    ],
    "wild-address": [
        [where("dispatch 0", "copy", "look up"), "which no buffer holds", line("wild_address.comp", "table.values")]
    ],
    # Of its two draws, only the first is reported.
    "unset-state": [[where("draw 0", "background", "frame"), "dynamic state VK_DYNAMIC_STATE_CULL_MODE"]],
}
# A note names a cause that the driver cannot be sure of.
NOTES = {
    "missing-barrier": ['(dispatch, under the label "chain") ran before an earlier one'],
    "missing-invalidate": ["never called vkInvalidateMappedMemoryRanges"],
}


def strict(name: str) -> list[str]:
    return ["--strict", *(["--subgroup-size=8"] if name == "subgroup-size" else [])]


class Bugs(ScratchTest):
    def test_every_program_is_tested_here_and_has_a_row_in_the_manual(self) -> None:
        self.assertEqual(re.findall(r"^  (\S+)", self.execute(BUGS, "--help").stdout, re.M), [*REPORTS])
        self.assertEqual({path.stem.replace("_", "-") for path in FOLDER.glob("*.cpp")}, {*REPORTS})
        self.assertEqual(re.findall(r"^\| `([a-z-]+)` \|", (SOURCE / "docs/bugs.md").read_text(), re.M), [*REPORTS])

    def test_a_wrong_command_line_gets_the_usage(self) -> None:
        for words in ("", "no-such-bug", "--fixed", "fresh-memory --fix", "fresh-memory --fixed more"):
            self.assertIn("usage: scoria-bugs", self.execute(BUGS, *words.split(), status=2).stderr)

    def test_the_bugs_hide_in_a_plain_run(self) -> None:
        # Scoria never stores what it need not. Workgroups come in order on one thread.
        for name in REPORTS.keys() - {"store-dont-care"}:
            with self.subTest(name):
                done = self.execute(RUN, "--threads=1", "--", BUGS, name)
                self.assertEqual((done.stdout, done.stderr), (f"{name}: the result is right\n", ""))

    def test_each_cause_is_named_once(self) -> None:
        for name, expected in REPORTS.items():
            for seed in SEEDS:
                with self.subTest(name, seed=seed):
                    said = self.execute(RUN, *strict(name), seed, "--", BUGS, name, status=1).stderr
                    notes = [text for text in driver_lines(said) if text.startswith("note: ")]
                    reports = [text for text in driver_lines(said) if text not in notes]
                    self.assertEqual(len(reports), len(expected), said)
                    self.assertEqual(f"scoria-run: --strict got {len(expected)} report" in said, bool(expected), said)
                    self.assertEqual(len(notes), len(NOTES.get(name, [])), said)
                    for note, phrase in zip(notes, NOTES.get(name, [])):
                        self.assertIn(phrase, note)
                    for report, phrases in zip(reports, expected):
                        for phrase in phrases:
                            self.assertIn(phrase, report)

    def test_a_fixed_program_gets_the_same_words_and_no_report(self) -> None:
        for name in REPORTS:
            for options in [[*strict(name), seed] for seed in SEEDS] + [[]]:
                with self.subTest(name, options=options):
                    done = self.execute(RUN, *options, "--", BUGS, name, "--fixed")
                    self.assertEqual((done.stdout, done.stderr), (f"{name}: the result is right\n", ""))

    def test_a_seed_gives_the_same_output_on_any_machine(self) -> None:
        for name in REPORTS:
            runs = [self.execute(RUN, *strict(name), "--seed=2", "--", BUGS, name, status=1, **on) for on in MACHINES]
            # A device address is the host's, which moves from run to run.
            outputs = {done.stdout + re.sub(r"address 0x\w+", "", done.stderr) for done in runs}
            with self.subTest(name):
                self.assertEqual(len(outputs), 1, outputs)

    def test_another_seed_gives_other_poison(self) -> None:
        outputs = {self.execute(RUN, "--strict", seed, "--", BUGS, "fresh-memory", status=1).stdout for seed in SEEDS}
        self.assertEqual(len(outputs), len(SEEDS))


class Descriptors(ShaderTest):
    def test_a_buffer_descriptor_that_nothing_wrote_is_reported_and_not_followed(self) -> None:
        source = "#version 450\nlayout(binding = 0) buffer Words { uint words[]; };\n"
        shader = self.compile("lost.comp", source + "void main() { words[1] = words[0]; }")
        for seed, machine in zip((*SEEDS, "--seed=3"), MACHINES):
            said = self.execute(RUN, "--strict", seed, "--", SHADERS, "unwritten", shader, status=1, **machine).stderr
            (report,) = driver_lines(said)
            self.assertIn("its descriptor came from device memory that nothing has written", report)


if __name__ == "__main__":
    unittest.main()
