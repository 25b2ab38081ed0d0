#include "jit/spirv/parser/control_flow.hpp"

#include "jit/spirv/module/stack_guard.hpp"
#include "jit/spirv/parser/flow_graph.hpp"

#include <algorithm>
#include <utility>

namespace scoria::jit::spirv {
namespace {

/// Lays out the steps. Until resolveDepths(), a Break's `depth` is the position of the step that begins its region.
class Planner {
public:
    explicit Planner(const std::vector<FlowNode>& nodes)
        : nodes_(nodes), forwardRegions_(nodes.size(), kClosed), backwardRegions_(nodes.size(), kClosed) {}

    Plan plan() {
        exit_ = begin(StepKind::BeginBlock);
        declarePhis(nodes_[0]);
        placeChain(nodes_.data());
        end(exit_);
        const bool hasRegion = steps_[exit_].kind != StepKind::Nothing;
        resolveDepths();
        return {.steps = std::move(steps_), .returnsOnce = !hasRegion};
    }

private:
    static constexpr uint32_t kClosed = UINT32_MAX;

    [[nodiscard]] size_t indexOf(const FlowNode& node) const { return static_cast<size_t>(&node - nodes_.data()); }

    uint32_t begin(StepKind kind) {
        require(++depth_ <= kMaxRegionDepth, "control flow is nested too deeply");
        steps_.push_back({kind});
        return static_cast<uint32_t>(steps_.size() - 1);
    }

    /// A block needs no break at its very end, and without breaks it needs no region.
    void end(uint32_t region) {
        --depth_;
        const Step& last = steps_.back();
        const bool isBlock = steps_[region].kind == StepKind::BeginBlock;
        if (isBlock && last.kind == StepKind::Break && last.condition == Condition::Always && last.depth == region) {
            steps_.back() = {};
            --breakCounts_[region];
        }
        if (isBlock && breakCounts_[region] == 0) {
            steps_[region] = {};
        } else {
            steps_.push_back({StepKind::End});
        }
    }

    void breakFrom(uint32_t region, Step step = {}) {
        require(region != kClosed, "control flow is not structured");
        step.kind = StepKind::Break;
        step.depth = region;
        steps_.push_back(std::move(step));
        ++breakCounts_[region];
    }

    void declarePhis(const FlowNode& node) { steps_.push_back({StepKind::DeclarePhis, node.block}); }

    void setPhis(const FlowNode& from, const FlowNode& to) {
        if (!to.block->phis.empty()) {
            steps_.push_back({StepKind::SetPhis, from.block, to.block});
        }
    }

    [[nodiscard]] static bool isJump(const FlowNode& from, const FlowNode& to) {
        return to.isJoin || to.order <= from.order;
    }

    [[nodiscard]] uint32_t regionOfJump(const FlowNode& from, const FlowNode& to) const {
        return (to.order <= from.order ? backwardRegions_ : forwardRegions_)[indexOf(to)];
    }

    /// Each placing gives the block that goes next in the same region, so that only nesting takes stack.
    void placeChain(const FlowNode* node) {
        checkStack();
        while (node != nullptr) {
            node = node->isLoopHeader ? placeLoop(*node) : placeBlock(*node, node->joins);
        }
    }

    const FlowNode* placeLoop(const FlowNode& header) {
        std::vector<const FlowNode*> inside = header.joins;
        const bool ownsMerge = header.block->continueTarget != 0 && std::erase(inside, header.merge) != 0;
        if (ownsMerge) {
            declarePhis(*header.merge);
        }
        const uint32_t loop = begin(StepKind::BeginLoop);
        steps_.back().block = header.block;
        if (ownsMerge) {
            forwardRegions_[indexOf(*header.merge)] = loop;
        }
        const uint32_t iteration = begin(StepKind::BeginBlock);
        backwardRegions_[indexOf(header)] = iteration;
        placeChain(placeBlock(header, inside));
        backwardRegions_[indexOf(header)] = kClosed;
        end(iteration);
        end(loop);
        if (!ownsMerge) {
            return nullptr;
        }
        forwardRegions_[indexOf(*header.merge)] = kClosed;
        return header.merge;
    }

    const FlowNode* placeBlock(const FlowNode& node, const std::vector<const FlowNode*>& joins) {
        steps_.push_back({StepKind::Body, node.block});
        for (auto join = joins.rbegin(); join != joins.rend(); ++join) {
            declarePhis(**join);
            forwardRegions_[indexOf(**join)] = begin(StepKind::BeginBlock);
        }
        const FlowNode* next = placeTerminator(node);
        for (const FlowNode* join : joins) {
            placeChain(next);
            end(std::exchange(forwardRegions_[indexOf(*join)], kClosed));
            next = join;
        }
        return next;
    }

    const FlowNode* placeTerminator(const FlowNode& node) {
        if (!node.edges.empty()) {
            return placeBranch(node);
        }
        const uint32_t opcode = node.block->terminator.opcode();
        if (opcode == spv::OpKill || opcode == spv::OpTerminateInvocation) {
            steps_.push_back({StepKind::Kill});
            return nullptr;
        }
        if (opcode == spv::OpReturnValue) {
            steps_.push_back({StepKind::SetResult, node.block});
        }
        breakFrom(exit_);
        return nullptr;
    }

