"""scoria-run stands between a caller and a program without changing what passes between them."""

import json
import os
import signal
import subprocess
import sys
import unittest

from support import BUILD, CLIENT, RUN, SOURCE, ScratchTest

BOTH_WAYS = ([RUN, "--no-parent", "--"], [RUN, "--"])


class Passing(ScratchTest):
    def start(self, command: list, script: str) -> subprocess.Popen:
        """Returns once the script has printed a line."""
        process = subprocess.Popen(
            [*command, sys.executable, "-uc", script], env=self.environment, stdout=subprocess.PIPE, text=True
        )
        self.addCleanup(process.stdout.close)
        self.addCleanup(process.kill)
        process.stdout.readline()
        return process

    def test_arguments_and_streams_are_untouched(self) -> None:
        words = ["", "a b", "--help", "--", "--frames", "$HOME *;'\"\\", "line\nbreak", os.fsdecode(b"\xff")]
        for run in (*BOTH_WAYS, [RUN]):
            done = self.execute(*run, "sh", "-c", 'printf "[%s]" "$@"; cat; echo said >&2', "sh", *words)
            self.assertEqual(done.stdout, "".join(f"[{word}]" for word in words) + "typed\n")
            self.assertRegex(done.stderr, r"\Asaid\n(scoria-run: the program never drew .*\n)?\Z")

    def test_status_and_fatal_signal_are_the_programs(self) -> None:
        for run in BOTH_WAYS:
            for status in (0, 1, 42, 127, 255):
                self.execute(*run, "sh", "-c", f"exit {status}", status=status)
            for number in (signal.SIGSEGV, signal.SIGTERM, signal.SIGKILL):
                self.execute(*run, "sh", "-c", f"ulimit -c 0; kill -{number} $$", status=-number)
            self.execute("env", "--ignore-signal=CHLD", *run, "sh", "-c", "exit 7", status=7)
        self.assertEqual(self.contents("tmp"), {})

    def test_signals_reach_the_program(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1):
            handle = f"signal.signal({number}, lambda *_: sys.exit(9))"
            process = self.start(BOTH_WAYS[1], f"import signal, sys, time; {handle}; print(); time.sleep(200)")
            process.send_signal(number)
            self.assertEqual(process.wait(100), 9)

    def test_the_program_dies_with_scoria_run(self) -> None:
        process = self.start(BOTH_WAYS[1], "import time; print(); time.sleep(200); print('alive')")
        process.kill()
        self.assertEqual(process.communicate(timeout=100)[0], "")

    def test_a_program_that_cannot_run_is_named(self) -> None:
        for run in BOTH_WAYS:
            self.assertIn("'no-such-program'", self.execute(*run, "no-such-program", status=127).stderr)
            self.assertIn("Permission denied", self.execute(*run, "./tmp", status=126).stderr)


