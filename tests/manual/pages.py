"""Reads the manual: its pages, and their blocks, commands and headings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from support import SOURCE

# A block may be indented, as in a list.
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Command:
    text: str
    comment: str


@dataclass(frozen=True)
class Block:
    language: str
    text: str

    def commands(self) -> Iterator[Command]:
        """Joins lines that go on, and parts them at each `&&`. A comment belongs to each command of its line."""
        for line in re.sub(r" *\\\n *", " ", self.text).splitlines():
            text, _, comment = f" {line}".partition(" # ")
            yield from (Command(part.strip(), comment) for part in text.split(" && ") if part.strip())


@dataclass(frozen=True)
class Page:
    path: Path

    @property
    def name(self) -> str:
        return self.path.relative_to(SOURCE).as_posix()

    def blocks(self) -> list[Block]:
        return [Block(language, text) for _, language, text in BLOCK.findall(self.path.read_text())]

    def prose(self) -> str:
        return BLOCK.sub("", self.path.read_text())

    def anchors(self) -> set[str]:
        """As GitHub makes them from headings."""
        headings = re.findall(r"^#+ (.*)", self.prose(), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    def links(self) -> Iterator[tuple[Path, str]]:
        """The file and the anchor of each link that stays in the source."""
        for target in re.findall(r"\]\(([^)]+)\)", self.prose()):
            if "://" not in target:
                file, _, anchor = target.partition("#")
                yield (self.path.parent / file).resolve() if file else self.path, anchor


PAGES = [Page(path) for path in (SOURCE / "README.md", SOURCE / "CONTRIBUTING.md", *sorted(SOURCE.glob("docs/*.md")))]
