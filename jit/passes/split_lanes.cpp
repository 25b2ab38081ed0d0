// With registers of eight lanes, a long chain runs best with both halves of a batch in flight. If every operation did
// both at once, twice as many temporaries would be live, and half of them on the stack. So the halves take turns that
// are long enough for most temporaries to die within one, and short enough for the CPU to overlap two.
#include "jit/passes/passes.hpp"
#include "jit/passes/rewriter.hpp"
#include "jit/passes/shapes.hpp"
#include "scoria/limits.hpp"

#include <algorithm>

namespace scoria::ir {
namespace {

constexpr uint32_t kTurnLength = 32;

class Splitter : Rewriter {
public:
    explicit Splitter(const Function& function)
        : Rewriter(function, 2), code_(function.code), shapes_(function, Structure(function)) {}

    Function run() {
        for (Id id = 0; id < code_.size();) {
            if (isControlFlow(code_[id].op) || code_[id].op == Op::Any) {
                emitForBoth(id++);
                continue;
            }
            const Id end = endOfTurn(id);
            forEachCopy([&] {
                for (Id each = id; each < end; ++each) {
                    emitForHalf(each);
                }
            });
            id = end;
        }
        return finish();
    }

private:
    [[nodiscard]] Id endOfTurn(Id first) const {
        Id end = first;
        for (uint32_t length = 0;
             end < code_.size() && length < kTurnLength && !isControlFlow(code_[end].op) && code_[end].op != Op::Any;
             ++end) {
            length += shapes_.of(end).isVarying && code_[end].op != Op::Load && code_[end].op != Op::Store ? 1 : 0;
        }
        return end;
    }

    void emitForBoth(Id id) {
        Value result;
        if (code_[id].op == Op::Any) {
            Value either = builder_.boolean(false);
            forEachCopy([&] { either = either | valueOf(code_[id].a); });
            result = anyLane(either);
        } else {
            result = builder_.emit(translated(id));
        }
        forEachCopy([&] { replace(id, result); });
    }

    void emitForHalf(Id id) {
        const Instruction& instruction = code_[id];
        const bool isShared =
            instruction.op != Op::Store && shapes_.isUniform(instruction.op == Op::Set ? instruction.a : id);
        if (instruction.op == Op::Lane) {
            replace(id, builder_.emit({.op = Op::Lane, .type = Type::I32, .immediate = currentCopy_ * kLanes / 2}));
        } else if (isShared && currentCopy_ == 1) {
            replace(id, valueInFirstCopy(id));
        } else {
            copy(id);
        }
    }

    const std::vector<Instruction>& code_;
    Shapes shapes_;
};

} // namespace

bool mayRunInParts(const Function& function) {
    const Shapes shapes(function, Structure(function));
    return std::ranges::none_of(function.code, [&](const Instruction& in) {
        const bool sharesAddress = in.op == Op::Store && shapes.hasUniformAddress(in);
        return in.op == Op::Shuffle || in.op == Op::Ballot || in.op == Op::Call || in.op == Op::Atomic ||
               in.op == Op::Fence || sharesAddress;
    });
}

Function splitLanes(const Function& function) {
    return Splitter(function).run();
}

} // namespace scoria::ir