class Options(ScratchTest):
    def test_options_become_settings(self) -> None:
        options = "--threads 3 --timeout=2.5 --frames out --cache code --bounds --gl".split()
        others = {"VK_DRIVER_FILES": "other.json", "VK_LOADER_DRIVERS_DISABLE": "*", "SCORIA_DEBUG": "stats"}
        lines = self.execute(RUN, *options, "--", "env", **others).stdout.splitlines()
        wanted = {
            f"VK_DRIVER_FILES={BUILD}/scoria_icd.json",
            f"SCORIA_FRAMES={self.folder}/out",
            f"SCORIA_CACHE={self.folder}/code",
            "SCORIA_THREADS=3",
            "SCORIA_TIMEOUT=2.5",
            "SCORIA_DEBUG=stats,bounds",
            "MESA_LOADER_DRIVER_OVERRIDE=zink",
        }
        self.assertEqual(wanted - set(lines), set())
        self.assertNotIn("VK_LOADER_DRIVERS_DISABLE=*", lines)

    def test_the_options_that_find_bugs_become_settings(self) -> None:
        (self.folder / "shaders.info").write_text("of an earlier run")
        options = "--strict --seed 7 --subgroup-size 32 --coverage shaders.info".split()
        lines = self.execute(RUN, *options, "--", "env").stdout.splitlines()
        wanted = {"STRICT=1", "SEED=7", "SUBGROUP_SIZE=32", f"COVERAGE={self.folder}/shaders.info"}
        self.assertEqual({f"SCORIA_{setting}" for setting in wanted} - set(lines), set())
        self.assertEqual((self.folder / "shaders.info").read_text(), "")

    def test_strict_counts_the_reports_in_the_log(self) -> None:
        reports = ["strict: a race", "a warning", "out of bounds in a draw"]
        script = ["sh", "-c", 'printf "scoria: %s\\n" "$@" >>"$SCORIA_LOG"', "sh"]
        done = self.execute(RUN, "--strict", "--", *script, *reports, status=1)
        self.assertIn("--strict got 2 reports, beginning with: strict: a race", done.stderr)
        self.execute(RUN, "--strict", "--", *script, "a warning")

    def test_manifest_prints_the_path(self) -> None:
        self.assertEqual(self.execute(RUN, "--manifest").stdout, f"{BUILD}/scoria_icd.json\n")

    def test_bad_options_run_nothing(self) -> None:
        (self.folder / "file").write_text("kept")
        for options, complaint in {
            "--fast": "no option --fast",
            "--threads 0": "from 1 to 1024",
            "--seed -1": "whole number",
            "--subgroup-size 12": "4, 8, 16, 32 or 64",
            "--coverage none/shaders.info": "none/shaders.info",
            "--manifest": "no program",
            "--timeout 5s": "seconds",
            "--timeout nan": "seconds",
            "--frames": "--frames needs a value",
            "--trace=": "--trace needs a value",
            "--frames file/out": "file/out",
            "--trace none/trace.json": "none/trace.json",
            "--capture read": "--frames",
            "--frames out --capture all": "presented, read and named",
            "--tolerance 1,5": "from 0 to 255",
            "--tolerance 2": "--expect",
            "--outliers 0.5": "a share such as 0.1%",
            "--junit none/junit.xml": "none/junit.xml",
            "--no-parent --bounds": "no option that reports",
            "--update": "--expect",
            "--expect golden": "--frames",
            "--frames out --expect ./out/ --update": "different folders",
            "--frames out --expect file --update": "is a file",
            "--frames out --expect nowhere": "--update creates them",
            "--check": "no program",
        }.items():
            self.assertIn(complaint, self.execute(RUN, *options.split(), "--", "touch", "ran", status=125).stderr)
        self.assertIn("name a program", self.execute(RUN, status=125).stderr)
        self.assertEqual(sorted(os.listdir(self.folder)), ["file", "tmp"])

    def test_a_bounds_report_fails_the_run_wherever_it_goes(self) -> None:
        hidden = ["sh", "-c", 'cd /; "$0" overrun 2>/dev/null; exit "$1"', CLIENT]
        self.assertIn("bytes 400 to 403", self.execute(RUN, "--bounds", "--", *hidden, "0", status=1).stderr)
        self.execute(RUN, "--bounds", "--", *hidden, "5", status=5)
        self.execute(RUN, "--bounds", "--", RUN, "--trace", "inner.json", "--", *hidden, "0", status=1)
        self.execute(RUN, "--", *hidden, "0")
        self.execute(RUN, "--bounds", "--", "sh", "-c", 'echo "scoria: out of bounds" >&2; "$0" 4x4:1', CLIENT)

    def test_timeout_stops_an_endless_shader(self) -> None:
        done = self.execute(RUN, "--timeout", "0.1", "--", CLIENT, "endless", status=3)
        self.assertIn("the device is lost", done.stderr)

    def test_a_trace_holds_every_process(self) -> None:
        self.execute(RUN, "--trace", "%p.json", "--", "sh", "-c", '"$0" overrun & "$0" overrun; wait', CLIENT)
        events = json.loads((self.folder / "%p.json").read_text())
        self.assertEqual(len({event["pid"] for event in events if event["ph"] == "X"}), 2)

    def test_check_describes_the_driver(self) -> None:
        report = self.execute(RUN, "--check", "--threads", "3", "--cache", "code", SCORIA_ISA="portable").stdout
        for line in ("Device: +Scoria", "set: portable", "Threads: +3", "Cache: +/.*/code", "picture: +right"):
            self.assertRegex(report, line)
        (self.folder / "code").chmod(0o777)
        self.assertRegex(self.execute(RUN, "--check", "--cache", "code").stdout, "Cache: +off, since")

    def test_every_tool_has_help_and_version(self) -> None:
        names = ("run", "cts", "bench", "demo", "path-tracer", "check", "peak", "soak")
        tools = [BUILD / f"scoria-{name}" for name in names]
        tools += [path for path in (SOURCE / "scripts").iterdir() if path.is_file() and not path.suffix]
        versions = set()
        for tool in (*tools, SOURCE / ".ci/run"):
            self.assertGreater(len(self.execute(tool, "--help").stdout.split()), 8, tool)
            versions.add(self.execute(tool, "--version").stdout.split()[1])
        self.assertEqual(len(versions), 1)
        self.assertRegex(versions.pop(), r"^\d+\.\d+\.\d+$")


