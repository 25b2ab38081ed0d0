// The addresses of a memory access, in the forms that loads, stores and atomics need, and the transpose between
// records in memory and words in lanes.
#pragma once

#include "jit/compiler/values.hpp"
#include "jit/passes/access_groups.hpp"
#include "scoria/limits.hpp"

#include <array>

namespace scoria::compiler {

using ir::AccessGroup;
using ir::kMaxGroupBytes;
using ir::Pattern;

/// What the emitters of memory operations share.
struct MemoryContext {
    Emitter& emitter;
    Values& values;
    Node addressBuffer = emitter.stackBuffer(128);
    Node discardBuffer = emitter.stackBuffer(kMaxGroupBytes); ///< Takes the stores of lanes that are masked off.

    /// The lanes of the offset that was last taken apart, for later accesses of the same block to share.
    struct {
        Node vector = nullptr;
        Label block = nullptr;
        std::array<Node, kLanes> lanes = {};
    } offsets = {};

    /// The address of the first lane, whether or not it is active.
    Node firstAddress(const ir::Instruction& access);
    /// A vector of I64.
    Node allAddresses(const ir::Instruction& access);
};

/// What the emitters of loads and of stores both start from.
class GroupEmitter {
public:
    GroupEmitter(MemoryContext& context, const AccessGroup& group)
        : context_(context), e_(context.emitter), values_(context.values), group_(group),
          first_(values_.code()[group[0]]), isVolatile_((first_.flags & ir::kVolatile) != 0) {}

protected:
    MemoryContext& context_;
    Emitter& e_;
    Values& values_;
    const AccessGroup& group_;
    const ir::Instruction& first_;
    bool isVolatile_;
    Node condition_ = nullptr; ///< The predicate as a vector, if there is one.
};

/// Hands out the address of each lane as a scalar. Only one may be in use at a time.
class LaneAddresses {
public:
    /// Lanes where `condition`, which may be null, does not hold get the address of zeros for a Load, and of memory
    /// that nothing reads for a Store. Either is good for kMaxGroupBytes.
    LaneAddresses(MemoryContext& context, const ir::Instruction& access, Node condition);

    /// `bytes` after the lane's address.
    Node at(uint32_t lane, int64_t bytes = 0);

private:
    Node offsetOf(uint32_t lane);
    void prefetchAhead();

    MemoryContext& context_;
    Emitter& e_;
    Node buffer_;
    Node base_ = nullptr; ///< Null if the buffer holds whole addresses.
    Node step_ = nullptr; ///< Between neighbouring lanes, if it is the same for all but not a constant.
    ir::Shape offsetShape_;
};

/// Transposes the 4 by 4 words in each 128 bits of four vectors.
std::array<Node, 4> transposeQuads(Emitter& emitter, const std::array<Node, 4>& rows);

} // namespace scoria::compiler
