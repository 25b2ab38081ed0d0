// A subgroup as lanes. It is one batch unless SCORIA_SUBGROUP_SIZE says otherwise. A smaller one is a part of a batch.
// A larger one is several batches in a stage with workgroups, which meet as jit/shader/meeting.hpp tells, and
// elsewhere one batch with the rest inactive.
#pragma once

#include "jit/spirv/storage/context.hpp"

namespace scoria::jit::spirv {

class SubgroupLanes {
public:
    explicit SubgroupLanes(Context& context);

    [[nodiscard]] uint32_t size() const { return size_; }
    /// How many of its lanes are in one batch.
    [[nodiscard]] uint32_t sizeInBatch() const { return std::min(size_, kLanes); }
    /// Of a bit for each invocation: I64 if it is larger than a batch, and otherwise I32.
    [[nodiscard]] ir::Value mask(uint64_t bits) const;
    [[nodiscard]] ir::Value allBits() const { return mask(UINT64_MAX >> (64 - size_)); }

    [[nodiscard]] ir::Value invocationId() const;
    [[nodiscard]] ir::Value ballot(ir::Value condition) const;
    /// The value of an active invocation.
    [[nodiscard]] ir::Value shuffle(ir::Value value, ir::Value invocation) const;

    /// Visits, in order, the value that each batch of the subgroup gives, which is the same in all its lanes. It is
    /// given the batch's first invocation and whether that batch takes part. A subgroup of one batch visits nothing.
    void forEachBatch(ir::Value value,
                      FunctionRef<void(ir::Value first, ir::Value takesPart, ir::Value given)> visit) const;

private:
    Context& context_;
    uint32_t size_;
    bool meets_;
};

/// Like ir::shuffle, for a Bool too.
ir::Value shuffleAny(ir::Value value, ir::Value lane);

/// Begins a loop of the shader, and counts its rounds if batches meet. The caller pops Tools::loops at its end.
ir::Region beginCountedLoop(Context& context, ir::Flags flags);

void waitForSubgroup(Context& context);
void waitForWorkgroup(Context& context);
/// Comes at the shader's end.
void leaveMeetings(Context& context);

/// For the end of the trial. Gives the shared memory that meetings need, or zero if there are none.
uint32_t reserveMeetings(Context& context);

} // namespace scoria::jit::spirv
