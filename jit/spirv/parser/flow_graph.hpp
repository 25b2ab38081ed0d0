// The edges, order and dominators of a function's blocks. A header counts as having edges to its merge block and its
// continue target, so it dominates them and they come after its construct.
#pragma once

#include "jit/spirv/module/module.hpp"

namespace scoria::jit::spirv {

struct FlowNode;

struct FlowEdge {
    const FlowNode* target = nullptr;
    std::vector<uint64_t> cases; ///< The literals of a switch that lead there.
};

struct FlowNode {
    const Block* block = nullptr;
    std::vector<FlowEdge> edges; ///< One for each distinct target. A switch's default is first.
    const FlowNode* merge = nullptr;
    bool isLoopHeader = false;
    bool isJoin = false;                ///< It has several ways in, or is a merge block or continue target.
    std::vector<const FlowNode*> joins; ///< Those that it immediately dominates, in order.
    uint32_t order = 0;                 ///< Only an edge back to a loop header leads to one that is not higher.
};

/// The entry block is first.
std::vector<FlowNode> buildFlowGraph(const Module& module, const Function& function);

} // namespace scoria::jit::spirv
