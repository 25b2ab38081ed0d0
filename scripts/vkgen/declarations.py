"""Writes the declarations that the oldest supported vulkan_core.h lacks, so that any later one works as well."""

import re
from itertools import groupby

from .registry import Registry, code_of


class Declarations:
    def __init__(self, registry: Registry, oldest_header: str) -> None:
        self.registry = registry
        self.known = set(re.findall(r"\w+", oldest_header))
        self.old_names = {registry.real_type(name): name for name in registry.types if name in self.known}
        self.macros: list[str] = []
        self.types: list[tuple[str, str]] = []  # The guard, and the code.
        self.providers: dict[str, list[str]] = {}
        for each in registry.requirements(registry.versions | set(registry.extensions)):
            if each.provider not in self.known:
                self.providers.setdefault(each.name, []).append(each.provider)

    def is_new(self, name: str) -> bool:
        """True only the first time that it is asked."""
        new = name not in self.known
        self.known.add(name)
        return new

    def guard(self, name: str, fallback: str) -> str:
        providers = dict.fromkeys(self.providers.get(name, [fallback]))
        return " && ".join(f"!defined({each})" for each in providers)

    def add_enumerant(self, name: str, provider: str) -> None:
        """A macro needs no guard, since it hides an enumerant that a later header has."""
        if name.endswith(("_SPEC_VERSION", "_EXTENSION_NAME")) or not self.is_new(name):
            return
        type_name, value = self.registry.enumerants[name].type, self.registry.value(name)
        if not type_name:
            self.macros.append(f"#ifndef {name}\n#define {name} {value}\n#endif")
            return
        self.add_type(type_name, provider)
        self.macros.append(f"#define {name} {type_name}({value})")

    def add_type(self, name: str, provider: str) -> None:
        if not name.startswith("Vk") or not self.is_new(name):
            return
        self.types.append((self.guard(name, provider), self.type_code(name, provider)))
        for value in self.registry.own_values.get(name, []):
            self.add_enumerant(value, provider)

    def type_code(self, name: str, provider: str) -> str:
        element, real = self.registry.types[name], self.registry.real_type(name)
        if real in self.old_names:
            return f"using {name} = {self.old_names[real]};"
        if real != name:
            self.add_type(real, provider)
            return f"using {name} = {real};"
        category = element.get("category")
        if category == "enum":
            wide = name in self.registry.wide_enums
            return f"using {name} = VkFlags64;" if wide else f"enum {name} : int32_t {{}};"
        if category not in ("struct", "union"):
            return code_of(element)
        members = self.registry.members(name)
        for member in members:
            self.add_type(member.findtext("type", ""), provider)
        return f"{category} {name} {{\n" + "".join(f"    {code_of(each)};\n" for each in members) + "};"

    def add_command(self, name: str, provider: str) -> None:
        if not self.is_new(f"PFN_{name}"):
            return
        for parameter in self.registry.parameters(name):
            self.add_type(parameter.findtext("type", ""), provider)
        result, parameters = self.registry.signature(name)
        self.types.append((self.guard(name, provider), f"using PFN_{name} = {result}(VKAPI_PTR*)({parameters});"))

    def add_extension_name(self, name: str) -> None:
        for element in self.registry.extensions[name].findall("require/enum"):
            macro = element.get("name", "")
            if macro.endswith("_EXTENSION_NAME") and self.is_new(macro):
                self.macros.append(f'#ifndef {macro}\n#define {macro} "{name}"\n#endif')


def newer_declarations(registry: Registry, extensions: list[str], oldest_header: str) -> list[str]:
    declarations = Declarations(registry, oldest_header)
    adders = {"type": declarations.add_type, "enum": declarations.add_enumerant, "command": declarations.add_command}
    for each in registry.requirements(registry.versions | set(extensions)):
        if each.kind in adders:
            adders[each.kind](each.name, each.provider)
    for name in extensions:
        declarations.add_extension_name(name)
    lines = ["#pragma once", "", f"#if VK_HEADER_VERSION < {registry.header_version}", ""]
    for guard, group in groupby(declarations.types, key=lambda each: each[0]):
        lines += [f"#if {guard}", *(code for _, code in group), "#endif", ""]
    lines += ["#ifndef VK_API_VERSION_1_4", "#define VK_API_VERSION_1_4 VK_MAKE_API_VERSION(0, 1, 4, 0)", "#endif"]
    return [*lines, *declarations.macros, "", "#endif"]
