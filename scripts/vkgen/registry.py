"""Reads vk.xml, and finds what a chosen set of versions and extensions requires."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, parse

FIRST_EXTENSION_VALUE = 1_000_000_000
VALUES_PER_EXTENSION = 1000


def is_vulkan(element: Element) -> bool:
    """Whether the element applies to Vulkan itself, and not only to a variant such as Vulkan SC."""
    return "vulkan" in element.get("api", element.get("supported", "vulkan")).split(",")


def children(element: Element, path: str) -> list[Element]:
    return [child for child in element.findall(path) if is_vulkan(child)]


def name_of(element: Element) -> str:
    return element.get("name") or element.findtext("name") or element.findtext("proto/name") or ""


def code_of(element: Element) -> str:
    """The C text of a member, parameter or type, without its comments."""
    parts = [element.text or ""]
    for child in element:
        parts += ["" if child.tag == "comment" else child.text or "", child.tail or ""]
    return " ".join("".join(parts).split())


def holds(expression: str, names: set[str]) -> bool:
    """Evaluates a `depends` expression, in which `+` is and, `,` is or, and both bind from left to right."""
    tokens = iter(re.findall(r"[\w:]+|[(),+]", expression))

    def group() -> bool:
        result, operator = True, "+"
        for token in tokens:
            if token == ")":
                break
            if token in ",+":
                operator = token
                continue
            value = group() if token == "(" else token in names
            result = (result and value) if operator == "+" else (result or value)
        return result

    return group()


@dataclass(frozen=True)
class Enumerant:
    name: str
    type: str  # Empty for a plain constant.
    value: str  # Empty for an alias.
    alias: str


@dataclass(frozen=True)
class Requirement:
    """One type, enumerant or command that a version or an extension brings."""

    provider: str
    kind: str
    name: str


def read_enumerant(element: Element, type_name: str, extension_number: str) -> Enumerant:
    value = element.get("value", "")
    if "bitpos" in element.attrib:
        value = hex(1 << int(element.attrib["bitpos"]))
    elif "offset" in element.attrib:
        block = int(element.get("extnumber", extension_number)) - 1
        number = FIRST_EXTENSION_VALUE + block * VALUES_PER_EXTENSION + int(element.attrib["offset"])
        value = element.get("dir", "") + str(number)
    return Enumerant(name_of(element), type_name, value, element.get("alias", ""))


class Registry:
    def __init__(self, path: Path) -> None:
        root = parse(path).getroot()
        self.types = {name_of(each): each for each in children(root, "types/type")}
        self.commands = {name_of(each): each for each in children(root, "commands/command")}
        self.extensions = {name_of(each): each for each in children(root, "extensions/extension")}
        self.capabilities = root.findall("spirvcapabilities/spirvcapability")
        self.blocks = children(root, "feature") + list(self.extensions.values())
        self.versions = {self.provider(each) for each in children(root, "feature")}
        self.header_version = int(code_of(self.types["VK_HEADER_VERSION"]).split()[-1])
        self.wide_enums = {name_of(each) for each in root.findall("enums[@bitwidth='64']")}
        self.own_values: dict[str, list[str]] = {}
        self.enumerants: dict[str, Enumerant] = {}
        for group in root.findall("enums"):
            type_name = "" if group.get("type") == "constants" else name_of(group)
            values = [read_enumerant(each, type_name, "") for each in children(group, "enum")]
            self.own_values[type_name] = [each.name for each in values]
            self.enumerants.update({each.name: each for each in values})
        for block in self.blocks:
            for element in children(block, "require/enum"):
                enumerant = read_enumerant(element, element.get("extends", ""), block.get("number", ""))
                if enumerant.value or enumerant.alias:
                    self.enumerants[enumerant.name] = enumerant

    @staticmethod
    def provider(block: Element) -> str:
        """The macro by which a header shows that it has this block. A version comes in several parts."""
        return re.sub(r"VK_[A-Z]+_VERSION", "VK_VERSION", name_of(block))

    def requirements(self, providers: set[str]) -> Iterator[Requirement]:
        for block in self.blocks:
            provider = self.provider(block)
            if provider not in providers:
                continue
            for require in children(block, "require"):
                if holds(require.get("depends", ""), providers):
                    for item in children(require, "*"):
                        yield Requirement(provider, item.tag, name_of(item))

    def real_type(self, name: str) -> str:
        alias = self.types[name].get("alias")
        return self.real_type(alias) if alias else name

    def real_command(self, name: str) -> str:
        alias = self.commands[name].get("alias")
        return self.real_command(alias) if alias else name

    def value(self, name: str) -> str:
        enumerant = self.enumerants[name]
        return enumerant.value or self.value(enumerant.alias)

    def members(self, struct: str) -> list[Element]:
        return children(self.types[struct], "member")

    def parameters(self, command: str) -> list[Element]:
        return children(self.commands[self.real_command(command)], "param")

    def signature(self, command: str) -> tuple[str, str]:
        """The result type and the parameter list."""
        result = self.commands[self.real_command(command)].findtext("proto/type", "")
        return result, ", ".join(code_of(each) for each in self.parameters(command))

    def structures(self, providers: set[str]) -> list[str]:
        """The real names of the required structures, in the registry's order."""
        names = (self.real_type(each.name) for each in self.requirements(providers) if each.kind == "type")
        return [name for name in dict.fromkeys(names) if self.types[name].get("category") == "struct"]
