// Marks from the effects backwards. A live variable keeps its Sets, and a live region its Breaks and End.
#include "jit/passes/passes.hpp"
#include "jit/passes/structure.hpp"

namespace scoria::ir {

void removeDeadCode(Function& function) {
    const Structure structure(function);
    const size_t size = function.code.size();
    std::vector<uint8_t> isLive(size, 0);
    std::vector<Id> work;
    const auto mark = [&](Id id) {
        if (id != kNone && isLive[id] == 0) {
            isLive[id] = 1;
            work.push_back(id);
        }
    };

    // Each variable and region heads a chain of the instructions that live and die with it.
    std::vector<Id> chain(size, kNone);
    for (Id id = 0; id < size; ++id) {
        const Instruction& instruction = function.code[id];
        if (instruction.op == Op::Set || instruction.op == Op::Break || instruction.op == Op::End) {
            chain[id] = chain[instruction.a];
            chain[instruction.a] = id;
        } else if (opInfo(instruction.op).kind == OpKind::Effect || instruction.op == Op::Loop) {
            mark(id);
        }
    }
    while (!work.empty()) {
        const Id id = work.back();
        work.pop_back();
        forEachOperand(function.code[id], mark);
        mark(structure.parent[id]);
        mark(chain[id]);
    }

    std::vector<Id> order;
    for (Id id = 0; id < size; ++id) {
        if (isLive[id] != 0) {
            order.push_back(id);
        }
    }
    reorder(function, order);
}

} // namespace scoria::ir
