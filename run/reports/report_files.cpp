#include "run/reports/report_files.hpp"

#include "cts-runner/support/text.hpp"

#include <sodium/utils.h>
#include <zlib.h>

#include <algorithm>

namespace scoria::run {
namespace {

using cts::escapeMarkup;

/// page.html, with the other files of the page in it.
constexpr std::string_view kPage =
#include "generated/page.inc"
    ;
constexpr std::string_view kDataMark = "%DATA%";

std::string testCase(const std::string& name, const std::string& fault, const std::string& more) {
    const std::string start = R"(    <testcase classname="scoria-run" name=")" + escapeMarkup(name) + '"';
    if (fault.empty()) {
        return start + "/>\n";
    }
    return start + ">\n      <failure message=\"" + escapeMarkup(fault) + "\">" +
           escapeMarkup(more.empty() ? fault : fault + "\n" + more) + "</failure>\n    </testcase>\n";
}

std::string deflated(const std::string& bytes) {
    uLongf sizeBytes = compressBound(bytes.size());
    std::string packed(sizeBytes, '\0');
    if (compress(reinterpret_cast<Bytef*>(packed.data()), &sizeBytes, reinterpret_cast<const Bytef*>(bytes.data()),
                 bytes.size()) != Z_OK) {
        throw std::bad_alloc();
    }
    packed.resize(sizeBytes);
    return packed;
}

std::string base64(const std::string& bytes) {
    std::string text(sodium_base64_encoded_len(bytes.size(), sodium_base64_VARIANT_ORIGINAL), '\0');
    sodium_bin2base64(text.data(), text.size(), reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(),
                      sodium_base64_VARIANT_ORIGINAL);
    text.pop_back();
    return text;
}

} // namespace

std::string junitReport(const Outcome& outcome) {
    std::string cases = testCase("the run", outcome.fault, "");
    size_t failureCount = outcome.fault.empty() ? 0 : 1;
    for (const Verdict& verdict : outcome.verdicts) {
        cases += testCase(verdict.name, verdict.fault, verdict.describeSuspect());
        failureCount += verdict.fault.empty() ? 0 : 1;
    }
    const std::string counts = "tests=\"" + std::to_string(outcome.verdicts.size() + 1) + "\" failures=\"" +
                               std::to_string(failureCount) + R"(" errors="0")";
    return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites " + counts + ">\n  <testsuite name=\"" +
           escapeMarkup(outcome.command) + "\" " + counts + ">\n" + cases + "  </testsuite>\n</testsuites>\n";
}

std::string htmlReport(const Outcome& outcome) {
    return std::string(kPage).replace(kPage.find(kDataMark), kDataMark.size(), base64(deflated(wire::encode(outcome))));
}

} // namespace scoria::run
