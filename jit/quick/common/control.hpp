// The instructions for a routine's frame, its jumps and its calls, which each back end defines.
#pragma once

#include "jit/quick/common/basic_listing.hpp"
#include "jit/quick/common/basic_values.hpp"

namespace scoria::jit::quick {

class Listing;
class Values;

class Control {
public:
    /// With barriers, each batch has a frame of its own. After its scratch memory lies the address that it goes on
    /// from.
    Control(Listing& listing, Values& values, uint32_t scratchBytes, bool hasBarriers)
        : out_(listing), values_(values), scratchBytes_(scratchBytes), hasBarriers_(hasBarriers) {}

    void enter();
    void leave();

    void startBatches();
    /// Goes back to `top` with the next batch, if there is one.
    void nextBatch(const Label& top);
    /// Sets where this batch goes on from. The label is near.
    void resumeAt(const Label& label);
    void resume();
    void setAnyBatchWaits(bool waits);

    void jump(const Label& target);
    /// If the Bool holds in any lane, or with `isNegated` in none.
    void jumpIfAny(Id condition, bool isNegated, const Label& target);
    void jumpIfAnyBatchWaits(const Label& target);
    void jumpIfStopped(const Label& target);

    /// For an Argument, a Batch or a Scratch.
    void defineFromFrame(Id id);
    void call(const ir::Instruction& in);
    void fence(ir::Ordering ordering);

private:
    Listing& out_;
    Values& values_;
    uint32_t scratchBytes_;
    bool hasBarriers_;
};

} // namespace scoria::jit::quick
