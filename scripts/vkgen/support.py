"""Reads icd/support.txt, and writes the features and SPIR-V capabilities that follow from it."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .registry import Registry, name_of

OPTIONAL = "optional"
CAPABILITY_PREFIX = "spirv:"


@dataclass(frozen=True)
class Row:
    provider: str
    features: list[str]
    capabilities: list[str]
    is_optional: bool


def parse_row(text: str) -> Row:
    provider, *words = text.split()
    capabilities = [word.removeprefix(CAPABILITY_PREFIX) for word in words if word.startswith(CAPABILITY_PREFIX)]
    features = [word for word in words if word != OPTIONAL and not word.startswith(CAPABILITY_PREFIX)]
    return Row(provider, features, capabilities, OPTIONAL in words)


def feature_places(registry: Registry, providers: set[str]) -> dict[tuple[str, str], str]:
    """For each provider and feature of its, the member of the driver's Features."""
    places: dict[tuple[str, str], str] = {}
    for each in registry.requirements(providers):
        struct = registry.real_type(each.name) if each.kind == "type" else ""
        if struct == "VkPhysicalDeviceFeatures":
            places |= {(each.provider, name): f"core.{name}" for name in map(name_of, registry.members(struct))}
        elif struct and "VkPhysicalDeviceFeatures2" in registry.types[struct].get("structextends", "").split(","):
            places |= {(each.provider, name): name for name in map(name_of, registry.members(struct)[2:])}
    return places


class Support:
    """Raises ValueError for a name that the registry does not have in that place."""

    def __init__(self, registry: Registry, path: Path) -> None:
        self.registry = registry
        text = re.sub(r"#.*", "", path.read_text())
        self.rows = [parse_row(row) for row in re.split(r"\n(?=\S)", text) if row.strip()]
        self.extensions = [row.provider for row in self.rows if row.provider not in registry.versions]
        for name in self.extensions:
            if name not in registry.extensions:
                raise ValueError(f"{path.name}: {name} is not a version or an extension of this registry")
        self.places = feature_places(registry, registry.versions | set(self.extensions))
        for row in self.rows:
            for feature in row.features:
                if (row.provider, feature) not in self.places:
                    raise ValueError(f"{path.name}: {feature} is not a feature of {row.provider}")

    def feature_rows(self) -> Iterator[str]:
        for row in self.rows:
            yield from (f"SCORIA_FEATURE({self.places[row.provider, feature]})" for feature in row.features)

    def optional_rows(self) -> Iterator[str]:
        for row in self.rows:
            if row.is_optional:
                features = ", ".join(f'"{feature}"' for feature in row.features)
                yield f'{{"{row.provider}", {{{features}}}}},'

    def capability_rows(self, grammar: Path) -> list[str]:
        """As numbers, since the oldest SPIR-V headers lack some of the names."""
        kinds = json.loads(grammar.read_text())["operand_kinds"]
        enumerants = next(kind["enumerants"] for kind in kinds if kind["kind"] == "Capability")
        numbers = {name: each["value"] for each in enumerants for name in [each["enumerant"], *each.get("aliases", [])]}
        supported = {word for row in self.rows for word in [row.provider, *row.features]}
        names = [name for row in self.rows for name in row.capabilities]
        for capability in self.registry.capabilities:
            if any(way.get(key) in supported for way in capability for key in ("version", "extension", "feature")):
                names.append(name_of(capability))
        if unknown := set(names) - numbers.keys():
            raise ValueError(f"{grammar.name} lacks the capabilities {', '.join(sorted(unknown))}")
        return [f"{number}, // {name}" for number, name in sorted({numbers[name]: name for name in names}.items())]
