#include "sandbox.hpp"

#include <catch2/catch.hpp>
#include <csignal>

namespace scoria::cts {

using Catch::Contains;

namespace {

void waitUntilJournalHas(const Sandbox& box, Process& runner, const std::string& text) {
    while (!pathExists(box.path("out/journal.csv")) || box.read("out/journal.csv").find(text) == std::string::npos) {
        REQUIRE_FALSE(runner.poll());
        runner.readOutput(std::chrono::milliseconds(10));
    }
}

} // namespace

TEST_CASE("A run in which nothing fails exits with 0") {
    const Sandbox box({"a.pass", "a.warn", "b.unsupported"});
    CHECK(box.run().code == 0);
    CHECK(box.statuses() == Statuses{{"a.pass", "Pass"}, {"a.warn", "Warn"}, {"b.unsupported", "Skip"}});
    CHECK_THAT(box.read("out/results.csv"), Contains("dEQP-VK.a.pass,Pass,0.250,ok,\n"));
}

TEST_CASE("A crash, an exit or a lost device costs one case") {
    const Sandbox box({"a.pass1", "a.crash", "a.pass2", "a.exit", "a.lost", "a.pass3"});
    const Outcome outcome = box.run();
    CHECK(outcome.code == 1);
    CHECK(box.statuses() == Statuses{{"a.pass1", "Pass"},
                                     {"a.crash", "Crash regression"},
                                     {"a.pass2", "Pass"},
                                     {"a.exit", "Crash regression"},
                                     {"a.lost", "Crash regression"},
                                     {"a.pass3", "Pass"}});
    CHECK_THAT(outcome.output, Contains("signal 11") && Contains("Assertion 'x' failed"));
    CHECK(box.count("run", "a.pass1") == 1);
    CHECK(box.count("run", "a.crash") == 2);
    CHECK_THAT(box.read("out/report.html"), Contains("Before the verdict"));
}

TEST_CASE("A failure that gives no reason shows its last message") {
    const Sandbox box({"a.fail_tersely"});
    CHECK_THAT(box.run().output, Contains("Fail: Message of Fail"));
}

TEST_CASE("A hang costs one case") {
    const Sandbox box({"a.hang", "a.pass"});
    CHECK(box.run("--timeout 1 --no-retry").code == 1);
    CHECK(box.statuses() == Statuses{{"a.hang", "Timeout regression"}, {"a.pass", "Pass"}});
    CHECK(box.count("run", "a.hang") == 1);
}

TEST_CASE("A hang after the last case is told, and costs no result") {
    const Sandbox box({"a.pass"});
    box.write("hang-at-exit");
    CHECK_THAT(box.run("--timeout 1").output, Contains("after dEQP-VK.a.pass, outside any case"));
    CHECK(box.statuses() == Statuses{{"a.pass", "Pass"}});
}

TEST_CASE("The memory limit counts touched memory, also below a launcher, and not reserved addresses") {
    const Sandbox box({"a.reserve", "a.hog", "a.pass"});
    const std::string launcher = GENERATE("", R"(--launcher "sh -c '\"$@\"; exit' sh")");
    CHECK_THAT(box.run("--max-memory 100M --no-retry " + launcher).output, Contains("more than 100 MiB"));
    CHECK(box.statuses() == Statuses{{"a.reserve", "Pass"}, {"a.hog", "Crash regression"}, {"a.pass", "Pass"}});
}

TEST_CASE("A failure that passes alone is a flake") {
    const Sandbox box({"a.poison", "a.victim"});
    CHECK(box.run().code == 0);
    CHECK(box.statuses().at("a.victim") == "Flake");
    CHECK(box.run("--no-retry --overwrite").code == 1);
    CHECK(box.statuses().at("a.victim") == "Fail regression");
}

TEST_CASE("A run that was stopped resumes with no result lost and none repeated") {
    const int signal = GENERATE(SIGINT, SIGKILL);
    const Sandbox box({"a.poison", "a.victim", "a.pass1", "a.gated", "a.pass2"});
    Process runner(box.command(box.runArguments("--jobs 1")));
    waitUntilJournalHas(box, runner, "a.pass1");
    CHECK_THAT(box.run("--resume").output, Contains("another run is writing"));
    runner.signal(signal);
    CHECK(waitFor(runner).code == (signal == SIGINT ? 2 : -SIGKILL));

    box.write("open-gate");
    box.write("out/journal.csv", box.read("out/journal.csv") + "dEQP-VK.a.pass2,Fa");
    CHECK_THAT(box.run().output, Contains("--resume"));
    CHECK_THAT(box.run("--resume --exclude *.pass2").output, Contains("other cases"));
    CHECK(box.run("--resume").code == 0);
    CHECK(box.statuses() == Statuses{{"a.poison", "Pass"},
                                     {"a.victim", "Flake"},
                                     {"a.pass1", "Pass"},
                                     {"a.gated", "Pass"},
                                     {"a.pass2", "Pass"}});
    CHECK(box.count("run", "a.poison") == 1);
    CHECK(box.count("run", "a.pass1") == 1);
}

TEST_CASE("Parallel jobs run each case once") {
    const Words names = numbered("a.pass", 40);
    const Sandbox box(names);
    CHECK(box.run("--jobs 4 --batch-size 7").code == 0);
    for (const std::string& name : names) {
        CHECK(box.count("run", name) == 1);
    }
}

TEST_CASE("A driver that does not work, or is not the one asked for, stops the run") {
    const Sandbox box({"a.pass"});
    const auto checkRefused = [&](const std::string& arguments, const std::string& reason) {
        const Outcome outcome = box.run(arguments);
        CHECK(outcome.code == 2);
        CHECK_THAT(outcome.output, Contains(reason));
        CHECK(box.count("run", "a.pass") == 0);
    };
    checkRefused("--device llvmpipe", "runs on 'Fake first', not on llvmpipe");
    checkRefused("--launcher 'env VK_DRIVER_FILES=" + box.path("second.json") + "'",
                 "second.so, which is not the driver");
    box.write("crash-at-start");
    checkRefused("", "before it reached dEQP-VK.a.pass");
    box.write("no-device");
    checkRefused("", "VK_ERROR_INCOMPATIBLE_DRIVER");
}

TEST_CASE("Compiled shaders are shared between jobs and runs, without half-written entries") {
    const Sandbox box({"a.shader1", "a.shader2"});
    const std::string arguments = "--shader-cache shaders --jobs 2 --batch-size 1 --overwrite";
    REQUIRE(box.run(arguments).code == 0);
    const std::string cache = box.read("shaders/a.bin");
    CHECK(cache.size() == 2 * (24 + std::string("dEQP-VK.a.shader1").size()));
    box.write("shaders/a.bin", cache + cache.substr(0, 30));
    REQUIRE(box.run(arguments).code == 0);
    CHECK(box.count("compile", "a.shader1") == 1);
    CHECK(box.count("compile", "a.shader2") == 1);
    CHECK(box.read("shaders/a.bin") == cache);
}

TEST_CASE("The user's options for deqp-vk replace the runner's, except those it depends on") {
    const Sandbox box({"a.pass"});
    CHECK_THAT(box.run("-- --deqp-log-filename=x").output, Contains("cannot be passed on"));
    CHECK(box.run("-- --deqp-log-decompiled-spirv=enable").code == 0);
}

TEST_CASE("A bad option is named, and nothing is written") {
    const Sandbox box({"a.pass"});
    const std::string option =
        GENERATE("--jobs 0", "--timeout soon", "--timeout nan", "--max-memory 4", "--shard 0/2", "--shard 3/2",
                 "--sample -1", "--colour", "--baseline", "--resume=yes", "--icd x");
    const Outcome outcome = box.run(option);
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.output, Contains(option.substr(0, option.find_first_of(" ="))));
    CHECK_FALSE(pathExists(box.path("out")));
}

} // namespace scoria::cts
