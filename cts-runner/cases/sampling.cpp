#include "cts-runner/cases/sampling.hpp"

#include "cts-runner/support/text.hpp"

#include <algorithm>
#include <map>
#include <queue>
#include <tuple>

namespace scoria::cts {
namespace {

// The Sainte-Lague method, on squared quotients.
std::vector<size_t> apportion(const std::vector<std::vector<uint32_t>>& groups, size_t count) {
    std::vector<size_t> quotas(groups.size());
    std::priority_queue<std::tuple<bool, double, size_t>> claims;
    const auto claim = [&](size_t group) {
        const auto divisor = static_cast<double>(2 * quotas[group] + 1);
        if (quotas[group] < groups[group].size()) {
            claims.emplace(quotas[group] == 0, static_cast<double>(groups[group].size()) / (divisor * divisor), group);
        }
    };
    for (size_t group = 0; group < groups.size(); ++group) {
        claim(group);
    }
    for (; count > 0 && !claims.empty(); --count) {
        const size_t group = std::get<size_t>(claims.top());
        claims.pop();
        ++quotas[group];
        claim(group);
    }
    return quotas;
}

std::vector<std::vector<uint32_t>> casesByBranch(const CaseSet& cases) {
    const auto branchOf = cases.branches();
    std::map<std::string_view, size_t> places;
    std::vector<std::vector<uint32_t>> groups;
    for (uint32_t i = 0; i < cases.size(); ++i) {
        const size_t place = places.try_emplace(branchOf(i), places.size()).first->second;
        groups.resize(places.size());
        groups[place].push_back(i);
    }
    return groups;
}

} // namespace

void keepSample(CaseSet& cases, size_t count, uint64_t seed) {
    const std::vector<std::vector<uint32_t>> groups = casesByBranch(cases);
    const std::vector<size_t> quotas = apportion(groups, count);
    std::vector<bool> wanted(cases.size());
    for (size_t group = 0; group < groups.size(); ++group) {
        // Drawing by a hash of the name keeps most of a sample when the CTS gains or loses cases.
        std::priority_queue<std::pair<uint64_t, uint32_t>> lowest;
        for (const uint32_t index : groups[group]) {
            lowest.emplace(hashText(cases.name(index), seed), index);
            if (lowest.size() > quotas[group]) {
                lowest.pop();
            }
        }
        for (; !lowest.empty(); lowest.pop()) {
            wanted[lowest.top().second] = true;
        }
    }
    cases.keep(wanted);
}

void keepShard(CaseSet& cases, Shard shard) {
    std::vector<bool> wanted(cases.size());
    for (size_t i = shard.index - 1; i < cases.size(); i += shard.count) {
        wanted[i] = true;
    }
    cases.keep(wanted);
}

} // namespace scoria::cts
