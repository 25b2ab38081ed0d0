"""The copyright notices of all that a package holds, taken from the Debian packages that it was built with."""

import re
from collections.abc import Iterable
from pathlib import Path

from programs import output_of

# Their code is in Scoria's binaries, from a static library or from headers.
LINKED_IN = (
    "llvm-19-dev",
    "spirv-tools",
    "spirv-headers",
    "libvulkan-dev",
    "libhwy-dev",
    "libxxhash-dev",
    "libsodium-dev",
    "libasmjit-dev",
    "libtbb-dev",
    "libglm-dev",
    "libfmt-dev",
    "libpng-dev",
)
COMMON_LICENCES = Path("/usr/share/common-licenses")
BUNDLED = "bundled, with new file and symbol names and fewer symbol versions; Debian has its source"


def package_of(file: Path) -> str:
    # dpkg knows a file under /usr/lib by either of its two paths. A library for another CPU has the same notice.
    return output_of("dpkg-query", "--search", f"*/lib/*-linux-gnu/{file.name}").split(":")[0]


def section(title: str, text: str) -> str:
    return f"\n{'=' * 79}\n{title}\n{'=' * 79}\n\n{text}"


def write_notices(folder: Path, own_licence: Path, bundled: Iterable[Path]) -> None:
    """Writes the file `copyright`, which is the one that even slim container images keep."""
    uses = dict.fromkeys(LINKED_IN, "linked in") | dict.fromkeys(sorted(map(package_of, bundled)), BUNDLED)
    text = own_licence.read_text() + "\nThat is Scoria's own licence. The notices of what it holds follow.\n"
    for package, use in uses.items():
        version = output_of("dpkg-query", "--show", "--showformat=${Version}\n", package).split()[0]
        text += section(f"{package} {version}: {use}", Path("/usr/share/doc", package, "copyright").read_text())
    # Debian's notices refer to the usual licences, which another system may not have.
    for name in sorted(set(re.findall(rf"{COMMON_LICENCES}/([\w.-]*\w)", text))):
        if (COMMON_LICENCES / name).exists():
            text += section(str(COMMON_LICENCES / name), (COMMON_LICENCES / name).read_text())
    (folder / "copyright").write_text(text)
