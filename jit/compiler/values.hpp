// Where each value of the lane IR lives in LLVM's function. A value that is not varying is held as the scalar in its
// first lane. Results of the prologue lie in a table on the stack, from which instructions broadcast them for free.
// So do those that would be in the prologue but for a load that must wait until control first reaches it.
// Values and variables that cross a barrier lie in the frame of their group of lanes, unless they are cheap to redo.
#pragma once

#include "jit/compiler/emitter.hpp"
#include "jit/passes/lower.hpp"
#include "jit/passes/shapes.hpp"

#include <unordered_map>

namespace scoria::compiler {

/// The lanes being run: a batch, or a part of one.
struct LaneGroup {
    std::array<Node, 2> batches = {}; ///< The second is for a function that runs two at once.
    Node firstLane = nullptr;
    Node scratch = nullptr; ///< The batch's, as an I64.
    Node frame = nullptr;
};

class Values {
public:
    Values(Emitter& emitter, const ir::LoweredFunction& lowered);

    [[nodiscard]] const std::vector<ir::Instruction>& code() const { return code_; }
    [[nodiscard]] const ir::Shapes& shapes() const { return shapes_; }
    /// The first word of a frame is free for its resume point.
    [[nodiscard]] uint32_t frameBytes() const { return frameBytes_; }
    /// Whether the value comes from lane numbers by integer arithmetic alone, and so is likely to be regular.
    [[nodiscard]] bool isIndex(ir::Id id) const { return facts_[id].isIndex; }

    /// The instructions to run before `id` the first time that a call gets there, if there are any.
    [[nodiscard]] const std::vector<ir::Id>* latePrologueAt(ir::Id id) const;
    [[nodiscard]] size_t latePrologueCount() const { return latePrologues_.size(); }
    [[nodiscard]] bool runsOnce(ir::Id id) const { return facts_[id].runsOnce; }

    void setLaneGroup(const LaneGroup& group) { group_ = group; }
    /// Says which instruction the values are wanted for.
    void moveTo(ir::Id id) { position_ = id; }
    /// Whether the operands of `id` can be had here, as well as its value.
    [[nodiscard]] bool hasOperandsOf(ir::Id id) const { return facts_[id].epoch == facts_[position_].epoch; }

    /// The first lane.
    Node scalar(ir::Id id);
    Node vector(ir::Id id);
    /// A vector of i1, or null for an absent operand.
    Node condition(ir::Id id);

    void define(ir::Id id, Node node);
    /// Emits a leaf or an arithmetic instruction.
    Node compute(ir::Id id);

    void declare(ir::Id variable);
    Node get(ir::Id variable);
    void set(ir::Id variable, ir::Id value);

private:
    static constexpr uint32_t kNoSlot = ~0U;

    struct Facts {
        Node node = nullptr;
        uint32_t epoch = 0;      ///< Code of one epoch runs with no barrier in between.
        uint32_t slot = kNoSlot; ///< In the table or the frame.
        uint32_t redoCost = 0;
        bool isIndex = false;
        bool runsOnce = false;
    };

    void findEpochs();
    void findLatePrologues();
    void findCheapValues();
    void assignSlots();
    [[nodiscard]] NodeType typeFor(ir::Id id) const;
    Node slotAddress(ir::Id id);
    Node variableAddress(ir::Id variable);
    Node fetch(ir::Id id);

    Emitter& e_;
    const std::vector<ir::Instruction>& code_;
    ir::Id prologueSize_;
    ir::Structure structure_;
    ir::Shapes shapes_;
    std::vector<Facts> facts_;
    std::unordered_map<ir::Id, std::vector<ir::Id>> latePrologues_;
    LaneGroup group_;
    ir::Id position_ = 0;
    Node table_ = nullptr;
    uint32_t frameBytes_ = 0;
};

} // namespace scoria::compiler