    /// Jumps go first, outermost first, so that the last edge needs no condition and often no break.
    const FlowNode* placeBranch(const FlowNode& node) {
        std::vector<const FlowEdge*> edges;
        for (const FlowEdge& edge : node.edges) {
            edges.push_back(&edge);
        }
        if (node.block->terminator.opcode() == spv::OpSwitch) {
            std::rotate(edges.begin(), edges.begin() + 1, edges.end());
        }
        const auto rank = [&](const FlowEdge* edge) {
            return isJump(node, *edge->target) ? regionOfJump(node, *edge->target) : kClosed;
        };
        std::stable_sort(edges.begin(), edges.end(), [&](auto a, auto b) { return rank(a) < rank(b); });
        for (const FlowEdge* edge : std::span(edges).first(edges.size() - 1)) {
            placeConditionalEdge(node, *edge);
        }
        return placeEdge(node, *edges.back()->target);
    }

    const FlowNode* placeEdge(const FlowNode& from, const FlowNode& to, Step condition = {}) {
        if (!isJump(from, to)) {
            declarePhis(to);
            setPhis(from, to);
            return &to;
        }
        // Lanes that do not take this edge set the phis again before they can read them.
        setPhis(from, to);
        breakFrom(regionOfJump(from, to), std::move(condition));
        return nullptr;
    }

    void placeConditionalEdge(const FlowNode& from, const FlowEdge& edge) {
        Step step = {.block = from.block, .target = edge.target->block, .condition = Condition::Taken};
        step.isFirstEdge = &edge == from.edges.data();
        for (const FlowEdge& other : step.isFirstEdge ? std::span(from.edges).subspan(1) : std::span(&edge, 1)) {
            step.cases.insert(step.cases.end(), other.cases.begin(), other.cases.end());
        }
        if (isJump(from, *edge.target)) {
            placeEdge(from, *edge.target, std::move(step));
            return;
        }
        const uint32_t region = begin(StepKind::BeginBlock);
        step.condition = Condition::NotTaken;
        breakFrom(region, std::move(step));
        placeChain(placeEdge(from, *edge.target));
        end(region);
    }

    void resolveDepths() {
        uint32_t depth = 0;
        for (Step& step : steps_) {
            if (step.kind == StepKind::BeginBlock || step.kind == StepKind::BeginLoop) {
                step.depth = depth++;
            } else if (step.kind == StepKind::End) {
                --depth;
            } else if (step.kind == StepKind::Break) {
                step.depth = steps_[step.depth].depth;
            }
        }
    }

    const std::vector<FlowNode>& nodes_;
    std::vector<Step> steps_;
    std::vector<uint32_t> forwardRegions_;  ///< For each join, the open region that it follows.
    std::vector<uint32_t> backwardRegions_; ///< For each loop header, the open region of one iteration.
    std::unordered_map<uint32_t, uint32_t> breakCounts_;
    uint32_t exit_ = 0;
    uint32_t depth_ = 0;
};

class EscapeFinder {
public:
    explicit EscapeFinder(Plan& plan) : plan_(plan) {}

    void run() {
        for (const Step& step : plan_.steps) {
            ++position_;
            switch (step.kind) {
            case StepKind::BeginBlock:
            case StepKind::BeginLoop: open_.push_back(position_); break;
            case StepKind::End: open_.pop_back(); break;
            case StepKind::Body: visitBody(*step.block); break;
            case StepKind::SetPhis: visitEdge(step); break;
            case StepKind::SetResult:
            case StepKind::Break:
                if (step.block != nullptr) {
                    use(step.block->terminator[0]);
                }
                break;
            default: break;
            }
        }
    }

private:
    struct Definition {
        uint32_t position;
        uint32_t depth;
    };

    void define(Id id) { definitions_[id] = {position_, static_cast<uint32_t>(open_.size())}; }

    void use(Id id) {
        const auto found = definitions_.find(id);
        if (found == definitions_.end()) {
            return;
        }
        // The regions around both are those that are open now and began before the definition.
        const auto shared =
            static_cast<uint32_t>(std::lower_bound(open_.begin(), open_.end(), found->second.position) - open_.begin());
        if (shared < found->second.depth) {
            plan_.escapes[id] = shared;
        }
    }

    void visitBody(const Block& block) {
        for (const Instruction& phi : block.phis) {
            define(phi.result());
        }
        for (const Instruction& instruction : block.body) {
            for (const uint32_t word : instruction.from(0)) {
                use(word);
            }
            if (instruction.definesValue()) {
                define(instruction.result());
            }
        }
    }

    void visitEdge(const Step& step) {
        phiCount_ += step.target->phis.size();
        require(phiCount_ <= kMaxWork, "a function's edges set too many phis");
        for (const Instruction& phi : step.target->phis) {
            use(incomingValue(phi, *step.block));
        }
    }

    Plan& plan_;
    uint32_t position_ = 0;
    uint64_t phiCount_ = 0;
    std::vector<uint32_t> open_; ///< Where each open region began.
    std::unordered_map<Id, Definition> definitions_;
};

} // namespace

Id incomingValue(const Instruction& phi, const Block& from) {
    uint32_t first = 1;
    for (uint32_t last = phi.size() / 2; first < last;) {
        const uint32_t middle = (first + last) / 2;
        if (phi[2 * middle + 1] < from.label) {
            first = middle + 1;
        } else {
            last = middle;
        }
    }
    return 2 * first < phi.size() && phi[2 * first + 1] == from.label ? phi[2 * first] : 0;
}

Plan planControlFlow(const Module& module, const Function& function) {
    const std::vector<FlowNode> nodes = buildFlowGraph(module, function);
    Plan plan = Planner(nodes).plan();
    EscapeFinder(plan).run();
    return plan;
}

} // namespace scoria::jit::spirv
