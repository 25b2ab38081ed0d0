"""The Action, the container file and the recipes of docs/ci.md work as they are written."""

import re
import shlex
import shutil
import unittest
from pathlib import Path

from packages import PACKAGES, TARBALL, WITH_LLVM, PackageTest
from recipes import GitHubJob, container_script, recipe
from support import BUILD, CLIENT, RUN


def compiled_and_cached(log: str) -> tuple[int, int]:
    rows = re.findall(r" (\d+) +(\d+) +\d+\.\d +\d+ +\d+ +\d+ +\d+\.\d +\d+$", log, re.MULTILINE)
    return sum(int(row[0]) for row in rows), sum(int(row[1]) for row in rows)


class Recipes(PackageTest):
    def setUp(self) -> None:
        """Makes the project that the recipes speak of."""
        super().setUp()
        for folder in ("ci", "build"):
            (self.folder / folder).mkdir()
        (self.folder / "ci" / TARBALL.name).symlink_to(TARBALL)
        viewer = self.folder / "build/viewer"
        demo, client = (shlex.quote(str(program)) for program in (BUILD / "scoria-demo", CLIENT))
        viewer.write_text(f'#!/bin/sh\n{client} 8x6:1 && if [ "$SCORIA_TIER" ]; then {demo} demo.png; fi\n')
        viewer.chmod(0o755)
        self.execute(RUN, "--frames", "out", "--expect", "golden", "--update", "--", viewer)
        shutil.rmtree(self.folder / "out")

    def assert_second_run_is_cached(self, first: str, second: str) -> None:
        self.assertIn("frame-000000.png", self.contents("out"))
        self.assertGreater(compiled_and_cached(first)[0], 0, first)
        self.assertEqual(compiled_and_cached(second), (0, sum(compiled_and_cached(first))), second)

    def test_github_workflow(self) -> None:
        steps = recipe("GitHub Actions")["jobs"]["test"]["steps"]
        next(step for step in steps if "run" in step)["env"] = WITH_LLVM
        caches: dict[str, Path] = {}
        logs = []
        for run_id in (1, 2):
            job = GitHubJob(self, caches, run_id)
            job.run(steps)
            logs.append(job.log)
        self.assert_second_run_is_cached(*logs)
        self.assertEqual(len(caches), 2)

    def test_action_chooses_the_driver_for_later_steps(self) -> None:
        self.environment["VK_LOADER_DRIVERS_SELECT"] = "other"
        name = "$(touch ran) 'x'.tar.gz"
        (self.folder / name).symlink_to(TARBALL)
        job = GitHubJob(self, {}, 1)
        job.run([{"uses": "owner/scoria@main", "with": {"package": name, "cache": "false"}}, {"run": "build/viewer"}])
        self.assertEqual(job.variables["VK_DRIVER_FILES"], job.context["manifest"])
        self.assertIn(Path(job.context["prefix"]), Path(job.context["manifest"]).parents)
        self.assertEqual(job.caches, {})
        self.assertFalse((self.folder / "ran").exists())

    def test_action_names_a_bad_package(self) -> None:
        (self.folder / "pointer").write_text("version 1\n")
        complaints = {"": "must name", "gone": "there is no gone", "build": "must hold one", "pointer": "not a whole"}
        for package, complaint in complaints.items():
            job = GitHubJob(self, {}, 1)
            first_step = job.start_action({"package": package})["runs"]["steps"][0]
            self.assertIn(complaint, job.run_script(first_step, status=1).stderr)
            self.assertNotIn("VK_DRIVER_FILES", job.variables)

    def test_gitlab_job(self) -> None:
        job = recipe("GitLab CI")["test"]
        variables = {name: text.replace("$CI_PROJECT_DIR", str(self.folder)) for name, text in job["variables"].items()}
        *setup, last = job["script"]
        settings = (f"export {name}={value}" for name, value in WITH_LLVM.items())
        script = "\n".join([*setup, *settings, last])
        first = self.execute("sh", "-ec", script, **variables).stderr
        self.execute("chmod", "-R", "a+w", *job["cache"]["paths"])
        self.assert_second_run_is_cached(first, self.execute("sh", "-ec", script, **variables).stderr)

    def test_container_file(self) -> None:
        script = container_script(PACKAGES, {"PREFIX": f"{self.folder}/image", "CACHE": f"{self.folder}/cache"})
        report = self.execute("sh", "-c", script, "sh", "sh", "-c", 'build/viewer && echo "$VK_DRIVER_FILES"').stdout
        self.assertRegex(report, f"Cache: +{re.escape(str(self.folder))}/cache\n")
        self.assertTrue(report.endswith(f"\n{self.folder}/image/share/vulkan/icd.d/scoria_icd.json\n"), report)

    def test_setup_leaves_a_folder_with_other_files_alone(self) -> None:
        setup = self.unpack_tarball("scoria") / "bin/scoria-ci-setup"
        mode = (self.folder / "build/viewer").stat().st_mode
        self.assertIn("needs a folder of its own", self.execute(setup, "build", status=1).stderr)
        self.assertEqual((self.folder / "build/viewer").stat().st_mode, mode)
        self.assertIn("Usage", self.execute(setup, "--help").stdout)
        next(self.folder.rglob("libscoria_compiler.so")).unlink()
        self.assertIn("there is no libscoria_compiler.so", self.execute(setup, status=1).stderr)


if __name__ == "__main__":
    unittest.main()
