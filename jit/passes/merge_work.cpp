// Promotion looks at each variable that a region changes at each exit of that region, which is the one cost of the
// passes that the size of a function does not bound.
#include "jit/passes/passes.hpp"
#include "jit/passes/structure.hpp"

#include <algorithm>

namespace scoria::ir {
namespace {

/// The Breaks that leave each region. One to an outer region counts too, since lowerMasks() may make it an exit of each
/// region on its way.
std::vector<uint32_t> countExits(const Function& function, const Structure& structure) {
    std::vector<uint32_t> exits(function.code.size(), 0);
    std::vector<uint32_t> arrivals(function.code.size(), 0);
    // Backwards, so that all inside a region is counted before the region is met.
    for (auto id = static_cast<Id>(function.code.size()); id-- > 0;) {
        if (function.code[id].op == Op::Break) {
            exits[id] = 1;
            ++arrivals[function.code[id].a];
        }
        if (structure.parent[id] != kNone) {
            exits[structure.parent[id]] += exits[id] - arrivals[id];
        }
    }
    return exits;
}

} // namespace

bool mergesWithin(const Function& function, uint64_t limit) {
    const Structure structure(function);
    const std::vector<Id> lastUses = findLastUses(function, structure);
    const std::vector<uint32_t> exitCounts = countExits(function, structure);
    std::vector<Id> lastSets(function.code.size(), 0);
    uint64_t work = 0;
    for (Id id = 0; id < function.code.size() && work <= limit; ++id) {
        if (function.code[id].op != Op::Set) {
            continue;
        }
        const Id variable = function.code[id].a;
        const Id known = std::max(variable, lastSets[variable]);
        for (Id region = structure.parent[id]; region != kNone && region > known; region = structure.parent[region]) {
            work += 1 + (lastUses[variable] >= structure.end[region] ? exitCounts[region] : 0);
        }
        lastSets[variable] = id;
    }
    return work <= limit;
}

} // namespace scoria::ir
