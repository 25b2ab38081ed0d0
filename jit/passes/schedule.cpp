// A CPU overlaps only the instructions in its window, which a few hundred that wait on one another soon fill. This
// plays a machine with a window of its own over each run of straight code, and keeps the order in which that starts
// them. So the loads of one tap go out while the tap before it is filtered. A wider window costs more in spills than it
// gains.
#include "jit/passes/passes.hpp"
#include "jit/passes/shapes.hpp"

#include <algorithm>

namespace scoria::ir {
namespace {

constexpr Id kWindow = 128;
constexpr uint32_t kStartsPerCycle = 2;
constexpr uint32_t kNotStarted = UINT32_MAX;

class Scheduler {
public:
    explicit Scheduler(const Function& function)
        : code_(function.code), shapes_(function, Structure(function)), doneAt_(code_.size(), kNotStarted) {}

    std::vector<Id> run(Id prologueSize) {
        for (Id first = 0; first < code_.size();) {
            if (doneAt_[first] != kNotStarted) {
                ++first;
            } else {
                start(first < prologueSize ? first : choose(first));
            }
        }
        return std::move(order_);
    }

private:
    [[nodiscard]] uint32_t readyAt(Id id) const {
        uint32_t time = 0;
        forEachOperand(code_[id], [&](Id operand) { time = std::max(time, doneAt_[operand]); });
        return time;
    }

    /// The first that is ready now, or else the one that will be soonest. Nothing passes what is not pure.
    [[nodiscard]] Id choose(Id first) const {
        Id best = first;
        uint32_t bestAt = readyAt(first);
        const Id end = std::min(static_cast<Id>(code_.size()), first + kWindow);
        for (Id id = first; id < end && isPure(code_[id]) && bestAt > now_; ++id) {
            if (doneAt_[id] == kNotStarted && readyAt(id) < bestAt) {
                best = id;
                bestAt = readyAt(id);
            }
        }
        return best;
    }

    void start(Id id) {
        // A load by lanes is many instructions, and its addresses go through memory.
        constexpr uint32_t kLaneLoadCycles = 30;
        const Instruction& in = code_[id];
        const bool isFree = !shapes_.of(id).isVarying || in.type == Type::Void || latencyOf(in) == 0;
        now_ = std::max(now_, readyAt(id));
        doneAt_[id] = now_ + (isFree ? 0 : in.op == Op::Load ? kLaneLoadCycles : latencyOf(in)) * kStartsPerCycle;
        now_ += isFree ? 0 : in.op == Op::Load || opInfo(in.op).isSlow ? 4 : 1;
        order_.push_back(id);
    }

    const std::vector<Instruction>& code_;
    Shapes shapes_;
    std::vector<uint32_t> doneAt_; ///< In starts, as `now_` is.
    std::vector<Id> order_;
    uint32_t now_ = 0;
};

} // namespace

void schedule(Function& function, Id prologueSize) {
    reorder(function, Scheduler(function).run(prologueSize));
}

} // namespace scoria::ir
