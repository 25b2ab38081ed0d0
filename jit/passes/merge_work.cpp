// Promotion looks at each variable that a region changes at each exit of that region, which is the one cost of the
// passes that the size of a function does not bound.
#include "jit/passes/passes.hpp"
#include "jit/passes/structure.hpp"

#include <algorithm>

namespace scoria::ir {

bool mergesWithin(const Function& function, uint64_t limit) {
    const Structure structure(function);
    const std::vector<Id> lastUses = findLastUses(function, structure);
    std::vector<uint32_t> breakCounts(function.code.size(), 0);
    for (const Instruction& instruction : function.code) {
        if (instruction.op == Op::Break) {
            ++breakCounts[instruction.a];
        }
    }
    std::vector<Id> lastSets(function.code.size(), 0);
    uint64_t work = 0;
    for (Id id = 0; id < function.code.size() && work <= limit; ++id) {
        if (function.code[id].op != Op::Set) {
            continue;
        }
        const Id variable = function.code[id].a;
        const Id known = std::max(variable, lastSets[variable]);
        for (Id region = structure.parent[id]; region != kNone && region > known; region = structure.parent[region]) {
            work += 1 + (lastUses[variable] >= structure.end[region] ? breakCounts[region] : 0);
        }
        lastSets[variable] = id;
    }
    return work <= limit;
}

} // namespace scoria::ir
