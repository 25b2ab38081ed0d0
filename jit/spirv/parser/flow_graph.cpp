#include "jit/spirv/parser/flow_graph.hpp"

#include <algorithm>
#include <unordered_set>

namespace scoria::jit::spirv {
namespace {

constexpr uint32_t kUnset = UINT32_MAX;

class GraphBuilder {
public:
    GraphBuilder(const Module& module, const Function& function)
        : module_(module), nodes_(function.blocks.size()), successors_(nodes_.size()) {
        for (uint32_t i = 0; i < nodes_.size(); ++i) {
            const Block& block = function.blocks[i];
            nodes_[i].block = &block;
            indices_[block.label] = i;
            noteWideValues(block.phis);
            noteWideValues(block.body);
        }
        noteWideValues(function.parameters);
    }

    std::vector<FlowNode> build() {
        for (uint32_t i = 0; i < nodes_.size(); ++i) {
            addEdges(i);
        }
        findJoins(reversePostorder());
        return std::move(nodes_);
    }

private:
    struct Ancestry {
        uint32_t depth = 0;
        uint32_t skip = 0;
    };

    [[nodiscard]] uint32_t indexOf(Id label) const {
        const auto found = indices_.find(label);
        require(found != indices_.end(), "a branch leads to no block of its function");
        return found->second;
    }

    void noteWideValues(const std::vector<Instruction>& instructions) {
        for (const Instruction& instruction : instructions) {
            if (instruction.definesValue() && module_.type(instruction.resultType()).width == 64) {
                wideValues_.insert(instruction.result());
            }
        }
    }

    void addSwitchEdges(FlowNode& node, const Instruction& branch) {
        const Constant* constant = module_.findConstant(branch[0]);
        const bool isWide = constant != nullptr ? constant->type->width == 64 : wideValues_.contains(branch[0]);
        std::unordered_map<Id, size_t> edgeTo = {{branch[1], 0}};
        node.edges.push_back({&nodes_[indexOf(branch[1])]});
        for (uint32_t i = 2; i < branch.size(); i += isWide ? 3 : 2) {
            const Id label = branch[i + (isWide ? 2 : 1)];
            if (edgeTo.emplace(label, node.edges.size()).second) {
                node.edges.push_back({&nodes_[indexOf(label)]});
            }
            node.edges[edgeTo[label]].cases.push_back(branch[i] | (isWide ? uint64_t{branch[i + 1]} << 32 : 0));
        }
    }

    void addEdges(uint32_t index) {
        FlowNode& node = nodes_[index];
        const Instruction& branch = node.block->terminator;
        if (branch.opcode() == spv::OpBranch) {
            node.edges.push_back({&nodes_[indexOf(branch[0])]});
        } else if (branch.opcode() == spv::OpBranchConditional) {
            node.edges.push_back({&nodes_[indexOf(branch[1])]});
            if (branch[2] != branch[1]) {
                node.edges.push_back({&nodes_[indexOf(branch[2])]});
            }
        } else if (branch.opcode() == spv::OpSwitch) {
            addSwitchEdges(node, branch);
        }
        // The search finishes these first, which puts them last.
        for (const Id label : {node.block->merge, node.block->continueTarget}) {
            if (label != 0) {
                successors_[index].push_back(indexOf(label));
            }
        }
        node.merge = node.block->merge != 0 ? &nodes_[indexOf(node.block->merge)] : nullptr;
        for (auto edge = node.edges.rbegin(); edge != node.edges.rend(); ++edge) {
            successors_[index].push_back(static_cast<uint32_t>(edge->target - nodes_.data()));
        }
    }

    std::vector<uint32_t> reversePostorder() {
        std::vector<uint32_t> finished;
        std::vector<bool> seen(nodes_.size());
        std::vector<std::pair<uint32_t, size_t>> path = {{0, 0}};
        seen[0] = true;
        while (!path.empty()) {
            const uint32_t index = path.back().first;
            const size_t next = path.back().second++;
            if (next == successors_[index].size()) {
                finished.push_back(index);
                path.pop_back();
            } else if (const uint32_t successor = successors_[index][next]; !seen[successor]) {
                seen[successor] = true;
                path.emplace_back(successor, 0);
            }
        }
        std::reverse(finished.begin(), finished.end());
        for (uint32_t i = 0; i < finished.size(); ++i) {
            nodes_[finished[i]].order = i;
        }
        return finished;
    }

    /// Of a block whose own dominator is settled. Skips that span 1, 3, 7 and so on levels make climbing logarithmic.
    void addToTree(uint32_t index) {
        const Ancestry& parent = tree_[dominators_[index]];
        const Ancestry& above = tree_[parent.skip];
        const bool joinsSkips = parent.depth - above.depth == above.depth - tree_[above.skip].depth;
        tree_[index] = {parent.depth + 1, joinsSkips ? above.skip : dominators_[index]};
    }

    [[nodiscard]] uint32_t commonDominator(uint32_t a, uint32_t b) const {
        if (tree_[a].depth < tree_[b].depth) {
            std::swap(a, b);
        }
        while (tree_[a].depth > tree_[b].depth) {
            a = tree_[tree_[a].skip].depth >= tree_[b].depth ? tree_[a].skip : dominators_[a];
        }
        while (a != b) {
            const bool skips = tree_[a].skip != tree_[b].skip;
            a = skips ? tree_[a].skip : dominators_[a];
            b = skips ? tree_[b].skip : dominators_[b];
        }
        return a;
    }

    // Back edges change no dominator of a reducible graph, so one pass in order is enough.
    void findJoins(const std::vector<uint32_t>& order) {
        dominators_.assign(nodes_.size(), kUnset);
        tree_.resize(nodes_.size());
        for (const uint32_t index : order) {
            if (index != 0) {
                addToTree(index);
            }
            FlowNode& node = nodes_[index];
            if (node.isJoin) {
                nodes_[dominators_[index]].joins.push_back(&node);
            }
            for (const uint32_t successor : successors_[index]) {
                require(successor != 0, "a branch leads to the first block of a function");
                FlowNode& target = nodes_[successor];
                if (target.order <= node.order) {
                    target.isLoopHeader = true;
                    continue;
                }
                const Id label = target.block->label;
                const bool isFirst = dominators_[successor] == kUnset;
                target.isJoin |= !isFirst || label == node.block->merge || label == node.block->continueTarget;
                dominators_[successor] = isFirst ? index : commonDominator(dominators_[successor], index);
            }
        }
    }

    const Module& module_;
    std::vector<FlowNode> nodes_;
    std::vector<std::vector<uint32_t>> successors_;
    std::vector<uint32_t> dominators_;
    std::vector<Ancestry> tree_;
    std::unordered_map<Id, uint32_t> indices_;
    std::unordered_set<Id> wideValues_; ///< A switch on one of these has literals of two words.
};

} // namespace

std::vector<FlowNode> buildFlowGraph(const Module& module, const Function& function) {
    return GraphBuilder(module, function).build();
}

} // namespace scoria::jit::spirv
