"""Makes all the packages from a finished build. scripts/package builds first, and then runs it."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from formats import WRITERS
from release import make_release


def package(build: Path, output: Path) -> list[Path]:
    output.mkdir(parents=True, exist_ok=True)
    # The packages appear only when all are whole.
    with tempfile.TemporaryDirectory(dir=output, prefix=".packaging-") as scratch:
        release = make_release(build, Path(scratch))
        packages = [write(release, Path(tempfile.mkdtemp(dir=scratch))) for write in WRITERS]
        return [made.replace(output / made.name) for made in packages]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder, for x86-64 or ARM64")
    parser.add_argument("output", type=Path, help="the folder for the packages")
    arguments = parser.parse_args()
    try:
        for path in package(arguments.build.resolve(), arguments.output.resolve()):
            print(f"Wrote {path}")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"package: {error}")


if __name__ == "__main__":
    main()
