"""The manual's links lead somewhere, and it agrees with the code about files, settings and options."""

import re
import unittest
from collections.abc import Iterator

from pages import PAGES, Page
from support import BUILD, SOURCE, ScratchTest

# The folders whose code a user runs.
PRODUCT = ("include", "base", "jit", "src", "icd", "cli", "run", "cts-runner")
FOLDERS = (*PRODUCT, "bench", "cmake", "docs", "examples", "fuzz", "packaging", "scripts", "tests")
SETTING = r"SCORIA_[A-Z_]+"


def sources(folders: tuple[str, ...]) -> Iterator[str]:
    for folder in folders:
        yield from (path.read_text() for path in (SOURCE / folder).rglob("*.[ch]pp"))


def settings_that_the_code_reads() -> set[str]:
    """A variable's name stands alone in quotes, as a macro's does not."""
    return {name for text in sources(PRODUCT) for name in re.findall(f'"({SETTING})"', text)}


class Text(unittest.TestCase):
    def test_each_link_and_anchor_resolves(self) -> None:
        broken = [
            f"{page.name}: {file.name}#{anchor}"
            for page in PAGES
            for file, anchor in page.links()
            if not file.exists() or (anchor and anchor not in Page(file).anchors())
        ]
        self.assertEqual(broken, [])

    def test_the_readme_or_contributing_lists_each_page(self) -> None:
        listed = {file for page in PAGES[:2] for file, _ in page.links()}
        self.assertEqual([page.name for page in PAGES[1:] if page.path not in listed], [])

    def test_each_path_in_the_source_exists(self) -> None:
        folders = (*FOLDERS, *(path.name for path in SOURCE.glob("tests/*") if path.is_dir()))
        pattern = re.compile(rf"`((?:{'|'.join(folders)})/[\w./-]*)[` ]")
        named = [(page.name, path) for page in PAGES for path in pattern.findall(page.prose())]
        self.assertGreater(len(named), 100)
        # The tables of promises name tests from their own folder.
        tops = (SOURCE, SOURCE / "tests")
        self.assertEqual([(name, path) for name, path in named if not any((top / path).exists() for top in tops)], [])

    def test_the_page_of_settings_has_just_those_that_the_code_reads(self) -> None:
        listed = set(re.findall(SETTING, (SOURCE / "docs/settings.md").read_text()))
        self.assertEqual(listed, settings_that_the_code_reads())


class Options(ScratchTest):
    def assert_page_has_options(self, page: str, program: str, *words: str) -> None:
        usage = self.execute(BUILD / program, *words, "--help").stdout
        options = set(re.findall(r"^  (--[a-z-]+)", usage, re.MULTILINE))
        self.assertGreater(len(options), 10)
        self.assertEqual(options - set(re.findall(r"--[a-z-]+", (SOURCE / page).read_text())), set())

    def test_the_reference_has_each_option_of_scoria_run(self) -> None:
        self.assert_page_has_options("docs/scoria-run.md", "scoria-run")

    def test_the_reference_has_each_option_of_scoria_cts(self) -> None:
        self.assert_page_has_options("docs/scoria-cts.md", "scoria-cts", "run")


if __name__ == "__main__":
    unittest.main()
