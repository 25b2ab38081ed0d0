"""Reads the steps of the Action, the container file and the manual's recipes, and runs them as their hosts would.

Each host is followed only as far as these files use it, and anything else in them is an error.
"""

import json
import re
import shlex
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml  # type: ignore[import]
from support import SOURCE, ScratchTest


def recipe(heading: str) -> Any:
    """The first block of YAML under a heading of docs/ci.md."""
    section = (SOURCE / "docs/ci.md").read_text().split(f"\n## {heading}\n")[1]
    return yaml.safe_load(section.split("```yaml\n")[1].split("```")[0])


def container_script(context: Path, arguments: Mapping[str, str]) -> str:
    """A shell script that does the container file's steps, and then gives its own arguments to the entry point."""
    lines = ["set -e"]
    entry_point: list[str] = []
    for kind, rest in re.findall(r"^([A-Z]+) (.*)", (SOURCE / "packaging/Containerfile").read_text(), re.MULTILINE):
        if kind == "ARG":
            name, default = rest.split("=")
            lines.append(f"export {name}={shlex.quote(arguments.get(name, default))}")
        elif kind == "ENV":
            lines.append(f"export {rest}")
        elif kind == "COPY":
            pattern, target = rest.split()
            lines.append(f'mkdir -p "{target}"; cp {shlex.quote(str(context))}/{pattern} "{target}"')
        elif kind == "RUN":
            lines.append(f"sh -c {shlex.quote(rest)}")
        elif kind == "ENTRYPOINT":
            entry_point = json.loads(rest)
        elif kind not in ("FROM", "CMD"):
            raise ValueError(f"no test runs {kind}")
    return "\n".join([*lines, f'exec {shlex.join(entry_point)} "$@"'])


class GitHubJob:
    """One run of a job, in a test's folder. `caches` stands for GitHub's store, and has a folder for each key."""

    def __init__(self, test: ScratchTest, caches: dict[str, Path], run_id: int) -> None:
        self.test = test
        self.caches = caches
        self.to_save: dict[str, Path] = {}
        self.temporary = test.folder / "runner's temp"
        shutil.rmtree(self.temporary, ignore_errors=True)
        self.temporary.mkdir()
        self.variables = {"RUNNER_TEMP": str(self.temporary), "PATH": test.environment["PATH"]}
        self.context = {"runner.arch": "X64", "github.job": "test", "github.run_id": str(run_id)}
        self.context["github.run_attempt"] = "1"
        self.log = ""

    def expand(self, text: str) -> str:
        return re.sub(r"\$\{\{ (\S+) \}\}", lambda found: self.context[found[1]], text)

    def run_script(self, step: Any, status: int) -> subprocess.CompletedProcess[str]:
        files = {name: self.temporary / name for name in ("GITHUB_ENV", "GITHUB_PATH", "GITHUB_OUTPUT")}
        for file in files.values():
            file.write_text("")
        variables = self.variables | {name: str(file) for name, file in files.items()}
        variables |= {name: self.expand(value) for name, value in step.get("env", {}).items()}
        done = self.test.execute("bash", "-eo", "pipefail", "-c", self.expand(step["run"]), status=status, **variables)
        self.variables |= dict(line.split("=", 1) for line in files["GITHUB_ENV"].read_text().splitlines())
        for folder in files["GITHUB_PATH"].read_text().splitlines():
            self.variables["PATH"] = f"{folder}:{self.variables['PATH']}"
        for name, value in (line.split("=", 1) for line in files["GITHUB_OUTPUT"].read_text().splitlines()):
            self.context[f"steps.{step['id']}.outputs.{name}"] = value
        return done

    def restore_cache(self, settings: Mapping[str, str]) -> None:
        path = Path(self.expand(settings["path"]))
        if earlier := [key for key in self.caches if key.startswith(self.expand(settings["restore-keys"]))]:
            shutil.copytree(self.caches[earlier[-1]], path)
            self.test.execute("chmod", "-R", "a+w", path)
        self.to_save[self.expand(settings["key"])] = path

    def start_action(self, inputs: Mapping[str, str]) -> Any:
        action = yaml.safe_load((SOURCE / "action.yml").read_text())
        self.test.assertLessEqual(set(inputs), set(action["inputs"]))
        for name, described in action["inputs"].items():
            self.context[f"inputs.{name}"] = inputs.get(name, described.get("default", ""))
        self.variables["GITHUB_ACTION_PATH"] = str(SOURCE)
        return action

    def is_skipped(self, step: Any) -> bool:
        if "if" not in step or step["if"] == "failure()":
            return "if" in step
        name, value = step["if"].split(" == ")
        return bool(f"'{self.context[name]}'" != value)

    def run_steps(self, steps: Any) -> None:
        for step in (step for step in steps if not self.is_skipped(step)):
            if "run" in step:
                done = self.run_script(step, status=0)
                self.log = done.stdout + done.stderr
            elif step["uses"].startswith("actions/cache@"):
                self.restore_cache(step["with"])
            elif "/scoria@" in step["uses"]:
                action = self.start_action(step["with"])
                self.run_steps(action["runs"]["steps"])
                self.context |= {name: self.expand(output["value"]) for name, output in action["outputs"].items()}
            elif not step["uses"].startswith("actions/checkout@"):
                raise ValueError(f"no test runs {step['uses']}")

    def run(self, steps: Any) -> None:
        self.run_steps(steps)
        for key, path in self.to_save.items():
            self.caches.setdefault(key, shutil.copytree(path, self.test.folder / f"saved {len(self.caches)}"))
