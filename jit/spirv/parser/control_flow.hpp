// Turns a function's graph of blocks into a flat list of steps over the IR's nested regions.
//
// A block with one way in is placed where its branch is. Any other block, and each declared merge and continue target,
// follows a region that opens at the block's dominator; a branch to it is a break from that region. So lanes
// reconverge exactly at the merge blocks, and any reducible graph is accepted.
#pragma once

#include "jit/spirv/module/module.hpp"

namespace scoria::jit::spirv {

enum class StepKind : uint8_t {
    Nothing,
    DeclarePhis, ///< Of `block`, in a region that holds every edge to it.
    Body,        ///< The phis and instructions of `block`.
    SetPhis,     ///< Of `target`, for the edge from `block`.
    SetResult,   ///< To the value that `block` returns.
    BeginBlock,
    BeginLoop,
    End,
    Break, ///< From the open region at `depth`, for the lanes that `condition` picks.
    Kill,
};

enum class Condition : uint8_t {
    Always,
    Taken,    ///< The terminator of `block` goes to `target`.
    NotTaken, ///< It goes elsewhere.
};

struct Step {
    StepKind kind = StepKind::Nothing;
    const Block* block = nullptr;
    const Block* target = nullptr;
    Condition condition = Condition::Always;
    uint32_t depth = 0; ///< The number of regions of this function around the one that is left.
    /// For a switch, the literals that lead to `target`; for its default, those that lead elsewhere.
    std::vector<uint64_t> cases;
    bool isFirstEdge = false; ///< The true edge of a branch, or the default of a switch.
};

struct Plan {
    std::vector<Step> steps;
    /// The values that are used outside the region that defines them, each with the number of regions around both
    /// the definition and all uses. It may hold more, since a literal can look like an id.
    std::unordered_map<Id, uint32_t> escapes;
    /// Whether the only return is the last step, in no region.
    bool returnsOnce = false;
};

Plan planControlFlow(const Module& module, const Function& function);

/// What a phi takes on the edge from a block, or zero if it names no such edge.
Id incomingValue(const Instruction& phi, const Block& from);

} // namespace scoria::jit::spirv
