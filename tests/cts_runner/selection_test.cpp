#include "cts-runner/running/scheduler.hpp"
#include "sandbox.hpp"

#include <catch2/catch.hpp>
#include <numeric>

namespace scoria::cts {

using Catch::Contains;

namespace {

std::string utf16(std::string_view ascii, bool bigEndian) {
    std::string bytes;
    for (const char c : ascii) {
        bytes += bigEndian ? std::string{'\0', c} : std::string{c, '\0'};
    }
    return bytes;
}

Words groupsOfSizes(const std::map<std::string, size_t>& sizes) {
    Words names;
    for (const auto& [group, size] : sizes) {
        const Words more = numbered(group + ".pass", size);
        names.insert(names.end(), more.begin(), more.end());
    }
    return names;
}

std::map<std::string, size_t> sizesOfGroups(const Words& names) {
    std::map<std::string, size_t> sizes;
    for (const std::string& name : names) {
        ++sizes[name.substr(0, name.rfind('.'))];
    }
    return sizes;
}

} // namespace

TEST_CASE("Patterns, subsets and exclusions choose cases") {
    const Sandbox box({"api.smoke.b", "api.smoke.a", "api.smoker", "draw.x.a", "wsi.a"});
    CHECK(box.list("--cases dEQP-VK.api.smoke.*") == Words{"api.smoke.a", "api.smoke.b"});
    CHECK(box.list("--cases *.a --exclude dEQP-VK.draw.*") == Words{"api.smoke.a", "wsi.a"});
    CHECK(box.list("--cases dEQP-VK.wsi.a,dEQP-VK.w* --subset draw") == Words{"draw.x.a", "wsi.a"});
    CHECK(box.list("--subset smoke") == box.list("--subset vertex-input"));
    CHECK(box.list("--subset core").size() == 4);
}

TEST_CASE("A selection that matches nothing is an error") {
    const Sandbox box({"a.pass"});
    const std::string selection =
        GENERATE("", "--cases dEQP-VK.b.*", "--cases dEQP-VK.a.*,dEQP-VK.a.x*", "--subset draw", "--subset none",
                 "--cases * --exclude *", "--cases dEQP-VK.a", "--cases a.*", "--case-list trace.txt");
    CHECK(box.execute("run --icd first.json --output out " + selection).code == 2);
    CHECK(box.count("run", "a.pass") == 0);
}

TEST_CASE("Only the groups that wildcards need are listed, and only once") {
    const Sandbox box({"a.pass", "b.pass"});
    REQUIRE(box.execute("run --icd first.json --output out --cases dEQP-VK.b.pass").code == 0);
    CHECK(box.read("trace.txt") == "run dEQP-VK.b.pass\n");
    box.list("--cases dEQP-VK.a.*");
    box.list("--cases dEQP-VK.a.p*");
    box.list("--cases *");
    box.list("--cases *.pass,dEQP-VK.b.*");
    CHECK(box.read("trace.txt") == "run dEQP-VK.b.pass\nlist dEQP-VK.a.*\nlist dEQP-VK.*.*\n");

    copyFile(FAKE_DEQP_PATH, box.path("other-deqp"));
    box.list("--deqp other-deqp --cases dEQP-VK.a.*");
    CHECK(box.count("list", "a.*") == 2);
}

TEST_CASE("A listing that fails is not cached") {
    const Sandbox box({"a.pass"});
    box.write("crash-at-listing");
    CHECK(box.execute("list --cases *").code == 2);
    CHECK(box.execute("list --cases *").code == 2);
}

TEST_CASE("A list reads the same however it was saved") {
    const Sandbox box({"a.one", "a.two", "a.three"});
    const std::string windows = "dEQP-VK.a.one\r\ndEQP-VK.a.two\r\n";
    const Words forms = {windows,
                         "dEQP-VK.a.one\rdEQP-VK.a.two",
                         "\xef\xbb\xbf" + windows,
                         "\xff\xfe" + utf16(windows, false),
                         "\xfe\xff" + utf16(windows, true),
                         utf16(windows, false),
                         "# note\n\n \tdEQP-VK.a.two\u00a0 \ndEQP-VK.a.one # why\ndEQP-VK.a.two"};
    for (const std::string& form : forms) {
        box.write("list.txt", form);
        CHECK(box.list("--case-list list.txt") == Words{"a.one", "a.two"});
    }
}

TEST_CASE("A list may name other lists, but not itself") {
    const Sandbox box({"a.one", "b.two", "b.three"});
    box.write("main/all.txt", "parts/a.txt\nparts/b.txt\n");
    box.write("main/parts/a.txt", "dEQP-VK.a.one\n");
    box.write("main/parts/b.txt", "dEQP-VK.b.tw*\n");
    CHECK(box.list("--case-list main/all.txt") == Words{"a.one", "b.two"});
    box.write("main/parts/b.txt", "\n../all.txt\n");
    CHECK_THAT(box.execute("list --case-list main/all.txt").output, Contains("b.txt:2") && Contains("includes itself"));
}

TEST_CASE("An unknown or malformed case is told with its file and line") {
    const Sandbox box({"a.pass"});
    box.write("list.txt", "dEQP-VK.a.pass\n\ndEQP-VK.a.typo\n");
    CHECK_THAT(box.execute("list --case-list list.txt").output, Contains("list.txt:3: this deqp-vk has no case"));
    CHECK_THAT(box.execute("run --icd first.json --output out --case-list list.txt").output, Contains("list.txt:3"));
    CHECK(box.statuses() == Statuses{{"a.pass", "Pass"}, {"a.typo", "Missing regression"}});
    box.write("list.txt", "dEQP-VK.a.pass\r\ndEQP-VK.a b\r\n");
    CHECK_THAT(box.execute("list --case-list list.txt").output,
               Contains("list.txt:2: 'dEQP-VK.a b' is not a case name"));
}

TEST_CASE("A sample is repeatable, and spread by the square root of the groups' sizes") {
    const Sandbox box(groupsOfSizes({{"a.x", 900}, {"b.x", 100}, {"c.x", 1}}));
    const Words sample = box.list("--cases * --sample 41 --seed 7");
    CHECK(sizesOfGroups(sample) == std::map<std::string, size_t>{{"a.x", 30}, {"b.x", 10}, {"c.x", 1}});
    CHECK(box.list("--cases * --sample 41 --seed 7") == sample);
    CHECK(box.list("--cases * --sample 41 --seed 8") != sample);
    CHECK(sizesOfGroups(box.list("--cases * --sample 3")).size() == 3);
    CHECK(box.list("--cases * --sample 5000").size() == 1001);
}

TEST_CASE("Shards do not depend on the order of the list") {
    const Sandbox box({"a.1", "a.2", "a.3", "b.1", "b.2"});
    box.write("list.txt", "dEQP-VK.b.2\ndEQP-VK.a.3\ndEQP-VK.b.1\ndEQP-VK.a.1\ndEQP-VK.a.2\n");
    CHECK(box.list("--case-list list.txt --shard 1/2") == Words{"a.1", "a.3", "b.2"});
    CHECK(box.list("--cases * --shard 2/2") == Words{"a.2", "b.1"});
}

TEST_CASE("Batches are even parts of one top-level group") {
    CaseSet cases;
    for (const std::string& name : groupsOfSizes({{"a", 2}, {"b.x", 4}, {"b.y", 3}})) {
        cases.add("dEQP-VK." + name);
    }
    cases.sort();
    std::vector<uint32_t> pending(cases.size());
    std::iota(pending.begin(), pending.end(), 0);
    CHECK(planBatches(cases, pending, 2, 6) == std::vector<Batch>{{2, 3, 4, 5}, {6, 7, 8}, {0, 1}});
}

} // namespace scoria::cts
