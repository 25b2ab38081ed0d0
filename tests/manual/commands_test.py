"""Every block of the manual is run, or is accounted for in rules.py. A command with the comment "fails" must give 1."""

import re
import shlex
import subprocess
import unittest
from collections.abc import Iterable

import yaml  # type: ignore[import]
from checkout import make_checkout
from pages import PAGES, Block, Command, Page
from rules import OTHER_BLOCKS, PLAIN_LANGUAGES, RULES, ByHand, Elsewhere, Run, find_rule
from support import SOURCE, ScratchTest

README = PAGES[0]


def commands_of(page: Page) -> list[Command]:
    return [command for block in page.blocks() if block.language == "sh" for command in block.commands()]


def script_for(commands: Iterable[Command]) -> str:
    """Raises LookupError for a command that no rule knows."""
    lines = []
    for command in commands:
        if (found := find_rule(command.text)) is None:
            raise LookupError(f"tests/manual/rules.py does not know this command: {command.text}")
        rule, match = found
        if isinstance(rule, ByHand):
            lines.append(f"{match[1]} --help >/dev/null")
        elif isinstance(rule, Run):
            line = match.expand(rule.smaller)
            if command.comment.startswith("fails"):
                line = f"status=0; {line} || status=$?; test $status = 1"
            lines += [f"echo {shlex.quote('$ ' + command.text)}", line]
    return "\n".join(lines)


def gitlab_script(job: str, block: Block) -> str:
    return "\n".join(yaml.safe_load(block.text)[job]["script"])


class Commands(ScratchTest):
    def run_in_checkout(self, name: str, script: str) -> str:
        """Gives all that the script prints."""
        variables = make_checkout(self.folder / name)
        self.environment.pop("TMPDIR", None)  # xvfb-run cannot take one with a space.
        done = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", script],
            cwd=self.folder / name,
            env=self.environment | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
            timeout=500,
        )
        self.assertEqual(done.returncode, 0, done.stdout[-4000:])
        # Which instruction sets are valid depends on the machine.
        self.assertEqual(re.findall("scoria: ignoring(?!.*SCORIA_ISA).*", done.stdout), [])
        return done.stdout

    def test_the_readme_leads_from_a_changed_shader_to_its_draw(self) -> None:
        output = self.run_in_checkout("readme", script_for(commands_of(README)))
        self.assertIn("likeliest cause is draw 3", README.prose())
        self.assertIn("likeliest cause is draw 3,", output)
        for file in ("build/demo.png", "out/scoria-report.html"):
            self.assertTrue((self.folder / "readme" / file).is_file(), file)

    def test_the_commands_of_each_other_page_work_in_their_order(self) -> None:
        for page in PAGES[1:]:
            with self.subTest(page.name):
                if script := script_for(commands_of(page)):
                    self.run_in_checkout(page.path.stem, script)

    def test_the_gitlab_jobs_run_the_cts_in_shards(self) -> None:
        (block,) = (block for block in Page(SOURCE / "docs/cts.md").blocks() if block.language == "yaml")
        shards = f'CI_NODE_TOTAL=2; for CI_NODE_INDEX in 1 2; do {gitlab_script("cts", block)}; done'
        baseline = "cp cts-runner/known-failures.csv ."
        self.run_in_checkout("gitlab", "\n".join([baseline, shards, gitlab_script("cts-report", block)]))
        report = yaml.safe_load(block.text)["cts-report"]["artifacts"]["reports"]["junit"]
        self.assertIn("<testcase", (self.folder / "gitlab" / report).read_text())


class Accounts(unittest.TestCase):
    def test_each_block_is_of_a_known_kind(self) -> None:
        kinds = {(page.name, block.language) for page in PAGES for block in page.blocks()}
        self.assertEqual({kind for kind in kinds if kind[1] not in ("sh", *PLAIN_LANGUAGES)}, set(OTHER_BLOCKS))

    def test_what_is_run_elsewhere_is_still_there(self) -> None:
        ties = [(rule.file, rule.text) for rule in RULES if isinstance(rule, Elsewhere)]
        for file, text in (*ties, *OTHER_BLOCKS.values()):
            self.assertTrue(text in (SOURCE / file).read_text(), f"{file} no longer has {text}")

    def test_an_unknown_command_is_refused(self) -> None:
        with self.assertRaisesRegex(LookupError, "make install"):
            script_for(Block("sh", "scripts/demo && make \\\n    install    # as root\n").commands())


if __name__ == "__main__":
    unittest.main()
