// Gives each instruction a level: 0 runs once a call, 1 once a batch, and n + 1 inside n loops. A movable instruction
// moves out to the highest level of its operands, just before the loop that follows that level.
#include "jit/passes/passes.hpp"
#include "jit/passes/structure.hpp"

#include <algorithm>
#include <bit>
#include <map>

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
    std::map<std::array<uint64_t, 4>, Id> prologue;
    std::vector<Id> standIns(size);
    std::vector<Id> order;
    for (Id id = 0; id < size; ++id) {
        Instruction& instruction = function.code[id];
        for (const auto operand : kOperands) {
            instruction.*operand = instruction.*operand != kNone ? standIns[instruction.*operand] : kNone;
        }
        size_t level = loops.size() + 1;
        if (isMovable(instruction, structure.parent[id] == kNone)) {
            level = 0;
            forEachOperand(instruction, [&](Id operand) { level = std::max(level, levels[operand]); });
        }
        levels[id] = level;
        places[id] = level == 0 ? 0 : level > loops.size() ? 2 * uint64_t{id} + 3 : 2 * uint64_t{loops[level - 1]} + 2;
        standIns[id] = level == 0
                           ? prologue.try_emplace(std::bit_cast<std::array<uint64_t, 4>>(instruction), id).first->second
                           : id;
        if (standIns[id] == id) {
            order.push_back(id);
        }
        if (instruction.op == Op::Loop) {
            loops.push_back(id);
        } else if (instruction.op == Op::End && function.code[instruction.a].op == Op::Loop) {
            loops.pop_back();
        }
    }
    std::ranges::stable_sort(order, {}, [&](Id id) { return places[id]; });
    reorder(function, order);
    return static_cast<Id>(prologue.size());
}

} // namespace scoria::ir
