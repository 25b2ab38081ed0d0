// Lists and patterns as people type them give the clean one's result, or a message that names the line.
#include "sandbox.hpp"

#include <catch2/catch.hpp>

namespace scoria::cts {

using Catch::Contains;

TEST_CASE("A baseline's lines of other suites are counted and skipped") {
    const Sandbox box({"a.fail", "a.pass"});
    box.write("fails.txt", "# Bug 7\nspec@!opengl 1.1@lines@case 3: a \"wide\" one; #2,Fail\ndEQP-VK.a.fail,Fail\n"
                           "dEQP-GLES31.functional.a,Crash\nasan-dEQP-VK.a.pass,Crash\ndEQP-VKSC.a.pass,Fail\n"
                           "spec@arb_a@b,UnexpectedImprovement(Pass)\n");
    const Outcome outcome = box.run("--baseline fails.txt");
    CHECK(outcome.code == 0);
    CHECK_THAT(outcome.output, Contains("fails.txt: using 1 line of dEQP-VK, and skipping 5 lines of other suites: "
                                        "spec (from line 2), dEQP-GLES31 (from line 4), asan-dEQP-VK (from line 5)"));
    CHECK(box.statuses() == Statuses{{"a.fail", "Fail known-failure"}, {"a.pass", "Pass"}});
    CHECK(box.execute("compare fails.txt out").code == 0);
}

TEST_CASE("A mistyped Vulkan line is not taken for another suite's") {
    const Sandbox box({"a.pass"});
    const std::string line =
        GENERATE("dEQP_VK.a.pass,Pass", "- dEQP-VK.a.pass,Pass", "1. dEQP-VK.a.pass,Pass", "dEQP\u2013VK.a.pass,Pass",
                 "dEQP-VK a.pass,Pass", "dEQP-VK.a.pass Pass", "Fail,dEQP-VK.a.pass,Pass", "Some notes, and no result");
    box.write("base.csv", "\n" + line);
    const Outcome outcome = box.run("--baseline base.csv");
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.output, Contains("base.csv:2: "));
}

TEST_CASE("A baseline line shows a regression however it is typed") {
    const Sandbox box({"a.unsupported_RGB"});
    const std::string line = GENERATE("dEQP-VK.A.Unsupported_rgb,Pass", "deqp-vk.a.unsupported_rgb,pass",
                                      "'dEQP-VK.a.unsupported_RGB','Pass'", "\"dEQP-VK.a.unsupported_RGB,Pass\"",
                                      "\u201cdEQP-VK.a.unsupported_RGB\u201d,Pass;", "dEQP-VK.a.unsupported_RGB;Pass,",
                                      "status,case\nPass,dEQP-VK.a.unsupported_RGB", "0,dEQP-VK.a.unsupported_RGB,Pass",
                                      "dEQP-VK.a.unsupported_RGB,,Pass");
    const std::string cases = GENERATE("dEQP-VK.a.*", "dEQP-VK.a.unsupported_RGB");
    CAPTURE(line, cases);
    box.write("base.csv", line);
    CHECK(box.execute("run --icd first.json --output out --baseline base.csv --cases " + cases).code == 1);
    CHECK(box.statuses() == Statuses{{"a.unsupported_RGB", "Skip regression"}});
    CHECK_THAT(box.execute("compare base.csv out").output, Contains("a.unsupported_RGB  Pass -> Skip"));
}

TEST_CASE("Two spellings of one case may not disagree") {
    const Sandbox box({"a.pass"});
    box.write("base.csv", "dEQP-VK.a.pass,Pass\ndEQP-VK.a.PASS,Fail\n");
    CHECK_THAT(box.run("--baseline base.csv").output, Contains("base.csv:2: dEQP-VK.a.pass has another status"));
}

TEST_CASE("A skip or flake line works however it is typed") {
    const Sandbox box({"a.fail", "a.pass"});
    const std::string line = GENERATE("DEQP-VK.A.FAIL", "^deqp-vk\\.a\\.f", "\"dEQP-VK.a.fail\"", "'fail'", "fail,",
                                      "dEQP-VK.a.fail;;", "\"fail # why\"\n,,\n\"# note\"\n\"\"", "a.fai{1,2}l");
    CAPTURE(line);
    box.write("list.txt", line);
    box.run("--skips list.txt");
    CHECK(box.statuses() == Statuses{{"a.fail", "Skip excluded"}, {"a.pass", "Pass"}});
    CHECK(box.run("--flakes list.txt --overwrite").code == 0);
}

TEST_CASE("A skip line that cannot work is named") {
    const Sandbox box({"a.pass"});
    const auto [line, code] = GENERATE(table<std::string, int>({{"dEQP-VK.a.pass;Fail", 2},
                                                                {"\"dEQP-VK.a.pass\"\t\"Crash\"", 2},
                                                                {"dEQP-VK.a.pass Fail", 0},
                                                                {"dEQP-VK.a.pass,dEQP-VK.a.other", 0},
                                                                {"PASS", 0}}));
    box.write("skips.txt", "spec@!opengl 1.1@two words\ndEQP-VK.b.*\n" + line);
    const Outcome outcome = box.run("--skips skips.txt");
    CHECK(outcome.code == code);
    CHECK_THAT(outcome.output, Contains("skips.txt:3: ") && !Contains("skips.txt:1") && !Contains("skips.txt:2"));
    CHECK(box.count("run", "a.pass") == (code == 0 ? 1 : 0));
}

TEST_CASE("An exclusion works however it is typed, or is named") {
    const Sandbox box({"a.rgb", "b.RGB_too"});
    for (const std::string pattern : {"DEQP-VK.A.*", "'\"dEQP-VK.a.*\"'", "dEQP-VK.a.rgb,", "*.Rgb;", "*rgb*"}) {
        CHECK(box.list("--cases * --exclude " + pattern) == Words{"b.RGB_too"});
    }
    for (const std::string pattern : {"dEQP-VK.a", "dEQP-VK.c.*", "dEQP-VK.a.rgb;Fail"}) {
        CHECK_THAT(box.execute("list --cases * --exclude " + pattern).output, Contains("--exclude: '" + pattern));
    }
}

TEST_CASE("A case list may keep a table's quotes and separators") {
    const Sandbox box({"a.one", "a.two", "b.one", "b.two"});
    box.write("list.txt", "\"dEQP-VK.a.one\",\n,,\ndeqp-vk.a.tw*;\n'More.TXT'\n");
    box.write("More.TXT", "`dEQP-VK.b.one`\n");
    CHECK(box.list("--case-list list.txt") == Words{"a.one", "a.two", "b.one"});
    CHECK(box.list("--cases \"'dEQP-VK.b.one', 'deqp-vk.b.two',\"") == Words{"b.one", "b.two"});
    box.write("list.txt", "dEQP-VK.a.ONE\n");
    CHECK_THAT(box.execute("list --case-list list.txt").output, Contains("list.txt:1: "));
}

} // namespace scoria::cts
