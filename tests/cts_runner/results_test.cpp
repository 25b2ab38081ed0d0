#include "cts-runner/support/text.hpp"
#include "sandbox.hpp"

#include <catch2/catch.hpp>
#include <pugixml.hpp>

namespace scoria::cts {

using Catch::Contains;

TEST_CASE("Known failures, skips and flakes are as expected") {
    const Sandbox box({"a.fail", "a.crash", "a.hang", "a.fail_often", "a.lost", "a.pass"});
    box.write("fails.txt", "# Bug 12\r\ndEQP-VK.a.fail,Fail\r\ndEQP-VK.a.crash, Crash # since May\r\n"
                           "dEQP-VK.a.lost,ExpectedFail,1.5\r\n");
    box.write("skips.txt", "# Too slow\n\\.ha[mn]g$\n");
    box.write("flakes.txt", "often\n");
    CHECK(box.run("--baseline fails.txt --skips skips.txt --flakes flakes.txt").code == 0);
    CHECK(box.statuses() == Statuses{{"a.fail", "Fail known-failure"},
                                     {"a.crash", "Crash known-failure"},
                                     {"a.hang", "Skip excluded"},
                                     {"a.fail_often", "Fail known-flake"},
                                     {"a.lost", "Crash known-failure"},
                                     {"a.pass", "Pass"}});
    CHECK(box.count("run", "a.fail") == 1);
    CHECK(box.count("run", "a.hang") == 0);
    CHECK(box.read("out/failures.csv") == "dEQP-VK.a.crash,Crash\ndEQP-VK.a.fail,Fail\ndEQP-VK.a.lost,Crash\n");
}

TEST_CASE("Every departure from the baseline is unexpected") {
    const Sandbox box({"a.unsupported", "a.crash", "a.pass", "a.fail"});
    box.write("base.csv",
              "dEQP-VK.a.unsupported,Pass\ndEQP-VK.a.gone,UnexpectedImprovement(Pass)\ndEQP-VK.a.crash,Fail\n"
              "dEQP-VK.a.pass,Fail\ndEQP-VK.a.fail,Timeout\ndEQP-VK.a.stale,Fail\n");
    const Outcome outcome = box.run("--baseline base.csv");
    CHECK(outcome.code == 1);
    CHECK_THAT(outcome.output, Contains("base.csv:2") && Contains("base.csv:6"));
    CHECK(box.statuses() == Statuses{{"a.unsupported", "Skip regression"},
                                     {"a.gone", "Missing regression"},
                                     {"a.crash", "Crash regression"},
                                     {"a.pass", "Pass improvement"},
                                     {"a.fail", "Fail improvement"}});
}

TEST_CASE("A run is a baseline for the next, which may not replace it") {
    const Sandbox box({"a.pass", "a.hostile", "a.unsupported"});
    REQUIRE(box.run().code == 1);
    CHECK(box.run("--baseline out", "next").code == 0);
    CHECK_THAT(box.run("--baseline out/failures.csv --overwrite").output, Contains("its own baseline"));
}

TEST_CASE("A mistake in an expectations file is told with its line") {
    const Sandbox box({"a.pass"});
    const auto [option, line] =
        GENERATE(table<std::string, std::string>({{"--baseline", "dEQP-VK.a.pass,Broken"},
                                                  {"--baseline", "dEQP-VK.a.pass"},
                                                  {"--baseline", "dEQP-VK.a.*,Fail"},
                                                  {"--baseline", "dEQP-VK.a.b,Fail\ndEQP-VK.a.b,Pass"},
                                                  {"--skips", "a.(pass"},
                                                  {"--flakes", "dEQP-VK.a.pass,Fail"}}));
    box.write("file.txt", "# Title\n" + line);
    const Outcome outcome = box.run(option + " file.txt");
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.output, Contains(line.find('\n') == std::string::npos ? "file.txt:2: " : "file.txt:3: "));
}

