#include "jit/passes/structure.hpp"

#include <algorithm>

namespace scoria::ir {

Structure::Structure(const Function& function) : parent(function.code.size()), end(function.code.size(), kNone) {
    Id current = kNone;
    for (Id id = 0; id < function.code.size(); ++id) {
        parent[id] = current;
        if (isRegion(function.code[id].op)) {
            current = id;
        } else if (function.code[id].op == Op::End) {
            end[current] = id;
            current = parent[current];
        }
    }
}

std::vector<Id> findLastUses(const Function& function, const Structure& structure) {
    std::vector<Id> lastUses(function.code.size());
    std::vector<Id> loops;
    for (Id id = 0; id < function.code.size(); ++id) {
        const Instruction& instruction = function.code[id];
        lastUses[id] = id;
        forEachOperand(instruction, [&](Id operand) {
            const auto loop = std::upper_bound(loops.begin(), loops.end(), operand);
            lastUses[operand] = std::max(lastUses[operand], loop == loops.end() ? id : structure.end[*loop]);
        });
        if (instruction.op == Op::Loop) {
            loops.push_back(id);
        } else if (instruction.op == Op::End && function.code[instruction.a].op == Op::Loop) {
            loops.pop_back();
        }
    }
    return lastUses;
}

} // namespace scoria::ir
