"""How each command of the manual is tested. The first rule that matches the whole command applies."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Run:
    """The command runs as it is written. Or else `smaller` does, which may name the pattern's groups."""

    pattern: str
    smaller: str = r"\g<0>"


@dataclass(frozen=True)
class Elsewhere:
    """The command is too heavy for this test, or needs root. `file` runs it or its core, where it has `text`."""

    pattern: str
    file: str
    text: str


@dataclass(frozen=True)
class ByHand:
    """No test runs the command. This one only asks its program, the pattern's first group, for --help."""

    pattern: str
    reason: str


Rule = Run | Elsewhere | ByHand

VARIABLES = r"(?:\w+=\S* )*"
DISPLAY = r"(?:xvfb-run -a (?:-s '[^']*' )?)?"

RULES: list[Rule] = [
    Elsewhere(r"\.ci/run", ".ci/run", "build_targets all"),
    Elsewhere("scripts/lint", ".ci/run", '"$root/scripts/lint"'),
    Elsewhere("scripts/sanitize address", ".ci/run", '"$root/scripts/sanitize" address --short'),
    Elsewhere("scripts/sanitize thread", ".ci/run", '"$root/scripts/sanitize" thread --short'),
    Elsewhere("cmake (-B|--build) build-cross .*", "scripts/arm64", '--toolchain "$root/cmake/arm64.cmake"'),
    Elsewhere("scripts/arm64 --short", ".ci/run", '"$root/scripts/arm64" --short'),
    Elsewhere("scripts/package", "tests/packages/CMakeLists.txt", "packaging/package.py"),
    Elsewhere(r"sudo apt install \./scoria_\S+\.deb", "tests/packages/clean_roots_test.py", '"apt-get", "install"'),
    Elsewhere("docker (build|run) .*", "tests/packages/recipes_test.py", "def test_container_file"),
    Elsewhere(r"scripts/fuzz( \d+( spirv| cache| runner)*)?", "fuzz/CMakeLists.txt", "add_test(NAME fuzz-seeds-"),
    Elsewhere(r"scripts/compare_drivers\.py .*", "tests/api/compare_drivers_test.py", "scripts/compare_drivers.py"),
    ByHand(r"(scripts/generate_vulkan\.py) .*", "It needs a newer registry than Debian 12 has."),
    ByHand(VARIABLES + "(scripts/arm64) .*", "It needs a cross build."),
    ByHand("(llvm-mca-19) .*", "It reads a block that a person has picked."),
    ByHand(r"(build/scoria-embree) \w+", "It is a measurement with no small form."),
    ByHand("build/scoria-run -- (build/scoria-soak)", "It needs many rounds of every scene to judge memory."),
    Run("scripts/test( .*)?", r"\g<0> --show-only | grep 'Total Tests: [1-9]'"),
    Run("scoria-run .*-- ctest .*", r"\g<0> --no-tests=error -R ^my-program$"),
    Run(r"scripts/differential(?: \d+ \d+)?( --.*)?", r"scripts/differential 0 2\1"),
    Run(r"python3 bench/serial_share\.py", r"\g<0> matmul"),
    Run(r"(scoria-cts .*--icd )/usr/share/\S+(.*)", r"\1other.json\2"),
    Run(VARIABLES + DISPLAY + r"(parallel )?(build/)?scoria-[\w-]+( .*)?"),
    Run(VARIABLES + DISPLAY + "scripts/(bench|demo)( .*)?"),
    Run(r"(export )?\w+=('[^']*'|\S*)"),
    Run(r"python3 bench/chart\.py .*"),
    Run(r"sed -i '[^']*' examples/\S+"),
    Run("cmake --build build --target scoria-demo"),
]

# Blocks that hold no command.
PLAIN_LANGUAGES = ("text", "cpp", "glsl", "mermaid")

# Blocks for other programs than a shell, and the text of the test that runs them or their like.
OTHER_BLOCKS = {
    ("docs/ci.md", "yaml"): ("tests/packages/recipes.py", "docs/ci.md"),
    ("docs/cts.md", "yaml"): ("tests/manual/commands_test.py", 'gitlab_script("cts"'),
    ("docs/install.md", "python"): ("tests/packages/ecosystems_test.py", "scoria_run("),
    ("docs/install.md", "js"): ("tests/packages/ecosystems_test.py", "activate();"),
    ("docs/scoria-run.md", "cmake"): ("tests/run/consumer/CMakeLists.txt", "scoria_add_test("),
}


def find_rule(command: str) -> tuple[Rule, re.Match[str]] | None:
    return next(((rule, match) for rule in RULES if (match := re.fullmatch(rule.pattern, command))), None)