class Settings(ScratchTest):
    def warnings(self, *command, **variables: str) -> list[str]:
        return self.execute(RUN, *command, **variables).stderr.splitlines()

    def test_a_word_for_off_makes_no_file(self) -> None:
        for off in ("OFF", "0", "false", "none", "off "):
            settings = {f"SCORIA_{name}": off for name in ("CACHE", "LOG", "TRACE", "FRAMES")}
            # The mistake gives the log something to hold.
            settings |= {"SCORIA_TIER": "jit", "SCORIA_THREAD": "1"}
            for options, step in (([], "overrun"), (["--cache", off], "overrun"), (["--bounds"], "4x4:1")):
                self.assertEqual(len(self.warnings(*options, CLIENT, step, **settings)), 1)
        self.assertEqual(os.listdir(self.folder), ["tmp"])

    def test_a_tilde_is_the_home_folder(self) -> None:
        home = self.folder / "home"
        home.mkdir()
        common = {"HOME": str(home), "SCORIA_TIER": "jit", "SCORIA_ISA": "none such"}
        settings = {f"SCORIA_{name}": f"~/{name}" for name in ("CACHE", "FRAMES", "LOG", "TRACE")}
        self.execute(RUN, CLIENT, "4x4:1", "overrun", **common, **settings)
        options = ["--cache=~/cache", "--frames=~/frames", "--trace=~/trace", "--expect=~/golden", "--update"]
        self.execute(RUN, *options, CLIENT, "4x4:1", "overrun", SCORIA_LOG="'~/log'", **common)
        self.assertEqual(sorted(os.listdir(home)), "CACHE FRAMES LOG TRACE cache frames golden log trace".split())
        self.assertEqual(sorted(os.listdir(self.folder)), ["home", "tmp"])

    def test_a_place_that_cannot_be_written_gets_one_warning(self) -> None:
        (self.folder / "file").write_text("kept")
        for name, path, cause in (
            ("CACHE", "file/code", "Not a directory"),
            ("CACHE", "file", "Not a directory"),
            ("FRAMES", "file/out", "Not a directory"),
            ("LOG", "file/log", "Not a directory"),
            ("LOG", "nowhere/log", "No such file"),
            ("LOG", "tmp", "Is a directory"),
            ("TRACE", "tmp", "Is a directory"),
            ("TRACE", "/dev/full", "No space left"),
        ):
            warnings = self.warnings(CLIENT, "4x4:1", "4x4:2", "overrun", SCORIA_TIER="jit", **{f"SCORIA_{name}": path})
            self.assertEqual(len(warnings), 1, (name, path, warnings))
            for part in (f"SCORIA_{name}", path, cause):
                self.assertIn(part, warnings[0])

    def test_a_log_that_cannot_be_written_is_named_by_scoria_run_too(self) -> None:
        for path in ("nowhere/log", "/dev/full"):
            for options in ([], ["--bounds"]):
                warnings = self.warnings(*options, CLIENT, "4x4:1", SCORIA_LOG=path, SCORIA_TIER="a", SCORIA_ISA="b")
                self.assertEqual(sum(f"cannot write SCORIA_LOG to {path}: No " in line for line in warnings), 1)

    def test_check_gives_each_warning_once(self) -> None:
        self.assertEqual(len(self.warnings("--check", SCORIA_THREAD="1", SCORIA_LOG="nowhere/log")), 2)


if __name__ == "__main__":
    unittest.main()
