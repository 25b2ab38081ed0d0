#include "run/reports/profile.hpp"

#include "cts-runner/support/text.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <map>

namespace scoria::run {
namespace {

using records::Timed;

constexpr size_t kMaxRows = 10;
constexpr size_t kMaxSubjectBytes = 400;

struct Sum {
    std::string subject;
    uint64_t nanoseconds = 0;
    uint64_t count = 0;

    void add(uint64_t moreNanoseconds, uint64_t moreCount) {
        nanoseconds += moreNanoseconds;
        count += moreCount;
    }
};

std::string line(const Sum& sum, const Sum& total) {
    const auto nanoseconds = static_cast<double>(sum.nanoseconds);
    std::array<char, 64> figures = {};
    std::snprintf(figures.data(), figures.size(), "%11.3f %5.1f%% %8ju  ", nanoseconds / 1e6,
                  100 * nanoseconds / std::max(static_cast<double>(total.nanoseconds), 1.0), uintmax_t{sum.count});
    return figures.data() + cts::oneLine(sum.subject, kMaxSubjectBytes) + "\n";
}

std::string table(std::span<const records::Timing> timings, Timed kind, const std::string& title) {
    std::map<std::string_view, Sum> bySubject;
    Sum total;
    for (const records::Timing& timing : timings) {
        if (timing.kind == kind) {
            bySubject[timing.subject].add(timing.nanoseconds, 1);
            total.add(timing.nanoseconds, 1);
        }
    }
    std::vector<Sum> sums;
    sums.reserve(bySubject.size());
    for (const auto& [subject, sum] : bySubject) {
        sums.push_back({std::string(subject), sum.nanoseconds, sum.count});
    }
    std::ranges::sort(sums, std::greater(), &Sum::nanoseconds);
    std::string text = sums.empty() ? "" : "\n         ms  share    times  " + title + "\n";
    Sum rest = {std::to_string(sums.size() - std::min(sums.size(), kMaxRows)) + " more"};
    for (size_t index = 0; index < sums.size(); ++index) {
        if (index < kMaxRows) {
            text += line(sums[index], total);
        } else {
            rest.add(sums[index].nanoseconds, sums[index].count);
        }
    }
    return rest.count != 0 ? text + line(rest, total) : text;
}

} // namespace

std::string profileTables(std::span<const records::Timing> timings) {
    return table(timings, Timed::Pass, "render pass") + table(timings, Timed::Command, "draw, dispatch or transfer") +
           table(timings, Timed::Shader, "shader");
}

} // namespace scoria::run
