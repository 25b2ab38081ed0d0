"""The default scenes of vkmark, and of glmark2 on Zink: work from outside the project, which presents each frame."""

from __future__ import annotations

import argparse
import dataclasses
import re
import shlex
import shutil

from drivers import BenchError, Driver, Result, run_on

WARM_UP_SECONDS = 1.0


@dataclasses.dataclass(frozen=True)
class Mark:
    """A program, whose name is also that of its group and of its option."""

    name: str
    device_pattern: str
    environment: dict[str, str]
    scenes: dict[str, str]

    def benchmarks(self) -> dict[str, str]:
        return {f"{self.name}-{name}": scene for name, scene in self.scenes.items()}

    def is_available(self, options: argparse.Namespace) -> bool:
        return getattr(options, self.name) is not None or shutil.which(self.name) is not None

    def find_command(self, options: argparse.Namespace) -> list[str]:
        given = getattr(options, self.name)
        try:
            command = shlex.split(self.name if given is None else given)
        except ValueError as error:
            raise BenchError(f"--{self.name}: {error}: {given!r}") from error
        if not command or shutil.which(command[0]) is None:
            raise BenchError(f"{self.name} was not found: put it on PATH, or give its command with --{self.name}")
        return command

    def run(self, benchmark: str, driver: Driver, options: argparse.Namespace) -> Result:
        """One process draws the scene twice. The first time lets the driver compile, and the second counts."""
        durations = (WARM_UP_SECONDS if options.warm_up is None else options.warm_up, options.seconds)
        scenes = [f"{self.benchmarks()[benchmark]}:duration={seconds}" for seconds in durations if seconds > 0]
        command = self.find_command(options) + [word for scene in scenes for word in ("--benchmark", scene)]
        if options.size is not None:
            command += ["--size", options.size]
        driver = dataclasses.replace(driver, environment=self.environment | driver.environment)
        finished = run_on(driver, command, options.cache)
        device = re.search(self.device_pattern, finished.output)
        frames = re.findall(r" FPS: (\d+) FrameTime: (\S+)", finished.output)
        if finished.exit_status != 0 or device is None or len(frames) != len(scenes):
            raise BenchError(f"{driver.name}: no result, and exit status {finished.exit_status}")
        rate, milliseconds = int(frames[-1][0]), float(frames[-1][1])
        if rate == 0:
            raise BenchError(f"{driver.name}: less than a frame a second, which {self.name} reports as 0")
        # Whichever figure has more digits.
        milliseconds = milliseconds if rate < 100 else 1000 / rate
        return Result(benchmark, device[1], milliseconds, finished.peak_bytes, hash="", detail=0)


VKMARK = Mark(
    "vkmark",
    r"Device Name: *(.*)",
    {},
    {
        "vertex": "vertex:device-local=true",
        "mapped": "vertex:device-local=false",
        "texture": "texture:anisotropy=0",
        "aniso": "texture:anisotropy=16",
        "gouraud": "shading:shading=gouraud",
        "blinn": "shading:shading=blinn-phong-inf",
        "phong": "shading:shading=phong",
        "cel": "shading:shading=cel",
        "edge": "effect2d:kernel=edge",
        "blur": "effect2d:kernel=blur",
        "desktop": "desktop",
        "cube": "cube",
        "clear": "clear",
    },
)

BUFFER = "buffer:columns=200:update-dispersion=0.9:update-fraction=0.5"
LOOP = "loop:vertex-steps=5:fragment-steps=5"
GLMARK2 = Mark(
    "glmark2",
    # Any other renderer would measure no Vulkan driver at all.
    r"GL_RENDERER: *(zink .*)",
    {"MESA_LOADER_DRIVER_OVERRIDE": "zink", "LIBGL_ALWAYS_SOFTWARE": "1"},
    {
        "arrays": "build:use-vbo=false",
        "buffers": "build:use-vbo=true",
        "nearest": "texture:texture-filter=nearest",
        "linear": "texture:texture-filter=linear",
        "mipmap": "texture:texture-filter=mipmap",
        "gouraud": "shading:shading=gouraud",
        "blinn": "shading:shading=blinn-phong-inf",
        "phong": "shading:shading=phong",
        "cel": "shading:shading=cel",
        "polygons": "bump:bump-render=high-poly",
        "normals": "bump:bump-render=normals",
        "height": "bump:bump-render=height",
        "edge": "effect2d:kernel=0,1,0;1,-4,1;0,1,0;",
        "box": "effect2d:kernel=1,1,1,1,1;1,1,1,1,1;1,1,1,1,1;",
        "pulsar": "pulsar:light=false:quads=5:texture=false",
        "blur": "desktop:blur-radius=5:effect=blur:passes=1:separable=true:windows=4",
        "windows": "desktop:effect=shadow:windows=4",
        "map": f"{BUFFER}:interleave=false:update-method=map",
        "subdata": f"{BUFFER}:interleave=false:update-method=subdata",
        "weave": f"{BUFFER}:interleave=true:update-method=map",
        "ideas": "ideas:speed=duration",
        "jelly": "jellyfish",
        "terrain": "terrain",
        "shadow": "shadow",
        "refract": "refract",
        "if-none": "conditionals:fragment-steps=0:vertex-steps=0",
        "if-frag": "conditionals:fragment-steps=5:vertex-steps=0",
        "if-vert": "conditionals:fragment-steps=0:vertex-steps=5",
        "call-low": "function:fragment-complexity=low:fragment-steps=5",
        "call-mid": "function:fragment-complexity=medium:fragment-steps=5",
        "unrolled": f"{LOOP}:fragment-loop=false",
        "loop": f"{LOOP}:fragment-uniform=false",
        "uniform": f"{LOOP}:fragment-uniform=true",
    },
)

MARKS = (VKMARK, GLMARK2)
MARK_OF = {benchmark: mark for mark in MARKS for benchmark in mark.benchmarks()}
