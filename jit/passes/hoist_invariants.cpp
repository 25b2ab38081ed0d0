// Gives each instruction a level: 0 runs once a call, 1 once a batch, and n + 1 inside n loops. A movable instruction
// moves out to the highest level of its operands, just before the loop that follows that level.
#include "jit/passes/passes.hpp"
#include "jit/passes/structure.hpp"

#include <algorithm>
#include <numeric>

namespace scoria::ir {
namespace {

bool isMovable(const Instruction& instruction, bool alwaysRuns) {
    if (instruction.op == Op::Batch || instruction.op == Op::Lane || instruction.op == Op::Scratch) {
        return false;
    }
    return isPure(instruction) && (instruction.op != Op::Load || alwaysRuns || (instruction.flags & kSafe) != 0);
}

} // namespace

Id hoistInvariants(Function& function) {
    const Structure structure(function);
    const size_t size = function.code.size();
    std::vector<size_t> levels(size);
    std::vector<uint64_t> places(size); // Odd for instructions that stay, and even for those just before them.
    std::vector<Id> loops;
    Id prologueSize = 0;
    for (Id id = 0; id < size; ++id) {
        const Instruction& instruction = function.code[id];
        size_t level = loops.size() + 1;
        if (isMovable(instruction, structure.parent[id] == kNone)) {
            level = 0;
            forEachOperand(instruction, [&](Id operand) { level = std::max(level, levels[operand]); });
        }
        levels[id] = level;
        places[id] = level == 0 ? 0 : level > loops.size() ? 2 * uint64_t{id} + 3 : 2 * uint64_t{loops[level - 1]} + 2;
        prologueSize += level == 0 ? 1 : 0;
        if (instruction.op == Op::Loop) {
            loops.push_back(id);
        } else if (instruction.op == Op::End && function.code[instruction.a].op == Op::Loop) {
            loops.pop_back();
        }
    }
    std::vector<Id> order(size);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](Id a, Id b) { return std::pair(places[a], a) < std::pair(places[b], b); });
    reorder(function, order);
    return prologueSize;
}

} // namespace scoria::ir
