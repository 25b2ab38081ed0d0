#!/usr/bin/env python3
"""Lists each place where another Vulkan driver, or a Vulkan profile, asks for or offers more than one driver does.

It compares what vulkaninfo reports of each driver's first device: extensions, features, limits and other properties,
and the features of each format. The exit status is 0 if nothing is listed, 1 if something is, and 2 after an error.
"""

from __future__ import annotations

import argparse
import dataclasses
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

Json = Any
# The structure, and the name within it.
Place = tuple[str, str]

# The registry's "limittype" mostly says which way a property is better. For these names it does not.
OWN_KINDS = (
    (r"^prefers|^maxPreferred", "exact"),
    (r"(DescriptorSize|DescriptorAlignment|HeapAlignment|DescriptorCount|ConversionCount)$|HeapReservedRange", "min"),
    (r"^max.*(HeapSize|HeapEmbeddedSamplers|PushDataSize)$", "max"),
)


class ComparisonError(Exception):
    pass


@dataclasses.dataclass
class Offer:
    """What a driver has, or what one part of a profile needs."""

    extensions: dict[str, int]
    features: dict[Place, Json]
    properties: dict[Place, Json]
    # By format, and then by tiling or by buffer use.
    formats: dict[Place, set[str]]

    @staticmethod
    def of(capabilities: Json) -> Offer:
        formats: dict[Place, set[str]] = defaultdict(set)
        for name, structures in capabilities.get("formats", {}).items():
            for (_, use), bits in flatten(structures).items():
                if use.endswith("Features"):
                    formats[name.removeprefix("VK_FORMAT_"), use].update(map(short_bit, bits))
        features, properties = (flatten(capabilities.get(key, {})) for key in ("features", "properties"))
        return Offer(dict(capabilities.get("extensions", {})), features, properties, formats)


def flatten(structures: Json) -> dict[Place, Json]:
    inner = {"limits": "VkPhysicalDeviceLimits", "sparseProperties": "VkPhysicalDeviceSparseProperties"}
    flat: dict[Place, Json] = {}
    for structure, members in structures.items():
        for name, value in members.items():
            flat |= flatten({inner[name]: value}) if name in inner else {(structure, name): value}
    return flat


def short_bit(name: str) -> str:
    return re.sub(r"^(VK_)?FORMAT_FEATURE_(2_)?|_BIT(_[A-Z]+)?$", "", name)


def add_text_report(offer: Offer, text: str) -> None:
    """Only the text has instance extensions, and the format features beyond the first 31."""
    instance, _, devices = text.partition("\nDevice Properties and Extensions")
    for name, revision in re.findall(r"^\t(VK_\w+) *: extension revision (\d+)", instance, re.MULTILINE):
        offer.extensions[name] = int(revision)
    first_device = devices.partition("\nGPU1:")[0].partition("\nUnsupported Formats")[0]
    for group in first_device.split("Common Format Group")[1:]:
        names, _, uses = group.partition("Properties:")
        for use, bits in re.findall(r"(\w+Features):.*\n((?:\t\t.*\n)*)", uses):
            for name in re.findall(r"\tFORMAT_(\w+)", names):
                offer.formats[name, use].update(map(short_bit, re.findall(r"FORMAT_FEATURE_\w+", bits)))


def ask_driver(manifest: Path, vulkaninfo: list[str]) -> tuple[Offer, str]:
    """Also gives the device's Vulkan version."""
    if not manifest.is_file():
        raise ComparisonError(f"{manifest} is no file: give a driver's JSON manifest")
    environment = os.environ | {"VK_DRIVER_FILES": str(manifest.resolve()), "NODEVICE_SELECT": "1"}

    def run(*arguments: str) -> str:
        finished = subprocess.run([*vulkaninfo, *arguments], env=environment, capture_output=True, text=True)
        if finished.returncode != 0:
            raise ComparisonError(f"vulkaninfo failed on {manifest}:\n{finished.stderr.strip()}")
        return finished.stdout

    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "device.json")
        run("--json", "--output", str(output))
        report = json.loads(output.read_text())
    offer = Offer.of(report["capabilities"]["device"])
    add_text_report(offer, run("--show-formats"))
    return offer, next(iter(report["profiles"].values()))["api-version"]


