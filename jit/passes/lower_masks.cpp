// The mask is that of the active lanes. An access with one address for all of them stays scalar.
#include "jit/passes/mask_tracker.hpp"
#include "jit/passes/passes.hpp"

namespace scoria::ir {
namespace {

class MaskLowering : MaskTracker {
public:
    MaskLowering(const Function& function, bool speculates) : MaskTracker(function, Across::Lanes, speculates) {}

    Function run() {
        for (Id id = 0; id < source_.code.size(); ++id) {
            switch (source_.code[id].op) {
            case SCORIA_ACCESS_OPS: access(id); break;
            case Op::Ballot: replace(id, ballot(valueOf(source_.code[id].a) & mask())); break;
            case Op::Set: lowerSet(id); break;
            case SCORIA_REGION_OPS: lowerControlFlow(id); break;
            case Op::Opaque:
            case Op::QuadSwizzle:
            case Op::Shuffle:
            case Op::Any:
            case Op::Declare:
            case Op::Get:
            case SCORIA_ARITHMETIC_OPS:
            case SCORIA_LEAF_OPS:
            case SCORIA_EFFECT_OPS: copy(id); break;
            }
        }
        return finish();
    }

private:
    void access(Id id) {
        const Instruction& old = source_.code[id];
        const bool isScalar = old.op != Op::Atomic && shapes_.hasUniformAddress(old) && shapes_.isUniform(old.d);
        if (!isScalar || shapes_.isUniform(old.c)) {
            copyMasked(id, isScalar ? anyActive() : mask());
            return;
        }
        Instruction instruction = translated(id);
        instruction.c = anyLane(ignoresMask(old) ? valueOf(old.c) : valueOf(old.c) & mask()).id();
        const Value result = builder_.emit(instruction);
        replace(id, old.op == Op::Load ? select(valueOf(old.c), result, 0) : result);
    }
};

} // namespace

Function lowerMasks(const Function& function, bool speculates) {
    return MaskLowering(function, speculates).run();
}

} // namespace scoria::ir
