"""Stands in for a build of the demo in a scratch checkout: it compiles the fragment shader, and none of the C++."""

import os
import re
import struct
import subprocess
import sys
from pathlib import Path


def words_of(header: Path) -> bytes:
    return b"".join(struct.pack("<I", int(word, 16)) for word in re.findall(r"0x\w{8}", header.read_text()))


def main() -> None:
    build = Path(os.environ["MANUAL_BUILD"])
    header, demo = Path("build/object.frag.h"), Path("build/scoria-demo")
    options = ["--quiet", "--target-env", "vulkan1.1", "--vn", "kObjectFrag"]
    subprocess.run(["glslangValidator", *options, "-o", header, "examples/demo/object.frag"], check=True)
    old, new = words_of(build / "examples/generated/object.frag.h"), words_of(header)
    program = (build / "scoria-demo").read_bytes()
    if len(old) != len(new) or old not in program:
        sys.exit("the new SPIR-V cannot take the place of the old: the edit or the options above changed its size")
    demo.unlink()
    demo.write_bytes(program.replace(old, new))
    demo.chmod(0o755)


if __name__ == "__main__":
    main()
