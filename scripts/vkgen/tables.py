"""Writes the driver's tables: entry points, extensions, structure types, features and properties."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from .registry import Registry, code_of, name_of

LEVELS = {
    "VkInstance": "Instance",
    "VkPhysicalDevice": "PhysicalDevice",
    "VkDevice": "Device",
    "VkQueue": "Device",
    "VkCommandBuffer": "Device",
}
# Members that Vulkan 1.1's summary structure calls by another name.
RENAMED = {
    "supportedStages": "subgroupSupportedStages",
    "supportedOperations": "subgroupSupportedOperations",
    "quadOperationsInAllStages": "subgroupQuadOperationsInAllStages",
}
# The window systems' types that entry points name. Their own headers stay out of the rest of the driver, since Xlib's
# macros take many common words.
DECLARATIONS = [
    "#pragma once",
    "",
    '#include "scoria/vulkan.hpp"',
    "",
    '#include "icd/generated/presentation_newer.hpp"',
    "",
    "struct VkWaylandSurfaceCreateInfoKHR;",
    "struct VkXcbSurfaceCreateInfoKHR;",
    "struct VkXlibSurfaceCreateInfoKHR;",
    "struct wl_display;",
    "struct xcb_connection_t;",
    "using xcb_visualid_t = uint32_t;",
    "using Display = struct _XDisplay;",
    "using VisualID = unsigned long;",
]


def header(namespace: str, body: list[str]) -> list[str]:
    opening = ["#pragma once", "", '#include "icd/generated/declarations.hpp"', "", f"namespace {namespace} {{", ""]
    return [*opening, *body, "", "}"]


def commands(registry: Registry, extensions: list[str]) -> list[tuple[str, str]]:
    """Each command, once for every version or extension that provides it."""
    required = registry.requirements(registry.versions | set(extensions))
    provided = {(each.name, each.provider) for each in required if each.kind == "command"}
    # Shader objects first came with all of these, whatever else the device had, and applications still look them up.
    if "VK_EXT_shader_object" in extensions:
        for command in registry.extensions["VK_EXT_extended_dynamic_state3"].findall("require/command"):
            provided.add((name_of(command), "VK_EXT_shader_object"))
    return sorted(provided)


def entry_point_header(registry: Registry, extensions: list[str]) -> list[str]:
    lines = []
    for name in sorted({registry.real_command(name) for name, _ in commands(registry, extensions)}):
        result, parameters = registry.signature(name)
        lines.append(f"{result} {name}({parameters});")
    return header("scoria::api", lines)


def entry_point_rows(registry: Registry, extensions: list[str]) -> Iterator[str]:
    for name, provider in commands(registry, extensions):
        level = LEVELS.get(registry.parameters(name)[0].findtext("type", ""), "Global")
        core = provider in registry.versions
        version = provider.replace("VK_", "VK_API_") if core else "0"
        extension = "nullptr" if core else f'"{provider}"'
        yield f'{{"{name}", guarded<api::{registry.real_command(name)}>, Level::{level}, {version}, {extension}}},'


def extension_rows(registry: Registry, extensions: list[str], kind: str) -> Iterator[str]:
    for name in sorted(extensions):
        element = registry.extensions[name]
        if element.get("type") == kind:
            version = next(each for each in element.iter("enum") if name_of(each).endswith("_SPEC_VERSION"))
            yield f'{{"{name}", {registry.value(name_of(version))}}},'


def structure_type(registry: Registry, struct: str) -> str:
    return registry.members(struct)[0].get("values", "")


def structure_type_header(registry: Registry, extensions: list[str]) -> list[str]:
    lines = ["template <typename Structure> struct StructureType;"]
    declared = {each.name for each in registry.requirements(registry.versions | set(extensions))}
    declared.update(registry.own_values["VkStructureType"])
    for name in registry.structures(registry.versions | set(extensions)):
        if registry.types[name].get("structextends"):
            value = structure_type(registry, name)
            # An extension may have only an alias of the name, from before its promotion.
            value = value if value in declared else f"VkStructureType({registry.value(value)})"
            lines.append(f"template <> struct StructureType<{name}> {{ static constexpr auto kValue = {value}; }};")
    return header("scoria", lines)


def fields(registry: Registry, extensions: list[str], kind: str) -> Iterator[tuple[str, Element]]:
    """The members, other than pointers, of the structures that extend VkPhysicalDevice<kind>2."""
    for struct in registry.structures(registry.versions | set(extensions)):
        if f"VkPhysicalDevice{kind}2" in registry.types[struct].get("structextends", "").split(","):
            members = registry.members(struct)[2:]
            counts = {member.get("len") for member in members}
            for member in members:
                if "*" not in code_of(member) and name_of(member) not in counts:
                    yield struct, member


def flat_name(member: Element) -> str:
    return RENAMED.get(name_of(member), name_of(member))


def flat_header(registry: Registry, extensions: list[str], kind: str) -> list[str]:
    """One structure with every feature, or every property, once."""
    members = {flat_name(member): member for _, member in fields(registry, extensions, kind)}
    lines = [f"    {code_of(member).replace(name_of(member), name)};" for name, member in members.items()]
    return header("scoria", [f"struct {kind} {{", f"    VkPhysicalDevice{kind} core;", *lines, "};"])


def field_rows(registry: Registry, extensions: list[str], kind: str) -> Iterator[str]:
    for struct, member in fields(registry, extensions, kind):
        yield f"SCORIA_FIELD({struct}, {name_of(member)}, {flat_name(member)})"


def member_rows(registry: Registry, struct: str) -> Iterator[str]:
    for member in registry.members(struct):
        yield f"SCORIA_MEMBER({name_of(member)})"