class Registry:
    """What vk.xml says about which way each property is better."""

    def __init__(self, path: Path) -> None:
        types = ElementTree.parse(path).findall("types/type")
        self.aliases = {each.attrib["name"]: each.attrib["alias"] for each in types if "alias" in each.attrib}
        self.limit_types = {
            (each.attrib["name"], member.findtext("name", "")): member.attrib["limittype"].split(",")[0]
            for each in types
            for member in each.findall("member[@limittype]")
        }

    def find(self, table: Mapping[Place, Json], place: Place) -> Json:
        """A member may lie in its own structure, under any of that one's names, or in that of a Vulkan version."""
        structure, name = place
        own = self.aliases.get(structure, structure)
        found = {each: value for (each, member), value in table.items() if member == name}
        for each, value in found.items():
            if self.aliases.get(each, each) == own:
                return value
        return next((value for each, value in found.items() if "Vulkan1" in each + structure), None)

    def is_better(self, place: Place, theirs: Json, ours: Json) -> bool:
        kind = self.find(self.limit_types, place)
        if kind is None:
            raise ComparisonError(f"the registry does not know {place[1]}: give a newer one with --registry")
        return is_better(next((own for name, own in OWN_KINDS if re.search(name, place[1])), kind), theirs, ours)


def is_better(kind: str, theirs: Json, ours: Json) -> bool:
    """Names, versions and other values of which none is better than another are never better."""
    if kind not in ("max", "bits", "min", "range", "bitmask"):
        return False
    if ours is None:
        return bool(theirs) and kind != "min"
    if kind == "range":
        return bool(theirs[0] < ours[0] or theirs[1] > ours[1])
    if kind == "bitmask" and isinstance(theirs, list):
        return bool(set(theirs) - set(ours))
    if isinstance(theirs, dict):
        return any(is_better(kind, value, ours[key]) for key, value in theirs.items())
    if isinstance(theirs, list):
        return any(is_better(kind, *pair) for pair in zip(theirs, ours))
    return bool(theirs < ours if kind == "min" else theirs > ours)


def differences(theirs: Offer, ours: Offer, registry: Registry) -> Iterator[str]:
    for name, revision in theirs.extensions.items():
        if name not in ours.extensions:
            yield f"extension {name}"
        elif revision > ours.extensions[name]:
            yield f"extension {name}: revision {revision}, against {ours.extensions[name]}"
    for place, value in theirs.features.items():
        if value and not registry.find(ours.features, place):
            yield f"feature {place[1]}"
    for place, value in theirs.properties.items():
        own = registry.find(ours.properties, place)
        if value != own and registry.is_better(place, value, own):
            if isinstance(value, list) and isinstance(value[0], str):
                yield f"property {place[1]}: {' '.join(sorted(set(value) - set(own or ())))}"
            else:
                yield f"property {place[1]}: {value}, against {own}"
    lacks: dict[tuple[str, str], list[str]] = defaultdict(list)
    for (name, use), bits in theirs.formats.items():
        if missing := bits - ours.formats.get((name, use), set()):
            lacks[use, " ".join(sorted(missing))].append(name)
    for (use, missing_bits), names in sorted(lacks.items()):
        yield f"format {use} {missing_bits}: {' '.join(names)}"


def unmet(path: Path, name: str, ours: Offer, version: str, registry: Registry) -> Iterator[str]:
    """A list among a profile's capabilities holds alternatives."""
    file = json.loads(path.read_text())
    if name not in file.get("profiles", {}):
        raise ComparisonError(f"{path} has no profile {name!r}, only: {' '.join(file.get('profiles', ()))}")
    profile = file["profiles"][name]
    if [*map(int, profile["api-version"].split("."))] > [*map(int, version.split("."))]:
        yield f"version {profile['api-version']}, against {version}"
    for required in profile.get("profiles", ()):
        yield from unmet(path, required, ours, version, registry)
    for entry in profile["capabilities"]:
        choices = entry if isinstance(entry, list) else [entry]
        yield from min((list(differences(Offer.of(file["capabilities"][c]), ours, registry)) for c in choices), key=len)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("driver", type=Path, help="the manifest of the driver to check, such as build/scoria_icd.json")
    add("other", type=Path, help="the manifest of the other driver, or with --profile a file of profiles")
    add("--profile", action="append", default=[], help="a profile to meet, such as VP_KHR_roadmap_2024; may repeat")
    add("--vulkaninfo", type=shlex.split, default="vulkaninfo", help="its command; it must be as new as the drivers")
    add("--registry", type=Path, default=Path("/usr/share/vulkan/registry/vk.xml"), help="a vk.xml that is as new")
    return parser.parse_args()


def main() -> int:
    options = parse_arguments()
    try:
        registry = Registry(options.registry)
        ours, version = ask_driver(options.driver, options.vulkaninfo)
        lines: list[str] = []
        for name in options.profile:
            lines += (f"{name}: {line}" for line in unmet(options.other, name, ours, version, registry))
        if not options.profile:
            lines += differences(ask_driver(options.other, options.vulkaninfo)[0], ours, registry)
    except (ComparisonError, OSError, ValueError, ElementTree.ParseError) as error:
        print(f"compare_drivers.py: {error}", file=sys.stderr)
        return 2
    print("\n".join(dict.fromkeys(lines)) or "Nothing is missing.")
    return 1 if lines else 0


if __name__ == "__main__":
    sys.exit(main())