TEST_CASE("Text from a log stays text in every report") {
    const Sandbox box({"a.hostile", "a.unsupported"});
    const Outcome outcome = box.run("-- '--deqp-waiver-file=a <b> $c'");
    const std::string clean = "=1+1, <script>\"a\" & ]]> \ufffd[31m \ufffd end";
    CHECK_THAT(outcome.output, Contains(clean));
    CHECK_THAT(box.read("out/results.csv"), Contains(",\"'=1+1, <script>\"\"a\"\" & ]]> \ufffd[31m \ufffd end\"\n"));

    pugi::xml_document junit;
    REQUIRE(junit.load_file(box.path("out/junit.xml").c_str()));
    const pugi::xml_node suite = junit.child("testsuites").child("testsuite");
    CHECK(suite.attribute("failures").as_int() == 1);
    CHECK(suite.attribute("skipped").as_int() == 1);
    const pugi::xml_node failure = suite.child("testcase").child("failure");
    CHECK(failure.attribute("message").value() == "Fail: " + clean);
    CHECK_THAT(failure.child_value(), Contains("--deqp-case=dEQP-VK.a.hostile '--deqp-waiver-file=a <b> $c'"));

    const std::string html = box.read("out/report.html");
    CHECK_THAT(html, Contains("&lt;script&gt;&quot;a&quot; &amp;") && Contains("a &lt;b&gt; $c"));
    CHECK_THAT(html, !Contains("<script") && !Contains("\x1b") && !Contains("\xff"));
    CHECK_THAT(html, Contains("alt=\"ErrorMask\" src=\"data:image/png;base64,iVBOR") && Contains("nGNgAAAAAgAB"));
}

TEST_CASE("Quoting survives a round trip") {
    const Words texts = {"plain", "a,b;c", "\"quoted\"", "'single'", "=SUM(A1)", "-1", "back\\slash $HOME", "é"};
    for (const std::string& text : texts) {
        CHECK(csvFields("x," + csvField(text) + ",y") == Words{"x", text, "y"});
    }
    CHECK(splitWords(shellCommand(texts)) == texts);
    CHECK(printable("\xc0\x80|\xed\xa0\x80|\xe2\x82") == "\ufffd\ufffd|\ufffd\ufffd\ufffd|\ufffd\ufffd");
}

TEST_CASE("Merged shards equal one whole run") {
    const Sandbox box({"a.pass", "a.hostile", "b.unsupported", "b.warn"});
    const int shardCount = GENERATE(2, 5);
    std::string shards;
    for (int i = 1; i <= shardCount; ++i) {
        shards += " s" + std::to_string(i);
        box.run("--shard " + std::to_string(i) + "/" + std::to_string(shardCount), "s" + std::to_string(i));
    }
    CHECK(box.count("run", "a.pass") == 1);
    CHECK(box.execute("merge --output merged" + shards).code == 1);
    box.run();
    for (const std::string file : {"/results.csv", "/failures.csv", "/junit.xml", "/report.html"}) {
        CHECK(box.read("merged" + file) == box.read("out" + file));
    }
}

TEST_CASE("Merging refuses a missing, doubled, foreign or damaged shard") {
    const Sandbox box(numbered("a.pass", 4));
    box.run("--shard 1/2", "one");
    box.run("--shard 2/2", "two");
    box.run("--shard 2/2 --sample 3", "foreign");
    const auto checkRefused = [&](const std::string& shards, const std::string& reason) {
        const Outcome outcome = box.execute("merge --output merged " + shards);
        CHECK(outcome.code == 2);
        CHECK_THAT(outcome.output, Contains(reason));
        CHECK_FALSE(pathExists(box.path("merged")));
    };
    checkRefused("one", "shard 2/2 is missing");
    checkRefused("one two one", "shard 1/2 is given twice");
    checkRefused("one foreign", "not shards of the same");
    box.write("two/results.csv", "dEQP-VK.a.pass1,Pass\n");
    checkRefused("one two", "cut short");
}

TEST_CASE("Comparing sorts the changes, and fails on a regression") {
    const Sandbox box({});
    box.write("a.csv", "dEQP-VK.a.same,Pass\ndEQP-VK.a.broken,Pass\ndEQP-VK.a.gone,Pass\ndEQP-VK.a.fixed,Crash\n");
    box.write("b.csv", "dEQP-VK.a.same,Pass\ndEQP-VK.a.broken,Skip\ndEQP-VK.a.new,Pass\ndEQP-VK.a.fixed,Pass\n");
    const Outcome outcome = box.execute("compare a.csv b.csv");
    CHECK(outcome.code == 1);
    CHECK_THAT(outcome.output,
               Contains("Regressions (2):\n  dEQP-VK.a.broken  Pass -> Skip\n  dEQP-VK.a.gone  Pass -> absent\n"
                        "Now passing (1):\n  dEQP-VK.a.fixed  Crash -> Pass\n"
                        "Other changes (1):\n  dEQP-VK.a.new  absent -> Pass\n"));
    CHECK(box.execute("compare a.csv a.csv").code == 0);
}

} // namespace scoria::cts
